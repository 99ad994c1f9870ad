import { option } from '../../base/mentions.js';
import { withParameters } from '../../fit/problem.js';
import type { Parameter } from '../../model/parameters.js';
import { clamp } from '../../numerics/clamp.js';
import { correlation, ranks, spreadRows } from '../../numerics/statistics.js';
import { decodePoint } from '../../search/axes.js';
import { open, precisionOf, using } from '../../search/machine.js';
import { swarmJob } from '../../search/methods/swarm/job.js';
import { runSwarms } from '../../search/methods/swarm/run.js';
import { PAPER_SETTINGS, type SwarmSettings } from '../../search/methods/swarm/settings.js';
import type { Swarm } from '../../search/methods/swarm/swarm.js';
import { float32BlursAt, float32Trouble } from '../../search/regression/precision.js';
import { plainSpace } from '../../search/regression/space.js';
import type { Job } from '../job.js';
import type { NearBest } from '../near-best.js';
import { type Profile, spansDecades } from './profiles.js';

export interface Cloud {
  readonly particles: number;
  /** How many of them came near the best loss. */
  readonly nearBest: number;
  /** An even sample of the places where they first did, a list for each parameter. */
  readonly points: Record<string, number[]>;
  /** Spearman's, since the valleys are curved. Strongest first. */
  readonly correlations: readonly { readonly parameters: readonly [string, string]; readonly correlation: number }[];
}

const KEPT_POINTS = 2000;
const FEWEST_POINTS = 30;
/** Rows to score in an iteration. */
const EFFORT = { float32: 2 ** 23, float64: 2 ** 16 };
const MOST_PARTICLES = 2 ** 17;
/** A ring passes news on slowly, so the swarm stays spread over all that is good. */
const SETTINGS: SwarmSettings = {
  ...PAPER_SETTINGS,
  iterations: 400,
  inertia: [0.7, 0.5],
  boundary: 'damping',
  topology: 'ring',
};

/** A little more than the range that its profile found. */
function narrowed(parameter: Parameter, profile: Profile | undefined): Parameter {
  if (!profile) return parameter;
  const [low, high] = profile.range;
  const margin = Math.max(0.1 * (high - low), 1e-14 * Math.abs(high), 1e-300);
  const log = spansDecades(profile.range);
  const ends = log ? [low * 1.5 ** -Math.sign(low), high * 1.5 ** Math.sign(low)] : [low - margin, high + margin];
  const [lower, upper] = ends.map((end) => clamp(end, parameter.lower, parameter.upper));
  return { name: parameter.name, lower, upper, scale: log ? 'log' : 'linear' };
}

function correlationsOf(points: Cloud['points']): Cloud['correlations'] {
  const columns = Object.entries(points).map(([name, values]) => ({ name, ranked: ranks(values) }));
  const pairs = columns.flatMap((own, d) =>
    columns.slice(0, d).map((other) => ({
      parameters: [other.name, own.name] as const,
      correlation: correlation(other.ranked, own.ranked) || 0,
    })),
  );
  return pairs.sort((a, b) => Math.abs(b.correlation) - Math.abs(a.correlation));
}

/** Where the particles of one very large swarm first come near the best loss. Later they would all gather at the best. */
export async function cloudOf(near: NearBest, profiles: Record<string, Profile>, job: Job): Promise<Cloud> {
  const { machine, signal, warn } = job;
  const parameters = near.problem.parameters.map((parameter) =>
    narrowed(parameter, Object.hasOwn(profiles, parameter.name) ? profiles[parameter.name] : undefined),
  );
  const problem = withParameters(near.problem, parameters);
  const isResolved =
    precisionOf(machine) === 'float32' && !float32Trouble(problem) && !float32BlursAt(problem, near.best.point);
  const precision = isResolved ? 'float32' : 'float64';
  const { axes, program } = plainSpace(problem, precision);
  const particles = clamp(2 ** Math.floor(Math.log2(EFFORT[precision] / problem.rows)), 256, MOST_PARTICLES);

  const arrivals = new Array<number[] | undefined>(particles);
  let arrived = 0;
  const collect = async (swarm: Swarm): Promise<void> => {
    const { best, bestLoss, stride } = await swarm.particles(['best', 'bestLoss']);
    for (let lane = 0; lane < particles; lane++) {
      if (!(bestLoss[lane] <= near.threshold) || arrivals[lane]) continue;
      arrivals[lane] = axes.map((_, d) => best[d * stride + lane]);
      arrived++;
    }
    job.onProgress(Math.max(swarm.iterations / SETTINGS.iterations, (2 * arrived) / particles));
  };
  const work = { ...swarmJob(particles * SETTINGS.iterations, particles), precision } as const;
  await using(open(program, machine, work, warn), async (backend) => {
    const plan = { settings: { ...SETTINGS, swarm: particles }, seed: job.seed, box: program.box };
    const isDone = (): boolean => signal?.aborted || arrived >= particles / 2;
    await runSwarms(backend, [plan], {
      update: machine.update,
      readsAfter: () => true,
      onStep: ([swarm]) => collect(swarm),
      externalStop: () => (isDone() ? 'interrupted' : undefined),
    });
  });
  signal?.throwIfAborted();

  const all = arrivals.filter((point) => point !== undefined);
  const kept = spreadRows(all.length, KEPT_POINTS)
    .map((at) => decodePoint(axes, all[at]))
    .filter((point) => near.polisher.lossAt(point) <= near.threshold);
  const points = Object.fromEntries(problem.free.map(({ name }, d) => [name, kept.map((point) => point[d])]));
  const isEnough = kept.length >= FEWEST_POINTS;
  if (!isEnough)
    warn(
      `Only ${kept.length} particles came near the best loss, too few for correlations. Try a larger ${option('within')}.`,
    );
  return { particles, nearBest: arrived, points, correlations: isEnough ? correlationsOf(points) : [] };
}
