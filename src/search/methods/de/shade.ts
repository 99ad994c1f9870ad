// SHADE, after R. Tanabe and A. Fukunaga, "Success-history based parameter adaptation for differential evolution", CEC 2013.
//
// Each member x makes a trial u. The mutant is x + F·(x_pbest − x) + F·(x_r1 − x_r2), where x_pbest is one of the best
// members, and x_r2 may come from an archive of beaten ones. The trial takes each coordinate from the mutant with the
// probability CR, and replaces x unless it is worse. F and CR are drawn around the values that have succeeded lately.

import { CHOICES, CROSSOVER_UPDATE, RATES } from '../../../../kernels/routines/crossover.js';
import { clamp } from '../../../numerics/clamp.js';
import type { Random } from '../../../numerics/sampling/random.js';
import { quickNormal } from '../../../numerics/sampling/ziggurat.js';
import { beatsAt, copyScore, createScores, type Scores, sortByScore } from '../../scores.js';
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
  /** The members, the best first. */
  private readonly order: Int32Array;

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
      for (let at = i * n; at < (i + 1) * n; at++) members[at] = trials[at];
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
    sortByScore(this.state.scores, this.order);
    for (let i = 0; i < this.size; i++) {
      this.drawRates(i);
      this.drawChoices(i);
    }
  }

  private drawRates(i: number): void {
    const { random } = this;
    const { memoryOfF, memoryOfCR } = this.state;
    const r = random.below(memoryOfF.length);
    const CR = clamp(memoryOfCR[r] + SPREAD * quickNormal(random), 0, 1);
    let F = 0;
    // The ratio of two normal numbers has Cauchy's distribution.
    while (!(F > 0)) F = Math.min(1, memoryOfF[r] + (SPREAD * quickNormal(random)) / quickNormal(random));
    this.F[i] = F;
    this.CR[i] = CR;
    this.arrays.rates[i * RATES.length + RATES.F] = F;
    this.arrays.rates[i * RATES.length + RATES.threshold] = thresholdOf(CR);
  }

  private drawChoices(i: number): void {
    const { random, size } = this;
    const { choices } = this.arrays;
    const amongBest = 2 + Math.floor(random.uniform() * Math.max(0, LARGEST_P * size - 1));
    const other = random.below(size - 1);
    const r1 = other < i ? other : other + 1;
    let r2 = i;
    while (r2 === i || r2 === r1) r2 = random.below(size + this.state.archived);
    const at = i * CHOICES.length;
    choices[at + CHOICES.pbest] = this.order[random.below(amongBest)];
    choices[at + CHOICES.r1] = r1;
    choices[at + CHOICES.r2] = r2;
    choices[at + CHOICES.jRand] = random.below(this.n);
    choices[at + CHOICES.key] = random.word();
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
    const { members } = state;
    const place = size + (state.archived < size ? state.archived++ : this.random.below(size));
    for (let j = 0; j < n; j++) members[place * n + j] = members[i * n + j];
  }
}
