import type { Problem } from '../fit/problem.js';
import { plainestImage } from '../search/optima/plainest.js';
import { type Symmetries, symmetriesAt } from '../search/optima/symmetries.js';
import { type Candidate, Polisher } from '../search/polish/polisher.js';
import { noiseFloor } from '../search/scout/agreement.js';

export type Span = readonly [low: number, high: number];

const EDGE_STEPS = 8;
/** An image whose value is within this share of the held one has kept it. */
const SAME_VALUE = 1e-6;

/** The points whose loss is near a problem's best, and ways to walk among them. Losses here are scaled. */
export class NearBest {
  readonly polisher: Polisher;
  readonly best: Candidate;
  /** The highest loss that counts as near. */
  readonly threshold: number;
  private readonly symmetries: Symmetries;

  constructor(
    readonly problem: Problem,
    start: readonly number[],
    withinPercent: number,
  ) {
    this.polisher = new Polisher(problem);
    this.best = this.polisher.polish(start, 'full');
    this.symmetries = symmetriesAt(this.polisher, this.best);
    this.threshold = this.best.loss * (1 + withinPercent / 100) + noiseFloor(problem);
  }

  isNear({ loss }: Candidate): boolean {
    return loss <= this.threshold;
  }

  /** The best that the polish reaches from `start` without moving some parameters. */
  polishedWithout(fixed: readonly number[], start: readonly number[]): Candidate {
    const bounds = this.problem.free.map((own, d) => (fixed.includes(d) ? { lower: start[d], upper: start[d] } : own));
    return this.polisher.polish(start, 'quick', Infinity, bounds);
  }

  /** The best near `start` with parameter d held at a value. Its loss is +∞ if that is only the image of a fit with another value. */
  held(d: number, value: number, start: readonly number[]): Candidate {
    const { polisher, problem, symmetries, best } = this;
    const fit = this.polishedWithout([d], start.with(d, value));
    polisher.bound(problem.free);
    const image = plainestImage(polisher, fit, symmetries, best.point);
    return Math.abs(image.point[d] - value) <= SAME_VALUE * Math.abs(value)
      ? { ...image, point: image.point.with(d, value) }
      : { ...fit, loss: Infinity };
  }

  /** `start` with parameter d at a value, and nothing else moved. */
  moved(d: number, value: number, start: readonly number[]): Candidate {
    const point = start.with(d, value);
    return { point, loss: this.polisher.lossAt(point) };
  }

  /** The last near point on the way from `inside` to a value of parameter d that is not near. */
  edge(d: number, inside: Candidate, outside: number, how: 'held' | 'moved'): Candidate {
    let near = inside;
    let far = outside;
    for (let step = 0; step < EDGE_STEPS; step++) {
      const middle = this[how](d, (near.point[d] + far) / 2, near.point);
      if (this.isNear(middle)) near = middle;
      else far = middle.point[d];
    }
    return near;
  }

  /** The last near point as parameter d goes from its best value towards a bound, in steps that grow. */
  walk(d: number, bound: 'lower' | 'upper', how: 'held' | 'moved'): Candidate {
    const start = this.best.point[d];
    const end = this.problem.free[d][bound];
    let near = this.best;
    for (let step = 1e-13 * (Math.abs(start) || Math.abs(end)); near.point[d] !== end; step *= 3) {
      const value = step < Math.abs(end - start) ? start + Math.sign(end - start) * step : end;
      // The polish is only needed once moving alone is not enough.
      const alone = this.moved(d, value, near.point);
      const next = how === 'moved' || this.isNear(alone) ? alone : this.held(d, value, near.point);
      if (!this.isNear(next)) return this.edge(d, near, value, how);
      near = next;
    }
    return near;
  }

  span(d: number, how: 'held' | 'moved'): Span {
    return [this.walk(d, 'lower', how).point[d], this.walk(d, 'upper', how).point[d]];
  }
}
