// `--method ga`: a binary genetic algorithm, after D. E. Goldberg, "Genetic Algorithms in Search, Optimization and
// Machine Learning", 1989. It has tournaments of two, one-point crossover, a flip of one bit a chromosome, and one elite.

import { clamp } from '../../../numerics/clamp.js';
import type { Run, Search } from '../../method.js';
import type { Objective } from '../../objective.js';
import { beatsAt, copyScore, createScores, leaderOf, type Scores } from '../../scores.js';
import type { Proposal, Setting, Strategy } from '../proposal.js';
import { generationLimits, startStrategy } from '../strategy.js';

/** More bits resolve a range more finely, and take longer to settle. */
const GENE_BITS = 20;
/** The share of children that have two parents. */
const CROSSOVER_RATE = 0.9;

export interface GeneticState {
  /** One chromosome after another, with a gene for each dimension. */
  readonly genes: Int32Array;
  readonly scores: Scores;
  /** False until the first population has been scored. */
  isStarted: boolean;
}

/** A gene is in Gray's code, so that neighbouring values differ in one bit. */
function shareOfRange(gene: number): number {
  let value = gene;
  for (let shift = 1; shift < GENE_BITS; shift *= 2) value ^= value >> shift;
  return value / (2 ** GENE_BITS - 1);
}

class Genetic implements Strategy<GeneticState> {
  readonly state: GeneticState;
  private readonly n: number;
  private readonly children: Int32Array;
  private readonly points: Float64Array;

  constructor(
    private readonly setting: Setting<GeneticState>,
    private readonly size: number,
  ) {
    this.n = setting.box.lower.length;
    const length = size * this.n;
    this.state = setting.saved ?? { genes: new Int32Array(length), scores: createScores(size), isStarted: false };
    this.children = new Int32Array(length);
    this.points = new Float64Array(length);
  }

  ask(): Proposal {
    const { n, children, points } = this;
    const { box, random } = this.setting;
    if (this.state.isStarted) {
      for (let child = 0; child < this.size; child++) this.breed(child);
      this.mutate();
    } else {
      for (let at = 0; at < children.length; at++) children[at] = random.below(2 ** GENE_BITS);
    }
    for (let at = 0; at < points.length; at++) {
      const d = at % n;
      points[at] = box.lower[d] + (box.upper[d] - box.lower[d]) * shareOfRange(children[at]);
    }
    return { points, count: this.size, isPopulation: true };
  }

  /** The children replace their parents, but the best parent takes the place of a worse child. */
  tell(scores: Scores): void {
    const { state, size, n, children } = this;
    const elite = leaderOf(state.scores, size);
    let worst = 0;
    for (let child = 1; child < size; child++) if (beatsAt(scores, worst, scores, child)) worst = child;
    const keepsElite = state.isStarted && beatsAt(state.scores, elite, scores, worst);
    if (keepsElite) {
      children.set(state.genes.subarray(elite * n, (elite + 1) * n), worst * n);
      copyScore(state.scores, elite, state.scores, worst);
    }
    for (let child = 0; child < size; child++) {
      if (!(keepsElite && child === worst)) copyScore(scores, child, state.scores, child);
    }
    state.genes.set(children);
    state.isStarted = true;
  }

  private tournament(): number {
    const { scores } = this.state;
    const first = this.setting.random.below(this.size);
    const second = this.setting.random.below(this.size);
    return beatsAt(scores, second, scores, first) ? second : first;
  }

  /** The child has its mother's bits up to the cut, and its father's from there on. */
  private breed(child: number): void {
    const { n, children } = this;
    const { genes } = this.state;
    const { random } = this.setting;
    const mother = this.tournament();
    const father = this.tournament();
    const bits = n * GENE_BITS;
    const cut = random.uniform() < CROSSOVER_RATE ? random.below(bits) : bits;
    for (let d = 0; d < n; d++) {
      const paternal = 2 ** clamp((d + 1) * GENE_BITS - cut, 0, GENE_BITS) - 1;
      children[child * n + d] = (genes[mother * n + d] & ~paternal) | (genes[father * n + d] & paternal);
    }
  }

  /** The distance from one flip to the next is geometric, which saves a random number for every bit. */
  private mutate(): void {
    const bits = this.n * GENE_BITS;
    const gap = (): number => 1 + Math.floor(Math.log(1 - this.setting.random.uniform()) / Math.log(1 - 1 / bits));
    for (let bit = gap() - 1; bit < this.size * bits; bit += gap()) {
      this.children[Math.floor(bit / GENE_BITS)] ^= 1 << (bit % GENE_BITS);
    }
  }
}

export const start = (objective: Objective, search: Search): Promise<Run> =>
  startStrategy<GeneticState>(objective, search, {
    ...generationLimits(search),
    create: (setting) => new Genetic(setting, search.settings.swarm),
  });
