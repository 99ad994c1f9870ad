import { degreeOf } from '../../model/losses.js';
import type { Regression } from '../../model/regression.js';
import type { Candidate } from '../polish/polisher.js';

const AGREEMENT = 1e-5;
/** Residuals this small, beside data of size 1, are rounding noise: all such fits are the same exact fit. */
const NOISE = 1e-12;
const AGREEING_SEARCHES = 3;

export const noiseFloor = ({ loss, rows }: Pick<Regression, 'loss' | 'rows'>): number =>
  degreeOf(loss) === 2 ? rows * NOISE ** 2 : loss === 'max' ? NOISE : rows * NOISE;

/** What the searches have found so far, and whether that is enough to stop. */
export class Agreement {
  best: Candidate;
  /** How many independent searches had been made when the best loss last fell to a new level. */
  private searchesAtLastGain = 0;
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

  get isExact(): boolean {
    return this.best.loss <= this.noise;
  }

  isClearlyBelow(loss: number, other: number): boolean {
    return loss * (1 + AGREEMENT) + this.noise < other;
  }

  /** A search that started from an earlier result can improve the best, but its agreement proves nothing. */
  record(candidate: Candidate, independent: boolean): void {
    if (independent) this.independent.push(candidate);
    if (this.isClearlyBelow(candidate.loss, this.best.loss)) this.searchesAtLastGain = this.total;
    if (candidate.loss < this.best.loss) this.best = candidate;
  }

  /** How many searches it takes to trust the present best. One that was found late asks for a longer look. */
  needed(minimum: number): number {
    return this.isExact ? 0 : Math.max(minimum, 3 * this.searchesAtLastGain);
  }

  isConvincing(minimum: number): boolean {
    return this.total >= this.needed(minimum) && this.equals.length >= AGREEING_SEARCHES;
  }
}
