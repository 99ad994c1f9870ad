// R. Tanabe and A. Fukunaga, "Success-history based parameter adaptation for differential evolution", CEC 2013:
// current-to-pbest/1 with an archive, and a memory of the step sizes and crossover rates that succeeded.

import type { Box } from '../../../../kernels/graph/program.js';
import type { Random } from '../../../numerics/sampling/random.js';
import { clamp } from '../../axes.js';
import { WORST_FEASIBLE } from '../../constraints/ranks.js';
import type { Proposal, Strategy } from '../strategy.js';
import { byLoss, uniformPoints } from '../strategy.js';

const LARGEST_ELITE = 0.2;
const SPREAD = 0.1;

export class Shade implements Strategy {
  /** `members` holds the population, and after it the archive. */
  readonly state: {
    members: Float64Array;
    losses: Float64Array;
    factors: Float64Array;
    rates: Float64Array;
    archived: number;
    slot: number;
    isStarted: boolean;
  };
  private readonly trials: Float64Array;
  private readonly factors: Float64Array;
  private readonly rates: Float64Array;
  private readonly order: Int32Array;
  private readonly lower: Float64Array;
  private readonly upper: Float64Array;

  constructor(
    private readonly box: Box,
    private readonly size: number,
    private readonly random: Random,
  ) {
    const n = box.lower.length;
    const halves = (): Float64Array => new Float64Array(Math.min(size, 100)).fill(0.5);
    const losses = new Float64Array(size);
    this.state = {
      members: new Float64Array(2 * size * n),
      losses,
      factors: halves(),
      rates: halves(),
      archived: 0,
      slot: 0,
      isStarted: false,
    };
    [this.trials, this.factors, this.rates] = [size * n, size, size].map((length) => new Float64Array(length));
    [this.lower, this.upper] = [Float64Array.from(box.lower), Float64Array.from(box.upper)];
    this.order = Int32Array.from(losses.keys());
  }

  ask(): Proposal {
    const { trials, size } = this;
    if (!this.state.isStarted) trials.set(uniformPoints(this.box, size, this.random));
    else {
      this.rank();
      trials.set(this.state.members.subarray(0, trials.length));
      for (let i = 0; i < size; i++) this.mutate(i);
    }
    return { points: trials, count: size, isPopulation: true };
  }

  tell(scored: Float64Array): void {
    const { state, trials, size, factors, rates } = this;
    const { members, losses } = state;
    const n = this.lower.length;
    let [weights, rateSum, factorSum, factorSquares] = [0, 0, 0, 0];
    for (let i = 0; i < size; i++) {
      if (state.isStarted && !(scored[i] <= losses[i])) continue;
      if (state.isStarted && scored[i] < losses[i]) {
        // A step out of an undefined or infeasible region would otherwise outweigh all others.
        const weight = losses[i] < WORST_FEASIBLE ? losses[i] - scored[i] : 1e-100;
        weights += weight;
        rateSum += weight * rates[i];
        factorSum += weight * factors[i];
        factorSquares += weight * factors[i] * factors[i];
        const place = size + (state.archived < size ? state.archived++ : this.random.below(size));
        for (let d = 0; d < n; d++) members[place * n + d] = members[i * n + d];
      }
      for (let at = i * n; at < (i + 1) * n; at++) members[at] = trials[at];
      losses[i] = scored[i];
    }
    state.isStarted = true;
    if (!(factorSum > 0)) return;
    state.rates[state.slot] = rateSum / weights;
    state.factors[state.slot] = factorSquares / factorSum;
    state.slot = (state.slot + 1) % state.rates.length;
  }

  /** The order changes little from one generation to the next, which suits an insertion sort. */
  private rank(): void {
    const { order } = this;
    const { losses } = this.state;
    if (order.length > 256) return void byLoss(losses, order);
    for (let i = 1; i < order.length; i++) {
      const member = order[i];
      let j = i;
      for (
        ;
        j > 0 &&
        (losses[order[j - 1]] > losses[member] || (losses[order[j - 1]] === losses[member] && order[j - 1] > member));
        j--
      )
        order[j] = order[j - 1];
      order[j] = member;
    }
  }

  private mutate(i: number): void {
    const { state, random, size, trials, lower, upper } = this;
    const { members } = state;
    const n = lower.length;
    const slot = random.below(state.rates.length);
    const rate = clamp(state.rates[slot] + SPREAD * random.normal(), 0, 1);
    let factor = 0;
    while (!(factor > 0))
      factor = Math.min(1, state.factors[slot] + SPREAD * Math.tan(Math.PI * (random.uniform() - 0.5)));
    this.rates[i] = rate;
    this.factors[i] = factor;
    const elite =
      n * this.order[random.below(2 + Math.floor(random.uniform() * Math.max(0, LARGEST_ELITE * size - 1)))];
    const first = (i + 1 + random.below(size - 1)) % size;
    let second = i;
    while (second === i || second === first) second = random.below(size + state.archived);
    const forced = random.below(n);
    // A word of random bits decides three coordinates.
    const threshold = Math.round(1024 * rate);
    for (let d = 0, left = 0, bits = 0; d < n; d++, left--, bits >>>= 10) {
      if (left === 0) {
        bits = random.word() >>> 2;
        left = 3;
      }
      if ((bits & 1023) >= threshold && d !== forced) continue;
      const own = members[i * n + d];
      const x = own + factor * (members[elite + d] - own + members[first * n + d] - members[second * n + d]);
      trials[i * n + d] = x < lower[d] ? (lower[d] + own) / 2 : x > upper[d] ? (upper[d] + own) / 2 : x;
    }
  }
}
