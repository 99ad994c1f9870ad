// The product of two float64 matrices, C = A·B. The lanes run along the rows of B and C, and each entry is summed in
// order, so it has the bits of the plain triple loop.
import type { Code, Routine, Value } from '../language/language.js';
import * as v from '../language/language.js';
import { entryPoint, Header } from './layout.js';

/** A block of C stays in registers while its sums are made: so many rows, of so many of WebAssembly's vectors. */
export const BLOCK = { rows: 4, vectors: 2, columns: 4 } as const;

/** `isLower` is 1 where only the entries up to the diagonal are wanted. The rows of B and C are `rowBytes` long. */
export const PRODUCT = new Header(['a', 'aRowStride', 'aColumnStride', 'b', 'bEnd', 'c', 'rowBytes', 'isLower']);

const BYTES = Float64Array.BYTES_PER_ELEMENT;
const VECTOR_BYTES = (BYTES * BLOCK.columns) / BLOCK.vectors;
const BLOCK_BYTES = BYTES * BLOCK.columns;
const upTo = (count: number): number[] => [...new Array(count).keys()];

function writeBlock(code: Code, firstRow: Value, columnOffset: Value): void {
  const rowBytes = code.let('rowBytes', PRODUCT.read('rowBytes'));
  const aRowStride = code.let('aRowStride', PRODUCT.read('aRowStride'));
  const aColumnStride = code.let('aColumnStride', PRODUCT.read('aColumnStride'));
  const a = code.let('a', v.add(PRODUCT.read('a'), v.mul(firstRow, aRowStride)));
  const bEnd = code.let('bEnd', PRODUCT.read('bEnd'));
  const sums = upTo(BLOCK.rows).map(() => upTo(BLOCK.vectors).map(() => code.let('sum', v.literal('doubles', 0))));

  code.for('b', v.add(PRODUCT.read('b'), columnOffset), bEnd, rowBytes, (b) => {
    const ofB = upTo(BLOCK.vectors).map((k) => code.let('ofB', v.load('doubles', v.add(b, k * VECTOR_BYTES))));
    for (const [row, rowSums] of sums.entries()) {
      const ofA = code.let('ofA', v.splat(v.load('double', v.add(a, v.mul(aRowStride, row)))));
      for (const [k, sum] of rowSums.entries()) code.increase(sum, v.mul(ofA, ofB[k]));
    }
    code.increase(a, aColumnStride);
  });

  const c = code.let('c', v.add(v.add(PRODUCT.read('c'), v.mul(firstRow, rowBytes)), columnOffset));
  for (const rowSums of sums) {
    for (const [k, sum] of rowSums.entries()) code.store(v.add(c, k * VECTOR_BYTES), sum);
    code.increase(c, rowBytes);
  }
}

/**
 * For WebAssembly. Its tiles are blocks of rows. A row's last block of columns may run over into the next row, so the
 * blocks go from right to left, and each row's own entries are written afterwards.
 */
export function productRoutine(): Routine {
  return entryPoint('multiply', (code, first, end) => {
    code.for('tile', first, end, 1, (tile) => {
      const firstRow = code.let('firstRow', v.mul(tile, BLOCK.rows));
      const allBlocks = v.shr(v.add(PRODUCT.read('rowBytes'), BLOCK_BYTES - 1), Math.log2(BLOCK_BYTES));
      const blocksLeft = code.let('blocksLeft', v.select(PRODUCT.read('isLower'), v.add(tile, 1), allBlocks));
      code.while(v.less(0, blocksLeft), () => {
        code.set(blocksLeft, v.sub(blocksLeft, 1));
        writeBlock(code, firstRow, code.let('columnOffset', v.mul(blocksLeft, BLOCK_BYTES)));
      });
    });
  });
}
