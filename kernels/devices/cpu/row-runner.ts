// Evaluates graphs on the rows of a table in float64.
import type { Data } from '../../graph/program.js';
import { Tape } from '../../graph/tape.js';
import { BLOCK_ROWS, type Kernel } from '../../polish/emit.js';
import { KernelMemory } from '../../polish/memory.js';
import type { RowProgram } from './row-program.js';

/** Long sums are added up in parts, which keeps their digits, and lets the engine swap in its optimised code. */
const PART_ROWS = 2048;

let runners = 0;

/** Runs programs on a range of one table's rows: compiled where that can be had, and interpreted elsewhere. */
export class RowRunner {
  first = 0;
  end: number;
  private readonly id = ++runners;
  private readonly memory: KernelMemory | null;
  /** In numbers. The memory holds the inputs, the outputs and then the columns. */
  private readonly columnsAt: number;
  private readonly stride: number;
  private readonly tapes = new Map<RowProgram, Tape>();

  /** `inputs` holds the programs' parameters. No program may write more than `outputs` numbers in one call. */
  constructor(
    private readonly data: Data,
    readonly inputs: Float64Array,
    outputs: number,
  ) {
    const memory = KernelMemory.get();
    this.end = data.rows;
    this.columnsAt = inputs.length + outputs;
    this.stride = data.rows + 1;
    this.memory = memory?.reserve(this.columnsAt + this.stride * Math.max(1, data.columns.length)) ? memory : null;
  }

  /** From now on, only rows `first` to `end` − 1 count. */
  select(first: number, end: number): void {
    if (this.tapes.size > 0 && (first !== this.first || end !== this.end)) this.tapes.clear();
    this.first = first;
    this.end = end;
  }

  /** Each root's sum, or its largest value. */
  reduce(program: RowProgram, into: Float64Array): void {
    const kernel = this.memory && program.kernel(this.memory);
    if (!kernel) {
      this.reduceInterpreted(program, into);
      return;
    }
    const count = program.roots.length;
    const outputsAt = this.inputs.length;
    for (let row = this.first; row < this.end; row += PART_ROWS) {
      const numbers = this.call(kernel, row, Math.min(row + PART_ROWS, this.end));
      if (row === this.first) for (let k = 0; k < count; k++) into[k] = numbers[outputsAt + k];
      else if (program.reduction === 'sum') for (let k = 0; k < count; k++) into[k] += numbers[outputsAt + k];
      else for (let k = 0; k < count; k++) into[k] = Math.max(into[k], numbers[outputsAt + k]);
    }
  }

  /** Visits the roots' values, a block of rows at a time: root k starts at `k * BLOCK_ROWS`. They may be overwritten. */
  blocks(program: RowProgram, visit: (values: Float64Array, rows: number) => void): void {
    const kernel = this.memory && program.kernel(this.memory);
    if (!kernel) {
      this.interpretedBlocks(program, visit);
      return;
    }
    for (let row = this.first; row < this.end; row += BLOCK_ROWS) {
      const end = Math.min(row + BLOCK_ROWS, this.end);
      visit(this.call(kernel, row, end).subarray(this.inputs.length, this.columnsAt), end - row);
    }
  }

  private call(kernel: Kernel, first: number, end: number): Float64Array {
    const { inputs, columnsAt, stride } = this;
    const memory = this.memory as KernelMemory;
    const { numbers } = memory;
    if (memory.holder !== this.id) {
      for (const [index, values] of this.data.columns.entries()) numbers.set(values, columnsAt + index * stride);
      memory.holder = this.id;
    }
    for (let i = 0; i < inputs.length; i++) numbers[i] = inputs[i];
    kernel(0, 8 * inputs.length, 8 * (columnsAt + first), 8 * (columnsAt + end), 8 * stride);
    return numbers;
  }

  private reduceInterpreted(program: RowProgram, into: Float64Array): void {
    const count = program.roots.length;
    into.fill(0, 0, count);
    this.interpretedBlocks(program, (values, rows) => gather(values, rows, count, program.reduction === 'sum', into));
  }

  private interpretedBlocks(program: RowProgram, visit: (values: Float64Array, rows: number) => void): void {
    const { first, end } = this;
    const selected = (): Data => ({
      columns: this.data.columns.map((values) => values.subarray(first, end)),
      rows: end - first,
    });
    const tape = this.tapes.get(program) ?? new Tape(program.roots, selected());
    this.tapes.set(program, tape);
    const { outputs } = tape;
    if (block.length < outputs.length * BLOCK_ROWS) block = new Float64Array(outputs.length * BLOCK_ROWS);
    tape.run(this.inputs, (_, count) => {
      for (let row = 0; row < count; row += BLOCK_ROWS) {
        const rows = Math.min(BLOCK_ROWS, count - row);
        for (let k = 0; k < outputs.length; k++) {
          for (let i = 0; i < rows; i++) block[k * BLOCK_ROWS + i] = outputs[k][row + i];
        }
        visit(block, rows);
      }
    });
  }
}

/** Stands in for the kernels' memory. */
let block = new Float64Array(0);

function gather(values: Float64Array, rows: number, roots: number, isSum: boolean, into: Float64Array): void {
  for (let k = 0; k < roots; k++) {
    let total = 0;
    for (let i = k * BLOCK_ROWS; i < k * BLOCK_ROWS + rows; i++) {
      total = isSum ? total + values[i] : Math.max(total, values[i]);
    }
    into[k] = isSum ? into[k] + total : Math.max(into[k], total);
  }
}
