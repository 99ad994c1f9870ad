// The types of the vector language.
//
// A vector is as wide as the machine's registers, so it holds half as many float64 numbers as float32 ones.
// Comparing two vectors gives a mask: a vector of integers of the same size, all ones where the comparison holds.

import type { Precision } from '../graph/arrays.js';

export type ScalarType = 'int' | 'float' | 'double';
export type VectorType = 'ints' | 'longs' | 'floats' | 'doubles';
export type Type = ScalarType | VectorType;

/** The types in which one precision computes. */
export interface FloatTypes {
  readonly scalar: ScalarType;
  readonly vector: VectorType;
  readonly mask: VectorType;
  /** Of one number. */
  readonly bytes: number;
}

export const FLOAT_TYPES: Readonly<Record<Precision, FloatTypes>> = {
  float32: { scalar: 'float', vector: 'floats', mask: 'ints', bytes: 4 },
  float64: { scalar: 'double', vector: 'doubles', mask: 'longs', bytes: 8 },
};

export const VECTOR_OF: Readonly<Record<ScalarType, VectorType>> = { int: 'ints', float: 'floats', double: 'doubles' };

/** The type of a comparison of two values. For a vector, it is also the type of its bits. */
export const MASK_OF: Readonly<Record<Type, Type>> = {
  int: 'int',
  float: 'int',
  double: 'int',
  ints: 'ints',
  floats: 'ints',
  longs: 'longs',
  doubles: 'longs',
};
