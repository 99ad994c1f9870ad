import type { Code, Value } from '../language/language.js';
import * as v from '../language/language.js';
import { MAX_TILE } from './layout.js';

/** The vector twin of src/numerics/sampling/random.ts: one xoshiro128+ stream a lane. */
export type Streams = readonly [Value, Value, Value, Value];

export const GOLDEN_RATIO = 0x9e3779b9;

export function scramble(code: Code, word: Value): Value {
  const hash = code.let('state', word);
  code.set(hash, v.mul(v.xor(hash, v.shr(hash, 16)), 0x85ebca6b));
  code.set(hash, v.mul(v.xor(hash, v.shr(hash, 13)), 0xc2b2ae35));
  code.set(hash, v.xor(hash, v.shr(hash, 16)));
  return hash;
}

const fourWords = (make: (word: number) => Value): Streams => [make(0), make(1), make(2), make(3)];

export function seedStreams(code: Code, key: (word: number) => Value, particles: Value): Streams {
  const offset = code.let('offset', v.mul(particles, GOLDEN_RATIO));
  return fourWords((word) => scramble(code, v.add(v.splat(key(word)), offset)));
}

export function loadStreams(code: Code, address: Value, stride: Value): Streams {
  for (const word of [0, 1, 2, 3]) code.prefetch(v.at(v.add(address, v.mul(stride, word)), MAX_TILE));
  return fourWords((word) => code.let('state', v.load('ints', v.add(address, v.mul(stride, word)))));
}

export function storeStreams(code: Code, streams: Streams, address: Value, stride: Value): void {
  for (const [word, state] of streams.entries()) code.store(v.add(address, v.mul(stride, word)), state);
}

export function uniform(code: Code, [s0, s1, s2, s3]: Streams): Value {
  const result = code.let('random', v.mul(v.toFloats(v.shr(v.add(s0, s3), 8)), 2 ** -24));
  const shifted = code.let('shifted', v.shl(s1, 9));
  code.set(s2, v.xor(s2, s0));
  code.set(s3, v.xor(s3, s1));
  code.set(s1, v.xor(s1, s2));
  code.set(s0, v.xor(s0, s3));
  code.set(s2, v.xor(s2, shifted));
  code.set(s3, v.or(v.shl(s3, 11), v.shr(s3, 21)));
  return result;
}
