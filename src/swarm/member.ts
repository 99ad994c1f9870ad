import { AXIS, type Flock, STEERING, SWARM, steeringLength } from '../../kernels/program/flock.js';
import type { Box } from '../../kernels/program/program.js';
import { reachOf } from './neighbourhood.js';
import { keyWord } from './random.js';
import { constrictionFactor, inertiaAt, type SwarmSettings } from './settings.js';
import type { StopReason } from './stopping.js';
import { WALLS } from './walls.js';

/** A speed that no useful particle has. It keeps a diverging one finite. */
const NO_SPEED_LIMIT = 1e30;

export interface SwarmPlan {
  readonly settings: SwarmSettings;
  readonly seed: number;
  readonly box: Box;
}

/** One swarm of a flock, as the driver sees it: its settings, its leader and its tally. */
export class Member {
  loss = Infinity;
  evaluations = 0;
  iterations = 0;
  lastImprovement = 0;
  stopReason: StopReason | undefined;
  private readonly record: number;
  private readonly steers: number;

  constructor(
    readonly flock: Flock,
    index: number,
    readonly plan: SwarmPlan,
  ) {
    const { settings, seed, box } = plan;
    const { swarms, steering, dimensions } = flock;
    const wall = WALLS[settings.boundary];
    this.record = index * SWARM.length;
    swarms[this.record + SWARM.active] = 1;
    swarms[this.record + SWARM.clamps] = Number(wall.clamps);
    swarms[this.record + SWARM.damps] = Number(wall.damps);
    swarms[this.record + SWARM.reach] = reachOf(settings.topology, settings.swarm);
    for (let word = 0; word < 4; word++) swarms[this.record + SWARM.key + word] = keyWord(seed, word);

    this.steers = index * steeringLength(dimensions);
    steering[this.steers + STEERING.c1] = settings.c1 * constrictionFactor(settings);
    steering[this.steers + STEERING.c2] = settings.c2 * constrictionFactor(settings);
    steering[this.steers + STEERING.bounce] = wall.bounce;
    steering[this.steers + STEERING.leaderLoss] = Infinity;
    for (let d = 0; d < dimensions; d++) {
      const limit = settings.speedLimit === null ? Infinity : settings.speedLimit * (box.upper[d] - box.lower[d]);
      steering[this.axis(d) + AXIS.lower] = box.lower[d];
      steering[this.axis(d) + AXIS.upper] = box.upper[d];
      steering[this.axis(d) + AXIS.speedLimit] = Math.min(limit, NO_SPEED_LIMIT);
      steering[this.axis(d) + AXIS.leader] = box.lower[d];
    }
  }

  get firstLane(): number {
    return this.flock.swarms[this.record + SWARM.firstLane];
  }

  /** The leader's best position. */
  get point(): number[] {
    return this.plan.box.lower.map((_, d) => this.flock.steering[this.axis(d) + AXIS.leader]);
  }

  prepareMove(): void {
    this.flock.steering[this.steers + STEERING.inertia] = inertiaAt(this.plan.settings, this.iterations);
  }

  follow(lane: number): void {
    const { steering, best, bestLoss, stride, dimensions } = this.flock;
    this.loss = bestLoss[lane];
    this.lastImprovement = this.iterations;
    steering[this.steers + STEERING.leaderLoss] = this.loss;
    for (let d = 0; d < dimensions; d++) steering[this.axis(d) + AXIS.leader] = best[d * stride + lane];
  }

  stop(reason: StopReason): void {
    this.stopReason = this.loss === Infinity && reason !== 'interrupted' ? 'no-finite-loss' : reason;
    this.flock.swarms[this.record + SWARM.active] = 0;
  }

  private axis(dimension: number): number {
    return this.steers + STEERING.axes + dimension * AXIS.length;
  }
}
