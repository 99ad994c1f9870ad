// Several formulas, and the two parts of a complex one, as a single regression.

import type { Expr } from '../../kernels/graph/graph.js';
import { column, div, ifLess } from '../../kernels/graph/graph.js';
import type { Data } from '../../kernels/graph/program.js';
import { InputError } from '../base/errors.js';
import { option } from '../base/mentions.js';
import { didYouMean } from '../base/suggest.js';
import { listSome } from '../base/wording.js';
import { type ConstraintTexts, constrainedNames } from '../model/constraints.js';
import type { ParsedFormula } from '../model/formula/formula.js';
import type { Part, Resolve } from '../model/formula/parse.js';
import { graphsOf, knownTo, partsIn } from '../model/formula/parse.js';
import { expressionTree } from '../model/formula/syntax.js';
import type { Parameter } from '../model/parameters.js';
import { parameterExprs, stemOf } from '../model/parameters.js';

export interface WeightedPart extends Part {
  /** 1/σ. */
  readonly weight: Expr | null;
}

export interface Wording extends ConstraintTexts {
  readonly parsed: ParsedFormula;
  readonly parameters: readonly Parameter[];
  readonly sigma?: readonly string[];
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

/** In their graphs, the columns are numbered in the order given. */
export function partsOf(wording: Wording, columns: readonly string[]): WeightedPart[] {
  const { parsed, parameters, sigma = [] } = wording;
  const exprs = parameterExprs(parameters);
  const resolveColumn: Resolve = (name) => {
    if (exprs.has(name))
      return `"${name}" is a parameter, and only columns can stand left of "~" or in ${option('sigma')}.`;
    return columns.includes(name) ? column(columns.indexOf(name)) : unknownName(name, columns, [...exprs.keys()]);
  };
  const resolve: Resolve = (name) => exprs.get(name) ?? resolveColumn(name);
  const parts = partsIn(parsed, resolveColumn, { resolve });
  checkAllUsed(parameters, [...parsed.names, ...constrainedNames(wording, parameters)]);
  const formulas = parts[parts.length - 1].equation + 1;
  if (sigma.length > 1 && sigma.length !== formulas) {
    throw new InputError(
      `${option('sigma')} is given ${sigma.length} times, and ${option('formula')} ${formulas}. Give one for all, or one for each.`,
    );
  }
  const sigmas = sigma.map((text) =>
    graphsOf(expressionTree(text, knownTo(resolve)), text, { resolve: resolveColumn }),
  );
  return parts.map((part, k) => {
    const ofPart = sigmas[part.equation] ?? sigmas[0];
    const isImaginary = parts[k - 1]?.equation === part.equation;
    return { ...part, weight: ofPart ? div(1, ofPart[isImaginary ? ofPart.length - 1 : 0]) : null };
  });
}

/** Each row once for each part, and graphs that choose their part by a further column. */
export function interleaved(
  parts: readonly WeightedPart[],
  { columns, rows }: Data,
): Data & Pick<WeightedPart, 'measured' | 'model' | 'weight'> {
  const count = parts.length;
  const chosen = (graphs: readonly Expr[]): Expr =>
    graphs.reduceRight((later, graph, k) => ifLess(column(columns.length), k + 0.5, graph, later));
  const filled = (valueAt: (row: number) => number): Float64Array =>
    new Float64Array(count * rows).map((_, row) => valueAt(row));
  return {
    rows: count * rows,
    columns:
      count === 1
        ? columns
        : [...columns.map((values) => filled((row) => values[Math.floor(row / count)])), filled((row) => row % count)],
    measured: chosen(parts.map(({ measured }) => measured)),
    model: chosen(parts.map(({ model }) => model)),
    weight: parts[0].weight && chosen(parts.map(({ weight }) => weight as Expr)),
  };
}
