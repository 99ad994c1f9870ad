// SHADE, after R. Tanabe and A. Fukunaga, "Success-history based parameter adaptation for differential evolution", CEC 2013.
//
// Each member x makes a trial u. The mutant is x + F·(x_pbest − x) + F·(x_r1 − x_r2), where x_pbest is one of the best
// members, and x_r2 may come from an archive of beaten ones. The trial takes each coordinate from the mutant with the
// probability CR, and replaces x unless it is worse. F and CR are drawn around the values that have succeeded lately.

import { clamp } from '../../../numerics/clamp.js';
import type { Random } from '../../../numerics/sampling/random.js';
import { beatsAt, copyScore, createScores, type Scores, sortByScore } from '../../scores.js';
import { type Proposal, type Setting, type Strategy, uniformPoints } from '../proposal.js';

/** The paper's p is drawn up to this share of the population. Less is greedier. */
const LARGEST_P = 0.2;
/** The scale of the Cauchy distribution of F, and the deviation of CR. */
const SPREAD = 0.1;
/** The paper's H, for a population of at least that size. A longer memory adapts more slowly. */
const MEMORY_SIZE = 100;
const FIRST_MEMORY = 0.5;
/** The weight of a success whose gain has no size. A step out of an undefined or infeasible region would outweigh all others. */
const NOMINAL_GAIN = 1e-100;
/** The crossover takes this many random bits for a coordinate, so one word decides three. */
const CROSSOVER_BITS = 10;
const CROSSOVER_LEVELS = 2 ** CROSSOVER_BITS;
const COORDINATES_PER_WORD = 3;

export interface ShadeState {
  /** The population, and after it the archive, one point after another. */
  readonly members: Float64Array;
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
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;
  /** For each member: its trial, and the F and CR that made it. */
  private readonly trials: Float64Array;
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
    this.lower = Float64Array.from(box.lower);
    this.upper = Float64Array.from(box.upper);
    this.trials = new Float64Array(size * box.lower.length);
    this.F = new Float64Array(size);
    this.CR = new Float64Array(size);
    this.order = new Int32Array(size).map((_, member) => member);
  }

  ask(): Proposal {
    const { state, trials, size } = this;
    if (state.isStarted) {
      sortByScore(state.scores, this.order);
      trials.set(state.members.subarray(0, trials.length));
      for (let i = 0; i < size; i++) {
        this.drawParameters(i);
        this.makeTrial(i);
      }
    } else {
      trials.set(uniformPoints(this.setting.box, size, this.random));
    }
    return { points: trials, count: size, isPopulation: true };
  }

  tell(scores: Scores): void {
    const { state, trials } = this;
    const n = this.lower.length;
    if (state.isStarted) this.learnFrom(scores);
    for (let i = 0; i < this.size; i++) {
      if (state.isStarted && beatsAt(state.scores, i, scores, i)) continue;
      for (let at = i * n; at < (i + 1) * n; at++) state.members[at] = trials[at];
      copyScore(scores, i, state.scores, i);
    }
    state.isStarted = true;
  }

  private drawParameters(i: number): void {
    const { random } = this;
    const { memoryOfF, memoryOfCR } = this.state;
    const r = random.below(memoryOfF.length);
    this.CR[i] = clamp(memoryOfCR[r] + SPREAD * random.normal(), 0, 1);
    do {
      const cauchy = Math.tan(Math.PI * (random.uniform() - 0.5));
      this.F[i] = Math.min(1, memoryOfF[r] + SPREAD * cauchy);
    } while (!(this.F[i] > 0));
  }

  /** The trial starts as a copy of its member. */
  private makeTrial(i: number): void {
    const { random, size, trials, lower, upper } = this;
    const { members, archived } = this.state;
    const n = lower.length;
    const F = this.F[i];
    const amongBest = 2 + Math.floor(random.uniform() * Math.max(0, LARGEST_P * size - 1));
    const pbest = this.order[random.below(amongBest)];
    const r1 = (i + 1 + random.below(size - 1)) % size;
    let r2 = i;
    while (r2 === i || r2 === r1) r2 = random.below(size + archived);
    const jRand = random.below(n);

    const threshold = Math.round(CROSSOVER_LEVELS * this.CR[i]);
    let bits = 0;
    for (let j = 0; j < n; j++) {
      // The lowest bits of a word are the generator's weakest.
      bits = j % COORDINATES_PER_WORD === 0 ? random.word() >>> 2 : bits >>> CROSSOVER_BITS;
      if (bits % CROSSOVER_LEVELS >= threshold && j !== jRand) continue;
      const x = members[i * n + j];
      const mutant = x + F * (members[pbest * n + j] - x + members[r1 * n + j] - members[r2 * n + j]);
      // A mutant outside the box goes half of the way to the wall.
      if (mutant < lower[j]) trials[i * n + j] = (lower[j] + x) / 2;
      else if (mutant > upper[j]) trials[i * n + j] = (upper[j] + x) / 2;
      else trials[i * n + j] = mutant;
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
    const { state, size } = this;
    const { members } = state;
    const n = this.lower.length;
    const place = size + (state.archived < size ? state.archived++ : this.random.below(size));
    for (let j = 0; j < n; j++) members[place * n + j] = members[i * n + j];
  }
}
