// One run of CMA-ES, in the symbols of N. Hansen, "The CMA Evolution Strategy: A Tutorial", 2016.
//
// A generation draws λ points x = m + σ·y, where y = A·z and z is standard normal. The mean m moves towards the best μ
// of them. The step size σ grows where successive moves of the mean point the same way, and C = A·Aᵀ stretches along
// the steps that were chosen. Lengths are shares of the box.

import { addScaled, norm } from '../../../numerics/linear/vectors.js';
import { quickNormal } from '../../../numerics/sampling/ziggurat.js';
import { type Score, type Scores, scoreAt, sortByScore } from '../../scores.js';
import type { Proposal, Setting, Strategy } from '../proposal.js';
import { Covariance, type Matrices, MOST_FULL_DIMENSIONS } from './covariance.js';
import { type CmaParameters, cmaParameters } from './parameters.js';
import { type Course, hasStagnated } from './stagnation.js';

/** Two deviations on either side of the mean then span the box. */
const FIRST_SIGMA = 0.25;
/** The first mean keeps this far from the walls. */
const WALL_MARGIN = 0.1;
/** A wider distribution would only fold back on itself. */
const LARGEST_DEVIATION = 0.5;
/** The default share of the loss below which gains no longer count. */
const TOLERANCE = 1e-13;
/** The run has converged when its widest deviation is this share of the tolerance, or as small as float64 resolves. */
const DEVIATION_PER_TOLERANCE = 0.01;
const RESOLUTION = 1e-15;

export interface CmaState extends Matrices {
  readonly lambda: number;
  generation: number;
  sigma: number;
  readonly m: Float64Array;
  /** The evolution paths of the step size and of the covariance. */
  readonly pSigma: Float64Array;
  readonly pC: Float64Array;
  /** The best of each recent generation. */
  readonly recent: Score[];
  /** A checkpoint of an earlier revision has none. */
  course?: Course;
}

/** The box is a hall of mirrors, so that no sample is wasted or bent. */
const mirrored = (share: number): number =>
  share >= 0 && share <= 1 ? share : Math.abs(share - 2 * Math.round(share / 2));

export class Cma implements Strategy<CmaState> {
  readonly state: CmaState;
  private readonly n: number;
  private readonly covariance: Covariance;
  private readonly parameters: CmaParameters;
  /** The points' numbers, the best first. */
  private readonly order: Int32Array;
  /** Each has one point's vector after another. */
  private readonly z: Float64Array;
  private readonly y: Float64Array;
  private readonly x: Float64Array;
  /** The weighted means of z and of y over the best points. */
  private readonly zMean: Float64Array;
  private readonly yMean: Float64Array;
  /** The vectors whose outer products are added to C. */
  private readonly additions: Float64Array;

  /** A saved state brings its own λ. */
  constructor(
    private readonly setting: Setting<CmaState>,
    firstLambda: number,
    private readonly tolerance = TOLERANCE,
  ) {
    const n = setting.box.lower.length;
    this.n = n;
    this.covariance = new Covariance(n, !setting.isInterpreted);
    this.state = setting.saved ?? this.firstState(firstLambda);
    const { lambda } = this.state;
    this.parameters = cmaParameters(n, lambda, this.covariance.isDiagonal);
    this.order = new Int32Array(lambda).map((_, k) => k);
    this.z = new Float64Array(lambda * n);
    this.y = new Float64Array(this.z.length);
    this.x = new Float64Array(lambda * n);
    this.zMean = new Float64Array(n);
    this.yMean = new Float64Array(n);
    this.additions = new Float64Array((this.parameters.w.length + 1) * n);
  }

  /** The tutorial's TolFun, TolX, Stagnation and a limit on the generations. */
  get hasConverged(): boolean {
    const { sigma, lambda, generation, course } = this.state;
    const leastDeviation = Math.max(RESOLUTION, DEVIATION_PER_TOLERANCE * this.tolerance);
    const hasCollapsed = !(sigma * this.covariance.widest(this.state) > leastDeviation);
    const mostGenerations = 1000 + (400 * (this.n + 3) ** 2) / Math.sqrt(lambda);
    const isStuck = course !== undefined && hasStagnated(course, generation, this.n, lambda);
    return hasCollapsed || isStuck || generation > mostGenerations || this.isFlat();
  }

  ask(): Proposal {
    const { n, z, y, x } = this;
    const { lambda, m, sigma } = this.state;
    const { box, random } = this.setting;
    for (let at = 0; at < lambda * n; at++) z[at] = quickNormal(random);
    this.covariance.shape(this.state, z, y, lambda);
    for (let d = 0; d < n; d++) {
      const lower = box.lower[d];
      const width = box.upper[d] - lower;
      for (let at = d; at < lambda * n; at += n) x[at] = lower + width * mirrored(m[d] + sigma * y[at]);
    }
    return { points: x, count: lambda, isPopulation: true };
  }

