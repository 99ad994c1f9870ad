import { type Backend, type BackendInfo, type Interrupted, roundUp } from '../program/backend.js';
import { allocateFlock, type FlockShape, packSegments, type Stepper, strideFor } from '../program/flock.js';
import { costPerParticle } from '../program/lower.js';
import { type Entry, MAX_TILE, SCORE_SPAN, scratchLength } from '../vector/layout.js';
import { packTable, type Schedule } from '../vector/score.js';
import { Crew } from './crew.js';
import type { Compiled } from './link.js';
import { cpuName } from './machine.js';

/** In vector instructions times lanes. Claiming a task is cheap beside this, and the last one ends soon. */
const TASK_COST = 2_000_000;
/** Hardware prefetchers read ahead across a whole page, and would keep taking a neighbour's scratch from it. */
const SCRATCH_GAP = 8192;

/** `wasm` and `native`: they differ only in how they compile, which they do while the threads start. */
export async function openCpu(schedule: Schedule, threads: number, compile: () => Promise<Compiled>): Promise<Backend> {
  const crew = Crew.hire(threads);
  try {
    const compiled = await compile();
    crew.load(compiled, threads);
    return onCrew(crew, schedule, {
      name: 'module' in compiled ? 'wasm' : 'native',
      device: cpuName(),
      software: false,
      threads,
    });
  } catch (error) {
    await crew.dismiss();
    throw error;
  }
}

function onCrew(crew: Crew, schedule: Schedule, info: BackendInfo): Backend {
  const { threads } = info;
  const dimensions = schedule.program.box.lower.length;
  const { arena } = crew;

  const packed = packTable(schedule);
  const table = arena.ints(packed.length);
  table.set(packed);
  const scratchBytes = 4 * scratchLength(dimensions) + SCRATCH_GAP;
  const scratch = arena.floats((crew.size * scratchBytes + SCRATCH_GAP) / 4).fill(0).byteOffset + SCRATCH_GAP;
  const particlesPerTask = TASK_COST / (costPerParticle(schedule.program) + 50 * dimensions);
  const tileSize = Math.min(MAX_TILE, roundUp(particlesPerTask, SCORE_SPAN));
  arena.describe({ table: table.byteOffset, tableEnd: table.byteOffset + table.byteLength, tileSize });
  const permanentBytes = arena.top;

  const run = (entry: Entry, tiles: number, interrupted?: Interrupted): Promise<void> => {
    const tilesPerTask = Math.ceil(Math.min(particlesPerTask / tileSize, threads > 1 ? tiles / threads / 4 : tiles));
    return crew.run({ entry, tiles, tilesPerTask, threads, scratch, scratchBytes }, interrupted);
  };

  const createStepper = (shape: FlockShape): Stepper => {
    const flock = allocateFlock(shape, tileSize, arena);
    const starts = packSegments(flock, tileSize);
    const tiles = arena.ints(starts.length);
    tiles.set(starts);
    const arrays = [
      'position',
      'velocity',
      'best',
      'guide',
      'bestLoss',
      'random',
      'swarms',
      'steering',
      'segments',
    ] as const;
    arena.describe(Object.fromEntries(arrays.map((name) => [name, flock[name].byteOffset])));
    arena.describe({ tiles: tiles.byteOffset, stride: 4 * flock.stride });
    return {
      flock,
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
      return { stride, positions: arena.floats(dimensions * stride), losses: arena.floats(stride) };
    },
    async score({ positions, losses, stride }, count, interrupted) {
      if (count === 0) return;
      if (interrupted) losses.fill(Infinity, 0, count);
      arena.describe({
        batchPositions: positions.byteOffset,
        batchLosses: losses.byteOffset,
        batchStride: 4 * stride,
        batchCount: count,
      });
      await run('scoreTiles', Math.ceil(count / tileSize), interrupted);
    },
    reset() {
      arena.top = permanentBytes;
    },
    close: () => crew.dismiss(),
  };
}
