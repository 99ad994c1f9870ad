// The types and functions on which the generated C stands.

import { packedTrueLanes } from '../true-lanes.js';

const TRUE_LANES = Array.from({ length: 256 }, (_, mask) => {
  const entry = `0x${packedTrueLanes(mask, 4).toString(16)},`;
  return mask % 8 === 0 ? `${mask > 0 ? '\n' : ''}  ${entry}` : ` ${entry}`;
}).join('');

/** What C calls the parts of one precision. */
interface Spelling {
  readonly vector: string;
  readonly scalar: string;
  readonly mask: string;
  readonly maskLane: string;
  /** Ends the name of an AVX instruction. */
  readonly packed: string;
  readonly sqrt: string;
}

const FLOAT32: Spelling = {
  vector: 'floats',
  scalar: 'float',
  mask: 'ints',
  maskLane: 'unsigned',
  packed: 'ps',
  sqrt: '__builtin_sqrtf',
};
const FLOAT64: Spelling = {
  vector: 'doubles',
  scalar: 'double',
  mask: 'longs',
  maskLane: 'unsigned long long',
  packed: 'pd',
  sqrt: '__builtin_sqrt',
};

function floatFunctions({ vector, scalar, mask, maskLane, packed, sqrt }: Spelling): string {
  const of = (name: string): string => `static inline ${vector} ${name}_${vector}`;
  const two = `${vector} a, ${vector} b`;
  return `${of('splat')}(${scalar} x) { return x - (${vector}){0}; }
static inline ${mask} splat_${mask}(${maskLane} x) { return x + (${mask}){0}; }
${of('blend')}(${mask} mask, ${two}) { return (${vector})((mask & (${mask})a) | (~mask & (${mask})b)); }
${of('abs')}(${vector} x) { return (${vector})((${mask})x & ((${maskLane})-1 >> 1)); }
#if defined(__AVX2__)
${of('min')}(${two}) { ${vector} r; __asm__("vmin${packed} %2, %1, %0" : "=v"(r) : "v"(b), "v"(a)); return r; }
${of('max')}(${two}) { ${vector} r; __asm__("vmax${packed} %2, %1, %0" : "=v"(r) : "v"(b), "v"(a)); return r; }
${of('sqrt')}(${vector} a) { ${vector} r; __asm__("vsqrt${packed} %1, %0" : "=v"(r) : "v"(a)); return r; }
#else
${of('min')}(${two}) { return blend_${vector}((${mask})(b < a), b, a); }
${of('max')}(${two}) { return blend_${vector}((${mask})(a < b), b, a); }
${of('sqrt')}(${vector} a) {
  for (unsigned i = 0; i < sizeof a / sizeof a[0]; i++) a[i] = ${sqrt}(a[i]);
  return a;
}
#endif
`;
}

// The compiler's vector extensions give every instruction set from one text. Only what C has no operator for
// names an instruction, and each of those has a portable form with the same bits.
export const PRELUDE = `#if defined(__AVX512F__)
#define LANES 16
#elif defined(__AVX2__)
#define LANES 8
#else
#define LANES 4
#endif
#if defined(_WIN32)
#define ROUTINE __declspec(dllexport) __attribute__((noinline))
#else
#define ROUTINE __attribute__((noinline))
#endif
typedef float floats __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef unsigned ints __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef int signed_ints __attribute__((vector_size(4 * LANES)));
typedef double doubles __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef unsigned long long longs __attribute__((vector_size(4 * LANES), aligned(4), may_alias));
typedef float single __attribute__((may_alias));
typedef double real __attribute__((may_alias));
typedef unsigned word __attribute__((may_alias));
static const word LANE_INDICES[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

${floatFunctions(FLOAT32)}
${floatFunctions(FLOAT64)}
static inline unsigned sum_lanes(ints x) {
  unsigned sum = 0;
  for (int i = 0; i < LANES; i++) sum += x[i];
  return sum;
}

#if defined(__AVX512F__)
static inline word mask_bits(ints mask) { word r; __asm__("vptestmd %1, %1, %%k1; kmovw %%k1, %0" : "=r"(r) : "v"(mask) : "k1"); return r; }
#elif defined(__AVX2__)
static inline word mask_bits(ints mask) { word r; __asm__("vmovmskps %1, %0" : "=r"(r) : "x"(mask)); return r; }
#else
static inline word mask_bits(ints mask) { return (mask[0] & 1) | (mask[1] & 2) | (mask[2] & 4) | (mask[3] & 8); }
#endif
static inline word count_true(ints mask) { return __builtin_popcount(mask_bits(mask)); }
#if defined(__AVX512F__)
static inline ints true_lanes_first(ints mask) {
  ints r, lanes = *(const ints *)LANE_INDICES;
  __asm__("vptestmd %1, %1, %%k1; vpcompressd %2, %0%{%%k1%}%{z%}" : "=v"(r) : "v"(mask), "v"(lanes) : "k1");
  return r;
}
#else
/* For each mask, its true lanes as hexadecimal digits, the first one lowest. */
static const word TRUE_LANES[256] = {
${TRUE_LANES}
};
static inline ints true_lanes_first(ints mask) {
  return (splat_ints(TRUE_LANES[mask_bits(mask)]) >> (4 * *(const ints *)LANE_INDICES)) & 7;
}
#endif
#if defined(__AVX2__)
static inline floats permute(floats x, ints order) { floats r; __asm__("vpermps %1, %2, %0" : "=v"(r) : "v"(x), "v"(order)); return r; }
#else
static inline floats permute(floats x, ints order) { return (floats){x[order[0]], x[order[1]], x[order[2]], x[order[3]]}; }
#endif
`;