  tell(scores: Scores): void {
    const { state, order } = this;
    sortByScore(scores, order);
    state.generation++;
    this.moveMean();
    const pathLength = this.extendStepSizePath();
    this.adaptCovariance(pathLength);
    this.adaptStepSize(pathLength);
    state.recent.push(scoreAt(scores, order[0]));
    if (state.recent.length > this.window) state.recent.shift();
    state.course ??= { bests: [], medians: [] };
    state.course.bests.push(scoreAt(scores, order[0]));
    state.course.medians.push(scoreAt(scores, order[order.length >> 1]));
  }

  private firstState(lambda: number): CmaState {
    const { n } = this;
    const { random } = this.setting;
    return {
      ...this.covariance.identity(),
      lambda,
      generation: 0,
      sigma: FIRST_SIGMA,
      m: new Float64Array(n).map(() => WALL_MARGIN + (1 - 2 * WALL_MARGIN) * random.uniform()),
      pSigma: new Float64Array(n),
      pC: new Float64Array(n),
      recent: [],
    };
  }

  private moveMean(): void {
    const { n, zMean, yMean, order, state } = this;
    const { w } = this.parameters;
    zMean.fill(0);
    yMean.fill(0);
    for (let i = 0; i < w.length; i++) {
      addScaled(zMean, w[i], this.z, n, order[i] * n);
      addScaled(yMean, w[i], this.y, n, order[i] * n);
    }
    addScaled(state.m, state.sigma, yMean);
  }

  /** Gives the path's length, as a multiple of what random selection would give. */
  private extendStepSizePath(): number {
    const { cSigma, muEff, expectedNorm } = this.parameters;
    const { pSigma } = this.state;
    const gain = Math.sqrt(cSigma * (2 - cSigma) * muEff);
    for (let d = 0; d < this.n; d++) pSigma[d] = (1 - cSigma) * pSigma[d] + gain * this.zMean[d];
    return norm(pSigma) / expectedNorm;
  }

  private adaptCovariance(pathLength: number): void {
    const { n, state, order, y, additions } = this;
    const { w, muEff, cSigma, cC, c1, cMu } = this.parameters;
    const { pC, generation } = state;
    // While the step size is far too small, C must not grow in its place.
    const hSigma = pathLength / Math.sqrt(1 - (1 - cSigma) ** (2 * generation)) < 1.4 + 2 / (n + 1) ? 1 : 0;
    const gain = hSigma * Math.sqrt(cC * (2 - cC) * muEff);
    for (let d = 0; d < n; d++) pC[d] = (1 - cC) * pC[d] + gain * this.yMean[d];

    const mu = w.length;
    for (let i = 0; i < mu; i++) {
      const factor = Math.sqrt(cMu * w[i]);
      for (let d = 0; d < n; d++) additions[i * n + d] = factor * y[order[i] * n + d];
    }
    for (let d = 0; d < n; d++) additions[mu * n + d] = Math.sqrt(c1) * pC[d];
    const kept = 1 - c1 - cMu + (1 - hSigma) * c1 * cC * (2 - cC);
    this.covariance.update(state, kept, additions, mu + 1);

    // C changes slowly, so its root need not follow in every generation.
    const generationsPerRoot = Math.ceil(1 / (2 * n * (c1 + cMu)));
    if (generation % generationsPerRoot === 0) this.covariance.factorise(state);
  }

  private adaptStepSize(pathLength: number): void {
    const { state } = this;
    const { cSigma, dSigma } = this.parameters;
    const growth = Math.exp(Math.min(1, (cSigma / dSigma) * (pathLength - 1)));
    state.sigma = Math.min(state.sigma * growth, LARGEST_DEVIATION / this.covariance.widest(state));
  }

  /** The generations over which TolFun looks. */
  private get window(): number {
    return 10 + Math.ceil((30 * Math.min(this.n, MOST_FULL_DIMENSIONS)) / this.state.lambda);
  }

  private isFlat(): boolean {
    const { recent } = this.state;
    if (recent.length < this.window) return false;
    const isLevel = (measure: keyof Score): boolean => {
      let lowest = Infinity;
      let highest = -Infinity;
      for (const score of recent) {
        lowest = Math.min(lowest, score[measure]);
        highest = Math.max(highest, score[measure]);
      }
      return lowest === highest || highest - lowest <= this.tolerance * Math.abs(lowest);
    };
    return isLevel('loss') && isLevel('violation');
  }
}
