// The angles in a model. They repeat, so a search without bounds must be kept from wandering along them.

import { gradient } from '../../../kernels/graph/derivative.js';
import type { Expr } from '../../../kernels/graph/graph.js';
import { isConstant, postorder } from '../../../kernels/graph/graph.js';
import { memo } from '../../../kernels/graph/memo.js';
import { rangeOf } from '../../../kernels/graph/ranges.js';
import { simplify, simplifyAll } from '../../../kernels/graph/simplify.js';
import { Tape } from '../../../kernels/graph/tape.js';
import { isOpen, isWhole } from '../../model/parameters.js';
import type { Regression } from '../../model/regression.js';
import { sampleOf } from '../../model/regression.js';
import { clamp } from '../../numerics/clamp.js';
import { spreadRows } from '../../numerics/statistics.js';
import type { Polisher } from '../polish/polisher.js';

export const TURN = 2 * Math.PI;
/** Far more than any sampling can show. Beyond it, a fit would follow the rounding of its angles. */
const MOST_TURNS_A_ROW = 100;

/** The angles' sweep is measured on so many rows. */
const PROBE_ROWS = 16;
/** A phase of more turns than this has lost digits, and is brought back. */
const FAR_TURNS = 1e4;

export interface Waves {
  /** Parameters that are added to an angle, each with its period. */
  readonly phases: ReadonlyMap<number, number>;
  /** Each angle that varies by row, followed by its derivatives. */
  readonly angles: readonly Expr[][];
}

/** A parameter that moves an angle by the same amount on every row: a phase, or a delay as in `sin(w*(t - t0))`. */
export interface Phase {
  readonly period: number;
  /** Its plainest value lies within half a period of this one: 0, or for a delay the time of the first row. */
  readonly centre: number;
  /** The other parameters of its angle. */
  readonly companions: readonly number[];
}

export const wavesOf = memo(({ model, free }: Regression): Waves => {
  const inside = postorder([simplify(model)]).flatMap(({ op, args }) => (op === 'sin' || op === 'cos' ? args : []));
  const angles = [...new Set(inside)]
    .filter((angle) => angle.usesParameters)
    .map((angle) => simplifyAll([angle, ...gradient(angle, free.length)]));
  const phases = new Map<number, number>();
  for (const [, ...slopes] of angles) {
    for (const [d, { op, value }] of slopes.entries()) {
      if (op === 'constant' && value !== 0 && !isWhole(free[d]))
        phases.set(d, Math.max(phases.get(d) ?? 0, TURN / Math.abs(value)));
    }
  }
  return { phases, angles: angles.filter(([angle]) => angle.usesData) };
});

const isZero = (slope: Expr): boolean => isConstant(slope, 0);

/** The parameters that move an angle evenly, each with a tape of the angle and its slope on one row. */
const phaseProbesOf = memo((problem: Regression) => {
  const { columns, free } = problem;
  const row = { columns: columns.map(() => new Float64Array(1)), rows: 1 };
  const probes = wavesOf(problem).angles.flatMap(([angle, ...slopes]) => {
    const own = [...slopes.keys()].filter((d) => !isZero(slopes[d]));
    const even = own.filter((d) => !slopes[d].usesData && !isWhole(free[d]));
    return even.map((d) => ({
      d,
      isDelay: slopes[d].usesParameters,
      companions: own.filter((k) => k !== d),
      tape: new Tape([angle, slopes[d]], row),
    }));
  });
  return { row, probes };
});

/** By parameter. The periods of delays depend on the point. */
export function phasesAt({ problem, surface }: Polisher, point: ArrayLike<number>): Map<number, Phase> {
  const { row, probes } = phaseProbesOf(problem);
  const phases = new Map<number, Phase>();
  for (const { d, isDelay, companions, tape } of probes) {
    for (const [index, column] of row.columns.entries()) column[0] = problem.columns[index][surface.first];
    tape.renew(1);
    const [[angle], [slope]] = tape.values(point);
    const period = TURN / Math.abs(slope);
    const centre = isDelay ? point[d] - angle / slope : 0;
    if (period < Infinity && period > (phases.get(d)?.period ?? 0)) phases.set(d, { period, centre, companions });
  }
  return phases;
}

const anglesOn = (problem: Regression, angles: readonly Expr[]): Tape =>
  new Tape(angles, sampleOf(problem, spreadRows(problem.rows, PROBE_ROWS)));

/** The sum of the ranges through which the model's angles go over the rows. */
export function sweepOfAngles(problem: Regression, point: readonly number[]): number {
  const angles = wavesOf(problem).angles.map(([angle]) => angle);
  const ranges = anglesOn(problem, angles).values(point).map(rangeOf);
  return ranges.reduce((sum, [low, high]) => sum + (high - low), 0);
}

const probeOf = memo((problem: Regression): Tape | undefined => {
  const isUnbounded = (slopes: readonly Expr[]): boolean =>
    slopes.some((slope, d) => slope.usesData && isOpen(problem.free[d]));
  const angles = wavesOf(problem).angles.flatMap(([angle, ...slopes]) => (isUnbounded(slopes) ? [angle] : []));
  return angles.length > 0 ? anglesOn(problem, angles) : undefined;
});

/** Polishes a point in place. A phase that has run far is brought back first, and a frequency that has run far is no result. */
export function polishTamely(polisher: Polisher, point: Float64Array, rows: number, polish: () => number): number {
  const { problem } = polisher;
  const wrap = (): boolean => {
    const far = [...wavesOf(problem).phases].filter(
      ([d, period]) =>
        Math.abs(point[d]) > FAR_TURNS * period && problem.free[d].upper - problem.free[d].lower === Infinity,
    );
    for (const [d, period] of far) point[d] = clamp(point[d] % period, problem.free[d].lower, problem.free[d].upper);
    return far.length > 0;
  };
  wrap();
  const loss = polish();
  const spreads = probeOf(problem)?.values(point).map(rangeOf) ?? [];
  return spreads.some(([low, high]) => high - low > MOST_TURNS_A_ROW * TURN * rows) || wrap() ? Infinity : loss;
}
