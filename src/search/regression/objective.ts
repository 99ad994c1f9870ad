import { platform } from '#platform';
import { pointwiseBackend } from '../../../kernels/devices/reference/backend.js';
import type { Precision } from '../../../kernels/graph/arrays.js';
import { graphKey } from '../../../kernels/graph/graph.js';
import { KernelMemory } from '../../../kernels/polish/memory.js';
import { unscaled } from '../../model/losses.js';
import { type Regression, scaledLoss } from '../../model/regression.js';
import { axisFor, decodePoint } from '../axes.js';
import { float64Report, isOpenChoice, type MachineOptions, open, precisionOf } from '../machine.js';
import type { Objective, Scorer } from '../objective.js';
import { Surface } from '../polish/surface.js';
import { boxed, rangesTaken } from '../scout/box.js';
import { float32BlursAt, float32Trouble } from './precision.js';
import { plainSpace } from './space.js';

/** A plain method keeps to a back end that was named, since it is what benchmarks and comparisons run. */
function plainPrecision(problem: Regression, machine: MachineOptions, warn: (text: string) => void): Precision {
  const trouble = precisionOf(machine) === 'float32' && float32Trouble(problem);
  if (!trouble) return precisionOf(machine);
  const remedy = isOpenChoice(machine) ? 'The search ran in float64.' : 'Use --backend reference, which has float64.';
  warn(`Float32 cannot resolve this problem: ${trouble}. ${remedy}`);
  return isOpenChoice(machine) ? 'float64' : 'float32';
}

const SHORT_TABLE = 1000;

/** One point after another, through the polish's float64 code. */
function compiledScorer(problem: Regression): Scorer {
  const axes = problem.free.map((bounds) => axisFor(bounds, 'float64'));
  const surface = new Surface(problem);
  const info = { ...float64Report(), name: KernelMemory.get() ? 'wasm' : 'reference' } as const;
  return {
    axes,
    backend: pointwiseBackend(info, axes.length, problem.rows, (point) => surface.loss(decodePoint(axes, point))),
  };
}

export function regressionObjective(problem: Regression): Objective {
  const reported = (loss: number): number => unscaled(problem.loss, loss, problem.scale);
  return {
    free: problem.free,
    boxed: () => boxed(problem).free,
    regression: problem,
    constraints: problem.constraints,
    async open(machine, work, warn) {
      const inBox = boxed(problem);
      if (inBox !== problem) warn(rangesTaken(problem, inBox));
      if (isOpenChoice(machine) && (work.float64 === 'needed' || (work.float64 && problem.rows <= SHORT_TABLE)))
        return compiledScorer(inBox);
      const precision = plainPrecision(inBox, machine, warn);
      const { axes, program } = plainSpace(inBox, precision);
      return { axes, backend: await open(program, machine, { ...work, precision }, warn) };
    },
    reported,
    identity: () =>
      platform.sha256([
        JSON.stringify([
          problem.loss,
          problem.lossScale,
          graphKey([problem.model, problem.measured, problem.weight ?? problem.measured]),
        ]),
        ...problem.columns,
      ]),
    exact: (point) => reported(scaledLoss(problem)(point)),
    doubt: (point, precision) =>
      precision === 'float32' && float32BlursAt(boxed(problem), point)
        ? 'Float32 blurs the loss near this result. Use --method auto or --backend reference, which have float64.'
        : undefined,
  };
}
