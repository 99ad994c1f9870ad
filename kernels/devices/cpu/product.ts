// Multiplies matrices in vector code where that repays, and otherwise in plain loops. Both give the same bits.
import { roundUp } from '../../graph/arrays.js';
import { HEADER_WORDS } from '../../routines/layout.js';
import { BLOCK, PRODUCT, productRoutine } from '../../routines/product.js';
import { Arena } from './arena.js';
import { LazyWasm } from './lazy-wasm.js';
import type { Entry } from './link.js';
import { KernelMemory } from './memory.js';

/** C = A·B. B and C have one row after another, with no gaps. */
export interface MatrixProduct {
  /** Entry (i, k) is at `i * aRowStride + k * aColumnStride`, so a transpose needs no copy. */
  readonly a: Float64Array;
  readonly aRowStride: number;
  readonly aColumnStride: number;
  readonly b: Float64Array;
  /** Of C. */
  readonly rows: number;
  readonly columns: number;
  /** The rows of B. */
  readonly depth: number;
  /** For a square C: the entries right of the diagonal are not wanted, and may be anything. */
  readonly isLower?: boolean;
}

/** With fewer multiplications, copying the matrices in and out takes longer than the plain loops. */
const REPAYS_VECTORS = 2000;
const BYTES = Float64Array.BYTES_PER_ELEMENT;

const compiled = new LazyWasm(productRoutine);

function multiplyPlainly(
  { a, aRowStride, aColumnStride, b, rows, columns, depth, isLower }: MatrixProduct,
  c: Float64Array,
): void {
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < (isLower ? i + 1 : columns); j++) {
      let sum = 0;
      for (let k = 0; k < depth; k++) sum += a[i * aRowStride + k * aColumnStride] * b[k * columns + j];
      c[i * columns + j] = sum;
    }
  }
}

function multiplyIn(shared: KernelMemory, entry: Entry, product: MatrixProduct, c: Float64Array): void {
  const { aRowStride, aColumnStride, rows, columns, depth, isLower } = product;
  const wholeRows = roundUp(rows, BLOCK.rows);
  const lengthOfA = (count: number): number => (count - 1) * aRowStride + (depth - 1) * aColumnStride + 1;
  const arena = new Arena(shared, 'float64');
  try {
    const header = arena.ints(HEADER_WORDS);
    const a = arena.floats(lengthOfA(wholeRows));
    const b = arena.floats(depth * columns + BLOCK.columns);
    const result = arena.floats(wholeRows * columns + BLOCK.columns);
    a.set(product.a.subarray(0, lengthOfA(rows)));
    b.set(product.b.subarray(0, depth * columns));
    PRODUCT.write(header, {
      a: a.byteOffset,
      aRowStride: aRowStride * BYTES,
      aColumnStride: aColumnStride * BYTES,
      b: b.byteOffset,
      bEnd: b.byteOffset + depth * columns * BYTES,
      c: result.byteOffset,
      rowBytes: columns * BYTES,
      isLower: Number(Boolean(isLower)),
    });
    entry(header.byteOffset, 0, wholeRows / BLOCK.rows, 0);
    c.set(result.subarray(0, rows * columns));
  } finally {
    arena.release();
  }
}

/** Without `compiles`, it keeps to the plain loops. */
export function multiplyMatrices(product: MatrixProduct, c: Float64Array, compiles = true): void {
  const { rows, columns, depth } = product;
  const repays = compiles && columns >= BLOCK.columns && rows * columns * depth >= REPAYS_VECTORS;
  const shared = repays ? KernelMemory.forWebAssembly() : null;
  const entry = shared && compiled.entryIn(shared);
  if (shared && entry) multiplyIn(shared, entry, product, c);
  else multiplyPlainly(product, c);
}
