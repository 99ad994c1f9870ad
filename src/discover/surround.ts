// What the formula around a hole asks of it: on each row, the value that would fit exactly.
import { type Expr, parameter, rewrite } from '../../kernels/graph/graph.js';
import { Tape } from '../../kernels/graph/tape.js';
import type { Parameter } from '../model/parameters.js';
import type { Regression } from '../model/regression.js';
import { pilotFit } from '../search/scout/pilot.js';
import type { Task } from './task.js';

/** The values only seed the search, so a row that has not converged by then does little harm. */
const NEWTON_STEPS = 20;
const RELATIVE_NUDGE = 1e-6;
/** Shares of Newton's step, tried in turn until one comes nearer. */
const STEP_SHARES = [1, 0.3, 0.05];

/** Newton's method on every row, from the constant that is the last of `point`. */
function wantedValues(
  graph: Expr,
  { columns, measuredValues: measured, rows }: Regression,
  point: readonly number[],
): Float64Array {
  const wanted = measured.map(() => point[point.length - 1]);
  const computedWith = (hole: Float64Array): Float64Array =>
    new Tape([graph], { columns: [...columns, hole], rows }).values(point)[0];
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const nudges = wanted.map((value) => RELATIVE_NUDGE * (Math.abs(value) || 1));
    const computed = computedWith(wanted);
    const nudged = computedWith(wanted.map((value, row) => value + nudges[row]));
    const moves = wanted.map(
      (_, row) => ((measured[row] - computed[row]) * nudges[row]) / (nudged[row] - computed[row]),
    );
    for (const share of STEP_SHARES) {
      const trial = computedWith(wanted.map((value, row) => value + share * moves[row]));
      for (const row of wanted.keys()) {
        if (!(Math.abs(trial[row] - measured[row]) < Math.abs(computed[row] - measured[row]))) continue;
        wanted[row] += share * moves[row];
        moves[row] = 0;
        computed[row] = trial[row];
      }
    }
  }
  return wanted;
}

/** In `graph`, the hole is the column after the sample's own. */
export function aroundHole(graph: Expr, sample: Regression): Pick<Task, 'outer' | 'wanted'> {
  const { columns, free, measuredValues } = sample;
  if (graph.op === 'column') return { outer: null, wanted: measuredValues };
  const constant: Parameter = { name: '?', lower: -Infinity, upper: Infinity, scale: 'linear' };
  const model = rewrite(graph, (node) =>
    node.op === 'column' && node.value === columns.length ? parameter(free.length) : node,
  );
  const { point } = pilotFit({ ...sample, model, free: [...free, constant] });
  return { outer: { graph, columns, free, start: point.slice(0, -1) }, wanted: wantedValues(graph, sample, point) };
}
