// Setup 4's loss as one would write it by hand for one core: float32, the widest vectors, fused multiply-add.
// Prints particles a second, at its fastest.
// usage: by_hand < rows
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { SWARM = 65536, TILE = 128, MAX_ROWS = 64, PASSES = 60 };
typedef struct { float slimness, thickness, inverse_eps, target; } Row;
typedef struct { float b[5][TILE], loss[TILE]; } Tile;

static Row rows[MAX_ROWS];
static Tile tiles[SWARM / TILE] __attribute__((aligned(64)));

// 2^x for x up to 0. Below 2^-64 it adds nothing to the loss.
static inline float decay(float x) {
  union { float real; int32_t bits; } whole, power;
  x = x > -64.f ? x : -64.f;
  whole.real = x + 0x1.8p23f;
  const float r = x - (whole.real - 0x1.8p23f);
  power.real = ((((0.00132647f * r + 0.00967151f) * r + 0.05550734f) * r + 0.24022242f) * r + 0.69314698f) * r + 1.f;
  power.bits += (uint32_t)whole.bits << 23;
  return power.real;
}

static void score(Tile *tile, int count) {
  for (int i = 0; i < TILE; i++) tile->loss[i] = 0;
  for (int at = 0; at < count; at++) {
    const Row row = rows[at];
    for (int i = 0; i < TILE; i++) {
      float radius = row.slimness + tile->b[0][i];
      radius += tile->b[1][i] * decay(tile->b[2][i] * row.thickness);
      radius += tile->b[4][i] * decay(tile->b[3][i] * row.inverse_eps);
      tile->loss[i] += fabsf(row.target / radius - 1.f);
    }
  }
}

int main(void) {
  int count = 0;
  for (Row r; count < MAX_ROWS && scanf("%f %f %f %f", &r.slimness, &r.thickness, &r.inverse_eps, &r.target) == 4;) {
    rows[count++] = (Row){r.slimness, r.thickness * M_LOG2E, r.inverse_eps * M_LOG2E, r.target};
  }
  const float widths[] = {1, 2000, 20, 20, 2000};
  for (int i = 0; i < 5 * SWARM; i++) tiles[i / 5 / TILE].b[i % 5][i / 5 % TILE] = widths[i % 5] * rand() / RAND_MAX;
  double best = 0, total = 0;
  for (int pass = 0; pass < PASSES; pass++) {
    struct timespec from, to;
    clock_gettime(CLOCK_MONOTONIC, &from);
    for (int at = 0; at < SWARM / TILE; at++) score(&tiles[at], count);
    clock_gettime(CLOCK_MONOTONIC, &to);
    best = fmax(best, SWARM / (to.tv_sec - from.tv_sec + (to.tv_nsec - from.tv_nsec) / 1e9));
    total += tiles[pass].loss[pass];
  }
  printf("%f\n", isfinite(total) ? best : 0);
}
