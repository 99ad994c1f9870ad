// Several formulas, and the two parts of a complex one, as a single regression.

import type { Expr } from '../../kernels/graph/graph.js';
import { apply, column, div, ifLess, leavesIn } from '../../kernels/graph/graph.js';
import type { Data } from '../../kernels/graph/program.js';
import { rangeOf } from '../../kernels/graph/ranges.js';
import { InputError } from '../base/errors.js';
import { option } from '../base/mentions.js';
import { didYouMean } from '../base/suggest.js';
import { listSome } from '../base/wording.js';
import { constrainedNames } from '../model/constraints.js';
import type { ParsedFormula } from '../model/formula/formula.js';
import type { Part, Resolve } from '../model/formula/parse.js';
import { graphsOf, knownTo, partsIn } from '../model/formula/parse.js';
import { expressionTree } from '../model/formula/syntax.js';
import { namesOf, nodesOf, type Tree } from '../model/formula/tree.js';
import { type Solving, solvedFor } from '../model/implicit.js';
import { DEFAULT_LOSS, lossOf } from '../model/losses.js';
import { atOrthogonalDistance } from '../model/orthogonal.js';
import type { Parameter } from '../model/parameters.js';
import { parameterExprs, stemOf } from '../model/parameters.js';
import type { Derived, Regression } from '../model/regression.js';
import type { Loss } from '../options/choices.js';
import type { Refinements } from './refinements.js';

export interface WeightedPart extends Part {
  /** 1/σ, or the root of the trials. */
  readonly weight: Expr | null;
  /** What the search compares with the measurement, where that is not `model`. */
  readonly compared?: Expr;
  /** The right side as it was written, where the comparison solves for something. */
  readonly written?: Expr;
  readonly solving?: Solving;
}

export interface Wording extends Refinements {
  readonly parsed: ParsedFormula;
  readonly parameters: readonly Parameter[];
  readonly data?: Readonly<Record<string, Float64Array>>;
}

export function unknownName(name: string, columns: readonly string[], parameters: readonly string[]): string {
  const advice =
    didYouMean(name, [...parameters, ...columns]) ||
    ` To fit it, add ${option('parameters', { [name]: 'LOW..HIGH' })}.`;
  const known = columns.length > 0 ? ` The columns are ${listSome(columns, 30)}.` : '';
  return `"${name}" is neither a column nor a declared parameter.${advice}${known}`;
}

export function checkAllUsed(parameters: readonly Parameter[], used: readonly string[]): void {
  const stems = new Set(used.map(stemOf));
  const unused = parameters.find(({ name }) => !stems.has(stemOf(name)));
  if (unused)
    throw new InputError(
      `${option('parameters')} ${stemOf(unused.name)} is not in the formula.${didYouMean(unused.name, used)}`,
    );
}

/** The definitions that are real and use no column. */
export function derivedIn({ text, definitions }: ParsedFormula, parameters: readonly Parameter[]): Derived[] {
  const exprs = parameterExprs(parameters);
  return definitions
    .filter(({ tree }) => namesOf([tree]).every((name) => exprs.has(name)))
    .filter(({ tree }) => !nodesOf(tree).some((node) => node.kind === 'call' && node.name === '?'))
    .flatMap(({ name, tree }) => {
      const graphs = graphsOf(tree, text, { resolve: (own) => exprs.get(own) as Expr });
      return graphs.length === 1 ? { name, graph: graphs[0] } : [];
    });
}

function withSigmas(parts: readonly Part[], sigmas: readonly Expr[][]): WeightedPart[] {
  const formulas = parts[parts.length - 1].equation + 1;
  if (sigmas.length > 1 && sigmas.length !== formulas) {
    throw new InputError(
      `${option('sigma')} is given ${sigmas.length} times, and ${option('formula')} ${formulas}. Give one for all, or one for each.`,
    );
  }
  return parts.map((part, k) => {
    const ofPart = sigmas[part.equation] ?? sigmas[0];
    const isImaginary = parts[k - 1]?.equation === part.equation;
    return { ...part, weight: ofPart ? div(1, ofPart[isImaginary ? ofPart.length - 1 : 0]) : null };
  });
}

/** The formula gives a chance, so it is compared with the share of the trials that succeeded. */
const asShare = (part: WeightedPart, trials: Expr, text: string): WeightedPart => ({
  ...part,
  label: `${part.label}/${/^[\p{L}\d_.]+$/u.test(text) ? text : `(${text})`}`,
  measured: div(part.measured, trials),
  weight: apply('sqrt', trials),
});

