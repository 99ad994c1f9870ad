// An objective whose back ends apply the feasibility rules, so that no method has to know of constraints.
import { type Backend, type Batch, plainBatch } from '../../../kernels/devices/backend.js';
import type { Objective, Scorer } from '../objective.js';
import { Constraints } from './constraints.js';
import { feasibleRank, infeasibleRank, WORST_FEASIBLE } from './ranks.js';

/** The rules never need the loss of an infeasible point, so only the others reach the back end. */
function ranking({ backend, axes }: Scorer, constraints: Constraints): Backend {
  const inner = new WeakMap<Batch, { feasible: Batch; origins: Int32Array }>();
  const values = axes.map(() => 0);
  return {
    get info() {
      return backend.info;
    },
    precision: backend.precision,
    createBatch(capacity) {
      const batch = plainBatch(backend.precision, axes.length, capacity);
      inner.set(batch, { feasible: backend.createBatch(capacity), origins: new Int32Array(capacity) });
      return batch;
    },
    async score(batch, count, interrupted) {
      const { positions, losses, stride } = batch;
      const { feasible, origins } = inner.get(batch) as { feasible: Batch; origins: Int32Array };
      let taken = 0;
      for (let i = 0; i < count; i++) {
        for (let d = 0; d < axes.length; d++) values[d] = axes[d].decode(positions[d * stride + i]);
        const point = constraints.settle(values);
        const violation = constraints.violation(point);
        losses[i] = infeasibleRank(violation);
        if (violation > 0) continue;
        for (let d = 0; d < axes.length; d++) {
          const coordinate = point[d] === values[d] ? positions[d * stride + i] : axes[d].encode(point[d]);
          feasible.positions[d * feasible.stride + taken] = coordinate;
        }
        origins[taken++] = i;
      }
      await backend.score(feasible, taken, interrupted);
      for (let i = 0; i < taken; i++) losses[origins[i]] = feasibleRank(feasible.losses[i]);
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
    regression: undefined,
    constrained: { constraints, without: { ...given, constraints: undefined } },
    async open(machine, work, warn) {
      const scorer = await given.open(machine, work, warn);
      return { axes: scorer.axes, backend: ranking(scorer, constraints) };
    },
    reported: (loss) => (loss > WORST_FEASIBLE ? Infinity : given.reported(loss)),
    exact: exact && ((point) => exact(constraints.settle(point))),
    doubt: doubt && ((point, precision) => doubt(constraints.settle(point), precision)),
  };
}
