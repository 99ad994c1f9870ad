export type Precision = 'float32' | 'float64';
export type Floats = Float32Array | Float64Array;

export const roundUp = (value: number, multiple: number): number => Math.ceil(value / multiple) * multiple;
