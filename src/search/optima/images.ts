// An image of a point is another point that gives the same curve: like terms have changed places, or signs are mirrored.
// Only the parameters that enter nonlinearly are moved by rule. The others follow, by least squares where they must.
import type { Candidate, Polisher } from '../polish/polisher.js';
import { noiseFloor } from '../scout/agreement.js';

/** What an image takes beyond the move itself: nothing, new values of the linear parameters, or a fit of all the others. */
export type Completion = 'none' | 'linear' | 'refit';

/** Two forms of one curve differ in loss by no more than this share, which is rounding. */
const SAME_LOSS = 1e-7;
/** A projection's sum of squares is good to about this, for each row. */
const PROJECTION_NOISE = 1e-13;

/** Tells images of a fit from other points, on the rows and within the bounds that the polisher has. */
export class Images {
  private readonly highestLoss: number;
  private squares: number | undefined;

  constructor(
    private readonly polisher: Polisher,
    private readonly fit: Candidate,
  ) {
    const floor = noiseFloor({ loss: polisher.problem.loss, rows: polisher.surface.rows });
    this.highestLoss = fit.loss * (1 + SAME_LOSS) + floor;
  }

  fitsAsWell(point: Float64Array): boolean {
    return this.polisher.surface.loss(point) <= this.highestLoss;
  }

  /** The least that makes an image of a moved point. Only with `mayRefit` is a polish spent on finding out. */
  completionOf(moved: Float64Array, held: readonly number[], mayRefit: boolean): Completion | undefined {
    if (this.fitsAsWell(moved)) return 'none';
    if (this.polisher.linear.length > 0 && this.spansTheSame(moved)) return 'linear';
    return mayRefit && this.complete(moved.slice(), held) ? 'refit' : undefined;
  }

  /** In place, and without changing the `held` parameters. False if no image comes of it. */
  complete(moved: Float64Array, held: readonly number[]): boolean {
    const { polisher } = this;
    if (this.fitsAsWell(moved)) return true;
    polisher.project(moved);
    if (this.fitsAsWell(moved)) return true;
    const nonlinear = held.filter((d) => !polisher.linear.includes(d));
    polisher.holding(nonlinear, moved, () => polisher.improve(moved, 'close', this.highestLoss));
    return this.fitsAsWell(moved);
  }

  /** Whether the linear parameters can draw the same curves there as at the fit. It holds for any loss. */
  private spansTheSame(moved: Float64Array): boolean {
    const { polisher } = this;
    this.squares ??= polisher.project(Float64Array.from(this.fit.point));
    const slack = SAME_LOSS * this.squares + PROJECTION_NOISE * polisher.surface.rows;
    return Math.abs(polisher.project(moved.slice()) - this.squares) <= slack;
  }
}
