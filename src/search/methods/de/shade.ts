// SHADE, after R. Tanabe and A. Fukunaga, "Success-history based parameter adaptation for differential evolution", CEC 2013.
//
// Each member x makes a trial u. The mutant is x + F·(x_pbest − x) + F·(x_r1 − x_r2), where x_pbest is one of the best
// members, and x_r2 may come from an archive of beaten ones. The trial takes each coordinate from the mutant with the
// probability CR, and replaces x unless it is worse. F and CR are drawn around the values that have succeeded lately.

import { CHOICES, CROSSOVER_UPDATE, RATES } from '../../../../kernels/routines/crossover.js';
import { clamp } from '../../../numerics/clamp.js';
import { belowFrom, type Random } from '../../../numerics/sampling/random.js';
import { normalFrom, quickNormal } from '../../../numerics/sampling/ziggurat.js';
import { beatsAt, copyScore, createScores, type Scores, sortBestFirst } from '../../scores.js';
import { type Proposal, type Setting, type Strategy, uniformPoints } from '../proposal.js';
import { makeTrial, makeTrialsIn, type TrialArrays, thresholdOf, trialArrays } from './trials.js';

/** The paper's p is drawn up to this share of the population. Less is greedier. */
const LARGEST_P = 0.2;
/** The scale of the Cauchy distribution of F, and the deviation of CR. */
const SPREAD = 0.1;
/** The paper's H, for a population of at least that size. A longer memory adapts more slowly. */
const MEMORY_SIZE = 100;
const FIRST_MEMORY = 0.5;
/** The weight of a success whose gain has no size. A step out of an undefined or infeasible region would outweigh all others. */
const NOMINAL_GAIN = 1e-100;
/** The random words that each member gets in a generation, by what they decide. */
// biome-ignore format: a table
const DRAWS = { memory: 0, CR: 1, F: 2, divisorOfF: 3, p: 4, pbest: 5, r1: 6, r2: 7, jRand: 8, key: 9, length: 10 } as const;

export interface ShadeState {
  /** The population, and after it the archive, one point after another. */
  members: Float64Array;
  /** Of the population. */
  readonly scores: Scores;
  /** The memories M_F and M_CR, and the place k that is written next. */
  readonly memoryOfF: Float64Array;
  readonly memoryOfCR: Float64Array;
  k: number;
  archived: number;
  /** False until the first population has been scored. */
  isStarted: boolean;
}

function firstState(size: number, dimensions: number): ShadeState {
  const memory = (): Float64Array => new Float64Array(Math.min(size, MEMORY_SIZE)).fill(FIRST_MEMORY);
  return {
    members: new Float64Array(2 * size * dimensions),
    scores: createScores(size),
    memoryOfF: memory(),
    memoryOfCR: memory(),
    k: 0,
    archived: 0,
    isStarted: false,
  };
}

/** For a few dozen numbers, `set` on a view takes longer. */
function copyPoint(from: Float64Array, fromAt: number, to: Float64Array, toAt: number, n: number): void {
  for (let j = 0; j < n; j++) to[toAt + j] = from[fromAt + j];
}

export class Shade implements Strategy<ShadeState> {
  readonly state: ShadeState;
  private readonly random: Random;
  private readonly n: number;
  private arrays: TrialArrays;
  /** Whether `arrays` lie in the back end's memory. */
  private isInKernel = false;
  /** For each member: the F and CR that make its trial. */
  private readonly F: Float64Array;
  private readonly CR: Float64Array;
  /** The members, with those that can be x_pbest first and in order. */
  private readonly order: Int32Array;
  private readonly words: Int32Array;

  constructor(
    private readonly setting: Setting<ShadeState>,
    private readonly size: number,
  ) {
    const { box, random, saved } = setting;
    this.state = saved ?? firstState(size, box.lower.length);
    this.random = random;
    this.n = box.lower.length;
    this.arrays = trialArrays(box, this.state.members);
    this.state.members = this.arrays.members;
    this.F = new Float64Array(size);
    this.CR = new Float64Array(size);
    this.order = new Int32Array(size).map((_, member) => member);
    this.words = new Int32Array(size * DRAWS.length);
  }

  ask(): Proposal {
    const { size, setting } = this;
    const { box, kernel } = setting;
    if (!this.state.isStarted) {
      this.arrays.trials.set(uniformPoints(box, size, this.random));
    } else if (kernel && this.isInKernel) {
      this.drawGeneration();
      const { arrays } = this;
      return {
        points: arrays.trials,
        count: size,
        isPopulation: true,
        write: (batch) => makeTrialsIn(kernel, arrays, batch, size),
      };
    } else {
      this.drawGeneration();
      for (let i = 0; i < size; i++) makeTrial(this.arrays, i);
    }
    return { points: this.arrays.trials, count: size, isPopulation: true };
  }

