// Row programs in the interpreter: for `reference`, and wherever WebAssembly cannot be had.
import type { Expr } from '../../graph/graph.js';
import { shouldStop } from '../../graph/heed.js';
import type { Data } from '../../graph/program.js';
import { Tape } from '../../graph/tape.js';
import { BLOCK_ROWS, type RowReduction } from '../../routines/rows.js';

/** Result k has its values for these rows from `k * BLOCK_ROWS` on. They may be overwritten. */
export type VisitBlock = (values: Float64Array, rows: number) => void;

export class RowInterpreter {
  private readonly tapes = new Map<readonly Expr[], Tape>();
  private block = new Float64Array(0);

  constructor(private readonly data: Data) {}

  reduce(results: readonly Expr[], reduction: RowReduction, inputs: Float64Array, into: Float64Array): void {
    const combine = reduction === 'sum' ? (a: number, b: number): number => a + b : Math.max;
    into.fill(0, 0, results.length);
    const isWhole = this.blocks(results, inputs, (values, rows) => {
      for (let k = 0; k < results.length; k++) {
        let part = 0;
        for (let i = 0; i < rows; i++) part = combine(part, values[k * BLOCK_ROWS + i]);
        into[k] = combine(into[k], part);
      }
    });
    if (!isWhole) into.fill(NaN, 0, results.length);
  }

  /** False if the work was told to stop before the last block. */
  blocks(results: readonly Expr[], inputs: Float64Array, visit: VisitBlock): boolean {
    const tape = this.tapes.get(results) ?? new Tape(results, this.data);
    this.tapes.set(results, tape);
    if (this.block.length < results.length * BLOCK_ROWS) this.block = new Float64Array(results.length * BLOCK_ROWS);
    const { block } = this;
    const { outputs } = tape;
    const visitAll = (_first: number, count: number): void => {
      for (let row = 0; row < count; row += BLOCK_ROWS) {
        const rows = Math.min(BLOCK_ROWS, count - row);
        for (let k = 0; k < outputs.length; k++) {
          for (let i = 0; i < rows; i++) block[k * BLOCK_ROWS + i] = outputs[k][row + i];
        }
        visit(block, rows);
      }
    };
    return tape.run(inputs, visitAll, shouldStop);
  }
}
