import type { Backend, Precision } from '../../kernels/program/backend.js';
import { Curve } from '../swarm/curve.js';
import type { Member } from '../swarm/member.js';
import { checkRoom, runSwarms, type Update } from '../swarm/run.js';
import type { SwarmSettings } from '../swarm/settings.js';
import type { StopReason } from '../swarm/stopping.js';
import { type Axis, boxOf, decodePoint, plainSpace } from './axes.js';
import { unscaled } from './losses.js';
import { isOpenChoice, type MachineOptions, open, precisionOf, reportOn, using } from './machine.js';
import { float32BlursAt, float32Trouble } from './precision.js';
import { type Problem, scaledLoss } from './problem.js';
import type { FitSearch, Found, FoundFit, Search } from './search.js';

interface Objective {
  readonly axes: readonly Axis[];
  /** From the back end's loss to the user's. */
  readonly reported: (loss: number) => number;
  /** The user's loss at a leader, in full precision. */
  readonly exact: (leader: Member) => number;
  readonly update?: Update;
}

/** One plain swarm. */
export async function flySwarm(
  backend: Backend,
  objective: Objective,
  settings: SwarmSettings,
  search: Search,
): Promise<Found> {
  const { axes, reported, exact, update } = objective;
  const { seed, target = NaN, stall, externalStop, onProgress } = search;
  const curve = new Curve();
  const [swarm] = await runSwarms(backend, [{ settings, seed, box: boxOf(axes) }], {
    update,
    stall,
    externalStop,
    reachesTarget: (leader) => reported(leader.loss) <= target + 0.01 * Math.abs(target) && exact(leader) <= target,
    onIteration([{ evaluations, iterations, loss }]) {
      curve.record(evaluations, reported(loss));
      onProgress?.({ fraction: iterations / settings.iterations, evaluations, loss: reported(loss) });
    },
  });
  const { evaluations, stopReason } = swarm;
  return {
    point: decodePoint(axes, swarm.point),
    evaluations,
    stopReason: stopReason as StopReason,
    convergence: curve.points,
  };
}

/** A plain swarm keeps to a back end that was named, since it is what benchmarks and comparisons run. */
export function plainPrecision(problem: Problem, machine: MachineOptions, warn: (text: string) => void): Precision {
  const trouble = precisionOf(machine) === 'float32' && float32Trouble(problem);
  if (!trouble) return precisionOf(machine);
  const remedy = isOpenChoice(machine) ? 'The search ran in float64.' : 'Use --backend reference, which has float64.';
  warn(`Float32 cannot resolve this problem: ${trouble}. ${remedy}`);
  return isOpenChoice(machine) ? 'float64' : 'float32';
}

export function checkSwarmFits(dimensions: number, settings: SwarmSettings, machine: MachineOptions): void {
  const shape = { dimensions, sizes: [settings.swarm], guided: settings.topology !== 'global' };
  const onTwin = machine.update !== 'host' && ['auto', 'cpu', 'native', 'wasm'].includes(machine.backend ?? 'auto');
  checkRoom(shape, machine.backend === 'reference' ? 8 : 4, onTwin);
}

export async function searchPso(problem: Problem, search: FitSearch): Promise<FoundFit> {
  const { settings, machine, warn } = search;
  const precision = plainPrecision(problem, machine, warn);
  const { axes, program } = plainSpace(problem, precision);
  const work = { evaluations: settings.swarm * settings.iterations, batchSize: settings.swarm, precision };
  const reported = (loss: number): number => unscaled(problem.loss, loss, problem.scale);
  const exact = (leader: Member): number => reported(scaledLoss(problem)(decodePoint(axes, leader.point)));

  return using(open(program, machine, work, warn), async (backend) => {
    const found = await flySwarm(backend, { axes, reported, exact, update: machine.update }, settings, search);
    if (precision === 'float32' && found.stopReason !== 'no-finite-loss' && float32BlursAt(problem, found.point)) {
      warn('Float32 blurs the loss near this result. Use --method auto or --backend reference, which have float64.');
    }
    return { ...found, precision, backend: reportOn(backend, machine), searches: { total: 1, agreed: 1 } };
  });
}
