import type { Random } from '../../numerics/sampling/random.js';

/** One of the names, each as likely as its whole number of chances says. */
export function drawByChances<Name extends string>(random: Random, chances: Partial<Record<Name, number>>): Name {
  const tickets = Object.entries(chances).flatMap(([name, count]) =>
    new Array<Name>(count as number).fill(name as Name),
  );
  return random.pick(tickets);
}
