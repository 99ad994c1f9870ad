// A lowered program as a gpu.js kernel, which gpu.js then translates to WGSL or GLSL.
//
// The threads form a grid. `x` and `y` give the point, and `z` gives the block of rows (see layout.ts). gpu.js keeps a
// variable in an integer only if it starts as a literal and is counted up, so indices are either such counters or are
// written out from the thread's own numbers. No index is ever rounded to float32.

import { type Expr, postorder } from '../../graph/graph.js';
import { rollLoops } from '../../graph/loops.js';
import type { Program } from '../../graph/program.js';
import { indented } from '../indent.js';
import { withGpuGuards } from './guards.js';
import { BLOCK_ROWS, GRID_WIDTH, type PackedTable, packTable, rowBlocks } from './layout.js';
import { LARGE } from './operations.js';
import { type Inputs, StatementWriter } from './statements.js';

/** An array that a kernel reads as `this.constants[name]`. The first of `size` runs fastest. */
export interface Constant {
  readonly values: Float32Array;
  readonly size: readonly number[];
}

export interface KernelSource {
  readonly text: string;
  readonly constants: Readonly<Record<'table' | 'series' | 'ranges', Constant>>;
}

/** gpu.js's types of the kernel's arguments after `positions`. */
export const SCALAR_TYPES = ['Integer', 'Float', 'Float', 'Float'] as const;

/** Those arguments, to score `count` points. */
export const scalarsFor = (count: number): number[] => [count, 1, NaN, Infinity];

/** The largest term of a block that has no rows. It is finite, since a block that is not spoils the whole result. */
const NO_TERM = `-${2 ** 47} * large * large`;

const position = (index: string): string => `positions[${index}][this.thread.y][this.thread.x]`;

/** The statements that reduce one result over the rows of a block. */
interface Reduction {
  readonly start: readonly string[];
  add(term: string): string[];
  readonly value: string;
}

const REDUCTIONS: Record<Program['reduce'], Reduction> = {
  sum: { start: ['let sum = 0;'], add: (term) => [`sum += ${term};`], value: 'sum' },
  max: {
    start: ['let sum = 0;', 'let latest = 0;', `let largest = ${NO_TERM};`],
    add: (term) => [`latest = ${term};`, 'sum += latest;', 'largest = Math.max(largest, latest);'],
    // The maximum drops a NaN, and the sum keeps it.
    value: 'Math.abs(sum) < infinity ? largest : infinity',
  },
};

/** Gives the statements that score one row of a line. The line is gpu.js text. */
type ScoreRow = (line: string, row: number) => string[];

const firstRows = (count: number, line: string, scoreRow: ScoreRow): string[] =>
  Array.from({ length: count }, (_, row) => scoreRow(line, row)).flat();

/** The thread's block of the whole table. The rows of an incomplete last line follow the loop. */
function loopOverBlock(program: Program, { rowsPerLine }: PackedTable, scoreRow: ScoreRow): string[] {
  const linesPerBlock = BLOCK_ROWS / rowsPerLine;
  const fullLines = Math.floor(program.rows / rowsPerLine);
  const rowsLeft = program.rows % rowsPerLine;
  const statements: string[] = [];
  if (fullLines > 0) {
    statements.push(indented`let line = 0;
line = this.thread.z * ${linesPerBlock};
for (let turn = 0; turn < ${linesPerBlock}; turn++) {
  if (line >= ${fullLines}) break;
  ${firstRows(rowsPerLine, 'line', scoreRow)}
  line++;
}`);
  }
  if (rowsLeft > 0) {
    statements.push(indented`if (this.thread.z === ${rowBlocks(program) - 1}) {
  ${firstRows(rowsLeft, String(fullLines), scoreRow)}
}`);
  }
  return statements;
}

/** The thread's block of its point's range, in a table with one row a line. `| 0` makes an integer of a bound. */
function loopOverRange(program: Program, scoreRow: ScoreRow): string[] {
  return [
    indented`const range = ${position(String(program.box.lower.length))};
const firstRow = this.constants.ranges[range];
const rows = this.constants.ranges[range + 1] - firstRow;
const rowsLeft = rows - this.thread.z * ${BLOCK_ROWS};
let line = 0;
line = (firstRow | 0) + this.thread.z * ${BLOCK_ROWS};
for (let turn = 0; turn < ${BLOCK_ROWS}; turn++) {
  if (turn >= rowsLeft) break;
  ${scoreRow('line', 0)}
  line++;
}`,
  ];
}

/** The values of the point alone that the rows read. They are computed once, before the loop. */
function valuesOfPoint(terms: readonly Expr[]): Expr[] {
  const readByRows = postorder(terms).flatMap((node) => (node.usesData ? node.args : []));
  return [...new Set([...readByRows, ...terms])].filter((node) => !node.usesData && node.op !== 'constant');
}

/** gpu.js takes no empty array. */
function listConstant(values: ArrayLike<number>): Constant {
  const floats = values.length > 0 ? Float32Array.from(values) : new Float32Array(1);
  return { values: floats, size: [floats.length] };
}

/** The kernel that scores the first result of a lowered program. */
export function kernelSource(program: Program): KernelSource {
  const table = packTable(program);
  const { term, loops } = rollLoops(withGpuGuards(program));
  const writer = new StatementWriter(loops, position);
  const reduction = REDUCTIONS[program.reduce];
  const scoreRow: ScoreRow = (line, row) => {
    const inputs: Inputs = {
      parameter: (index) => position(String(index)),
      column: (index) => `this.constants.table[${line}][${row * program.columns.length + index}]`,
    };
    return writer.write([term], inputs, reduction.add);
  };
  const beforeRows = writer.define(valuesOfPoint([term]));
  const overRows = program.ranges ? loopOverRange(program, scoreRow) : loopOverBlock(program, table, scoreRow);
  const text = indented`function (positions, count, one, nan, infinity) {
  if (this.thread.x + ${GRID_WIDTH} * this.thread.y >= count) return infinity;
  const zero = one - 1;
  const large = one * ${LARGE};
  ${writer.temporaries.map((name) => `let ${name} = 0;`)}
  ${beforeRows}
  ${reduction.start}
  ${overRows}
  return ${reduction.value};
}`;
  const constants = {
    table: { values: table.values, size: [table.lineLength, table.values.length / table.lineLength] },
    series: listConstant(writer.series),
    ranges: listConstant(program.ranges ?? []),
  };
  return { text, constants };
}
