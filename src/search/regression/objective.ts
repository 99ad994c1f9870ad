// A regression as something to search.
import { platform } from '#platform';
import type { Precision } from '../../../kernels/graph/arrays.js';
import { graphKey } from '../../../kernels/graph/graph.js';
import { option } from '../../base/errors.js';
import { unscaled } from '../../model/losses.js';
import { type Regression, scaledLoss } from '../../model/regression.js';
import type { MachineOptions } from '../../options/table/search.js';
import type { Job } from '../job.js';
import { allowsFloat64, isOpenChoice, open, precisionOf } from '../machine.js';
import type { Objective } from '../objective.js';
import { boxed, rangesTaken } from '../scout/box.js';
import { float32BlursAt, float32Trouble } from './precision.js';
import { plainSpace } from './space.js';

/** Up to this many rows, a method's own arithmetic is a good part of its time, so float64 costs it little. */
const SHORT_TABLE = 1000;

interface Placement {
  readonly precision: Precision;
  readonly machine: MachineOptions;
}

/** A method keeps to a back end or a precision that was named, since that is what benchmarks and comparisons run. */
export function placementOf(
  problem: Regression,
  machine: MachineOptions,
  job: Job,
  warn: (text: string) => void,
): Placement {
  const prefers = job.prefersFloat64 && allowsFloat64(machine) && problem.rows <= SHORT_TABLE;
  if (prefers || precisionOf(machine) === 'float64') return { precision: 'float64', machine };
  const trouble = float32Trouble(problem);
  if (!trouble) return { precision: 'float32', machine };

  const switches = allowsFloat64(machine) && (isOpenChoice(machine) || job.prefersFloat64);
  const remedy = switches ? 'The search ran in float64.' : `Use ${option('precision', 'float64')} on a CPU.`;
  warn(`Float32 cannot resolve this problem: ${trouble}. ${remedy}`);
  if (!switches) return { precision: 'float32', machine };
  return { precision: 'float64', machine: job.keepsBits ? { ...machine, backend: 'reference' } : machine };
}

export function regressionObjective(problem: Regression): Objective {
  const reported = (loss: number): number => unscaled(problem, loss);
  return {
    free: problem.free,
    boxed: () => boxed(problem).free,
    regression: problem,
    constraints: problem.constraints,
    async open(asked, job, warn) {
      const inBox = boxed(problem);
      if (inBox !== problem) warn(rangesTaken(problem, inBox));
      const { precision, machine } = placementOf(inBox, asked, job, warn);
      const { axes, program } = plainSpace(inBox, precision);
      return { axes, backend: await open(program, machine, { ...job, precision }, warn) };
    },
    reported,
    identity() {
      const graphs = graphKey([problem.model, problem.measured, problem.weight ?? problem.measured]);
      return platform.sha256([JSON.stringify([problem.loss, problem.lossScale, graphs]), ...problem.columns]);
    },
    exact: (point) => reported(scaledLoss(problem)(point)),
    doubt(point, precision) {
      if (precision === 'float64' || !float32BlursAt(boxed(problem), point)) return undefined;
      return `Float32 blurs the loss near this result. Use ${option('method', 'auto')} or ${option('precision', 'float64')}.`;
    },
  };
}
