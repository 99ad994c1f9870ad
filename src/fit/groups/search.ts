// Searches every group on its own.

import { isGpu } from '../../../kernels/devices/backend.js';
import type { Precision } from '../../../kernels/graph/arrays.js';
import { KernelMemory } from '../../../kernels/polish/memory.js';
import type { Regression } from '../../model/regression.js';
import { Random } from '../../numerics/sampling/random.js';
import { median, spreadRows } from '../../numerics/statistics.js';
import { threadsOf } from '../../platform/parallel/sharing.js';
import { Team } from '../../platform/parallel/team.js';
import { clamp } from '../../search/axes.js';
import type { BackendReport } from '../../search/machine.js';
import { float64Report } from '../../search/machine.js';
import type { Search } from '../../search/method.js';
import type { SearchSettings } from '../../search/options.js';
import { bareRegression } from '../../search/polish/pool.js';
import { noiseFloor } from '../../search/scout/agreement.js';
import { boxed, boxedAround } from '../../search/scout/box.js';
import { plainest } from '../../search/scout/plainest.js';
import { fitProblem } from '../fit-problem.js';
import { pointOf } from '../problem.js';
import type { Experience, FitterSetup } from './fitter.js';
import { GROUPS_PER_ITEM, GroupFitter, recordLength, TASK_MODULE } from './fitter.js';
import type { Grouping } from './grouping.js';
import { groupProblem } from './grouping.js';
import type { Flown } from './swarms.js';
import { flyGroups } from './swarms.js';

/** Up to this many groups, at effort 1, each is searched in full. Of more, only PILOTS are, and those that look wrong. */
const SEARCHED_GROUPS = 400;
const PILOTS = 16;
const SUSPECT_OVER_TYPICAL = 2.5;
/** Another thread is started once this much time has passed. */
const THREAD_START_MS = 30;

export interface GroupSearch extends Pick<Search, 'seed' | 'machine' | 'externalStop' | 'warn'> {
  readonly settings: SearchSettings;
  readonly signal?: AbortSignal;
  progress(fraction: number): void;
}

export interface Searched {
  /** A record for each group, as far as the search came. */
  readonly records: Float64Array;
  readonly evaluations: number;
  readonly backend: BackendReport;
  readonly precision: Precision;
}

export const setupOf = ({ problem, starts }: Grouping, seed: number): FitterSetup => ({
  problem: bareRegression(problem),
  starts,
  seed,
  absoluteSigma: problem.absoluteSigma,
});

function pilotsOf(fitter: GroupFitter, groups: number, seed: number): Experience {
  const random = Random.fromSeed(seed, -1);
  const found = spreadRows(groups, PILOTS).flatMap((first) => {
    const group = first + random.below(Math.floor(groups / PILOTS));
    fitter.select(group);
    const { surface, problem } = fitter.polisher;
    const { point, loss } = plainest(fitter.polisher, fitter.search(group, 1));
    return loss < Infinity ? [{ point, loss: loss / (problem.loss === 'max' ? 1 : surface.rows) }] : [];
  });
  const typical = Math.max(median(found.map(({ loss }) => loss)), noiseFloor({ ...fitter.polisher.problem, rows: 1 }));
  return { points: found.map(({ point }) => point), suspectLoss: SUSPECT_OVER_TYPICAL * typical };
}

/** Ranges that hold what the pilots found. */
function commonBox(problem: Regression, { points }: Experience): Regression {
  const boxes = points.length > 0 ? points.map((point) => boxedAround(problem, point).free) : [boxed(problem).free];
  const free = problem.free.map((bounds, d) => ({
    ...bounds,
    lower: Math.min(...boxes.map((box) => box[d].lower)),
    upper: Math.max(...boxes.map((box) => box[d].upper)),
  }));
  return { ...problem, free };
}

/** Any method but `auto`, and `auto` under constraints. Plain swarms go in one batch, and the rest group by group. */
async function byMethod(
  grouping: Grouping,
  fitter: GroupFitter,
  search: GroupSearch,
  flown: Flown | undefined,
): Promise<Searched> {
  const { problem, labels } = grouping;
  const { seed, settings, machine, signal } = search;
  const n = problem.free.length;
  const records: number[] = [];
  let { evaluations = 0, backend = float64Report() } = flown ?? {};
  for (let group = 0; group < labels.length && !search.externalStop(); group++) {
    let point = Array.from(flown?.points.subarray(n * group, n * (group + 1)) ?? [NaN]);
    if (Number.isNaN(point[0])) {
      const given = Object.fromEntries(
        Object.entries({ ...settings, timeLimit: null }).filter(([, value]) => value !== null),
      );
      const fitted = await fitProblem(groupProblem(grouping, group), { ...given, ...machine, seed, signal });
      point = fitted.feasible ? pointOf(problem, fitted.parameters) : problem.free.map(() => NaN);
      [evaluations, backend] = [evaluations + fitted.evaluations, fitted.backend];
    }
    fitter.select(group);
    const loss = fitter.polisher.surface.rows < n ? NaN : fitter.polisher.lossAt(point);
    records.push(loss, ...point, ...Array.from(loss < Infinity ? fitter.errorsAt(point, loss) : point));
    search.progress(group / labels.length);
  }
  return {
    records: Float64Array.from(records),
    evaluations,
    backend,
    precision: backend.name === 'reference' ? 'float64' : 'float32',
  };
}

export async function searchGroups(grouping: Grouping, search: GroupSearch): Promise<Searched> {
  const { problem, starts, labels } = grouping;
  const { seed, settings, machine } = search;
  const setup = setupOf(grouping, seed);
  const fitter = new GroupFitter(setup);
  const items = Math.ceil(labels.length / GROUPS_PER_ITEM);
  const team = new Team(fitter.fitItem);
  const grow = (): void => team.grow(Math.min(threadsOf(machine), items), TASK_MODULE, setup);
  const isAuto = settings.method === 'auto' && !problem.subjectTo;
  const isMany = labels.length > SEARCHED_GROUPS * settings.effort;
  const flies = !problem.subjectTo && (settings.method === 'pso' || (isAuto && isGpu(machine.backend ?? '')));
  try {
    if (isAuto && isMany) grow();
    const experience = flies || (isAuto && isMany) ? pilotsOf(fitter, labels.length, seed) : undefined;
    const flown = flies && experience ? await flyGroups(commonBox(problem, experience), starts, search) : undefined;
    if (!isAuto) return await byMethod(grouping, fitter, search, flown);
    const effort = clamp(
      (settings.effort * SEARCHED_GROUPS) / labels.length,
      0.25 * settings.effort,
      4 * settings.effort,
    );
    const job = { effort, experience: isMany ? experience : undefined, flown: flown?.points };
    const [started, pilots] = [performance.now(), fitter.polisher.evaluations];
    const done = await team.map(job, items, (begun) => {
      if (performance.now() - started > THREAD_START_MS) grow();
      search.progress(begun / items);
      return search.externalStop() !== undefined;
    });
    const records = new Float64Array(done.reduce((sum, { length }) => sum + length - 1, 0));
    let evaluations = pilots + (flown?.evaluations ?? 0);
    for (const [item, own] of done.entries()) {
      records.set(own.subarray(0, -1), item * GROUPS_PER_ITEM * recordLength(problem.free.length));
      evaluations += own[own.length - 1];
    }
    const onCpu = { ...float64Report(team.threads), name: KernelMemory.get() ? 'wasm' : 'reference' } as const;
    return { records, evaluations, backend: flown?.backend ?? onCpu, precision: 'float64' };
  } finally {
    await team.close();
  }
}