function solvedParts(
  parts: readonly WeightedPart[],
  columns: readonly string[],
  data: Wording['data'],
): WeightedPart[] {
  const solved = parts.map((part, k): WeightedPart => {
    const inputs = leavesIn([part.model], 'column');
    const unknowns = leavesIn([part.measured], 'column').filter((at) => inputs.includes(at));
    if (unknowns.length === 0) return part;
    if (unknowns.length > 1 || parts.some((other, at) => at !== k && other.equation === part.equation)) {
      throw new InputError(
        `${option('implicit')} solves for one real column, which stands alone on the left: ${part.label} is not that.`,
      );
    }
    const values = data?.[columns[unknowns[0]]];
    const size = values ? Math.max(...rangeOf(values).map(Math.abs)) : 1;
    return { ...part, written: part.model, ...solvedFor(unknowns[0], part, size) };
  });
  if (solved.some(({ solving }) => solving)) return solved;
  throw new InputError(
    `${option('implicit')} is for a measured column that also stands right of "~". There is none, so drop it.`,
  );
}

function withErrorsInX(part: WeightedPart, sigmaX: Expr, columns: readonly string[]): WeightedPart {
  const inputs = leavesIn([part.model], 'column');
  if (inputs.length !== 1) {
    const found = inputs.length > 0 ? listSome(inputs.map((at) => columns[at])) : 'none';
    throw new InputError(`${option('sigmaX')} needs a formula with one input, and this has ${found}.`);
  }
  return {
    ...part,
    written: part.model,
    compared: atOrthogonalDistance({ ...part, weight: part.weight as Expr }, inputs[0], sigmaX),
  };
}

/** In their graphs, the columns are numbered in the order given. */
export function partsOf(wording: Wording, columns: readonly string[]): WeightedPart[] {
  const { parsed, parameters, sigma = [], sigmaX, trials } = wording;
  const exprs = parameterExprs(parameters);
  const resolveColumn: Resolve = (name) => {
    if (exprs.has(name))
      return `"${name}" is a parameter, and only columns can stand left of "~", in ${option('sigmaX')} or in ${option('trials')}.`;
    return columns.includes(name) ? column(columns.indexOf(name)) : unknownName(name, columns, [...exprs.keys()]);
  };
  const resolve: Resolve = (name) => exprs.get(name) ?? resolveColumn(name);
  const treeOf = (text: string): Tree => expressionTree(parsed.preamble + text, knownTo(resolve));
  const graphs = (text: string, meaning: Resolve): Expr[] =>
    graphsOf(treeOf(text), parsed.preamble + text, { resolve: meaning });
  const ofColumns: Resolve = (name) => (exprs.get(name)?.op === 'constant' ? resolve(name) : resolveColumn(name));

  const plain = partsIn(parsed, resolveColumn, { resolve });
  const fixed = namesOf(parsed.definitions.map(({ tree }) => tree)).filter(
    (name) => exprs.get(name)?.op === 'constant',
  );
  checkAllUsed(parameters, [
    ...parsed.names,
    ...namesOf(sigma.map(treeOf)),
    ...fixed,
    ...constrainedNames(wording, parameters),
  ]);

  let parts = withSigmas(
    plain,
    sigma.map((text) => graphs(text, resolve)),
  );
  if (trials !== undefined) parts = parts.map((part) => asShare(part, graphs(trials, ofColumns)[0], trials));
  if (wording.implicit) parts = solvedParts(parts, columns, wording.data);
  if (sigmaX === undefined) return parts;
  if (parts.length > 1)
    throw new InputError(`${option('sigmaX')} is for one real formula. Fit the others on their own.`);
  return [withErrorsInX(parts[0], graphs(sigmaX, ofColumns)[0], columns)];
}

/** Each row once for each part, and graphs that choose their part by a further column. */
export function interleaved(
  parts: readonly WeightedPart[],
  { columns, rows }: Data,
  loss: Loss,
): Data & Pick<Regression, 'measured' | 'model' | 'weight' | 'guide'> {
  const count = parts.length;
  const chosen = (graphs: readonly Expr[]): Expr =>
    graphs.reduceRight((later, graph, k) => ifLess(column(columns.length), k + 0.5, graph, later));
  const filled = (valueAt: (row: number) => number): Float64Array =>
    new Float64Array(count * rows).map((_, row) => valueAt(row));
  const weight = parts[0].weight && chosen(parts.map((part) => part.weight as Expr));
  const { fitsSigma } = lossOf(loss).errors;
  const guide = (): Regression['guide'] => ({
    model: chosen(parts.map(({ written, model }) => written ?? model)),
    ...(fitsSigma ? { weight: null, loss: DEFAULT_LOSS } : { weight, loss }),
  });
  return {
    rows: count * rows,
    columns:
      count === 1
        ? columns
        : [...columns.map((values) => filled((row) => values[Math.floor(row / count)])), filled((row) => row % count)],
    measured: chosen(parts.map(({ measured }) => measured)),
    model: chosen(parts.map(({ compared, model }) => compared ?? model)),
    weight,
    guide: fitsSigma || parts.some(({ written }) => written) ? guide() : undefined,
  };
}
