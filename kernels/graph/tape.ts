// The float64 interpreter: it runs graphs as a list of operations, on blocks of rows.
import { type Expr, isLeaf, type Op, postorder } from './graph.js';
import { LOOPS, type Loop } from './operations.js';
import type { Data } from './program.js';

const BLOCK_ROWS = 512;

interface Step {
  readonly loop: Loop;
  readonly out: Float64Array;
  readonly args: readonly Float64Array[];
}

interface Slot {
  readonly index: number;
  readonly register: Float64Array;
}

/**
 * A graph laid out for interpretation, a block of rows at a time.
 * With `float32`, every value is rounded as the vector and GPU kernels would have to round it.
 */
export class Tape {
  /** One register a root, holding the current block. */
  readonly outputs: readonly Float64Array[];
  private readonly parameters: Slot[] = [];
  private readonly columns: Slot[] = [];
  private readonly oncePerPoint: Step[] = [];
  private readonly perRow: Step[] = [];
  /** Registers that are the same on every row and that a row reads. */
  private readonly spread: Float64Array[];
  private loadedRow = -1;
  private rows: number;

  constructor(
    roots: readonly Expr[],
    private readonly data: Data,
    private readonly float32 = false,
  ) {
    this.rows = data.rows;
    const nodes = postorder(roots);
    const registers = new Map(nodes.map((node) => [node, new Float64Array(Math.min(data.rows, BLOCK_ROWS))]));
    const registerOf = (node: Expr): Float64Array => registers.get(node) as Float64Array;
    for (const node of nodes) {
      const register = registerOf(node);
      if (node.op === 'constant') register.fill(this.rounded(node.value));
      if (node.op === 'parameter') this.parameters.push({ index: node.value, register });
      if (node.op === 'column') this.columns.push({ index: node.value, register });
      if (isLeaf(node)) continue;
      const args = [0, 1, 2, 3].map((i) => registerOf(node.args[i] ?? node));
      (node.usesData ? this.perRow : this.oncePerPoint).push({ loop: LOOPS[node.op as Op], out: register, args });
    }
    const readByRows = new Set([...roots, ...nodes.flatMap((node) => (node.usesData ? node.args : []))]);
    this.spread = [...readByRows].filter((node) => !node.usesData && node.op !== 'constant').map(registerOf);
    this.outputs = roots.map(registerOf);
  }

  /**
   * Calls `visit` after each block of rows has been computed into `outputs`. Between blocks, `stops` is told of the
   * operations that one takes. False if it has ended the run.
   */
  run(
    point: ArrayLike<number>,
    visit: (firstRow: number, count: number) => void,
    stops?: (operations: number) => boolean,
  ): boolean {
    for (const { index, register } of this.parameters) register[0] = this.rounded(point[index]);
    this.execute(this.oncePerPoint, 1);
    for (const register of this.spread) {
      for (let i = 1; i < register.length; i++) register[i] = register[0];
    }
    for (let first = 0; first < this.rows; first += BLOCK_ROWS) {
      if (first > 0 && stops?.(BLOCK_ROWS * this.perRow.length)) return false;
      const count = Math.min(BLOCK_ROWS, this.rows - first);
      this.load(first, count);
      this.execute(this.perRow, count);
      visit(first, count);
    }
    return true;
  }

  /** The columns have new values, of which the first `rows` count. */
  renew(rows: number): void {
    this.rows = rows;
    this.loadedRow = -1;
  }

  /** Each root on every row. */
  values(point: ArrayLike<number>): Float64Array[] {
    const values = this.outputs.map(() => new Float64Array(this.data.rows));
    this.run(point, (first, count) => {
      for (const [i, output] of this.outputs.entries()) values[i].set(output.subarray(0, count), first);
    });
    return values;
  }

  private load(first: number, count: number): void {
    if (first === this.loadedRow) return;
    this.loadedRow = first;
    for (const { index, register } of this.columns) {
      const values = this.data.columns[index];
      register.set(values.subarray(first, first + count));
      if (this.float32) for (let i = 0; i < count; i++) register[i] = Math.fround(register[i]);
    }
  }

  private execute(steps: readonly Step[], count: number): void {
    for (const { loop, out, args } of steps) {
      loop(count, out, args[0], args[1], args[2], args[3]);
      if (this.float32) for (let i = 0; i < count; i++) out[i] = Math.fround(out[i]);
    }
  }

  private rounded(value: number): number {
    return this.float32 ? Math.fround(value) : value;
  }
}
