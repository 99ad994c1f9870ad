// Many groups at once, with code that is compiled once for all of them.

import { isGpu } from '../../../kernels/devices/backend.js';
import { isYieldDue, yieldNow } from '../../../kernels/graph/yield.js';
import { isOpen } from '../../model/parameters.js';
import { bareRegression } from '../../model/regression.js';
import { clamp } from '../../numerics/clamp.js';
import { Team } from '../../platform/pool/team.js';
import { cpuReport } from '../../search/machine.js';
import { plainestImage } from '../../search/optima/plainest.js';
import { isLongToPolish } from '../../search/polish/polisher.js';
import { rangesTaken } from '../../search/scout/box.js';
import { threadsOf } from '../../search/sharing.js';
import { type FitterSetup, GROUPS_PER_ITEM, GroupFitter, TASK_MODULE } from './fitter.js';
import { type Grouping, rowsOfGroup } from './grouping.js';
import type { GroupSearch, Searched } from './job.js';
import { commonBox, PILOTS, pilotsOf } from './pilots.js';
import { GroupRecords } from './records.js';
import { flyGroups } from './swarms.js';

/** Up to this many groups, at effort 1, each is searched in full. Of more, only the pilots are, and those that look wrong. */
const SEARCHED_GROUPS = 400;
/** Few groups get more effort each, and many get less, within these factors. */
const EFFORT_FACTOR = { least: 0.25, most: 4 } as const;
/** Other threads are started once this much time has passed. */
const THREAD_START_MS = 30;
/** The groups of one item may take a second together where they have more rows than this. */
const LONG_ITEM_ROWS = 20_000;

export const setupOf = ({ problem, starts }: Grouping, seed: number): FitterSetup => ({
  problem: bareRegression(problem),
  starts,
  seed,
  absoluteSigma: problem.absoluteSigma,
});

/** `--method pso`: each group gets the end of its swarm, with no polish. */
export async function flyTogether(grouping: Grouping, search: GroupSearch): Promise<Searched> {
  const { problem, starts, labels } = grouping;
  const n = problem.free.length;
  const fitter = new GroupFitter(setupOf(grouping, search.options.seed));
  const isBounded = !problem.free.some(isOpen);
  const pilots = await pilotsOf(fitter, labels.length, search, isBounded ? PILOTS.forSymmetries : PILOTS.forStarts);
  const inBox = isBounded ? problem : commonBox(problem, pilots);
  if (!isBounded) search.warn(rangesTaken(problem, inBox));
  const { points, stopReasons, ...flown } = await flyGroups(inBox, starts, search);

  const records = new GroupRecords(problem, labels.length);
  for (const [group, reason] of stopReasons.entries()) {
    if (isYieldDue()) await yieldNow();
    if (rowsOfGroup(grouping, group) < n) continue;
    const end = Array.from(points.subarray(n * group, n * (group + 1)));
    fitter.select(group);
    const { polisher } = fitter;
    const { point, loss } = plainestImage(polisher, { point: end, loss: polisher.lossAt(end) }, pilots.symmetries);
    if (loss < Infinity) records.set(group, loss, reason, point, fitter.errorsAt(point, loss));
    else records.set(group, loss, 'no-finite-loss', point);
  }
  return { ...flown, records, warnings: new Map() };
}

/** `--method auto`: scouts and the polish on every thread. A GPU that was asked for gives each group a start. */
export async function scoutTogether(grouping: Grouping, search: GroupSearch): Promise<Searched> {
  const { problem, starts, labels } = grouping;
  const { settings, machine, clock } = search;
  const setup = setupOf(grouping, search.options.seed);
  const fitter = new GroupFitter(setup);
  const items = Math.ceil(labels.length / GROUPS_PER_ITEM);
  const rowsPerGroup = problem.rows / labels.length;
  const hasLongItems =
    rowsPerGroup * GROUPS_PER_ITEM > LONG_ITEM_ROWS || isLongToPolish({ ...problem, rows: problem.rows / items });
  const team = new Team(fitter.fitItem, { module: TASK_MODULE, setup: () => setup, hasLongItems });
  const grow = (): void => team.grow(Math.min(threadsOf(machine), items));
  const isMany = labels.length > SEARCHED_GROUPS * settings.effort;
  const flies = isGpu(machine.backend ?? 'auto');
  try {
    if (isMany) grow();
    const count = isMany || flies ? PILOTS.forStarts : PILOTS.forSymmetries;
    const { symmetries, ...experience } = await pilotsOf(fitter, labels.length, search, count);
    const flown = flies ? await flyGroups(commonBox(problem, experience), starts, search) : undefined;
    const effort = settings.effort * clamp(SEARCHED_GROUPS / labels.length, EFFORT_FACTOR.least, EFFORT_FACTOR.most);
    const job = { effort, symmetries, experience: isMany ? experience : undefined, flown: flown?.points };

    let evaluations = fitter.polisher.evaluations + (flown?.evaluations ?? 0);
    const started = performance.now();
    const hasEnough = (begun: number): boolean => {
      if (performance.now() - started > THREAD_START_MS) grow();
      search.progress(begun / items);
      return false;
    };
    const records = new GroupRecords(problem, labels.length);
    for (const [item, fitted] of (
      await team.map(job, items, { interrupted: clock.interrupted, hasEnough })
    ).entries()) {
      records.insert(item * GROUPS_PER_ITEM, fitted.numbers);
      evaluations += fitted.evaluations;
    }
    const polish = fitter.polisher.surface.backend;
    const backend = { ...(flown?.backend ?? cpuReport(polish, team.threads)), polish };
    return { records, warnings: new Map(), evaluations, backend, precision: flown?.precision ?? 'float64' };
  } finally {
    await team.close();
  }
}
