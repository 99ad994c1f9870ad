// Normal numbers by the ziggurat method of Marsaglia and Tsang (J. Stat. Softw. 5(8), 2000). The density is covered by
// layers of equal area. Nearly every draw falls in the part of its layer that lies wholly under the curve, and costs one
// random word. `Random.normal` is several times slower, and stays for the seeds that depend on it.
import type { Random } from './random.js';

const LAYER_BITS = 7;
const LAYERS = 2 ** LAYER_BITS;
/** The paper's r, where the tail begins, and v, the area of a layer. */
const TAIL_START = 3.442619855899;
const LAYER_AREA = 9.91256303526217e-3;

const density = (x: number): number => Math.exp(-(x * x) / 2);

/** The half-width of each layer from the lowest up, and last 0. The lowest is as wide as if its tail were a rectangle. */
const WIDTHS = new Float64Array(LAYERS + 1);
WIDTHS[0] = LAYER_AREA / density(TAIL_START);
WIDTHS[1] = TAIL_START;
for (let layer = 2; layer < LAYERS; layer++) {
  const below = WIDTHS[layer - 1];
  WIDTHS[layer] = Math.sqrt(-2 * Math.log(LAYER_AREA / below + density(below)));
}

function fromTail(random: Random): number {
  for (;;) {
    const excess = -Math.log(1 - random.uniform()) / TAIL_START;
    if (-2 * Math.log(1 - random.uniform()) > excess * excess) return TAIL_START + excess;
  }
}

/** For a draw at the edge of its layer. */
function fromEdge(random: Random, layer: number, x: number): number {
  if (layer === 0) return Math.sign(x) * fromTail(random);
  const bottom = density(WIDTHS[layer]);
  const height = bottom + random.uniform() * (density(WIDTHS[layer + 1]) - bottom);
  return height < density(x) ? x : quickNormal(random);
}

export const quickNormal = (random: Random): number => normalFrom(random.word(), random);

/** From a word that has been drawn. `random` gives more in the few cases that need them. */
export function normalFrom(word: number, random: Random): number {
  // The top bits choose the layer, and the rest are a signed share of its width.
  const layer = word >>> (32 - LAYER_BITS);
  const x = (word << LAYER_BITS) * 2 ** -31 * WIDTHS[layer];
  // The plus sign tells the compiler that both branches give a number, which it then need not allocate.
  return Math.abs(x) < WIDTHS[layer + 1] ? x : +fromEdge(random, layer, x);
}
