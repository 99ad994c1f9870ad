// An objective whose back ends give each point's violation beside its loss.
import { type Backend, type Batch, plainBatch } from '../../../kernels/devices/backend.js';
import type { Objective, Scorer } from '../objective.js';
import { Constraints } from './constraints.js';

interface ConstrainedBatch extends Batch {
  readonly violations: Float64Array;
  /** The feasible points on their way to the back end, and the place of each among all. */
  readonly feasible: Batch;
  readonly origins: Int32Array;
}

/** The feasibility rules never need the loss of an infeasible point, so only the others reach the back end. */
function withViolations({ backend, axes }: Scorer, constraints: Constraints): Backend {
  const values = axes.map(() => 0);
  return {
    get info() {
      return backend.info;
    },
    precision: backend.precision,
    createBatch: (capacity): ConstrainedBatch => ({
      ...plainBatch(backend.precision, { dimensions: axes.length }, capacity),
      violations: new Float64Array(capacity),
      feasible: backend.createBatch(capacity),
      origins: new Int32Array(capacity),
    }),
    async score(batch, count, interrupted) {
      const { positions, losses, violations, stride, feasible, origins } = batch as ConstrainedBatch;
      let taken = 0;
      for (let i = 0; i < count; i++) {
        for (let d = 0; d < axes.length; d++) values[d] = axes[d].decode(positions[d * stride + i]);
        const point = constraints.settle(values);
        losses[i] = Infinity;
        violations[i] = Math.min(constraints.violation(point), Number.MAX_VALUE);
        if (violations[i] > 0) continue;
        for (let d = 0; d < axes.length; d++) {
          const coordinate = point[d] === values[d] ? positions[d * stride + i] : axes[d].encode(point[d]);
          feasible.positions[d * feasible.stride + taken] = coordinate;
        }
        origins[taken++] = i;
      }
      await backend.score(feasible, taken, interrupted);
      for (let i = 0; i < taken; i++) {
        losses[origins[i]] = feasible.losses[i];
        // A point with no loss shows no way onward, and an infeasible one does.
        if (feasible.losses[i] === Infinity) violations[origins[i]] = Infinity;
      }
    },
    reset: () => backend.reset(),
    close: () => backend.close(),
  };
}

export function constrain(given: Objective): Objective {
  const constraints = new Constraints(given.constraints ?? [], given.free);
  const { exact, doubt } = given;
  return {
    ...given,
    constrained: { constraints },
    async open(machine, job, warn) {
      // The host moves the points, since it must look at each before it is scored.
      const scorer = await given.open(machine, { ...job, update: undefined }, warn);
      return { axes: scorer.axes, backend: withViolations(scorer, constraints) };
    },
    exact: exact && ((point) => exact(constraints.settle(point))),
    doubt: doubt && ((point, precision) => doubt(constraints.settle(point), precision)),
  };
}
