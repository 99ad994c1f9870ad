// `--subject-to`, from text to conditions.

import { type Expr, sub } from '../../kernels/graph/graph.js';
import { InputError } from '../base/errors.js';
import { listOf } from '../base/lists.js';
import { option } from '../base/mentions.js';
import { didYouMean } from '../base/suggest.js';
import { namesIn } from './formula/formula.js';
import type { Resolve } from './formula/parse.js';
import { knownTo, realGraph } from './formula/parse.js';
import { COMPARISONS, expressionTree } from './formula/syntax.js';
import { formulaError } from './formula/tokens.js';
import type { Tree } from './formula/tree.js';
import type { Parameter } from './parameters.js';
import { parameterExprs } from './parameters.js';

/** `excess relation 0`, in a graph whose parameter i is the free parameter i. */
export interface Condition {
  readonly excess: Expr;
  readonly relation: '<' | '<=' | '=';
  /** The two sides, as they were written. */
  readonly left: Expr;
  readonly right: Expr;
  /** The excess that the user allows, beyond rounding. */
  readonly allowance: number;
}

export interface Constraint {
  readonly text: string;
  readonly conditions: readonly Condition[];
}

function conditionsIn(tree: Tree, text: string, resolve: Resolve): Omit<Condition, 'allowance'>[] {
  if (tree.kind === 'call' && tree.name === '&') return tree.args.flatMap((arg) => conditionsIn(arg, text, resolve));
  if (tree.kind !== 'call' || !COMPARISONS.includes(tree.name) || tree.name === '!=') {
    throw formulaError(
      text,
      tree,
      `${option('subjectTo')} needs a comparison with <, <=, >, >= or =, as in 'x + y <= 1'.`,
    );
  }
  const [left, right] = tree.args.map((arg) => realGraph(arg, text, { resolve }));
  const relation = tree.name === '==' ? '=' : tree.name.length === 1 ? '<' : '<=';
  return [{ excess: tree.name[0] === '>' ? sub(right, left) : sub(left, right), relation, left, right }];
}

export interface ConstraintTexts {
  readonly subjectTo?: string | readonly string[];
  readonly constraintTolerance?: number;
}

/** They may use the definitions in `preamble`. */
export function parseConstraints(
  { subjectTo, constraintTolerance }: ConstraintTexts,
  parameters: readonly Parameter[],
  preamble = '',
): Constraint[] {
  const texts = listOf(subjectTo);
  if (texts.length === 0 && constraintTolerance !== undefined) {
    throw new InputError(
      `${option('constraintTolerance')} is for ${option('subjectTo')}, which is missing. Add a constraint, or drop it.`,
    );
  }
  const allowance = constraintTolerance ?? 0;
  const names = parameters.map(({ name }) => name);
  const exprs = parameterExprs(parameters);
  const resolve: Resolve = (name) =>
    exprs.get(name) ??
    `${option('subjectTo')} can only use parameters, and "${name}" is none.${didYouMean(name, names)}`;
  return texts.map((text) => ({
    text,
    conditions: conditionsIn(expressionTree(preamble + text, knownTo(resolve)), preamble + text, resolve).map(
      (condition) => ({
        ...condition,
        allowance,
      }),
    ),
  }));
}

/** The names that the constraints use. */
export function constrainedNames({ subjectTo }: ConstraintTexts, parameters: readonly Parameter[]): string[] {
  const isKnown = (name: string): boolean => parameters.some((own) => own.name === name);
  return listOf(subjectTo).flatMap((text) => namesIn(text, isKnown));
}
