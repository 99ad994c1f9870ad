// A population that lives in device memory. The host sends inertias, and reads back leaders.

import { roundUp } from '../../../graph/arrays.js';
import { UnavailableError } from '../../../graph/errors.js';
import type { Standing } from '../../../routines/swarm/population.js';
import {
  allocateParticles,
  PARTICLE_ARRAYS,
  type ParticleArray,
  type Particles,
  type PopulationShape,
  plainMemory,
  type Records,
  rowsOf,
  SWARM,
  SWARM_ALIGNMENT,
} from '../../../routines/swarm/population.js';
import { type Burst, type DeviceSwarms, LONGEST_BURST, type SwarmLimits } from '../resident.js';
import type { Commands, Dispatch, Pass, Stretch } from './commands.js';
import { Pacer, type Stage } from './pacing.js';
import type { Scoring } from './scoring.js';
import { CONTROL, packRecords, recordParts, STANDING, stateRows, unpackStandings } from './swarm-layout.js';
import { GROUP, swarmShaders } from './swarm-shaders.js';

interface Shard {
  readonly firstLane: number;
  readonly lanes: number;
  readonly firstSwarm: number;
  readonly swarms: number;
  readonly state: GPUBuffer;
}

interface Built {
  readonly shards: readonly Shard[];
  readonly buffers: Readonly<Record<'records' | 'standings' | 'history' | 'control', GPUBuffer>>;
  readonly seeding: readonly Stage[];
  readonly moving: readonly Stage[];
  readonly settle: Dispatch;
}

export class SwarmsOnDevice implements DeviceSwarms {
  secondsPerIteration: number | undefined;
  private readonly firstLanes: number[] = [];
  private readonly lanes: number;
  private readonly pacer: Pacer;
  private built!: Built;
  private release = (): void => {};
  private stall = 0;

  constructor(
    private readonly commands: Commands,
    private readonly scoringFor: (capacity: number) => Scoring,
    private readonly capacity: number,
    private readonly shape: PopulationShape,
  ) {
    let lane = 0;
    for (const size of shape.sizes) {
      this.firstLanes.push(lane);
      lane += roundUp(size, SWARM_ALIGNMENT);
    }
    if (lane > 2 ** 31) throw new UnavailableError('A device takes up to 2 billion particles. Use a smaller --swarm.');
    this.lanes = lane;
    this.pacer = new Pacer(commands, capacity);
  }

  load(
    records: Records,
    limits: readonly SwarmLimits[],
    stall: number,
    from?: readonly (Standing & Particles)[],
  ): void {
    const { commands, shape } = this;
    for (const [swarm, size] of shape.sizes.entries())
      records.swarms.set([this.firstLanes[swarm], size], swarm * SWARM.length + SWARM.firstLane);
    this.stall = Math.min(stall, 2 ** 31);
    if (!this.built) [this.built, this.release] = commands.owning(() => this.build(records, limits));
    commands.checked(() => {
      commands.write(this.built.buffers.records, 0, packRecords(records, limits, from));
      for (const [swarm, particles] of from?.entries() ?? []) {
        for (const {
          array,
          offset,
          stretch: [buffer, first, count],
        } of this.piecesOf(swarm, PARTICLE_ARRAYS, shape.sizes[swarm], particles.stride)) {
          commands.write(buffer, first, particles[array].subarray(offset, offset + count) as Float32Array);
        }
      }
    });
  }

