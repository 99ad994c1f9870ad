// How the work of scoring is cut among a GPU's threads, and how the table lies in its memory.
//
// A thread scores one point on one block of rows, and the blocks are added up afterwards. So a small swarm on a long
// table still fills the device, and no float32 sum is long enough to drift. Threads that run together share their
// block. A driver can see that, and reads each row once for all of them, with its scalar unit.

import { postorder } from '../../graph/graph.js';
import { type Program, rowsPerPoint } from '../../graph/program.js';

/** Longer blocks repeat less of the work on a point's parameters. Shorter ones make more threads of a small swarm. */
export const BLOCK_ROWS = 256;

/** The threads form a grid that is this many points wide. A workgroup is a square of it, so its points follow each other. */
export const GRID_WIDTH = 8;

/**
 * The rows of a line are scored in one turn of the loop, and share its counting and its loads.
 * More of them make a longer shader, so a long formula has fewer.
 */
const MOST_ROWS_PER_LINE = 4;
const MOST_NODES_PER_LINE = 200;

/** The columns in float32, row after row. A line is `rowsPerLine` rows, and the last is filled up with zeros. */
export interface PackedTable {
  readonly values: Float32Array;
  readonly rowsPerLine: number;
  /** Numbers in a line. */
  readonly lineLength: number;
}

/** How many threads score one point. */
export const rowBlocks = (program: Program): number => Math.max(1, Math.ceil(rowsPerPoint(program) / BLOCK_ROWS));

/** The rows of the kernel's `positions`: one for each dimension, and a last one with each point's range of rows. */
export const positionRows = (program: Program): number => program.box.lower.length + 1;

function rowsPerLine(program: Program): number {
  // A range may begin on any row.
  if (program.ranges) return 1;
  const nodesPerRow = postorder(program.results).filter((node) => node.usesData).length;
  let rows = MOST_ROWS_PER_LINE;
  while (rows > 1 && rows * nodesPerRow > MOST_NODES_PER_LINE) rows /= 2;
  return rows;
}

export function packTable(program: Program): PackedTable {
  const { columns, rows } = program;
  const perLine = rowsPerLine(program);
  const lineLength = Math.max(1, perLine * columns.length);
  const values = new Float32Array(lineLength * Math.max(1, Math.ceil(rows / perLine)));
  for (const [index, column] of columns.entries()) {
    for (let row = 0; row < rows; row++) values[row * columns.length + index] = column[row];
  }
  return { values, rowsPerLine: perLine, lineLength };
}
