// Which of the searches ended at the best fit, and which at other optima that the rows cannot tell from it.

import { shouldStop } from '../../../kernels/graph/heed.js';
import type { Outcome } from '../method.js';
import type { Candidate, Polisher } from '../polish/polisher.js';
import { noiseFloor } from '../scout/agreement.js';
import { guessesOf, nearerToHints } from './hints.js';
import { lossPerChiSquare, SIGNIFICANT } from './likelihood.js';
import { plainest, plainestImage } from './plainest.js';
import { type Symmetries, symmetriesAt } from './symmetries.js';

/** Values within this share of each other are the same, as far as a quick polish can tell. */
const NEAR = 0.02;
/** A point fits as well as another if its loss is within this share, or within so many times the rounding noise. */
const LOSS_SLACK = 0.002;
const NOISE_SLACK = 1e6;
/** Losses within this share of each other are the same, as far as a quick polish can tell. */
const SAME_LEVEL = 1e-5;
/** Telling a rival from a search that ended early takes a polish, so only so many are tried. */
const TRIED_RIVALS = 8;

const isNear = (a: number, b: number): boolean => Math.abs(a - b) <= NEAR * Math.max(Math.abs(a), Math.abs(b));
const sortedSizes = (point: readonly number[]): number[] => point.map(Math.abs).sort((a, b) => a - b);

export interface Searched {
  readonly total: number;
  /** The independent results that have the best loss. */
  readonly equals: readonly Candidate[];
  /** All the results, in the order in which they came. The one that began at the user's guesses is the first. */
  readonly results: readonly Candidate[];
}

export class Consensus {
  /** The plainest form of the best that was found. */
  readonly best: Candidate;
  private readonly symmetries: Symmetries;

  /** Once the polisher's evaluations reach `limit`, the rest are not looked at, and so do not count as agreeing. */
  constructor(
    private readonly polisher: Polisher,
    private readonly found: Candidate,
    private readonly searched: Searched,
    private readonly limit: number,
  ) {
    this.symmetries = symmetriesAt(polisher, found);
    this.best = plainest(polisher, found, this.symmetries);
  }

  searches(): Outcome['searches'] {
    const { total, equals } = this.searched;
    const forms = [this.best, this.image(this.found)];
    const agreeing = equals.filter((result) => {
      const image = this.mayLook() && this.image(result);
      return image && forms.some((form) => this.isSame(image, form));
    });
    return { total, agreed: agreeing.length, sameLoss: equals.length };
  }

  /** An alias that was passed over, though its loss is lower by more than rounding. */
  passedOver(): Candidate[] {
    return this.found.loss < this.best.loss && !this.isLevel(this.best, this.found) ? [this.image(this.found)] : [];
  }

  /** Optima that are more than an image or an alias of the best, and that a likelihood-ratio test cannot tell from it. */
  rivals(): Candidate[] {
    const { polisher, found } = this;
    const highestLoss = found.loss + SIGNIFICANT.usual * lossPerChiSquare(polisher, found);
    const hints = guessesOf(polisher);
    const tied = this.searched.results.filter((result) => result.loss <= highestLoss || this.isLevel(result, found));
    tied.sort((a, b) => nearerToHints(polisher, hints, b.point, a.point) || a.loss - b.loss);

    const seen = [this.best, this.image(found)];
    const rivals: Candidate[] = [];
    let tried = 0;
    for (const result of tied) {
      if (tried === TRIED_RIVALS || !this.mayLook()) break;
      const image = this.image(result);
      if (this.isAmong(image, seen)) continue;
      tried++;
      const polished = polisher.polish(image.point, 'full', Infinity, undefined, this.limit - polisher.evaluations);
      const optimum = plainest(polisher, polished, this.symmetries);
      if (optimum.loss < Infinity && !this.isAmong(optimum, [this.best, ...rivals])) rivals.push(optimum);
      seen.push(image, optimum);
    }
    return rivals;
  }

  private mayLook(): boolean {
    return this.polisher.evaluations < this.limit && !shouldStop();
  }

  private image(fit: Candidate): Candidate {
    return plainestImage(this.polisher, fit, this.symmetries);
  }

  private isLevel({ loss }: Candidate, other: Candidate): boolean {
    return loss <= other.loss * (1 + SAME_LEVEL) + NOISE_SLACK * noiseFloor(this.polisher.problem);
  }

  private isAmong(fit: Candidate, others: readonly Candidate[]): boolean {
    const sizes = sortedSizes(fit.point);
    const isReordered = (other: Candidate): boolean =>
      this.isLevel(fit, other) &&
      sortedSizes(other.point).every((size, d) => isNear(size, sizes[d])) &&
      !nearerToHints(this.polisher, guessesOf(this.polisher), fit.point, other.point);
    return others.some((other) => this.isSame(fit, other) || isReordered(other));
  }

  /** Two fits are in one valley if no ridge lies between them, and they differ only in what changes nothing. */
  private isSame(fit: Candidate, other: Candidate): boolean {
    const { polisher } = this;
    const highestLoss = Math.max(fit.loss, other.loss) * (1 + LOSS_SLACK) + NOISE_SLACK * noiseFloor(polisher.problem);
    const fitsAsWell = (point: readonly number[]): boolean => polisher.lossAt(point) <= highestLoss;
    const differsLittle = fit.point.every(
      (value, d) => isNear(value, other.point[d]) || fitsAsWell(other.point.with(d, value)),
    );
    return differsLittle && fitsAsWell(fit.point.map((value, d) => (value + other.point[d]) / 2));
  }
}
