// What a parameter does in a formula, as far as that decides the order of like terms and which sign is the plain one.
import { type Expr, postorder } from '../../../kernels/graph/graph.js';
import { memo } from '../../../kernels/graph/memo.js';

/**
 * A `place` is added to the data, as a peak's centre is. A `rate` multiplies them in an exponent. Any other, such as a
 * width, a time constant or a power, is a `scale`.
 */
export type Role = 'place' | 'rate' | 'scale';

export interface Roles {
  /** By parameter. */
  readonly roles: readonly Role[];
  /** By parameter: its rank by where the formula first names it. */
  readonly appearance: readonly number[];
}

const isSum = ({ op }: Expr): boolean => op === 'add' || op === 'sub';
const isExponential = ({ op }: Expr): boolean => op === 'exp' || op === 'exp2';

/** Whether parameters at most shift and scale the data in it. A width that is added to a squared distance is no place. */
function isStraight({ op, args, usesData, usesParameters }: Expr): boolean {
  if (!usesData || !usesParameters) return true;
  const isScaling = op === 'mul' ? !args.every((arg) => arg.usesData) : op === 'div' && !args[1].usesData;
  return (isScaling || ['add', 'sub', 'neg'].includes(op)) && args.every(isStraight);
}

/** Whether `user` adds a term to the data, or compares it with them. */
function setsAgainstData(user: Expr, term: Expr): boolean {
  if (user.op === 'ifLess') return user.args.indexOf(term) < 2;
  return isSum(user) && user.args.every(isStraight);
}

function rolesOfUses(leaf: Expr, usersOf: ReadonlyMap<Expr, readonly Expr[]>): Set<Role> {
  const roles = new Set<Role>();
  const seen = new Set<Expr>();
  const leadsToExponential = (node: Expr): boolean =>
    (usersOf.get(node) ?? []).some((user) => isExponential(user) || (user.op === 'neg' && leadsToExponential(user)));
  // A ratio of parameters that is added to the data is no place.
  const ratios = new Set<Expr>();
  const pending = [leaf];
  for (let node = pending.pop(); node; node = pending.pop()) {
    for (const user of usersOf.get(node) ?? []) {
      if (seen.has(user)) continue;
      seen.add(user);
      if (ratios.has(node) || (user.op === 'div' && user.args[1].usesParameters)) ratios.add(user);
      if (!user.usesData) pending.push(user);
      else if (!ratios.has(node) && setsAgainstData(user, node)) roles.add('place');
      else if (user.op === 'mul' && leadsToExponential(user)) roles.add('rate');
    }
  }
  return roles;
}

export const rolesIn = memo((model: Expr): Roles => {
  const nodes = postorder([model]);
  const usersOf = new Map(nodes.map((node): [Expr, Expr[]] => [node, []]));
  for (const node of nodes) for (const arg of node.args) usersOf.get(arg)?.push(node);
  const roles: Role[] = [];
  const appearance: number[] = [];
  for (const [rank, leaf] of nodes.filter(({ op }) => op === 'parameter').entries()) {
    const uses = rolesOfUses(leaf, usersOf);
    appearance[leaf.value] ??= rank;
    if (uses.has('rate')) roles[leaf.value] = 'rate';
    else if (uses.has('place') && roles[leaf.value] !== 'rate') roles[leaf.value] = 'place';
    else roles[leaf.value] ??= 'scale';
  }
  return { roles, appearance };
});
