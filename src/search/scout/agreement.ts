// What independent searches of a regression have found, as evidence for the driver.
import { lossAtResidual } from '../../model/losses.js';
import type { Regression } from '../../model/regression.js';
import type { Evidence } from '../driver/rules.js';
import type { Candidate } from '../polish/polisher.js';

/** How many independent searches must reach the best loss. Two can share a false optimum by chance. */
export const AGREEING_SEARCHES = 3;
/** Losses within this share of each other are the same. It is about what a quick polish resolves. */
const SAME_LOSS = 1e-5;
/** Residuals this small, beside data of size 1, are rounding noise: all such fits are the same exact fit. */
const NOISE = 1e-12;
/** A best that was found late shows that such optima are rare, so the look goes on until it is this many times as long. */
const LOOK_AFTER_GAIN = 3;

export const noiseFloor = ({ loss, rows }: Pick<Regression, 'loss' | 'rows'>): number =>
  lossAtResidual(loss, rows, NOISE);

export class Agreement {
  best: Candidate;
  /** How many independent searches had been made when the best loss last fell to a new level. */
  private searchesAtLastGain = 0;
  /** All that were recorded. */
  readonly results: Candidate[] = [];
  private readonly independent: Candidate[] = [];
  private readonly noise: number;

  constructor(problem: Pick<Regression, 'free' | 'loss' | 'rows'>) {
    this.best = {
      point: problem.free.map(({ lower, upper }) => (lower > -Infinity ? lower : Math.min(0, upper))),
      loss: Infinity,
    };
    this.noise = noiseFloor(problem);
  }

  get total(): number {
    return this.independent.length;
  }

  /** The independent results that have the best loss. */
  get equals(): Candidate[] {
    return this.independent.filter(({ loss }) => loss < Infinity && !this.isClearlyBelow(this.best.loss, loss));
  }

  isClearlyBelow(loss: number, other: number): boolean {
    return loss * (1 + SAME_LOSS) + this.noise < other;
  }

  /** A search that started from an earlier result can improve the best, but its agreement proves nothing. */
  record(candidate: Candidate, independent: boolean): void {
    this.results.push(candidate);
    if (independent) this.independent.push(candidate);
    if (this.isClearlyBelow(candidate.loss, this.best.loss)) this.searchesAtLastGain = this.total;
    if (candidate.loss < this.best.loss) this.best = candidate;
  }

  /** `minimum` searches are needed to trust a best that is not exact. */
  evidence(minimum: number): Evidence {
    const isExact = this.best.loss <= this.noise;
    const needed = isExact ? 0 : Math.max(minimum, LOOK_AFTER_GAIN * this.searchesAtLastGain);
    return { total: this.total, agreed: this.equals.length, needed };
  }
}
