// A setting that a method does not read, such as c1 under `de`, gives the same runs at each of its values. Such
// combinations stay in the grid, which the analysis of variance needs whole, but they are searched and ranked once.
import { option } from '../base/mentions.js';
import type { MethodName } from '../options/choices.js';
import { SWARM_OPTIONS } from '../options/table/search.js';
import { METHODS, type Method } from '../search/methods/index.js';
import type { Plan, Varied } from './plan.js';
import { extremesOf } from './variation.js';

export function methodsIn({ method, variations }: Plan): MethodName[] {
  const varied = variations.find(({ name }) => name === 'method');
  return varied ? (extremesOf(varied) as MethodName[]) : [method];
}

function isIdle(name: string, method: MethodName): boolean {
  const setting = name.startsWith('inertia') ? 'inertia' : name;
  const { settings }: Method = METHODS[method];
  return Object.hasOwn(SWARM_OPTIONS, setting) && !settings.some((read) => read === setting);
}

const idleUnder = (plan: Plan, method: MethodName): string[] =>
  plan.variations.map(({ name }) => name).filter((name) => isIdle(name, method));

export const hasRepeats = (plan: Plan): boolean => methodsIn(plan).some((method) => idleUnder(plan, method).length > 0);

/** Of a combination's settings, those that decide its runs. */
export function decidingOf(plan: Plan, varied: Varied): Varied {
  const method = (varied.method as MethodName | undefined) ?? plan.method;
  return Object.fromEntries(Object.entries(varied).filter(([name]) => !isIdle(name, method)));
}

export function repeatWarnings(plan: Plan): string[] {
  return methodsIn(plan).flatMap((method) => {
    const idle = idleUnder(plan, method);
    if (idle.length === 0) return [];
    return `${option('method', method)} has no use for ${idle.join(', ')}, so its runs are the same at every value. They are ranked once.`;
  });
}
