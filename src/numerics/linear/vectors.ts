// The loops under all the linear algebra. They take a length and offsets, so that a row of a matrix needs no view.

/** From this length on, four sums that need not wait for each other repay their setting up. */
const LONG_VECTOR = 64;

/** Adds `length` products to `start`, from `a[aFrom]` and `b[bFrom]` on, strictly in order. */
export function addProducts(
  start: number,
  a: Float64Array,
  b: Float64Array,
  length: number,
  aFrom = 0,
  bFrom = 0,
): number {
  let sum = start;
  for (let i = 0; i < length; i++) sum += a[aFrom + i] * b[bFrom + i];
  return sum;
}

/** The sum of `length` products, from `a[aFrom]` and `b[bFrom]` on. */
export function dot(a: Float64Array, b: Float64Array, length = a.length, aFrom = 0, bFrom = 0): number {
  if (length < LONG_VECTOR) return addProducts(0, a, b, length, aFrom, bFrom);
  const rest = length % 4;
  const head = length - rest;
  return addProducts(interleavedDot(a, b, head, aFrom, bFrom), a, b, rest, aFrom + head, bFrom + head);
}

/** `length` is a multiple of four. */
function interleavedDot(a: Float64Array, b: Float64Array, length: number, aFrom: number, bFrom: number): number {
  let first = 0;
  let second = 0;
  let third = 0;
  let fourth = 0;
  for (let i = aFrom, k = bFrom; i < aFrom + length; i += 4, k += 4) {
    first += a[i] * b[k];
    second += a[i + 1] * b[k + 1];
    third += a[i + 2] * b[k + 2];
    fourth += a[i + 3] * b[k + 3];
  }
  return first + second + (third + fourth);
}

/** The Euclidean length of the first `length` entries. */
export function norm(vector: Float64Array, length = vector.length): number {
  return Math.sqrt(dot(vector, vector, length));
}

/** Adds `factor` times `length` entries of `source`, from `sourceFrom` on, to the start of `target`. */
export function addScaled(
  target: Float64Array,
  factor: number,
  source: Float64Array,
  length = target.length,
  sourceFrom = 0,
): void {
  for (let i = 0; i < length; i++) target[i] += factor * source[sourceFrom + i];
}

/** The largest absolute value, or 0 for no values. */
export function largestSize(vector: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < vector.length; i++) largest = Math.max(largest, Math.abs(vector[i]));
  return largest;
}
