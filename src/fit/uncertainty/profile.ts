// Confidence intervals by the F test, as in Bates and Watts, "Nonlinear Regression Analysis", chapter 6. A quantity is
// held ever further from its estimate while all else is fitted again. An end is where τ, the root of the rise in χ²,
// reaches Student's quantile. A parameter is held by its bounds, and a derived quantity by an equality.
import { constant, sub } from '../../../kernels/graph/graph.js';
import { shouldStop } from '../../../kernels/graph/heed.js';
import { lossOf } from '../../model/losses.js';
import { isWhole } from '../../model/parameters.js';
import type { Derived, Regression } from '../../model/regression.js';
import { clamp } from '../../numerics/clamp.js';
import { lossPerChiSquare } from '../../search/optima/likelihood.js';
import { type Candidate, Polisher, type Thoroughness } from '../../search/polish/polisher.js';
import { derivedValues } from './derived.js';
import type { Spread } from './spread.js';

/** The first step is this share of the linear interval's half, and each is this many times the last, so often. */
const STEPS = { first: 0.5, growth: 1.6, most: 50 } as const;
const ROOT_STEPS = 40;
const TAU_TOLERANCE = 1e-6;
/** A profile that falls by this much χ² has found a better fit. */
const CLEAR_FALL = 0.01;

export interface End {
  /** ±∞ where the data set no limit, and NaN if the work was stopped. */
  readonly value: number;
  readonly isBound?: boolean;
}

interface Probe extends Candidate {
  readonly value: number;
  readonly tau: number;
}

/** Quantities are numbered as errors are: the free parameters, and then the derived ones. */
export class Profiler {
  hasFoundBetter = false;
  private readonly polisher: Polisher;
  private readonly best: Candidate;
  private readonly perChiSquare: number;
  readonly values: readonly number[];

  constructor(
    private readonly problem: Regression,
    point: readonly number[],
    { freedom }: Pick<Spread, 'freedom'>,
  ) {
    this.polisher = new Polisher(problem);
    this.best = { point, loss: this.polisher.lossAt(point) };
    this.values = [...point, ...derivedValues(problem, point)];
    const { degree, isLeastSquares } = lossOf(problem.loss);
    if (freedom === null) this.perChiSquare = problem.scale ** degree;
    else this.perChiSquare = isLeastSquares ? this.best.loss / freedom : lossPerChiSquare(this.polisher, this.best);
  }

  probe(
    index: number,
    value: number,
    from: readonly number[] = this.best.point,
    thoroughness: Thoroughness = 'close',
    budget = Infinity,
  ): Probe {
    const { free, derived = [] } = this.problem;
    const held = free.map((bounds, d) => (d === index ? { lower: value, upper: value } : bounds));
    const fit =
      index < free.length
        ? this.polisher.polish(from.with(index, value), thoroughness, Infinity, held, budget)
        : this.holding(derived[index - free.length], value).polish(from, thoroughness);
    const rise = (fit.loss - this.best.loss) / this.perChiSquare;
    this.hasFoundBetter ||= rise < -CLEAR_FALL;
    return { ...fit, value, tau: Math.sqrt(Math.max(0, rise)) };
  }

  /** `reach` is where the linear interval ends, from the estimate: below 0 for the lower end. */
  end(index: number, reach: number, quantile: number): End {
    const own = this.problem.free[index];
    if (own && isWhole(own)) return { value: NaN };
    const { lower = -Infinity, upper = Infinity } = own ?? {};
    let inside: Probe = { ...this.best, value: this.values[index], tau: 0 };
    for (let count = 0; count < STEPS.most; count++) {
      const value = clamp(this.values[index] + reach * STEPS.first * STEPS.growth ** count, lower, upper);
      const next = this.probe(index, value, inside.point);
      if (shouldStop()) return { value: NaN };
      if (!(next.tau < quantile)) return { value: this.between(index, inside, next, quantile) };
      if (value === lower || value === upper) return { value, isBound: true };
      inside = next;
    }
    return { value: Math.sign(reach) * Infinity };
  }

  /** τ is nearly straight in the value, so the secant is quick. Every third step halves the gap, in case it is not. */
  private between(index: number, first: Probe, last: Probe, quantile: number): number {
    let [inside, outside] = [first, last];
    for (let step = 0; step < ROOT_STEPS; step++) {
      const share =
        step % 3 === 2 || !(outside.tau < Infinity) ? 0.5 : (quantile - inside.tau) / (outside.tau - inside.tau);
      const middle = this.probe(index, inside.value + share * (outside.value - inside.value), inside.point);
      if (Math.abs(middle.tau - quantile) < TAU_TOLERANCE) return middle.value;
      if (middle.tau < quantile) inside = middle;
      else outside = middle;
    }
    return shouldStop() ? NaN : outside.value;
  }

  private holding({ name, graph }: Derived, value: number): Polisher {
    const right = constant(value);
    const held = {
      text: name,
      conditions: [{ excess: sub(graph, right), relation: '=', left: graph, right, allowance: 0 } as const],
    };
    return new Polisher({ ...this.problem, constraints: [...(this.problem.constraints ?? []), held] });
  }
}
