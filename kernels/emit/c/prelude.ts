import { packedTrueLanes } from '../true-lanes.js';

const TRUE_LANES = Array.from({ length: 256 }, (_, mask) => {
  const entry = `0x${packedTrueLanes(mask, 4).toString(16)},`;
  return mask % 8 === 0 ? `${mask > 0 ? '\n' : ''}  ${entry}` : ` ${entry}`;
}).join('');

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
typedef float single __attribute__((may_alias));
typedef unsigned word __attribute__((may_alias));
static const word LANE_INDICES[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

static inline floats splat_floats(float x) { return x - (floats){0}; }
static inline ints splat_ints(unsigned x) { return x + (ints){0}; }
static inline floats blend(ints mask, floats yes, floats no) { return (floats)((mask & (ints)yes) | (~mask & (ints)no)); }
static inline floats absolute(floats x) { return (floats)((ints)x & 0x7fffffffu); }
static inline unsigned sum_lanes(ints x) {
  unsigned sum = 0;
  for (int i = 0; i < LANES; i++) sum += x[i];
  return sum;
}
#if defined(__AVX2__)
static inline floats minimum(floats a, floats b) { floats r; __asm__("vminps %2, %1, %0" : "=v"(r) : "v"(b), "v"(a)); return r; }
static inline floats maximum(floats a, floats b) { floats r; __asm__("vmaxps %2, %1, %0" : "=v"(r) : "v"(b), "v"(a)); return r; }
static inline floats root(floats a) { floats r; __asm__("vsqrtps %1, %0" : "=v"(r) : "v"(a)); return r; }
#else
static inline floats minimum(floats a, floats b) { return blend((ints)(b < a), b, a); }
static inline floats maximum(floats a, floats b) { return blend((ints)(a < b), b, a); }
static inline floats root(floats a) {
  for (int i = 0; i < LANES; i++) a[i] = __builtin_sqrtf(a[i]);
  return a;
}
#endif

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
