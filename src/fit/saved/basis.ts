// What a fit rests on, as plain data. With it, a result holds all that a saved fit needs, however it has been copied.
import { rangeOf } from '../../../kernels/graph/ranges.js';
import { mapValues } from '../../base/records.js';
import { toRanges } from '../../model/parameters.js';
import { spreadRows } from '../../numerics/statistics.js';
import type { Range } from '../../options/table/problem.js';
import { dataHash } from '../fingerprint.js';
import type { Fit } from '../fit.js';
import { type Problem, type ProblemSpec, pickRows, specOf } from '../problem.js';
import { type Refinements, refinementsIn } from '../refinements.js';
import type { FitResult } from '../result.js';
import type { Spread } from '../uncertainty/spread.js';

/** Of a longer table, this many rows are kept, and the worst ones. */
const MOST_KEPT_ROWS = 2000;

/** Its keys are those of the saved fit. */
export interface FitBasis extends Pick<ProblemSpec, 'radiusFormula' | 'units'>, Refinements {
  readonly bounds: Record<string, Range>;
  readonly spread: Spread | null;
  readonly data: {
    readonly source: string;
    readonly rows: number;
    readonly sha256: string;
    readonly ranges: Record<string, readonly [number, number]>;
    readonly lines: number[];
    readonly columns: Record<string, number[]>;
    readonly excluded?: Record<string, number[]>;
  };
}

export interface FitWithBasis extends FitResult {
  /** What `saveFit` and `report` need beside the result. */
  readonly basis: FitBasis;
}

function rowsToKeep({ lines }: Problem, { worstRows }: FitResult): number[] {
  const worst = worstRows.map(({ line }) => Array.prototype.indexOf.call(lines, line));
  return [...new Set([...spreadRows(lines.length, MOST_KEPT_ROWS), ...worst])].sort((a, b) => a - b);
}

export function withBasis({ result, problem, spread, excluded }: Fit): FitWithBasis {
  const { radiusFormula, units, parameters, source, lines } = problem;
  const kept = pickRows(problem, rowsToKeep(problem, result));
  const data = {
    source,
    rows: lines.length,
    sha256: dataHash(problem),
    ranges: mapValues(problem.data, rangeOf),
    lines: Array.from(kept.lines),
    columns: mapValues(kept.data, (values) => Array.from(values)),
    ...(excluded && { excluded: mapValues(excluded, (values) => Array.from(values)) }),
  };
  const basis = { radiusFormula, units, ...refinementsIn(specOf(problem)), bounds: toRanges(parameters), spread, data };
  return { ...result, basis };
}
