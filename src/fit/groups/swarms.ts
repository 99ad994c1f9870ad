// A swarm for each group, all in one batch. A group's rows ride along as coordinates that its box holds still,
// so every back end takes a different data set for each swarm, the device too.

import { apply, parameter, rewrite } from '../../../kernels/graph/graph.js';
import { hoistData } from '../../../kernels/graph/hoist.js';
import type { Box } from '../../../kernels/graph/program.js';
import { rangeOf } from '../../../kernels/graph/ranges.js';
import { LIMITS } from '../../base/limits.js';
import type { Regression } from '../../model/regression.js';
import { Random } from '../../numerics/sampling/random.js';
import { decodePoint } from '../../search/axes.js';
import type { BackendReport } from '../../search/machine.js';
import { open, precisionOf, reportOn, using } from '../../search/machine.js';
import type { Search } from '../../search/method.js';
import { runSwarms } from '../../search/methods/swarm/run.js';
import type { SwarmPlan } from '../../search/methods/swarm/swarm.js';
import { plainSpace } from '../../search/regression/space.js';

const BATCH_COORDINATES = 2 ** 24;

export interface Flown {
  /** One point after another. NaN for a group that had no swarm. */
  readonly points: Float64Array;
  readonly evaluations: number;
  readonly backend?: BackendReport;
}

/** `problem` has finite ranges. A group whose rows do not fit among the coordinates gets no swarm. */
export async function flyGroups(
  problem: Regression,
  starts: Uint32Array,
  search: Pick<Search, 'seed' | 'settings' | 'machine' | 'externalStop' | 'warn'>,
): Promise<Flown> {
  const { seed, settings, machine, externalStop, warn } = search;
  const precision = precisionOf(machine);
  const { axes, program } = plainSpace(problem, precision);
  const { roots, columns } = hoistData({ ...program, roots: [program.results[0]] });
  const n = axes.length;
  const bySize = new Map<number, number[]>();
  for (let group = 0; group + 1 < starts.length; group++) {
    const rows = starts[group + 1] - starts[group];
    if (n + rows * columns.length <= LIMITS.parameters)
      (bySize.get(rows) ?? (bySize.set(rows, []).get(rows) as number[])).push(group);
  }
  const points = new Float64Array(n * (starts.length - 1)).fill(NaN);
  let [evaluations, report] = [0, undefined as BackendReport | undefined];
  const rounded = precision === 'float32' ? Math.fround : Number;
  const ranges = columns.map(rangeOf);
  for (const [rows, groups] of bySize) {
    const cells = (valueAt: (row: number, index: number) => number): number[] =>
      Array.from({ length: rows * columns.length }, (_, at) =>
        rounded(valueAt(Math.floor(at / columns.length), at % columns.length)),
      );
    const boxWith = (lower: number[], upper: number[]): Box => ({
      lower: [...program.box.lower, ...lower],
      upper: [...program.box.upper, ...upper],
    });
    const term = Array.from({ length: rows }, (_, row) =>
      rewrite(roots[0], (node) => (node.op === 'column' ? parameter(n + row * columns.length + node.value) : node)),
    ).reduce((total, own) => apply(program.reduce === 'max' ? 'max' : 'add', total, own));
    const box = boxWith(
      cells((_, index) => ranges[index][0]),
      cells((_, index) => ranges[index][1]),
    );
    const batch = Math.ceil(Math.min(groups.length, BATCH_COORDINATES / box.lower.length / settings.swarm));
    const work = {
      evaluations: groups.length * settings.swarm * settings.iterations,
      batchSize: batch * settings.swarm,
      precision,
    };
    await using(
      open({ results: [term], reduce: 'sum', columns: [], rows: 1, box }, machine, work, warn),
      async (backend) => {
        report = reportOn(backend, machine);
        for (let first = 0; first < groups.length && !externalStop(); first += batch) {
          const own = groups.slice(first, first + batch);
          const plans = own.map((group): SwarmPlan => {
            const data = cells((row, index) => columns[index][starts[group] + row]);
            return {
              settings,
              seed: Random.fromSeed(seed, group).seed(),
              box: boxWith(data, data),
              evaluations: settings.evaluations ?? undefined,
            };
          });
          for (const [at, swarm] of (
            await runSwarms(backend, plans, { update: machine.update, externalStop })
          ).entries()) {
            points.set(decodePoint(axes, swarm.point), n * own[at]);
            evaluations += swarm.evaluations;
          }
        }
      },
    );
  }
  return { points, evaluations, backend: report };
}
