// One run of CMA-ES, with the constants of N. Hansen, "The CMA Evolution Strategy: A Tutorial", 2016, and positive weights.
// It samples with a Cholesky factor in place of eigenvectors (Krause, Arbonès and Igel, NeurIPS 2016), and past
// FULL_DIMENSIONS keeps only the diagonal (Ros and Hansen, PPSN 2008). Lengths are shares of the box.

import type { Box } from '../../../../kernels/graph/program.js';
import type { Random } from '../../../numerics/sampling/random.js';
import { triangle } from '../../polish/quadratic.js';
import type { Proposal, Strategy } from '../strategy.js';
import { byLoss } from '../strategy.js';

const FULL_DIMENSIONS = 100;
const FIRST_STEP = 0.25;

export interface CmaState {
  size: number;
  generation: number;
  step: number;
  mean: Float64Array;
  stepPath: Float64Array;
  shapePath: Float64Array;
  /** Lower triangles, row after row, or only their diagonals. */
  covariance: Float64Array;
  root: Float64Array;
  /** The best loss of each recent generation. */
  recent: number[];
}

function ratesOf(
  n: number,
  size: number,
): Record<'mass' | 'stepRate' | 'damping' | 'pathRate' | 'rankOne' | 'rankMany', number> & { weights: Float64Array } {
  const raw = Float64Array.from({ length: size >> 1 }, (_, i) => Math.log((size + 1) / 2) - Math.log(i + 1));
  const total = raw.reduce((sum, weight) => sum + weight);
  const weights = raw.map((weight) => weight / total);
  const mass = 1 / weights.reduce((sum, weight) => sum + weight * weight, 0);
  const stepRate = (mass + 2) / (n + mass + 5);
  const haste = n > FULL_DIMENSIONS ? (n + 2) / 3 : 1;
  const rankOne = (2 * haste) / ((n + 1.3) ** 2 + mass);
  return {
    ...{ weights, mass, stepRate, rankOne },
    damping: 1 + 2 * Math.max(0, Math.sqrt((mass - 1) / (n + 1)) - 1) + stepRate,
    pathRate: (4 + mass / n) / (n + 4 + (2 * mass) / n),
    rankMany: Math.min(1 - rankOne, (2 * haste * (mass - 1.75 + 1 / mass)) / ((n + 2) ** 2 + mass)),
  };
}

export class Cma implements Strategy {
  readonly state = {} as CmaState;
  private readonly n: number;
  private readonly isFull: boolean;
  private rates = ratesOf(1, 2);
  private order = new Int32Array(0);
  /** For each member: its normal numbers, its step from the mean, and its point. */
  private normals = new Float64Array(0);
  private moves = new Float64Array(0);
  private points = new Float64Array(0);

  /** `tolerance` is the share of the loss below which gains no longer count. */
  constructor(
    private readonly box: Box,
    size: number,
    private readonly random: Random,
    private readonly tolerance = 1e-13,
  ) {
    this.n = box.lower.length;
    this.isFull = this.n <= FULL_DIMENSIONS;
    this.restart(size);
  }

  restart(size: number): void {
    const { n } = this;
    const identity = new Float64Array(this.diagonal(n - 1) + 1);
    for (let d = 0; d < n; d++) identity[this.diagonal(d)] = 1;
    const mean = new Float64Array(n).map(() => 0.1 + 0.8 * this.random.uniform());
    const paths = { stepPath: new Float64Array(n), shapePath: new Float64Array(n) };
    Object.assign(this.state, {
      size,
      generation: 0,
      step: FIRST_STEP,
      mean,
      ...paths,
      covariance: identity,
      root: identity.slice(),
      recent: [],
    });
  }

  get hasConverged(): boolean {
    const { recent, step, size } = this.state;
    const isFlat =
      recent.length >= this.window &&
      Math.max(...recent) - Math.min(...recent) <= this.tolerance * Math.abs(recent[0]) + 1e-15 * this.tolerance;
    const isLost = recent.length >= this.window && recent.every((loss) => loss === Infinity);
    const patience = 1000 + (400 * (this.n + 3) ** 2) / Math.sqrt(size);
    return (
      isFlat ||
      isLost ||
      !(step * this.widest() > Math.max(1e-15, this.tolerance / 100)) ||
      this.state.generation > patience
    );
  }

