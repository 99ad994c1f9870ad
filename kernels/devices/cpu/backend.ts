// The back ends `wasm` and `native`. They differ only in how they compile.

import { roundUp } from '../../graph/arrays.js';
import { UnavailableError } from '../../graph/errors.js';
import type { Interrupted } from '../../graph/yield.js';
import { FLOAT_TYPES } from '../../language/types.js';
import { kernelRoutines } from '../../routines/kernel.js';
import { HEADER_WORDS, MAX_TILE, SCORE_SPAN, SCORING, SCRATCH_LANES, strideFor } from '../../routines/layout.js';
import { packTable, type Schedule } from '../../routines/schedule.js';
import type { Update } from '../../routines/update.js';
import type { Backend, BackendInfo, Batch } from '../backend.js';
import type { Helpers, KernelPlatform, WhenToCompile } from '../platform.js';
import { Arena } from './arena.js';
import { compileNative, compileWasm } from './compile.js';
import type { CpuKernel } from './kernel.js';
import type { Compiled } from './link.js';
import { KernelMemory } from './memory.js';
import { KernelThreads } from './threads.js';

/** In vector instructions times lanes. Claiming a task is cheap beside this, and the last one ends soon. */
const TASK_COST = 2_000_000;
/** Roughly, in vector instructions, for the move of one coordinate. */
export const UPDATE_COST_PER_DIMENSION = 50;
/** With fewer tasks, one slow thread would hold up the rest. */
const LEAST_TASKS_PER_THREAD = 4;
/** Hardware prefetchers read ahead across a whole page, and would keep taking a neighbour's scratch from it. */
const SCRATCH_GAP = 8192;

export interface CpuPlan {
  readonly schedule: Schedule;
  readonly update?: Update;
  readonly threads: number;
}

/** Its methods are properties, so that a back end which wraps it can be made by spreading it. */
class CpuBackend implements Backend {
  readonly info: BackendInfo;
  readonly precision;
  readonly cpu: CpuKernel | undefined;
  private readonly shared: KernelMemory;
  /** The header, the table and the scratch. */
  private readonly lasting: Arena;
  /** Batches and populations. */
  private readonly passing: Arena;
  private readonly header: Int32Array;
  private readonly pointsPerTask: number;
  private readonly tileSize: number;
  private readonly threads: KernelThreads;

  constructor(
    platform: KernelPlatform,
    private readonly plan: CpuPlan,
    private readonly compiled: Compiled,
    private readonly helpers: Helpers | undefined,
  ) {
    const { schedule, update, threads } = plan;
    this.info = {
      name: 'module' in compiled ? 'wasm' : 'native',
      device: platform.cpuName(),
      software: false,
      threads,
    };
    this.precision = schedule.precision;
    this.shared = KernelMemory.forAnyCode(() => platform.memory());
    this.lasting = new Arena(this.shared, this.precision);
    this.passing = new Arena(this.shared, this.precision);
    this.pointsPerTask = TASK_COST / (schedule.cost + UPDATE_COST_PER_DIMENSION * this.dimensions);
    this.tileSize = Math.min(MAX_TILE, roundUp(this.pointsPerTask, SCORE_SPAN));
    try {
      this.header = this.lasting.ints(HEADER_WORDS);
      this.loadTable();
      const place = { memory: this.shared.memory, context: this.header.byteOffset, scratches: this.createScratches() };
      this.threads = new KernelThreads(platform, { ...place, compiled, threads }, helpers);
    } catch (error) {
      this.lasting.release();
      throw error;
    }
    const { tileSize, header, passing } = this;
    this.cpu = update && { update, tileSize, header, memory: passing, run: (...job) => this.run(...job) };
  }

  readonly createBatch = (capacity: number): Batch => {
    const { results, ranges } = this.plan.schedule.program;
    const stride = strideFor(roundUp(capacity, SCORE_SPAN));
    return {
      stride,
      positions: this.passing.floats(this.dimensions * stride),
      losses: this.passing.floats(results.length * stride),
      ranges: ranges && this.passing.ints(stride),
    };
  };

  readonly score = async (
    { positions, losses, ranges, stride }: Batch,
    count: number,
    interrupted?: Interrupted,
  ): Promise<void> => {
    if (count === 0) return;
    if (interrupted) for (let row = 0; row < losses.length; row += stride) losses.fill(Infinity, row, row + count);
    SCORING.write(this.header, {
      batchPositions: positions.byteOffset,
      batchLosses: losses.byteOffset,
      batchRanges: ranges?.byteOffset ?? 0,
      batchStride: stride * positions.BYTES_PER_ELEMENT,
      batchCount: count,
    });
    await this.run('scoreTiles', Math.ceil(count / this.tileSize), interrupted);
  };

  readonly reset = (): void => {
    this.passing.release();
  };

  readonly close = async (): Promise<void> => {
    this.passing.release();
    this.lasting.release();
    this.shared.dropIfIdle();
    await this.helpers?.close(this.shared.isDropped);
  };

  private get dimensions(): number {
    return this.plan.schedule.program.box.lower.length;
  }

  private loadTable(): void {
    const { words, marks } = packTable(this.plan.schedule);
    const table = this.lasting.copyOf(words).byteOffset;
    SCORING.write(this.header, {
      table,
      tableEnd: table + words.byteLength,
      marks: this.lasting.copyOf(marks.map((mark) => table + mark)).byteOffset,
      tileSize: this.tileSize,
    });
  }

  private createScratches(): number[] {
    const { schedule, update, threads } = this.plan;
    const rows = Math.max(schedule.program.results.length, update?.scratchRows(this.dimensions) ?? 0);
    const bytes = rows * SCRATCH_LANES * FLOAT_TYPES[this.precision].bytes + SCRATCH_GAP;
    const first = this.lasting.bytes(threads * bytes + SCRATCH_GAP) + SCRATCH_GAP;
    return Array.from({ length: threads }, (_, thread) => first + thread * bytes);
  }

  private run(name: string, tiles: number, interrupted?: Interrupted): Promise<void> {
    const { threads } = this.plan;
    const mostTiles = threads > 1 ? tiles / threads / LEAST_TASKS_PER_THREAD : tiles;
    const tilesPerTask = Math.ceil(Math.min(this.pointsPerTask / this.tileSize, mostTiles));
    return this.threads.run({ entry: this.compiled.entries.indexOf(name), tiles, tilesPerTask }, interrupted);
  }
}

/** The helpers start while the code is compiled. */
async function openCpu(platform: KernelPlatform, plan: CpuPlan, compile: () => Promise<Compiled>): Promise<Backend> {
  const helpers = plan.threads > 1 ? platform.kernelHelpers(plan.threads - 1) : undefined;
  try {
    return new CpuBackend(platform, plan, await compile(), helpers);
  } catch (error) {
    await helpers?.close(false);
    throw error;
  }
}

export function openWasm(platform: KernelPlatform, plan: CpuPlan): Promise<Backend> {
  return openCpu(platform, plan, async () => {
    if (KernelMemory.forWebAssembly()) return compileWasm(kernelRoutines(plan.schedule, plan.update));
    throw new UnavailableError('WebAssembly needs 10 GiB of addresses, which is more than ulimit -v allows');
  });
}

export function openNative(platform: KernelPlatform, plan: CpuPlan, when: WhenToCompile): Promise<Backend> {
  return openCpu(platform, plan, () => compileNative(platform, kernelRoutines(plan.schedule, plan.update), when));
}
