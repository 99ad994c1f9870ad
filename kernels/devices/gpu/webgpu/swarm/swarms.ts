// A population that lives in device memory. The host sends inertias, and reads back leaders.

import { plainMemory, roundUp } from '../../../../graph/arrays.js';
import { UnavailableError } from '../../../../graph/errors.js';
import type { Interrupted } from '../../../../graph/yield.js';
import type { Standing } from '../../../../routines/swarm/population.js';
import {
  allocateParticles,
  PARTICLE_ARRAYS,
  type ParticleArray,
  type Particles,
  type PopulationShape,
  type Records,
  rowsOf,
  SWARM,
  SWARM_ALIGNMENT,
} from '../../../../routines/swarm/population.js';
import type { Dispatch, Stretch } from '../commands.js';
import type { GpuKernel } from '../kernel.js';
import { Pacer, type Stage } from '../pacing.js';
import { CONTROL, packRecords, recordParts, STANDING, type SwarmLimits, stateRows, unpackStandings } from './layout.js';
import { moveShaders } from './move-shaders.js';
import { WORKGROUP } from './prelude.js';
import { rankShaders, SUMMARY_WORDS } from './rank-shaders.js';

/** The most iterations in a burst. */
export const LONGEST_BURST = 256;
/** The shaders count lanes and iterations in 32 bits. */
const MOST_COUNTED = 2 ** 31;

/** Iterations that the device runs without the host. */
export interface Burst {
  /** How many iterations are done, and how many more to run. */
  readonly done: number;
  readonly iterations: number;
  /** For each iteration a row, with each schedule's inertia in the move that follows it. */
  readonly inertias: Float32Array;
  readonly interrupted?: Interrupted;
}

/** A row's part in one shard, and where that lies in a host array. */
interface Piece {
  readonly array: ParticleArray;
  readonly offset: number;
  readonly stretch: Stretch;
}

interface Shard {
  readonly firstLane: number;
  readonly lanes: number;
  readonly firstSwarm: number;
  readonly swarms: number;
  readonly state: GPUBuffer;
}

interface Built {
  readonly shards: readonly Shard[];
  readonly buffers: Readonly<Record<'records' | 'standings' | 'history' | 'control' | 'running', GPUBuffer>>;
  readonly seeding: readonly Stage[];
  readonly moving: readonly Stage[];
  readonly settle: Dispatch;
}

export class SwarmsOnDevice {
  /** Measured. It is undefined before the first burst. */
  secondsPerIteration: number | undefined;
  private readonly firstLanes: number[] = [];
  private readonly lanes: number;
  private readonly pacer: Pacer;
  private built!: Built;
  private release = (): void => {};
  private stall = 0;

  /** `capacity` is the number of lanes in a shard. */
  constructor(
    private readonly kernel: GpuKernel,
    private readonly capacity: number,
    private readonly shape: PopulationShape,
  ) {
    let lane = 0;
    for (const size of shape.sizes) {
      this.firstLanes.push(lane);
      lane += roundUp(size, SWARM_ALIGNMENT);
    }
    if (lane > MOST_COUNTED)
      throw new UnavailableError('A device takes up to 2 billion particles. Use a smaller swarm.');
    this.lanes = lane;
    this.pacer = new Pacer(kernel.commands, capacity);
  }

  /** Without `from`, the first iteration seeds the swarms. */
  load(
    records: Records,
    limits: readonly SwarmLimits[],
    stall: number,
    from?: readonly (Standing & Particles)[],
  ): void {
    const { shape } = this;
    const { commands } = this.kernel;
    for (const [swarm, size] of shape.sizes.entries())
      records.swarms.set([this.firstLanes[swarm], size], swarm * SWARM.length + SWARM.firstLane);
    this.stall = Math.min(stall, MOST_COUNTED);
    if (!this.built) [this.built, this.release] = commands.owning(() => this.build(records, limits));
    commands.checked(() => {
      commands.write(this.built.buffers.records, 0, packRecords(records, limits, from));
      for (const [swarm, particles] of from?.entries() ?? []) {
        for (const piece of this.piecesOf(swarm, PARTICLE_ARRAYS, shape.sizes[swarm], particles.stride)) {
          const [buffer, first, count] = piece.stretch;
          const values = particles[piece.array].subarray(piece.offset, piece.offset + count);
          commands.write(buffer, first, values as Float32Array);
        }
      }
    });
  }

