import { memoAtPoint } from '../../kernels/graph/memo.js';
import { mapValues } from '../base/records.js';
import { withValues } from '../model/formula/formula.js';
import { lossOf, unscaled } from '../model/losses.js';
import type { Parameter } from '../model/parameters.js';
import { namedValues } from '../model/parameters.js';
import { scaledLoss, scaledLossOfValues } from '../model/regression.js';
import { largestRows } from '../numerics/statistics.js';
import type { Loss } from '../options/choices.js';
import { noiseFloor } from '../search/scout/agreement.js';
import type { Found } from '../search/search.js';
import type { Alternative } from './alternatives.js';
import { type Errors, errorPercent, errorsOf } from './errors.js';
import type { Selection } from './named/ranking.js';
import type { Problem } from './problem.js';
import { curveValues, type Place, whereIs } from './problem.js';
import type { Confidence } from './uncertainty/confidence.js';
import type { Inference } from './uncertainty/inference.js';

const WORST_ROWS = 5;
/** Rounding the values may change the loss by this share. */
const KEPT_LOSS = 1e-6;

export interface RowError extends Place {
  readonly measured: number;
  readonly computed: number;
  readonly errorPercent: number;
}

/** What a point of a problem scores, in float64. */
export interface Score extends Errors {
  readonly parameters: Record<string, number>;
  readonly loss: number;
  readonly lossName: Loss;
  readonly formula: string;
  /** The formula with the values written in. For a patch, its effective radius. */
  readonly fittedFormula: string;
  readonly rows: number;
  readonly worstRows: readonly RowError[];
  readonly onBounds: readonly { readonly name: string; readonly bound: 'lower' | 'upper' }[];
}

export interface Fitted extends Score, Omit<Found, 'point'> {
  readonly seconds: number;
}

export interface FitResult extends Omit<Fitted, 'rivals'>, Omit<Inference, 'spread'>, Confidence {
  /** How the model was chosen, where `model` left that open. */
  readonly modelSelection?: Selection;
  /** Other optima that a likelihood-ratio test cannot tell from this one, the best first. */
  readonly alternatives: readonly Alternative[];
  /** Rows left out by `skipIncomplete`. */
  readonly skippedRows: number;
  /** Other lines of numbers that were not taken for data, such as a row of totals. `inspect` lists them. */
  readonly leftOutRows: number;
  /** The names that were taken for parameters with no bounds, because they are no columns. */
  readonly inferredParameters: readonly string[];
  /** Of a robust loss. */
  readonly lossScale?: number;
  /** The fitted formula in the language that `export` names. */
  readonly exported?: string;
}

function boundsReached({ free }: Problem, point: readonly number[]): Score['onBounds'] {
  return free.flatMap((parameter, d) =>
    (['lower', 'upper'] as const)
      .filter((bound) => {
        const nearness = 1e-9 * Math.min(Math.abs(parameter[bound]), parameter.upper - parameter.lower);
        return Math.abs(point[d] - parameter[bound]) <= nearness && Number.isFinite(parameter[bound]);
      })
      .map((bound) => ({ name: parameter.name, bound })),
  );
}

/** Enough digits to tell a value from its neighbours in the range. */
function digitsFor(value: number, { lower, upper }: Parameter): number {
  const extra = lower < upper ? Math.max(0, Math.ceil(Math.log10(Math.abs(value) / (upper - lower)))) : 8;
  return Math.min(15, 8 + extra);
}

const ALL_DIGITS = 17;

/** Every parameter's value as text, with as many digits as keep the loss. In a hurry it takes all, and tries none. */
export const writtenValues = memoAtPoint(
  (problem: Problem, at, knownLoss?: number, isHurried?: boolean): Record<string, string> => {
    const point = Array.from(at);
    if (isHurried) return mapValues(namedValues(problem.parameters, point), String);
    const loss = knownLoss ?? scaledLoss(problem)(point);
    const values = namedValues(problem.parameters, point);
    for (let extra = 0; ; extra += 2) {
      const rounded = (parameter: Parameter): number => {
        const value = values[parameter.name];
        return Number(value.toPrecision(Math.min(ALL_DIGITS, digitsFor(value, parameter) + extra)));
      };
      const change = Math.abs(scaledLoss(problem)(problem.free.map(rounded)) - loss);
      if (change > KEPT_LOSS * loss + noiseFloor(problem) && extra < 9) continue;
      return Object.fromEntries(problem.parameters.map((parameter) => [parameter.name, String(rounded(parameter))]));
    }
  },
);

/** In a hurry, it makes one pass over the rows and no more. */
export function scorePoint(problem: Problem, point: readonly number[], isHurried = false): Score {
  const { measuredValues: measured, formula, parsed, parsedRadius, loss, rows } = problem;
  const parameters = namedValues(problem.parameters, point);
  const computed = curveValues(problem, point);
  const scaled =
    isHurried && !problem.guide ? scaledLossOfValues(problem, computed, point) : scaledLoss(problem)(point);
  const filled = withValues(parsedRadius ?? parsed, writtenValues(problem, point, scaled, isHurried));
  const size = (row: number): number =>
    Math.abs((computed[row] - measured[row]) / (lossOf(loss).errors.isRelative ? measured[row] : 1)) *
    (problem.weightValues?.[row] ?? 1);
  return {
    parameters,
    loss: unscaled(problem, scaled),
    lossName: loss,
    ...errorsOf(measured, computed),
    rows: problem.lines.length,
    formula,
    fittedFormula: parsedRadius ? `a_eff = ${filled}` : filled,
    onBounds: boundsReached(problem, point),
    worstRows: largestRows(rows, WORST_ROWS, size).map((row) => ({
      ...whereIs(problem, row),
      measured: measured[row],
      computed: computed[row],
      errorPercent: errorPercent(measured[row], computed[row]),
    })),
  };
}
