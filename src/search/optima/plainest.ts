// Among the images of a fit, the one to report. The nearest to any hints wins. Otherwise widths, exponents and
// amplitudes are positive, like terms stand in order, and a phase lies within half a turn.

import { clamp } from '../../numerics/clamp.js';
import type { Candidate, Polisher } from '../polish/polisher.js';
import { phasesAt } from '../scout/waves.js';
import { lowestAlias } from './aliases.js';
import { guessesOf, type Hints, nearerToHints } from './hints.js';
import { Images } from './images.js';
import { exchanged, type Family, type Mirror, mirrored, type Symmetries, symmetriesAt } from './symmetries.js';

/** An exchange of terms may bring a sign to a hint that wants the other one, so the moves are tried up to so often. */
const MOST_PASSES = 3;

class Simplifier {
  point: Float64Array;
  private readonly images: Images;

  constructor(
    private readonly polisher: Polisher,
    fit: Candidate,
    private readonly hints: Hints,
  ) {
    this.point = Float64Array.from(fit.point);
    this.images = new Images(polisher, fit);
  }

  mirror(mirror: Mirror): void {
    const { polisher, point, images } = this;
    if (!this.hasHints && point[mirror.negated[0]] > 0) return;
    const trial = this.wrapped(mirrored(point, mirror, phasesAt(polisher, point)));
    const held = [...mirror.negated, ...(mirror.halfTurned === undefined ? [] : [mirror.halfTurned])];
    // Which way the other parameters go is known only once they have followed.
    const isCompleteFirst = mirror.completion !== 'none' && (mirror.negated.length === 0 || this.hasHints);
    if (isCompleteFirst && !images.complete(trial, held)) return;
    const isPlainer = (this.towardsHints(trial, point) || this.towardsPositive(trial, mirror)) > 0;
    if (isPlainer && this.isInBox(trial, held)) this.take(trial, held);
  }

  order(family: Family): void {
    const { terms, key, descends } = family;
    let trial = this.point;
    for (const [at, first] of terms.entries()) {
      for (const second of terms.slice(at + 1)) {
        const next = exchanged(trial, first, second);
        const rise = trial[second[key]] - trial[first[key]];
        const isPlainer = (this.towardsHints(next, trial) || (descends ? rise : -rise)) > 0;
        if (isPlainer && this.isInBox(next, [...first, ...second])) trial = next;
      }
    }
    if (trial !== this.point) this.take(trial, terms.flat());
  }

  wrapPhases(): void {
    const wrapped = this.wrapped(this.point);
    for (let d = 0; d < wrapped.length; d++) {
      if (wrapped[d] === this.point[d]) continue;
      const trial = this.point.with(d, wrapped[d]);
      if (this.polisher.allows(trial) && this.images.fitsAsWell(trial)) this.point = trial;
    }
  }

  private get hasHints(): boolean {
    return this.hints.some((hint) => hint !== undefined);
  }

  private take(trial: Float64Array, held: readonly number[]): void {
    if (this.images.complete(trial, held) && this.polisher.allows(trial)) this.point = trial;
  }

  private isInBox(trial: Float64Array, moved: readonly number[]): boolean {
    const { lower, upper } = this.polisher.box;
    return moved.every((d) => trial[d] >= lower[d] && trial[d] <= upper[d]);
  }

  private towardsHints(trial: Float64Array, point: Float64Array): number {
    return nearerToHints(this.polisher, this.hints, trial, point);
  }

  /** The mirror's own parameter decides or, after half a turn, the first amplitude that has changed its sign. */
  private towardsPositive(trial: Float64Array, { negated }: Mirror): number {
    const d = negated[0] ?? this.polisher.linear.find((k) => trial[k] * this.point[k] < 0);
    return d === undefined ? 0 : Math.sign(trial[d]);
  }

  private wrapped(point: Float64Array): Float64Array {
    const { lower, upper } = this.polisher.box;
    const trial = point.slice();
    for (const [d, { period, centre }] of phasesAt(this.polisher, point)) {
      const fewestTurns = Math.ceil((point[d] - upper[d]) / period);
      const mostTurns = Math.floor((point[d] - lower[d]) / period);
      const turns = Math.round((point[d] - (this.hints[d] ?? centre)) / period);
      if (fewestTurns <= mostTurns) trial[d] -= clamp(turns, fewestTurns, mostTurns) * period;
    }
    return trial;
  }
}

/** On the rows and within the bounds that the polisher has now. */
export function plainestImage(
  polisher: Polisher,
  fit: Candidate,
  { mirrors, families }: Symmetries,
  hints: Hints = guessesOf(polisher),
): Candidate {
  if (!(fit.loss < Infinity)) return fit;
  const simplifier = new Simplifier(polisher, fit, hints);
  const first = simplifier.point;
  for (let pass = 0, before: Float64Array | undefined; pass < MOST_PASSES && before !== simplifier.point; pass++) {
    before = simplifier.point;
    for (const mirror of mirrors) simplifier.mirror(mirror);
    for (const family of families) simplifier.order(family);
    simplifier.wrapPhases();
  }
  const { point } = simplifier;
  return point === first ? fit : { point: Array.from(point), loss: polisher.lossAt(point) };
}

/** The plainest image of the fit's lowest alias. */
export function plainest(
  polisher: Polisher,
  fit: Candidate,
  symmetries = symmetriesAt(polisher, fit),
  hints: Hints = guessesOf(polisher),
): Candidate {
  const ordered = plainestImage(polisher, fit, symmetries, hints);
  const lowest = lowestAlias(polisher, ordered, hints);
  return lowest === ordered ? ordered : plainestImage(polisher, lowest, symmetries, hints);
}
