export type Precision = 'float32' | 'float64';
export type Floats = Float32Array | Float64Array;

export const roundUp = (value: number, multiple: number): number => Math.ceil(value / multiple) * multiple;

export const floatsOf = (precision: Precision, length: number): Floats =>
  precision === 'float32' ? new Float32Array(length) : new Float64Array(length);

/** Gives arrays that are filled with zeros. */
export interface Allocator {
  floats(length: number): Floats;
  ints(length: number): Int32Array;
}

export const plainMemory = (precision: Precision): Allocator => ({
  floats: (length) => floatsOf(precision, length),
  ints: (length) => new Int32Array(length),
});
