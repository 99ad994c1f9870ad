import { Random } from './random.js';

const BITS = 30;

/** Whether x has full order modulo a polynomial over GF(2), whose coefficients are the bits of a number. */
function isPrimitive(polynomial: number, degree: number): boolean {
  let power = 1;
  let order = 0;
  do {
    power <<= 1;
    if (power >> degree) power ^= polynomial;
    order++;
  } while (power !== 1);
  return order === 2 ** degree - 1;
}

const degreeOf = (polynomial: number): number => 31 - Math.clz32(polynomial);

function primitivePolynomials(count: number): number[] {
  const found: number[] = [];
  for (let polynomial = 3; found.length < count; polynomial += 2) {
    if (isPrimitive(polynomial, degreeOf(polynomial))) found.push(polynomial);
  }
  return found;
}

/** A random number whose lowest set bit is the one `place` after the binary point. */
const endingAt = (place: number, random: Random): number => (2 * random.below(2 ** place) + 1) << (BITS - 1 - place);

/** Sobol's recurrence, from random first numbers. */
function directionsOf(polynomial: number, random: Random): number[] {
  const degree = degreeOf(polynomial);
  const directions = Array.from({ length: degree }, (_, place) => endingAt(place, random));
  for (let place = degree; place < BITS; place++) {
    let next = directions[place - degree] >> degree;
    for (let back = 1; back <= degree; back++)
      if ((polynomial >> (degree - back)) & 1) next ^= directions[place - back];
    directions.push(next);
  }
  return directions;
}

/** Matoušek's linear scramble: each bit flips a random choice of the bits below it. */
function scrambled(directions: number[], random: Random): Int32Array {
  const flips = Array.from({ length: BITS }, (_, bit) => (1 << bit) | random.below(2 ** bit));
  return Int32Array.from(directions, (value) =>
    flips.reduce((sum, flip, bit) => sum ^ (-((value >> bit) & 1) & flip), 0),
  );
}

/** A scrambled and shifted Sobol' sequence in the unit cube. Each of its points is uniform, and they fill it evenly. */
export class Sequence {
  private readonly directions: Int32Array[];
  private readonly shifts: number[];

  constructor(dimensions: number, seed: number, stream = 0) {
    const random = Random.fromSeed(seed, stream);
    const first = Array.from({ length: BITS }, (_, place) => 1 << (BITS - 1 - place));
    const plain = [
      first,
      ...primitivePolynomials(dimensions - 1).map((polynomial) => directionsOf(polynomial, random)),
    ];
    this.directions = plain.map((directions) => scrambled(directions, random));
    this.shifts = plain.map(() => random.below(2 ** BITS));
  }

  /** For each dimension, its direction numbers and then its shift. */
  table(): number[] {
    return this.directions.flatMap((directions, d) => [...directions, this.shifts[d]]);
  }

  /** One coordinate of point `index`, which is below 2^30. */
  at(dimension: number, index: number): number {
    return (this.bitsAt(dimension, index) + 0.5) / 2 ** BITS;
  }

  /** One coordinate of the points from `first` on, stretched to lie between `lower` and `upper`. */
  fill(dimension: number, first: number, values: Float32Array | Float64Array, lower: number, upper: number): void {
    const directions = this.directions[dimension];
    const step = (upper - lower) / 2 ** BITS;
    const start = lower + step / 2;
    let bits = this.bitsAt(dimension, first) | 0;
    for (let i = 0, next = (first + 1) | 0; i < values.length; i++, next = (next + 1) | 0) {
      values[i] = start + step * bits;
      bits ^= directions[31 - Math.clz32(next & -next)];
    }
  }

  /** Points come in Gray-code order, in which each differs from the last by one direction. */
  private bitsAt(dimension: number, index: number): number {
    let bits = this.shifts[dimension];
    for (let gray = index ^ (index >> 1), place = 0; gray > 0; gray >>= 1, place++) {
      if (gray & 1) bits ^= this.directions[dimension][place];
    }
    return bits;
  }
}
