import { roundUp } from '../../graph/arrays.js';
import type { Interrupted } from '../../graph/yield.js';
import { type Entry, MAX_TILE, SCORE_SPAN, scratchLength } from '../../routines/layout.js';
import { packTable, type Schedule } from '../../routines/schedule.js';
import {
  allocatePopulation,
  type PopulationShape,
  packSegments,
  type Stepper,
  strideFor,
} from '../../routines/swarm/population.js';
import type { Backend, BackendInfo } from '../backend.js';
import type { KernelPlatform } from '../platform.js';
import type { Compiled } from './link.js';
import type { Memory } from './shared-memory.js';
import { ThreadPool } from './thread-pool.js';

/** In vector instructions times lanes. Claiming a task is cheap beside this, and the last one ends soon. */
const TASK_COST = 2_000_000;
/** Hardware prefetchers read ahead across a whole page, and would keep taking a neighbour's scratch from it. */
const SCRATCH_GAP = 8192;

/** `wasm` and `native`: they differ only in how they compile, which they do while the threads start. */
export async function openCpu(
  platform: KernelPlatform,
  schedule: Schedule,
  threads: number,
  compile: (memory: Memory) => Promise<Compiled>,
): Promise<Backend> {
  const pool = ThreadPool.acquire(platform, threads);
  try {
    const compiled = await compile(pool.shared.memory);
    pool.load(compiled, threads);
    return onPool(pool, schedule, {
      name: 'module' in compiled ? 'wasm' : 'native',
      device: platform.cpuName(),
      software: false,
      threads,
    });
  } catch (error) {
    await pool.release();
    throw error;
  }
}

function onPool(pool: ThreadPool, schedule: Schedule, info: BackendInfo): Backend {
  const { threads } = info;
  const dimensions = schedule.program.box.lower.length;
  const { shared } = pool;

  const { words, stageEnds } = packTable(schedule);
  const table = shared.ints(words.length);
  table.set(words);
  const ends = shared.ints(stageEnds.length);
  ends.set(stageEnds.map((end) => table.byteOffset + 4 * end));
  const scratchBytes = 4 * scratchLength(dimensions) + SCRATCH_GAP;
  const scratch = shared.floats((pool.size * scratchBytes + SCRATCH_GAP) / 4).fill(0).byteOffset + SCRATCH_GAP;
  const particlesPerTask = TASK_COST / (schedule.cost + 50 * dimensions);
  const tileSize = Math.min(MAX_TILE, roundUp(particlesPerTask, SCORE_SPAN));
  shared.describe({
    table: table.byteOffset,
    tableEnd: table.byteOffset + table.byteLength,
    stageEnds: ends.byteOffset,
    tileSize,
  });
  const permanentBytes = shared.top;

  const run = (entry: Entry, tiles: number, interrupted?: Interrupted): Promise<void> => {
    const tilesPerTask = Math.ceil(Math.min(particlesPerTask / tileSize, threads > 1 ? tiles / threads / 4 : tiles));
    return pool.run({ entry, tiles, tilesPerTask, threads, scratch, scratchBytes }, interrupted);
  };

  const createStepper = (shape: PopulationShape): Stepper => {
    const population = allocatePopulation(shape, tileSize, shared);
    const starts = packSegments(population, tileSize);
    const tiles = shared.ints(starts.length);
    tiles.set(starts);
    const arrays = [
      'position',
      'velocity',
      'best',
      'guide',
      'bestLoss',
      'random',
      'swarms',
      'dynamics',
      'segments',
    ] as const;
    shared.describe(Object.fromEntries(arrays.map((name) => [name, population[name].byteOffset])));
    shared.describe({ tiles: tiles.byteOffset, stride: 4 * population.stride });
    return {
      population,
      async step(phase, interrupted) {
        if (phase === 'move' && shape.guided) await run('guideTiles', starts.length - 1);
        await run(phase === 'start' ? 'startTiles' : 'moveTiles', starts.length - 1, interrupted);
      },
    };
  };

  return {
    info,
    precision: 'float32',
    createStepper,
    createBatch(capacity) {
      const stride = strideFor(roundUp(capacity, SCORE_SPAN));
      return { stride, positions: shared.floats(dimensions * stride), losses: shared.floats(stride) };
    },
    async score({ positions, losses, stride }, count, interrupted) {
      if (count === 0) return;
      if (interrupted) losses.fill(Infinity, 0, count);
      shared.describe({
        batchPositions: positions.byteOffset,
        batchLosses: losses.byteOffset,
        batchStride: 4 * stride,
        batchCount: count,
      });
      await run('scoreTiles', Math.ceil(count / tileSize), interrupted);
    },
    reset() {
      shared.top = permanentBytes;
    },
    close: () => pool.release(),
  };
}
