// `--method ga`: a binary genetic algorithm, after D. E. Goldberg, "Genetic Algorithms in Search, Optimization and
// Machine Learning", 1989. It has tournaments of two, one-point crossover, a flip of one bit a chromosome, and one elite.

import type { Box } from '../../../../kernels/graph/program.js';
import type { Random } from '../../../numerics/sampling/random.js';
import { clamp } from '../../axes.js';
import type { Search, Steps } from '../../method.js';
import type { Objective } from '../../objective.js';
import type { Proposal, Strategy } from '../strategy.js';
import { generationSteps } from '../strategy.js';

/** In Gray's code, so that neighbouring values differ in one bit. */
const GENE_BITS = 20;
const CROSSOVER = 0.9;

function decoded(gene: number): number {
  let value = gene;
  for (let shift = 1; shift < GENE_BITS; shift *= 2) value ^= value >> shift;
  return value / (2 ** GENE_BITS - 1);
}

class Genetic implements Strategy {
  readonly state: { genes: Int32Array; losses: Float64Array; isStarted: boolean };
  private readonly children: Int32Array;
  private readonly points: Float64Array;

  constructor(
    private readonly box: Box,
    private readonly size: number,
    private readonly random: Random,
  ) {
    const length = size * box.lower.length;
    this.state = { genes: new Int32Array(length), losses: new Float64Array(size), isStarted: false };
    [this.children, this.points] = [new Int32Array(length), new Float64Array(length)];
  }

  ask(): Proposal {
    const { children, points, random, size } = this;
    const { lower, upper } = this.box;
    const n = lower.length;
    if (this.state.isStarted) this.breed(n);
    else for (let at = 0; at < children.length; at++) children[at] = random.below(2 ** GENE_BITS);
    for (let at = 0; at < points.length; at++)
      points[at] = lower[at % n] + (upper[at % n] - lower[at % n]) * decoded(children[at]);
    return { points, count: size, isPopulation: true };
  }

  tell(scored: Float64Array): void {
    const { state, size } = this;
    const { genes, losses } = state;
    const n = this.box.lower.length;
    let [elite, worst] = [0, 0];
    for (let i = 1; i < size; i++) {
      if (losses[i] < losses[elite]) elite = i;
      if (scored[i] > scored[worst]) worst = i;
    }
    const eliteLoss = losses[elite];
    losses.set(scored.subarray(0, size));
    if (state.isStarted && eliteLoss < losses[worst]) {
      this.children.set(genes.subarray(elite * n, (elite + 1) * n), worst * n);
      losses[worst] = eliteLoss;
    }
    genes.set(this.children);
    state.isStarted = true;
  }

  private breed(n: number): void {
    const { children, random, size } = this;
    const { genes, losses } = this.state;
    const bits = n * GENE_BITS;
    const winner = (): number => {
      const [a, b] = [random.below(size), random.below(size)];
      return n * (losses[b] < losses[a] ? b : a);
    };
    for (let child = 0; child < size; child++) {
      const [mother, father] = [winner(), winner()];
      const cut = random.uniform() < CROSSOVER ? random.below(bits) : bits;
      for (let d = 0; d < n; d++) {
        const paternal = 2 ** clamp((d + 1) * GENE_BITS - cut, 0, GENE_BITS) - 1;
        children[child * n + d] = (genes[mother + d] & ~paternal) | (genes[father + d] & paternal);
      }
    }
    // The distance from one flip to the next is geometric, which saves a random number for every bit.
    const gap = (): number => 1 + Math.floor(Math.log(1 - random.uniform()) / Math.log(1 - 1 / bits));
    for (let bit = gap() - 1; bit < size * bits; bit += gap())
      children[Math.floor(bit / GENE_BITS)] ^= 1 << (bit % GENE_BITS);
  }
}

export const steps = (objective: Objective, search: Search): Steps =>
  generationSteps(objective, search, (box, random) => new Genetic(box, search.settings.swarm, random));