  ask(): Proposal {
    const { n, random, isFull } = this;
    const { size, root, mean, step } = this.state;
    if (this.order.length !== size) {
      [this.rates, this.order] = [ratesOf(n, size), new Int32Array(size)];
      [this.normals, this.moves, this.points] = [size + 3, size + 3, size].map((count) => new Float64Array(count * n));
    }
    const { normals, moves, points } = this;
    const { lower, upper } = this.box;
    for (let at = 0; at < size * n; at++) normals[at] = random.normal();
    // Four members at a time, whose sums need not wait for each other.
    for (let at = 0; at < size * n; at += 4 * n) {
      for (let d = 0, row = 0; d < n; d++) {
        let a = 0,
          b = 0,
          c = 0,
          e = 0;
        for (let k = at + (isFull ? 0 : d); k <= at + d; k++) {
          const entry = root[row++];
          a += entry * normals[k];
          b += entry * normals[k + n];
          c += entry * normals[k + 2 * n];
          e += entry * normals[k + 3 * n];
        }
        moves[at + d] = a;
        moves[at + d + n] = b;
        moves[at + d + 2 * n] = c;
        moves[at + d + 3 * n] = e;
      }
    }
    for (let at = 0; at < size * n; at += n) {
      for (let d = 0; d < n; d++) {
        // The box is a hall of mirrors, so that no sample is wasted or bent.
        const share = mean[d] + step * moves[at + d];
        points[at + d] =
          lower[d] +
          (upper[d] - lower[d]) * (share >= 0 && share <= 1 ? share : Math.abs(share - 2 * Math.round(share / 2)));
      }
    }
    return { points, count: size, isPopulation: true };
  }

  tell(losses: Float64Array): void {
    const { n, state, normals, moves } = this;
    const { weights, mass, stepRate, pathRate, damping } = this.rates;
    const { mean, stepPath, shapePath } = state;
    const order = byLoss(losses, this.order);
    const shift = new Float64Array(n);
    let pathSquares = 0;
    for (let d = 0; d < n; d++) {
      let normal = 0;
      for (let i = 0; i < weights.length; i++) {
        normal += weights[i] * normals[order[i] * n + d];
        shift[d] += weights[i] * moves[order[i] * n + d];
      }
      mean[d] += state.step * shift[d];
      stepPath[d] = (1 - stepRate) * stepPath[d] + Math.sqrt(stepRate * (2 - stepRate) * mass) * normal;
      pathSquares += stepPath[d] ** 2;
    }
    const length = Math.sqrt(pathSquares / n) / (1 - 1 / (4 * n) + 1 / (21 * n * n));
    const isSteady = length / Math.sqrt(1 - (1 - stepRate) ** (2 * ++state.generation)) < 1.4 + 2 / (n + 1);
    for (let d = 0; d < n; d++)
      shapePath[d] =
        (1 - pathRate) * shapePath[d] + (isSteady ? Math.sqrt(pathRate * (2 - pathRate) * mass) * shift[d] : 0);
    this.adaptShape(isSteady);
    state.step = Math.min(state.step * Math.exp(Math.min(1, (stepRate / damping) * (length - 1))), 0.5 / this.widest());
    if (state.recent.push(losses[order[0]]) > this.window) state.recent.shift();
  }

  private adaptShape(isSteady: boolean): void {
    const { n, state, order, isFull, moves } = this;
    const { weights, rankOne, rankMany, pathRate } = this.rates;
    const { covariance, shapePath } = state;
    const kept = 1 - rankOne - rankMany + (isSteady ? 0 : rankOne * pathRate * (2 - pathRate));
    // The chosen steps, a dimension a row, so that the sums below run along memory. The normal numbers are spent.
    const [chosen, count] = [this.normals, weights.length];
    for (let i = 0; i < count; i++) {
      const factor = Math.sqrt(rankMany * weights[i]);
      for (let d = 0; d < n; d++) chosen[d * count + i] = factor * moves[order[i] * n + d];
    }
    for (let d = 0, at = 0; d < n; d++) {
      for (let k = isFull ? 0 : d; k <= d; k++, at++) {
        let sum = rankOne * shapePath[d] * shapePath[k];
        for (let i = 0; i < count; i++) sum += chosen[d * count + i] * chosen[k * count + i];
        covariance[at] = kept * covariance[at] + sum;
      }
    }
    if (state.generation % Math.ceil(0.5 / ((rankOne + rankMany) * n)) === 0) this.factorise();
  }

  private factorise(): void {
    const { covariance, root } = this.state;
    for (let d = 0; d < this.n; d++) {
      const row = triangle(d);
      let pivot = covariance[this.diagonal(d)];
      for (let k = 0; k < d && this.isFull; k++) {
        let sum = covariance[row + k];
        for (let i = 0, above = triangle(k); i < k; i++) sum -= root[row + i] * root[above + i];
        root[row + k] = sum / root[this.diagonal(k)];
        pivot -= root[row + k] ** 2;
      }
      root[this.diagonal(d)] = Math.sqrt(Math.max(pivot, 1e-15 * covariance[this.diagonal(d)], 1e-300));
    }
  }

  private get window(): number {
    return 10 + Math.ceil((30 * Math.min(this.n, FULL_DIMENSIONS)) / this.state.size);
  }

  private diagonal(d: number): number {
    return this.isFull ? triangle(d) + d : d;
  }

  private widest(): number {
    let largest = 0;
    for (let d = 0; d < this.n; d++) largest = Math.max(largest, this.state.covariance[this.diagonal(d)]);
    return Math.sqrt(largest);
  }
}
