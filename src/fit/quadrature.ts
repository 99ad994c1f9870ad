// Whether a formula's integrals have enough points. That shows only at the optimum, where they are taken again with twice as many.
import { InputError } from '../base/errors.js';
import { type ParsedFormula, written } from '../model/formula/formula.js';
import { nodesOf } from '../model/formula/tree.js';
import { createProblem, curveValues, type Problem, specOf } from './problem.js';
import { derivedValues } from './uncertainty/derived.js';

/** The curve may move by this share of its largest value, and a derived quantity by this share of its own. */
const TOLERANCE = 1e-7;
/** More points are not taken unasked, since the search's time grows with them. */
const MOST_POINTS = 256;

function integralsIn({
  trees,
  definitions,
}: ParsedFormula): Map<number, { start: number; end: number; points: number }> {
  const nodes = [...trees, ...definitions.map(({ tree }) => tree)].flatMap((tree) => nodesOf(tree));
  return new Map(
    nodes.flatMap((node) =>
      node.kind === 'integral' ? [[node.pointsAt.start, { ...node.pointsAt, points: node.points }] as const] : [],
    ),
  );
}

export const hasIntegrals = ({ parsed }: Problem): boolean => integralsIn(parsed).size > 0;

/** The formula says how many points each integral has, so a saved fit or a sweep takes the same. Undefined past a limit. */
function withPointsTimes(problem: Problem, factor: number): Problem | undefined {
  const changes = [...integralsIn(problem.parsed).values()].map((own) => ({
    ...own,
    text: `, ${Math.max(2, Math.round(own.points * factor))}`,
  }));
  try {
    return createProblem({ ...specOf(problem), formula: written(problem.parsed, changes) });
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** A fit of some of a problem's rows, or of all. */
export interface Checked {
  rowsOf(problem: Problem): Problem;
  readonly point: readonly number[];
}

function differenceAt({ rowsOf, point }: Checked, one: Problem, other: Problem): number {
  const [curve, finer] = [one, other].map((problem) => curveValues(rowsOf(problem), point));
  const size = finer.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const ofCurve = curve.reduce((most, value, row) => Math.max(most, Math.abs(value - finer[row])), 0) / (size || 1);
  const finerDerived = derivedValues(other, point);
  return Math.max(
    ofCurve,
    ...derivedValues(one, point).map((value, at) => Math.abs(value / finerDerived[at] - 1) || 0),
  );
}

/** The problem with as many points as these fits need, if it has too few, and a warning if even those will not do. */
export function checkQuadrature(problem: Problem, fits: readonly Checked[]): { refined?: Problem; warnings: string[] } {
  let current = problem;
  for (;;) {
    const finer = withPointsTimes(current, 2);
    const other = finer ?? (withPointsTimes(current, 0.75) as Problem);
    const error = Math.max(...fits.map((fit) => differenceAt(fit, current, other)));
    const refined = current === problem ? undefined : current;
    if (error <= TOLERANCE) return { refined, warnings: [] };
    if (finer && [...integralsIn(finer.parsed).values()].every(({ points }) => points <= MOST_POINTS)) {
      current = finer;
      continue;
    }
    const size = Number.isFinite(error) ? `by ${error.toExponential(0)} of its size` : 'beyond measure';
    return {
      refined,
      warnings: [
        `An integral has not converged: with another number of points, the result moves ${size}. Split its range at any corner or narrow peak, or change its variable.`,
      ],
    };
  }
}

/** For a study that does not fit again. */
export function quadratureWarnings(problem: Problem, point: readonly number[]): string[] {
  if (!hasIntegrals(problem)) return [];
  const { refined, warnings } = checkQuadrature(problem, [{ rowsOf: (own) => own, point }]);
  return refined
    ? [`An integral has too few points. Write the formula as "${refined.formula}".`, ...warnings]
    : warnings;
}
