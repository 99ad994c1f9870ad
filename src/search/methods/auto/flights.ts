// The swarms of `auto`: many small ones in one batch, each in a region of its own.

import type { Backend } from '../../../../kernels/devices/backend.js';
import type { Regression } from '../../../model/regression.js';
import type { Random } from '../../../numerics/sampling/random.js';
import { decodePoint } from '../../axes.js';
import { open, precisionOf } from '../../machine.js';
import type { Members, Search, Step, Steps } from '../../method.js';
import { programOf } from '../../regression/space.js';
import { positionsIn } from '../swarm/method.js';
import { iterateSwarms } from '../swarm/run.js';
import type { Swarm, SwarmPlan } from '../swarm/swarm.js';
import { Regions } from './regions.js';
import type { WideAxis } from './wide-axis.js';
import { wideAxis } from './wide-axis.js';

export const PARTICLES_PER_ROUND = 2048;

const evaluationsOf = (swarms: readonly Swarm[]): number =>
  swarms.reduce((sum, { evaluations }) => sum + evaluations, 0);

export class Flights {
  evaluations = 0;
  private readonly regions: Regions;

  private constructor(
    problem: Regression,
    readonly backend: Backend,
    private readonly axes: WideAxis[],
    private readonly search: Search,
    private readonly random: Random,
  ) {
    this.regions = new Regions(problem, axes, random);
  }

  /** For about `total` swarms, `batch` at a time. Close its back end after use. */
  static async open(
    problem: Regression,
    search: Search,
    random: Random,
    total: number,
    batch: number,
  ): Promise<Flights> {
    const { swarm, iterations } = search.settings;
    const precision = precisionOf(search.machine);
    const axes = problem.free.map((bounds) => wideAxis(bounds, precision));
    const work = { evaluations: total * swarm * iterations, batchSize: batch * swarm, precision };
    return new Flights(
      problem,
      await open(programOf(problem, axes), search.machine, work, search.warn),
      axes,
      search,
      random,
    );
  }

  /** Where each swarm ended. The first `followers` fly around `best`. The first flight is shown step by step, through `step`. */
  async *fly(
    count: number,
    followers: number,
    best: readonly number[],
    step: (spent: number) => Step,
  ): Steps<number[][]> {
    const { axes, backend, regions } = this;
    const { machine, settings, externalStop, readsAfter } = this.search;
    const plans = Array.from({ length: count }, (_, index): SwarmPlan => {
      const box = index < followers ? regions.around(best) : regions.fresh();
      // A short flight lands in the nearest valley, and a long one in the most attractive.
      const iterations = Math.ceil(settings.iterations / [1, 3, 10][index % 3]);
      return { settings: { ...settings, iterations }, seed: this.random.seed(), box };
    });
    const control = { update: machine.update, stall: settings.stall ?? undefined, externalStop };
    let swarms: Swarm[] = [];
    for await (swarms of iterateSwarms(backend, plans, control)) {
      if (this.evaluations > 0) continue;
      const [first] = swarms;
      const members: Step['members'] = async (most) => decoded(await positionsIn(first, axes, most));
      yield { ...step(evaluationsOf(swarms)), members: readsAfter(1) && !first.isAhead ? members : undefined };
    }
    this.evaluations += evaluationsOf(swarms);
    return swarms.map(({ point }) => decodePoint(axes, point));
  }
}

/** On the parameters' plain ranges, whichever stretch of its wide axis a swarm flies on. */
function decoded({ size, axes, coordinate }: Omit<Members, 'loss'>): Omit<Members, 'loss'> {
  const plain = (axes as WideAxis[]).map((axis) => ({ ...axis, lower: axis.plain[0], upper: axis.plain[1] }));
  return { size, axes: plain, coordinate: (i, d) => axes[d].encode(axes[d].decode(coordinate(i, d))) };
}
