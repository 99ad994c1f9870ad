// The hole of a formula, `?(…)`, and the formula with an expression in its place.
import { nodesIn, type ParsedFormula, written } from './formula.js';
import type { Tree } from './tree.js';

export interface Hole {
  /** As a formula must spell them: names, or expressions in brackets. */
  readonly inputs: readonly string[];
  /** With no more brackets and signs than it needs. */
  filledWith(filling: ParsedFormula): string;
}

const isCall = (tree: Tree | undefined, ...names: string[]): boolean =>
  tree?.kind === 'call' && names.includes(tree.name);

/** Undefined unless the formula has exactly one. */
export function holeIn(formula: ParsedFormula): Hole | undefined {
  const { text } = formula;
  const holes = nodesIn(formula).filter((node) => isCall(node, '?'));
  const [hole] = holes;
  if (holes.length !== 1 || hole.kind !== 'call') return undefined;
  const before = text.slice(0, hole.start).trimEnd();
  const after = text.slice(hole.end).trimStart();
  const isWholeTerm = /(^|[~=+(])$/.test(before) && /^($|[-+)])/.test(after);
  const isLastFactor = /[^*]\*$/.test(before) && after === '';
  /** With `withSign`, the operator before the hole is replaced too. */
  const put = (replacement: string, withSign = false): string =>
    written(formula, [{ start: withSign ? before.length - 1 : hole.start, end: hole.end, text: replacement }]);

  return {
    inputs: hole.args.map(({ kind, start, end }) =>
      kind === 'call' ? `(${text.slice(start, end)})` : text.slice(start, end),
    ),
    filledWith(filling) {
      const isNegative = filling.text.startsWith('-');
      if (isWholeTerm)
        return isNegative && before.endsWith('+') ? put(`- ${filling.text.slice(1)}`, true) : put(filling.text);
      const isProduct = !isNegative && !isCall(filling.trees[0], '+', '-');
      if (!isLastFactor || !isProduct) return put(`(${filling.text})`);
      // a*1/x is written a/x.
      return /^1(\/|$)/.test(filling.text) ? put(filling.text.slice(1), true) : put(filling.text);
    },
  };
}
