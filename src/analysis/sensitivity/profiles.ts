import { yieldOrAbort } from '../../../kernels/graph/yield.js';
import { unscaled } from '../../model/losses.js';
import type { Parameter } from '../../model/parameters.js';
import { clamp } from '../../numerics/clamp.js';
import { Random } from '../../numerics/sampling/random.js';
import { decodePoint } from '../../search/axes.js';
import { startClock } from '../../search/driver/clock.js';
import { open, precisionOf, using } from '../../search/machine.js';
import { Regions } from '../../search/methods/auto/regions.js';
import { wideAxis } from '../../search/methods/auto/wide-axis.js';
import { swarmJob } from '../../search/methods/swarm/job.js';
import { runSwarms } from '../../search/methods/swarm/run.js';
import type { SwarmPlan } from '../../search/methods/swarm/swarm.js';
import { searchSettings } from '../../search/options.js';
import type { Candidate } from '../../search/polish/polisher.js';
import { float32Trouble } from '../../search/regression/precision.js';
import { programOf } from '../../search/regression/space.js';
import type { Job } from '../job.js';
import type { NearBest, Span } from '../near-best.js';
import { type Judgement, judge } from './verdict.js';

export interface Profile extends Judgement {
  readonly best: number;
  /** From the lowest to the highest value at which the loss can still be near its best. */
  readonly range: Span;
  /** Whether the range has gaps, as between two separate optima. */
  readonly hasGaps: boolean;
  /** The best loss with this parameter held at each value. Values at which that is a mirror image of another fit are left out. */
  readonly curve: readonly (readonly [value: number, loss: number])[];
}

const SWARMS_PER_VALUE = 6;
const POLISHED_PER_VALUE = 2;

function spaced(low: number, high: number, count: number, log: boolean): number[] {
  const at = (share: number): number => (log ? low * (high / low) ** share : low + (high - low) * share);
  return Array.from({ length: count }, (_, i) => at(i / (count - 1)));
}

export const spansDecades = ([low, high]: Span): boolean => low * high > 0 && Math.abs(Math.log10(high / low)) > 1.3;

/** Dense where the loss is near its best, and sparse over the rest of the range, where another optimum may lie. */
function gridFor({ lower, upper, scale }: Parameter, best: number, [low, high]: Span): number[] {
  const margin = (high - low) / 2;
  const local = spansDecades([low, high])
    ? spaced(low / 3, high * 3, 19, true)
    : spaced(low - margin, high + margin, 19, false);
  const values = [best, low, high, ...local, ...spaced(lower, upper, 9, scale === 'log')];
  return [...new Set(values.map((value) => clamp(value, lower, upper)))].sort((a, b) => a - b);
}

/** For each value of each grid, the results of swarms that search the other parameters afresh. All are one batch. */
async function searchHeld({ problem }: NearBest, grids: readonly number[][], job: Job): Promise<number[][][][]> {
  const { machine, warn, signal } = job;
  const precision = precisionOf(machine) === 'float32' && !float32Trouble(problem) ? 'float32' : 'float64';
  const axes = problem.free.map((bounds) => wideAxis(bounds, precision));
  const random = Random.fromSeed(job.seed, 1);
  const regions = new Regions(problem, axes, random);
  const settings = searchSettings(precision === 'float32' ? {} : { iterations: 20 });
  const plans = grids.flatMap((grid, d) =>
    grid.flatMap((value) =>
      Array.from({ length: SWARMS_PER_VALUE }, (): SwarmPlan => {
        const { lower, upper } = regions.fresh();
        const at = axes[d].encode(value);
        return { settings, seed: random.seed(), box: { lower: lower.with(d, at), upper: upper.with(d, at) } };
      }),
    ),
  );
  const batchSize = plans.length * settings.swarm;
  const work = { ...swarmJob(batchSize * settings.iterations, batchSize), precision } as const;
  const points = await using(open(programOf(problem, axes), machine, work, warn), async (backend) => {
    const swarms = await runSwarms(backend, plans, {
      update: machine.update,
      externalStop: startClock({ signal }).externalStop,
    });
    return swarms.map(({ point }) => decodePoint(axes, point));
  });
  return grids.map((grid) => grid.map(() => points.splice(0, SWARMS_PER_VALUE)));
}

const better = (a: Candidate, b: Candidate): Candidate => (b.loss < a.loss ? b : a);

/** Polishes each value's best swarms, and then lets each value start from its neighbours' results. */
async function trace(near: NearBest, d: number, grid: number[], starts: number[][][], job: Job): Promise<Candidate[]> {
  const found: Candidate[] = [];
  for (const [at, value] of grid.entries()) {
    const ranked = starts[at].map((point) => near.moved(d, value, point)).sort((a, b) => a.loss - b.loss);
    found.push(
      ranked
        .slice(0, POLISHED_PER_VALUE)
        .map(({ point }) => near.held(d, value, point))
        .reduce(better),
    );
    await yieldOrAbort(job.signal);
  }
  const middle = grid.indexOf(near.best.point[d]);
  found[middle] = better(found[middle], near.best);
  for (const step of [1, -1]) {
    for (let at = step > 0 ? 1 : grid.length - 2; at >= 0 && at < grid.length; at += step) {
      found[at] = better(found[at], near.held(d, grid[at], found[at - step].point));
      await yieldOrAbort(job.signal);
    }
  }
  return found;
}

export async function* profilesOf(near: NearBest, job: Job): AsyncGenerator<[name: string, profile: Profile]> {
  const { problem, best } = near;
  const ends: Candidate[][] = [];
  for (const d of problem.free.keys()) {
    ends.push([near.walk(d, 'lower', 'held'), near.walk(d, 'upper', 'held')]);
    job.onProgress((0.2 * (d + 1)) / problem.free.length);
    await yieldOrAbort(job.signal);
  }
  const grids = problem.free.map((own, d) => gridFor(own, best.point[d], [ends[d][0].point[d], ends[d][1].point[d]]));
  const starts = await searchHeld(near, grids, job);
  const alone = problem.free.map((_, d) => near.span(d, 'moved'));
  for (const [d, grid] of grids.entries()) {
    for (const { point } of ends[d]) starts[d][grid.indexOf(point[d])].push([...point]);
    const found = await trace(near, d, grid, starts[d], job);
    const first = found.findIndex((own) => near.isNear(own));
    const last = found.findLastIndex((own) => near.isNear(own));
    const edge = (at: number, beyond?: number): Candidate =>
      beyond === undefined ? found[at] : near.edge(d, found[at], beyond, 'held');
    const low = edge(first, grid[first - 1]);
    const high = edge(last, grid[last + 1]);
    const inside = found.slice(first, last + 1);
    const range: Span = [low.point[d], high.point[d]];
    const profile: Profile = {
      best: best.point[d],
      range,
      ...judge(near, d, range, alone, ends[d]),
      hasGaps: inside.some(({ loss }) => loss - best.loss > 1.5 * (near.threshold - best.loss)),
      curve: found.flatMap(({ loss }, at) => (loss < Infinity ? [[grid[at], unscaled(problem, loss)] as const] : [])),
    };
    job.onProgress(0.2 + (0.8 * (d + 1)) / grids.length);
    yield [problem.free[d].name, profile];
  }
}
