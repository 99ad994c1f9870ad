// Evaluates row programs at one point, on a range of one table's rows. A call is synchronous, as the polish needs it.
import { UnavailableError } from '../../graph/errors.js';
import { shouldStop } from '../../graph/heed.js';
import { type Data, rowsBetween } from '../../graph/program.js';
import { HEADER_WORDS } from '../../routines/layout.js';
import { BLOCK_ROWS, ROWS, WIDEST } from '../../routines/rows.js';
import { RowInterpreter, type VisitBlock } from '../reference/row-interpreter.js';
import type { Entry } from './link.js';
import { KernelMemory } from './memory.js';
import type { RowProgram } from './row-program.js';

/** Long sums are added up in parts, which keeps their digits, and lets the engine swap in its optimised code. */
const PART_ROWS = 2048;
/** From here on a sum has the widest logical width, and may run natively. A shorter one has WebAssembly's own. */
export const WIDE_ROWS = 4096;
const NARROWEST = 2;
/** Roughly the arithmetic of one result on one row, by which the clock is read. */
const OPERATIONS_PER_VALUE = 10;

/** Where everything lies on the workbench. */
interface Bench {
  readonly shared: KernelMemory;
  readonly header: Int32Array;
  readonly inputs: Float64Array;
  readonly outputs: Float64Array;
  width: number;
}

let runners = 0;

export class RowRunner {
  first = 0;
  end: number;
  private readonly id = ++runners;
  private bench: Bench | undefined;
  private interpreter: RowInterpreter | undefined;

  /**
   * `inputs` holds the programs' parameters. No call may write more than `outputs` numbers: BLOCK_ROWS for each
   * result that is not reduced, and WIDEST for each that is. Without `compiles`, everything is interpreted.
   */
  constructor(
    private readonly data: Data,
    readonly inputs: Float64Array,
    private readonly outputs: number,
    public compiles = true,
  ) {
    this.end = data.rows;
  }

  /** From now on, only rows `first` to `end` − 1 count. */
  select(first: number, end: number): void {
    if (first !== this.first || end !== this.end) this.interpreter = undefined;
    this.first = first;
    this.end = end;
  }

  /** What runs a program on the rows that count. */
  backendOf(program: RowProgram): 'native' | 'wasm' | 'reference' {
    const bench = this.takeBench();
    const entry = bench && this.entryOf(program, bench);
    if (!bench || !entry) return 'reference';
    return entry === program.nativeEntry(bench.shared) ? 'native' : 'wasm';
  }

  /** Each result's sum, or its largest value. They are NaN if the work was told to stop. */
  reduce(program: RowProgram, into: Float64Array): void {
    const bench = this.takeBench();
    const entry = bench && this.entryOf(program, bench);
    if (!bench || !entry) {
      this.interpreted().reduce(program.results, program.reduction, this.inputs, into);
      return;
    }
    const { outputs, width } = bench;
    const count = program.results.length;
    const isSum = program.reduction === 'sum';
    for (let k = 0; k < count; k++) into[k] = 0;
    for (let row = this.first; row < this.end; row += PART_ROWS) {
      if (row > this.first && shouldStop(PART_ROWS * count * OPERATIONS_PER_VALUE)) {
        into.fill(NaN, 0, count);
        return;
      }
      entry(bench.header.byteOffset, row, Math.min(row + PART_ROWS, this.end), outputs.byteOffset);
      for (let k = 0, at = 0; k < count; k++, at += WIDEST) {
        let part = outputs[at];
        if (isSum) for (let lane = 1; lane < width; lane++) part += outputs[at + lane];
        else for (let lane = 1; lane < width; lane++) part = Math.max(part, outputs[at + lane]);
        into[k] = isSum ? into[k] + part : Math.max(into[k], part);
      }
    }
  }

  /** Visits the results' values, a block of rows at a time. False if the work was told to stop before the last. */
  blocks(program: RowProgram, visit: VisitBlock): boolean {
    const bench = this.takeBench();
    const entry = bench && this.entryOf(program, bench);
    if (!bench || !entry) return this.interpreted().blocks(program.results, this.inputs, visit);
    for (let row = this.first; row < this.end; row += BLOCK_ROWS) {
      if (row > this.first && shouldStop(BLOCK_ROWS * program.results.length * OPERATIONS_PER_VALUE)) return false;
      const end = Math.min(row + BLOCK_ROWS, this.end);
      entry(bench.header.byteOffset, row, end, bench.outputs.byteOffset);
      visit(bench.outputs, end - row);
    }
    return true;
  }

  private entryOf(program: RowProgram, { shared, width }: Bench): Entry | undefined {
    return (width === WIDEST && program.nativeEntry(shared)) || program.wasmEntry(shared);
  }

  private interpreted(): RowInterpreter {
    this.interpreter ??= new RowInterpreter(rowsBetween(this.data, this.first, this.end));
    return this.interpreter;
  }

  /** The workbench with this table and these inputs on it, if there is one. */
  private takeBench(): Bench | undefined {
    if (!this.compiles) return undefined;
    if (this.bench?.shared.benchHolder !== this.id || this.bench.shared.isDropped) this.bench = this.setUp();
    const { bench, inputs } = this;
    if (!bench) return undefined;
    for (let i = 0; i < inputs.length; i++) bench.inputs[i] = inputs[i];
    const width = this.end - this.first >= WIDE_ROWS ? WIDEST : NARROWEST;
    if (width !== bench.width) ROWS.write(bench.header, { width });
    bench.width = width;
    return bench;
  }

  private setUp(): Bench | undefined {
    const { columns, rows } = this.data;
    const stride = rows + WIDEST;
    const lengths = [HEADER_WORDS, 2 * WIDEST, this.inputs.length, this.outputs, stride * Math.max(1, columns.length)];
    const shared = KernelMemory.forWebAssembly();
    const arrays = shared && arraysOnBench(shared, lengths);
    if (!shared || !arrays) {
      this.compiles = false;
      return undefined;
    }
    const [headerRoom, masks, inputs, outputs, table] = arrays;
    const header = new Int32Array(headerRoom.buffer, headerRoom.byteOffset, HEADER_WORDS);
    new BigInt64Array(masks.buffer, masks.byteOffset, masks.length).fill(-1n, 0, WIDEST).fill(0n, WIDEST);
    for (const [index, values] of columns.entries()) table.set(values, index * stride);
    ROWS.write(header, {
      inputs: inputs.byteOffset,
      columns: table.byteOffset,
      columnStride: stride * table.BYTES_PER_ELEMENT,
      masks: masks.byteOffset,
    });
    shared.benchHolder = this.id;
    return { shared, header, inputs, outputs, width: 0 };
  }
}

/** Undefined where the memory cannot hold them. */
function arraysOnBench(shared: KernelMemory, lengths: readonly number[]): Float64Array[] | undefined {
  try {
    const total = lengths.reduce((sum, length) => sum + length);
    let next = shared.workbench(total * Float64Array.BYTES_PER_ELEMENT).start;
    return lengths.map((length) => {
      const array = new Float64Array(shared.memory.buffer, next, length);
      next += array.byteLength;
      return array;
    });
  } catch (error) {
    if (error instanceof UnavailableError) return undefined;
    throw error;
  }
}
