// The instructions of WebAssembly that the kernels use, by their names in the specification's text format.

// biome-ignore format: a table
export const SCALAR_OPCODES = {
  loop: 0x03, if: 0x04, end: 0x0b, br_if: 0x0d, call: 0x10, select: 0x1b,
  'local.get': 0x20, 'local.set': 0x21,
  'i32.load': 0x28, 'f32.load': 0x2a, 'f64.load': 0x2b,
  'i32.store': 0x36, 'f32.store': 0x38, 'f64.store': 0x39,
  'i32.const': 0x41, 'f32.const': 0x43,
  'i32.eq': 0x46, 'i32.lt_u': 0x49, 'f32.lt': 0x5d, 'f64.lt': 0x63,
  'i32.popcnt': 0x69, 'i32.add': 0x6a, 'i32.sub': 0x6b, 'i32.mul': 0x6c,
  'i32.and': 0x71, 'i32.shl': 0x74, 'i32.shr_u': 0x76,
} as const;

/** Each of these opcodes follows this byte. */
export const VECTOR_PREFIX = 0xfd;

// biome-ignore format: a table
export const VECTOR_OPCODES = {
  'v128.load': 0x00, 'v128.load32_splat': 0x09, 'v128.load64_splat': 0x0a, 'v128.store': 0x0b, 'v128.const': 0x0c,
  'v128.and': 0x4e, 'v128.or': 0x50, 'v128.xor': 0x51, 'v128.bitselect': 0x52,
  'i8x16.swizzle': 0x0e, 'i8x16.splat': 0x0f,
  'i32x4.splat': 0x11, 'i32x4.extract_lane': 0x1b, 'i32x4.bitmask': 0xa4,
  'i32x4.shl': 0xab, 'i32x4.shr_s': 0xac, 'i32x4.shr_u': 0xad, 'i32x4.add': 0xae, 'i32x4.sub': 0xb1, 'i32x4.mul': 0xb5,
  'i64x2.shl': 0xcb, 'i64x2.shr_u': 0xcd, 'i64x2.add': 0xce, 'i64x2.sub': 0xd1,
  'f32x4.splat': 0x13, 'f32x4.eq': 0x41, 'f32x4.lt': 0x43, 'f32x4.convert_i32x4_s': 0xfa,
  'f32x4.abs': 0xe0, 'f32x4.neg': 0xe1, 'f32x4.sqrt': 0xe3,
  'f32x4.add': 0xe4, 'f32x4.sub': 0xe5, 'f32x4.mul': 0xe6, 'f32x4.div': 0xe7, 'f32x4.pmin': 0xea, 'f32x4.pmax': 0xeb,
  'f64x2.splat': 0x14, 'f64x2.eq': 0x47, 'f64x2.lt': 0x49,
  'f64x2.abs': 0xec, 'f64x2.neg': 0xed, 'f64x2.sqrt': 0xef,
  'f64x2.add': 0xf0, 'f64x2.sub': 0xf1, 'f64x2.mul': 0xf2, 'f64x2.div': 0xf3, 'f64x2.pmin': 0xf6, 'f64x2.pmax': 0xf7,
} as const;

export type Instruction = keyof typeof SCALAR_OPCODES | keyof typeof VECTOR_OPCODES;

export const VALUE_TYPES = { i32: 0x7f, f32: 0x7d, f64: 0x7c, v128: 0x7b } as const;
export type ValueType = keyof typeof VALUE_TYPES;