  tell(scores: Scores): void {
    const { state, n } = this;
    const { members, trials } = this.arrays;
    if (state.isStarted) this.learnFrom(scores);
    for (let i = 0; i < this.size; i++) {
      if (state.isStarted && beatsAt(state.scores, i, scores, i)) continue;
      copyPoint(trials, i * n, members, i * n, n);
      copyScore(scores, i, state.scores, i);
    }
    state.isStarted = true;
    this.moveToKernel();
  }

  /** Making a batch empties the back end's memory, so the arrays move there only once one has been scored. */
  private moveToKernel(): void {
    const { box, kernel } = this.setting;
    if (this.isInKernel || kernel?.update !== CROSSOVER_UPDATE) return;
    this.arrays = trialArrays(box, this.arrays.members, kernel.memory);
    this.state.members = this.arrays.members;
    this.isInKernel = true;
  }

  private drawGeneration(): void {
    sortBestFirst(this.state.scores, this.order, 2 + Math.floor(LARGEST_P * this.size));
    this.random.fill(this.words);
    this.drawRates();
    this.drawChoices();
  }

  private drawRates(): void {
    const { random, words, size } = this;
    const { memoryOfF, memoryOfCR } = this.state;
    const { rates } = this.arrays;
    for (let i = 0; i < size; i++) {
      const drawn = i * DRAWS.length;
      const r = belowFrom(words[drawn + DRAWS.memory], memoryOfF.length);
      const CR = clamp(memoryOfCR[r] + SPREAD * normalFrom(words[drawn + DRAWS.CR], random), 0, 1);
      // The ratio of two normal numbers has Cauchy's distribution.
      const cauchy = normalFrom(words[drawn + DRAWS.F], random) / normalFrom(words[drawn + DRAWS.divisorOfF], random);
      let F = memoryOfF[r] + SPREAD * cauchy;
      while (!(F > 0)) F = memoryOfF[r] + (SPREAD * quickNormal(random)) / quickNormal(random);
      this.F[i] = Math.min(1, F);
      this.CR[i] = CR;
      rates[i * RATES.length + RATES.F] = this.F[i];
      rates[i * RATES.length + RATES.threshold] = thresholdOf(CR);
    }
  }

  private drawChoices(): void {
    const { words, size, order, n } = this;
    const { choices } = this.arrays;
    const donors = size + this.state.archived;
    const spreadOfBest = Math.max(0, LARGEST_P * size - 1);
    for (let i = 0; i < size; i++) {
      const drawn = i * DRAWS.length;
      const amongBest = 2 + belowFrom(words[drawn + DRAWS.p], spreadOfBest);
      // Each is drawn from a shorter range, and steps over the members that it may not be.
      let r1 = belowFrom(words[drawn + DRAWS.r1], size - 1);
      r1 += Number(r1 >= i);
      let r2 = belowFrom(words[drawn + DRAWS.r2], donors - 2);
      r2 += Number(r2 >= Math.min(i, r1));
      r2 += Number(r2 >= Math.max(i, r1));
      const at = i * CHOICES.length;
      choices[at + CHOICES.pbest] = order[belowFrom(words[drawn + DRAWS.pbest], amongBest)];
      choices[at + CHOICES.r1] = r1;
      choices[at + CHOICES.r2] = r2;
      choices[at + CHOICES.jRand] = belowFrom(words[drawn + DRAWS.jRand], n);
      choices[at + CHOICES.key] = words[drawn + DRAWS.key];
    }
  }

  /** Archives the beaten members, and remembers the weighted mean of their trials' CR and the Lehmer mean of their F. */
  private learnFrom(scores: Scores): void {
    const { state, F, CR } = this;
    let sumOfWeights = 0;
    let sumOfCR = 0;
    let sumOfF = 0;
    let sumOfSquaredF = 0;
    for (let i = 0; i < this.size; i++) {
      if (!beatsAt(scores, i, state.scores, i)) continue;
      const before = state.scores.losses[i];
      const weight = before < Infinity ? before - scores.losses[i] : NOMINAL_GAIN;
      sumOfWeights += weight;
      sumOfCR += weight * CR[i];
      sumOfF += weight * F[i];
      sumOfSquaredF += weight * F[i] * F[i];
      this.archive(i);
    }
    if (!(sumOfF > 0 && sumOfWeights < Infinity)) return;
    state.memoryOfCR[state.k] = sumOfCR / sumOfWeights;
    state.memoryOfF[state.k] = sumOfSquaredF / sumOfF;
    state.k = (state.k + 1) % state.memoryOfF.length;
  }

  private archive(i: number): void {
    const { state, size, n } = this;
    const place = size + (state.archived < size ? state.archived++ : this.random.below(size));
    state.members.copyWithin(place * n, i * n, (i + 1) * n);
  }
}
