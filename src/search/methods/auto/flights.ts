// The swarms of `auto`: many small ones in one batch, each in a region of its own. One such batch is a flight.
import type { Backend } from '../../../../kernels/devices/backend.js';
import type { Regression } from '../../../model/regression.js';
import type { Random } from '../../../numerics/sampling/random.js';
import { decodePoint } from '../../axes.js';
import { open, precisionOf } from '../../machine.js';
import type { Members, Search, Step } from '../../method.js';
import { programOf } from '../../regression/space.js';
import { swarmJob } from '../swarm/job.js';
import { positionsIn } from '../swarm/method.js';
import { runSwarms } from '../swarm/run.js';
import type { Swarm, SwarmPlan } from '../swarm/swarm.js';
import { Regions } from './regions.js';
import { type WideAxis, wideAxis } from './wide-axis.js';

/** Swarms take turns to divide their iterations by these. A short one lands in the nearest valley, and a long one in the most attractive. */
const SHORTENINGS = [1, 3, 10];
/** How many flights a search is expected to make. A higher guess waits for a compiler or a GPU on smaller problems. */
const EXPECTED_FLIGHTS = 2;

/** Told of an iteration: the evaluations of the flight so far, and the members of its first swarm where they can be read. */
export type OnIteration = (evaluations: number, members: Step['members']) => Promise<void>;

const evaluationsOf = (swarms: readonly Swarm[]): number =>
  swarms.reduce((sum, { evaluations }) => sum + evaluations, 0);

export class Flights {
  /** Of the flights that have ended. */
  evaluations = 0;
  private readonly regions: Regions;

  private constructor(
    problem: Regression,
    readonly backend: Backend,
    private readonly axes: readonly WideAxis[],
    private readonly search: Search,
    private readonly random: Random,
  ) {
    this.regions = new Regions(problem, axes, random);
  }

  /** For flights of this many swarms. Close its back end after use. */
  static async open(problem: Regression, search: Search, random: Random, swarms: number): Promise<Flights> {
    const precision = precisionOf(search.machine);
    const axes = problem.free.map((bounds) => wideAxis(bounds, precision));
    const batchSize = swarms * search.settings.swarm;
    const work = { ...swarmJob(EXPECTED_FLIGHTS * batchSize * search.settings.iterations, batchSize), precision };
    const backend = await open(programOf(problem, axes), search.machine, work, search.warn);
    return new Flights(problem, backend, axes, search, random);
  }

  /** Where each of `count` swarms ended. The first `followers` of them fly around `best`. */
  async fly(count: number, followers: number, best: readonly number[], onIteration?: OnIteration): Promise<number[][]> {
    const { machine, settings, externalStop } = this.search;
    const plans = Array.from({ length: count }, (_, index): SwarmPlan => {
      const box = index < followers ? this.regions.around(best) : this.regions.fresh();
      const iterations = Math.ceil(settings.iterations / SHORTENINGS[index % SHORTENINGS.length]);
      return { settings: { ...settings, iterations }, seed: this.random.seed(), box };
    });
    const swarms = await runSwarms(this.backend, plans, {
      update: machine.update,
      stall: settings.stall ?? undefined,
      externalStop,
      onStep: onIteration && ((flying) => onIteration(evaluationsOf(flying), this.membersOf(flying[0]))),
    });
    this.evaluations += evaluationsOf(swarms);
    return swarms.map(({ point }) => decodePoint(this.axes, point));
  }

  /** On the parameters' plain ranges, whichever stretch of its wide axes the swarm flies on. */
  private membersOf(swarm: Swarm): Step['members'] {
    if (!this.search.readsAfter(1) || swarm.isAhead) return undefined;
    const { axes } = this;
    return async (count): Promise<Omit<Members, 'loss'>> => {
      const { size, coordinate } = await positionsIn(swarm, axes, count);
      return {
        size,
        axes: axes.map((axis) => ({ ...axis, lower: axis.plain[0], upper: axis.plain[1] })),
        coordinate: (member, d) => axes[d].encode(axes[d].decode(coordinate(member, d))),
      };
    };
  }
}
