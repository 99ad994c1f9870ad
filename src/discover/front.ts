// The Pareto front of size against loss, and which of its formulas to recommend.

import type { Problem } from '../fit/problem.js';
import { mean } from '../numerics/statistics.js';

export interface Formula {
  /** With its numbers in it, as `fit --formula` takes it. */
  readonly formula: string;
  /** For patches: as `fit --radius-formula` takes it. */
  readonly radiusFormula?: string;
  /** The numbers, names and operations of what was found. */
  readonly size: number;
  /** How many of its numbers were fitted. */
  readonly constants: number;
  readonly loss: number;
  /** On rows that its numbers were not fitted to, scaled to the length of the table. */
  readonly heldOutLoss: number;
  readonly meanErrorPercent: number;
}

export interface Entry {
  readonly formula: Formula;
  /** With names for its fitted numbers, whose values are `point`. */
  readonly problem: Problem;
  readonly point: readonly number[];
  readonly heldOutTerms: Float64Array;
  readonly descriptionLength: number;
}

export interface Front {
  /** From the shortest to the most exact. */
  readonly entries: readonly Entry[];
  readonly best: Entry;
}

export interface Judging {
  readonly hasHeldOutRows: boolean;
  /** The loss that rounding alone would give. */
  readonly exactLoss: number;
}

/** A formula is listed if it lowers the loss to this share. One that is longer than the recommended must do more. */
const LISTED_AT = { shorter: 1 - 1e-6, longer: 0.9 };
/** Standard errors by which a formula may be worse on the held-out rows, and still count as equal. */
const TIE_ERRORS = 3.5;
/** A few huge errors make the standard error huge too, so the ratio must also be within this over √rows. */
const TIE_RATIO = 6;
/** A held-out loss within this factor of rounding is exact. */
const EXACT_MARGIN = 2;

/** A paired test of the two formulas' terms on the held-out rows. */
function ties(entry: Entry, leader: Entry, exactLoss: number): boolean {
  const { heldOutLoss } = entry.formula;
  if (heldOutLoss <= EXACT_MARGIN * exactLoss) return true;
  const excess = entry.heldOutTerms.map((term, row) => term - leader.heldOutTerms[row]);
  const meanExcess = mean(excess);
  const standardError = Math.sqrt(mean(excess.map((value) => (value - meanExcess) ** 2)) / excess.length);
  const largestRatio = 1 + TIE_RATIO / Math.sqrt(excess.length);
  return meanExcess <= TIE_ERRORS * standardError && heldOutLoss <= largestRatio * leader.formula.heldOutLoss;
}

/** Of the formulas that tie with the best on the held-out rows, the one with the shortest description. */
function recommended(entries: readonly Entry[], { hasHeldOutRows, exactLoss }: Judging): Entry {
  const leader = entries.reduce((least, entry) =>
    entry.formula.heldOutLoss < least.formula.heldOutLoss ? entry : least,
  );
  const equals = entries.filter((entry) => !hasHeldOutRows || ties(entry, leader, exactLoss));
  return equals.sort((a, b) => a.descriptionLength - b.descriptionLength)[0] ?? leader;
}

/** The best formula of each size, where it beats all shorter ones. There must be at least one entry. */
export function frontOf(all: readonly Entry[], judging: Judging): Front {
  const best = recommended(all, judging);
  const bestFirst = (a: Entry, b: Entry): number =>
    Number(b === best) - Number(a === best) || a.descriptionLength - b.descriptionLength;
  const bySize = all.toSorted((a, b) => a.formula.size - b.formula.size || bestFirst(a, b));
  const isWorthListing = ({ size, loss }: Formula, lowest: number): boolean => {
    if (size > best.formula.size) return best.formula.loss > judging.exactLoss && loss < LISTED_AT.longer * lowest;
    // A shorter one that fits better and was not recommended has failed on the held-out rows.
    return loss > best.formula.loss && loss < LISTED_AT.shorter * lowest;
  };
  const entries: Entry[] = [];
  let lowest = Infinity;
  for (const [at, entry] of bySize.entries()) {
    const isFirstOfSize = entry.formula.size !== bySize[at - 1]?.formula.size;
    if (entry !== best && !(isFirstOfSize && isWorthListing(entry.formula, lowest))) continue;
    entries.push(entry);
    lowest = Math.min(lowest, entry.formula.loss);
  }
  return { entries, best };
}
