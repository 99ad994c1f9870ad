import type { Program } from '../../graph/program.js';
import { statementsOf } from './statements.js';

/**
 * Each GPU thread takes one particle and this many rows, and the blocks are added up afterwards.
 * So a small swarm on a long table still fills the device, and no float32 sum is long enough to drift.
 */
const BLOCK_ROWS = 256;

export const rowBlocks = (program: Program): number => Math.ceil(program.rows / BLOCK_ROWS);

/** A gpu.js kernel for a lowered program. Thread `block * capacity + particle` scores one block of rows. The capacity is a power of two, and `share` is its inverse. */
export function kernelSource(program: Program): string {
  const { perParticle, perRow, term } = statementsOf(program.results[0], {
    parameter: (index) => `positions[particle + (${index}) * capacity]`,
    column: (index) => `this.constants.table[row][${index}]`,
  });
  const isMax = program.reduce === 'max';
  return `function (positions, count, capacity, share, nan, infinity) {
  const block = Math.floor(this.thread.x * share);
  const particle = this.thread.x - block * capacity;
  if (particle >= count) return 0;
  const one = Math.min(count, 1);
  const large = one * ${2 ** 40};
  ${perParticle.join('\n  ')}
  let sum = 0;${isMax ? '\n  let largest = -infinity;' : ''}
  for (let turn = 0; turn < ${Math.min(BLOCK_ROWS, program.rows)}; turn++) {
    const row = block * ${BLOCK_ROWS} + turn;
    if (row >= ${program.rows}) break;
    ${perRow.join('\n    ')}
    sum += ${term};${isMax ? `\n    largest = Math.max(largest, ${term});` : ''}
  }
  return ${isMax ? 'Math.abs(sum) < infinity ? largest : infinity' : 'sum'};
}`;
}

/** The kernel's arguments after the positions. */
export const scalarsFor = (count: number, capacity: number): number[] => [count, capacity, 1 / capacity, NaN, Infinity];