  /** `log` has the first swarm after each iteration that it ran. */
  async run({ done, iterations, inertias, interrupted }: Burst): Promise<{ log: Standing[]; running: boolean }> {
    const { buffers, seeding, moving, settle } = this.built;
    const { dimensions } = this.shape;
    const control = new Uint32Array(CONTROL.length + inertias.length);
    control.set([done, inertias.length / iterations, this.stall]);
    new Float32Array(control.buffer).set(inertias, CONTROL.length);
    this.kernel.commands.write(buffers.control, 0, control);
    this.kernel.commands.write(buffers.running, 0, Uint32Array.of(0));
    const stages = Array.from({ length: iterations }, (_, turn) => (done + turn === 0 ? seeding : moving)).flat();
    const stretches: Stretch[] = [
      [buffers.running, 0, 1],
      [buffers.history, 0, iterations * (STANDING.point + dimensions)],
    ];
    const { words } = await this.pacer.run(stages, stretches, interrupted, [settle]);
    this.secondsPerIteration = (this.pacer.secondsPerPoint as number) * this.lanes;
    const log = unpackStandings(words.subarray(1), dimensions);
    // What follows the last iteration that was run is left from an earlier burst.
    const stale = log.findIndex((standing, turn) => standing.iterations !== done + turn + 1);
    return { log: stale < 0 ? log : log.slice(0, stale), running: words[0] === done + iterations };
  }

  async standings(): Promise<Standing[]> {
    const { standings } = this.built.buffers;
    return unpackStandings(
      await this.kernel.commands.read([[standings, 0, standings.size / 4]]),
      this.shape.dimensions,
    );
  }

  async particles(swarm: number, arrays: readonly ParticleArray[], count: number): Promise<Particles> {
    const particles = allocateParticles(this.shape.dimensions, count, plainMemory('float32'), arrays);
    const pieces = this.piecesOf(swarm, arrays, count, count);
    for (const { state } of this.built.shards) {
      const inShard = pieces.filter(({ stretch }) => stretch[0] === state);
      if (inShard.length === 0) continue;
      const words = await this.kernel.commands.read(inShard.map(({ stretch }) => stretch));
      let at = 0;
      for (const { array, offset, stretch } of inShard) {
        new Uint32Array(particles[array].buffer).set(words.subarray(at, at + stretch[2]), offset);
        at += stretch[2];
      }
    }
    return particles;
  }

  close(): void {
    this.release();
  }

  /** Of a swarm's first `count` particles, for host arrays with this stride. */
  private piecesOf(swarm: number, arrays: readonly ParticleArray[], count: number, stride: number): Piece[] {
    const { capacity } = this;
    const { dimensions } = this.shape;
    const origin = this.firstLanes[swarm];
    const rows = stateRows(dimensions);
    return this.shardsOver(origin, origin + count).flatMap(({ firstLane, state }) => {
      const first = Math.max(origin, firstLane);
      const end = Math.min(origin + count, firstLane + capacity);
      return arrays.flatMap((array) =>
        Array.from({ length: rowsOf(array, dimensions) }, (_, row) => ({
          array,
          offset: row * stride + first - origin,
          stretch: [state, (rows[array] + row) * capacity + first - firstLane, end - first] as const,
        })),
      );
    });
  }

  private shardsOver(first: number, end: number, shards = this.built.shards): Shard[] {
    return shards.slice(Math.floor(first / this.capacity), Math.ceil(end / this.capacity));
  }

