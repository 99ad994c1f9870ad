import { type Floats, plainMemory } from '../../../../kernels/graph/arrays.js';
import type { Box } from '../../../../kernels/graph/program.js';
import {
  AXIS,
  allocateParticles,
  copyParticles,
  DYNAMICS,
  dynamicsLength,
  PARTICLE_ARRAYS,
  type ParticleArray,
  type Particles,
  type Records,
  type Standing,
  SWARM,
} from '../../../../kernels/routines/swarm/population.js';
import { keyWord } from '../../../numerics/sampling/random.js';
import { limitReached, type Status, type StoppingRules } from '../../driver/rules.js';
import type { StopReason } from '../../stopping.js';
import { reachOf } from './neighbourhood.js';
import { constrictionFactor, inertiaAt, type SwarmSettings } from './settings.js';
import { WALLS } from './walls.js';

/** A speed that no useful particle has. It keeps a diverging one finite. */
const NO_SPEED_LIMIT = 1e30;

export interface SwarmPlan {
  readonly settings: SwarmSettings;
  readonly seed: number;
  readonly box: Box;
  /** The swarm stops when it has scored exactly this many. Its last step scores only its first particles. */
  readonly evaluations?: number;
  /** Which of the program's ranges of rows it is scored on, if that has any. */
  readonly range?: number;
}

/** All that a swarm remembers. With its plan, it goes on to the same bits. `stride` is the number of particles. */
export interface SwarmState extends Standing, Particles {}

export function rulesOf({ settings, evaluations }: SwarmPlan, stall: number | undefined): StoppingRules {
  return { evaluations, iterations: settings.iterations, stall };
}

/** Where the particles of a run are kept. */
export interface ParticleStore {
  isAhead(): boolean;
  read(swarm: number, arrays: readonly ParticleArray[], count: number): Promise<Particles>;
}

/** One swarm of a population, as the driver sees it: its settings, its leader and its counts. */
export class Swarm implements Standing, Status {
  loss = Infinity;
  /** It is +∞ until the swarm has a leader, and then 0 unless there are constraints. */
  violation = Infinity;
  isRunning = true;
  evaluations = 0;
  iterations = 0;
  lastImprovement = 0;
  /** The driver's word, once it has stopped the swarm. */
  stopReason: StopReason | undefined;
  private readonly record: number;
  private readonly dynamicsAt: number;

  constructor(
    private readonly records: Records,
    private readonly index: number,
    readonly plan: SwarmPlan,
    private readonly store: ParticleStore,
  ) {
    const { settings, seed, box } = plan;
    const { swarms, dynamics, dimensions } = records;
    const wall = WALLS[settings.boundary];
    this.record = index * SWARM.length;
    swarms[this.record + SWARM.active] = 1;
    swarms[this.record + SWARM.clamps] = Number(wall.clamps);
    swarms[this.record + SWARM.damps] = Number(wall.damps);
    swarms[this.record + SWARM.reach] = reachOf(settings.topology, settings.swarm);
    swarms[this.record + SWARM.quota] = this.quota;
    swarms[this.record + SWARM.range] = plan.range ?? 0;
    for (let word = 0; word < 4; word++) swarms[this.record + SWARM.key + word] = keyWord(seed, word);

    this.dynamicsAt = index * dynamicsLength(dimensions);
    dynamics[this.dynamicsAt + DYNAMICS.c1] = settings.c1 * constrictionFactor(settings);
    dynamics[this.dynamicsAt + DYNAMICS.c2] = settings.c2 * constrictionFactor(settings);
    dynamics[this.dynamicsAt + DYNAMICS.bounce] = wall.bounce;
    dynamics[this.dynamicsAt + DYNAMICS.leaderLoss] = Infinity;
    for (let d = 0; d < dimensions; d++) {
      const limit = settings.speedLimit === null ? Infinity : settings.speedLimit * (box.upper[d] - box.lower[d]);
      dynamics[this.axis(d) + AXIS.lower] = box.lower[d];
      dynamics[this.axis(d) + AXIS.upper] = box.upper[d];
      dynamics[this.axis(d) + AXIS.speedLimit] = Math.min(limit, NO_SPEED_LIMIT);
      dynamics[this.axis(d) + AXIS.leader] = box.lower[d];
    }
  }

  /** The leader's best position. */
  get point(): number[] {
    return this.plan.box.lower.map((_, d) => this.records.dynamics[this.axis(d) + AXIS.leader]);
  }

  get standing(): Standing {
    const { iterations, evaluations, lastImprovement, loss, violation, point } = this;
    return { iterations, evaluations, lastImprovement, loss, point, ...(violation > 0 && { violation }) };
  }

  get stalledFor(): number {
    return this.iterations - 1 - this.lastImprovement;
  }

  /** Whether a device has already run past this iteration. To read the particles, it must then run up to here again. */
  get isAhead(): boolean {
    return this.store.isAhead();
  }

  /** Some arrays of the first `count` particles after this iteration. They are lent, until the next one. */
  particles<Name extends ParticleArray>(
    arrays: readonly Name[],
    count = Infinity,
  ): Promise<Pick<Particles, Name | 'stride' | 'bestViolation'>> {
    return this.store.read(this.index, arrays, Math.min(count, this.plan.settings.swarm));
  }

  /** A copy of everything, after this iteration. */
  async state(): Promise<SwarmState> {
    const { dimensions, dynamics } = this.records;
    const size = this.plan.settings.swarm;
    const lent = await this.particles(PARTICLE_ARRAYS);
    const memory = plainMemory(dynamics instanceof Float32Array ? 'float32' : 'float64');
    const copy = {
      ...allocateParticles(dimensions, size, memory),
      ...(lent.bestViolation && { bestViolation: new Float64Array(size) }),
    };
    copyParticles(lent, copy, dimensions, size);
    return { ...this.standing, ...copy };
  }

  /** Takes as its leader the point whose coordinates lie `stride` apart, from `at` on. */
  follow(loss: number, violation: number, coordinates: Floats | readonly number[], at = 0, stride = 1): void {
    const { dynamics, dimensions } = this.records;
    this.loss = loss;
    this.violation = violation;
    this.lastImprovement = this.iterations;
    dynamics[this.dynamicsAt + DYNAMICS.leaderLoss] = loss;
    for (let d = 0; d < dimensions; d++) dynamics[this.axis(d) + AXIS.leader] = coordinates[at + d * stride];
  }

  adopt({ iterations, evaluations, lastImprovement, loss, violation = 0, point }: Standing): void {
    this.follow(loss, violation, point);
    this.iterations = iterations;
    this.evaluations = evaluations;
    this.lastImprovement = lastImprovement;
  }

  /** After an iteration: gets ready for the next move, unless the driver's rules will stop it here. */
  settle(stall: number | undefined): void {
    if (limitReached(this, rulesOf(this.plan, stall))) {
      this.halt();
      return;
    }
    this.records.dynamics[this.dynamicsAt + DYNAMICS.inertia] = inertiaAt(this.plan.settings, this.iterations);
    this.records.swarms[this.record + SWARM.quota] = this.quota;
  }

  /** Leaves it out of all later iterations. */
  halt(): void {
    this.isRunning = false;
    this.records.swarms[this.record + SWARM.active] = 0;
  }

  private get quota(): number {
    return Math.min(this.plan.settings.swarm, (this.plan.evaluations ?? Infinity) - this.evaluations);
  }

  private axis(dimension: number): number {
    return this.dynamicsAt + DYNAMICS.axes + dimension * AXIS.length;
  }
}
