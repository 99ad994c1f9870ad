// The angles in a model. They repeat, so a search without bounds must be kept from wandering along them.

import { gradient } from '../../../kernels/graph/derivative.js';
import type { Expr } from '../../../kernels/graph/graph.js';
import { postorder } from '../../../kernels/graph/graph.js';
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

const probeOf = memo((problem: Regression): Tape | undefined => {
  const isUnbounded = (slopes: readonly Expr[]): boolean =>
    slopes.some((slope, d) => slope.usesData && isOpen(problem.free[d]));
  const angles = wavesOf(problem).angles.flatMap(([angle, ...slopes]) => (isUnbounded(slopes) ? [angle] : []));
  return angles.length > 0 ? new Tape(angles, sampleOf(problem, spreadRows(problem.rows, PROBE_ROWS))) : undefined;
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