  /** The shards that hold a neighbour of one of this shard's particles, itself first. Only its end swarms can reach out. */
  private sourcesOf(shard: Shard, shards: readonly Shard[], records: Records): Shard[] {
    const reached = [shard.firstSwarm, shard.firstSwarm + shard.swarms - 1].flatMap((swarm) => {
      const origin = this.firstLanes[swarm];
      const size = this.shape.sizes[swarm];
      const reach = records.swarms[swarm * SWARM.length + SWARM.reach];
      const first = Math.max(shard.firstLane - origin, 0);
      const end = Math.min(shard.firstLane + shard.lanes - origin, size);
      return (reach === 0 ? [] : [size - 1, 1, size - reach, reach]).flatMap((distance) => {
        const from = (first + distance) % size;
        const to = from + end - first;
        return [
          ...this.shardsOver(origin + from, origin + Math.min(to, size), shards),
          ...(to > size ? this.shardsOver(origin, origin + to - size, shards) : []),
        ];
      });
    });
    return [...new Set([shard, ...reached])];
  }

  private createShards(): Shard[] {
    const { capacity, firstLanes } = this;
    let swarm = 0;
    const swarmAt = (lane: number): number => {
      while (firstLanes[swarm + 1] <= lane) swarm++;
      return swarm;
    };
    return Array.from({ length: Math.ceil(this.lanes / capacity) }, (_, index): Shard => {
      const firstLane = index * capacity;
      const lanes = Math.min(capacity, this.lanes - firstLane);
      const firstSwarm = swarmAt(firstLane);
      const swarms = swarmAt(firstLane + lanes - 1) - firstSwarm + 1;
      const state = this.kernel.commands.storage(stateRows(this.shape.dimensions).length * capacity);
      return { firstLane, lanes, firstSwarm, swarms, state };
    });
  }

  private build(records: Records, limits: readonly SwarmLimits[]): Built {
    const { capacity } = this;
    const { commands, program } = this.kernel;
    const { dimensions, sizes, guided } = this.shape;
    const scoring = this.kernel.createScoring(capacity);
    const shaders = { ...moveShaders(dimensions), ...rankShaders(program) };
    const schedules = 1 + limits.reduce((most, { schedule }) => Math.max(most, schedule), 0);
    const common = {
      records: commands.storage(sizes.length * recordParts(dimensions).length),
      standings: commands.storage(sizes.length * (STANDING.point + dimensions)),
      history: commands.storage(LONGEST_BURST * (STANDING.point + dimensions)),
      control: commands.storage(CONTROL.length + LONGEST_BURST * schedules),
      running: commands.storage(1),
      summaries: commands.storage((SUMMARY_WORDS * capacity) / SWARM_ALIGNMENT),
      candidates: scoring.candidates,
      sums: scoring.sums,
    };

    const shards = this.createShards();
    const passes = shards.map((shard) => {
      const { state, ...place } = shard;
      const job = { ...place, capacity, sourceLane: 0 };
      const buffers = { ...common, state, guides: commands.storage(guided ? (dimensions + 2) * capacity : 0) };
      const workgroups = Math.ceil(shard.lanes / WORKGROUP);
      const scoreAndRank = [
        ...scoring.dispatches(shard.lanes),
        commands.pass(shaders.keep)(job, buffers, workgroups),
        commands.pass(shaders.elect)(job, buffers, shard.swarms),
      ];
      const stage = (placing: 'seed' | 'move'): Stage => ({
        dispatches: [commands.pass(shaders[placing])(job, buffers, workgroups), ...scoreAndRank],
        points: shard.lanes,
      });
      const guideFrom = ({ firstLane, state: source }: Shard): Dispatch =>
        commands.pass(shaders.guide)({ ...job, sourceLane: firstLane }, { ...buffers, source }, workgroups);
      const guides = guided ? this.sourcesOf(shard, shards, records).map(guideFrom) : [];
      return { seed: stage('seed'), move: stage('move'), guides };
    });

    const settle = commands.pass(shaders.settle)({ swarms: sizes.length }, common, Math.ceil(sizes.length / WORKGROUP));
    const settling: Stage = { dispatches: [settle], points: 0 };
    // All guides are chosen before any best changes.
    const guiding: Stage = { dispatches: passes.flatMap(({ guides }) => guides), points: 0 };
    return {
      shards,
      buffers: common,
      settle,
      seeding: [...passes.map(({ seed }) => seed), settling],
      moving: [guiding, ...passes.map(({ move }) => move), settling],
    };
  }
}