  async run({ done, iterations, inertias, interrupted }: Burst): Promise<{ log: Standing[]; running: boolean }> {
    const { buffers, seeding, moving, settle } = this.built;
    const { dimensions } = this.shape;
    const control = new Uint32Array(CONTROL.length + inertias.length);
    control.set([done, inertias.length / iterations, this.stall]);
    new Float32Array(control.buffer).set(inertias, CONTROL.length);
    this.commands.write(buffers.control, 0, control);
    const stages = Array.from({ length: iterations }, (_, turn) => (done + turn === 0 ? seeding : moving)).flat();
    const stretches: Stretch[] = [
      [buffers.control, CONTROL.running, 1],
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
    return unpackStandings(await this.commands.read([[standings, 0, standings.size / 4]]), this.shape.dimensions);
  }

  async particles(swarm: number, arrays: readonly ParticleArray[], count: number): Promise<Particles> {
    const particles = allocateParticles(this.shape.dimensions, count, plainMemory('float32'), arrays);
    const pieces = this.piecesOf(swarm, arrays, count, count);
    for (const { state } of this.built.shards) {
      const own = pieces.filter(({ stretch }) => stretch[0] === state);
      if (own.length === 0) continue;
      const words = await this.commands.read(own.map(({ stretch }) => stretch));
      let at = 0;
      for (const { array, offset, stretch } of own) {
        new Uint32Array(particles[array].buffer).set(words.subarray(at, at + stretch[2]), offset);
        at += stretch[2];
      }
    }
    return particles;
  }

  close(): void {
    this.release();
  }

  /** Each row's part in each shard, and where that lies in a host array with this stride. */
  private piecesOf(
    swarm: number,
    arrays: readonly ParticleArray[],
    count: number,
    stride: number,
  ): { array: ParticleArray; offset: number; stretch: Stretch }[] {
    const {
      capacity,
      shape: { dimensions },
    } = this;
    const [origin, rows] = [this.firstLanes[swarm], stateRows(dimensions)];
    return this.shardsOver(origin, origin + count).flatMap(({ firstLane, state }) => {
      const [first, end] = [Math.max(origin, firstLane), Math.min(origin + count, firstLane + capacity)];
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
      const [origin, size, reach] = [
        this.firstLanes[swarm],
        this.shape.sizes[swarm],
        records.swarms[swarm * SWARM.length + SWARM.reach],
      ];
      const [first, end] = [
        Math.max(shard.firstLane - origin, 0),
        Math.min(shard.firstLane + shard.lanes - origin, size),
      ];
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

  private build(records: Records, limits: readonly SwarmLimits[]): Built {
    const { commands, capacity, firstLanes } = this;
    const { dimensions, sizes, guided } = this.shape;
    const scoring = this.scoringFor(capacity);
    const shaders = swarmShaders(scoring.program);
    const pass = (name: keyof typeof shaders): Pass => commands.pass(shaders[name]);
    const schedules = 1 + limits.reduce((most, { schedule }) => Math.max(most, schedule), 0);
    const buffers = {
      records: commands.storage(sizes.length * recordParts(dimensions).length),
      standings: commands.storage(sizes.length * (STANDING.point + dimensions)),
      history: commands.storage(LONGEST_BURST * (STANDING.point + dimensions)),
      control: commands.storage(CONTROL.length + LONGEST_BURST * schedules),
      segments: commands.storage((3 * capacity) / SWARM_ALIGNMENT),
      candidates: scoring.candidates,
      sums: scoring.sums,
    };
    let swarm = 0;
    const swarmAt = (lane: number): number => {
      while (firstLanes[swarm + 1] <= lane) swarm++;
      return swarm;
    };
    const shards = Array.from({ length: Math.ceil(this.lanes / capacity) }, (_, index): Shard => {
      const firstLane = index * capacity;
      const [lanes, firstSwarm] = [Math.min(capacity, this.lanes - firstLane), swarmAt(firstLane)];
      return {
        firstLane,
        lanes,
        firstSwarm,
        swarms: swarmAt(firstLane + lanes - 1) - firstSwarm + 1,
        state: commands.storage(stateRows(dimensions).length * capacity),
      };
    });
    const stages = shards.map((shard) => {
      const { state, ...place } = shard;
      const job = { ...place, capacity, sourceLane: 0 };
      const own = { ...buffers, state, guides: commands.storage(guided ? (dimensions + 2) * capacity : 0) };
      const groups = Math.ceil(shard.lanes / GROUP);
      const rest = [
        scoring.dispatch(shard.lanes),
        pass('keep')(job, own, groups),
        pass('elect')(job, own, shard.swarms),
      ];
      const [seed, move] = (['seed', 'move'] as const).map(
        (name): Stage => ({ dispatches: [pass(name)(job, own, groups), ...rest], points: shard.lanes }),
      );
      const sources = guided ? this.sourcesOf(shard, shards, records) : [];
      return {
        seed,
        move,
        guides: sources.map((source) =>
          pass('guide')({ ...job, sourceLane: source.firstLane }, { ...own, source: source.state }, groups),
        ),
      };
    });
    const settle = pass('settle')({ swarms: sizes.length }, buffers, Math.ceil(sizes.length / GROUP));
    const aside = (dispatches: readonly Dispatch[]): Stage => ({ dispatches, points: 0 });
    return {
      shards,
      buffers,
      settle,
      seeding: [...stages.map(({ seed }) => seed), aside([settle])],
      // All guides are chosen before any best changes.
      moving: [aside(stages.flatMap(({ guides }) => guides)), ...stages.map(({ move }) => move), aside([settle])],
    };
  }
}
