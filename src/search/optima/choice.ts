// Among optima that the rows cannot tell apart, the one to report: the nearest to the user's guesses, or else the one
// with the slowest waves, or else the one with the lowest loss.
import type { Candidate, Polisher } from '../polish/polisher.js';
import { noiseFloor } from '../scout/agreement.js';
import { sweepOfAngles } from '../scout/waves.js';
import { guessesOf, nearerToHints } from './hints.js';
import { lossPerChiSquare, SIGNIFICANT } from './likelihood.js';

/** Waves are slower only where they make this many times fewer turns. */
const CLEARLY_SLOWER = 1.05;
/** Losses within this share are equal but for rounding, and the first of such fits is kept. */
const SAME_LOSS = 1e-7;

export interface Choice {
  readonly chosen: Candidate;
  /** The others that fit as well, the best first. */
  readonly rivals: readonly Candidate[];
}

/** `aliases` are those that `best` was preferred to. All are scored on the polisher's rows. */
export function choose(
  polisher: Polisher,
  best: Candidate,
  aliases: readonly Candidate[],
  others: readonly Candidate[],
): Choice {
  const all = [best, ...aliases, ...others].filter(({ loss }) => loss < Infinity);
  if (all.length < 2) return { chosen: all[0] ?? best, rivals: [] };
  const lowest = all.reduce((low, fit) => (fit.loss < low.loss ? fit : low));
  const unit = lossPerChiSquare(polisher, lowest);
  const rounding = SAME_LOSS * lowest.loss + noiseFloor(polisher.problem);
  const isTied = (fit: Candidate): boolean => {
    const allowed = fit === best && aliases.length > 0 ? SIGNIFICANT.strict : SIGNIFICANT.usual;
    return fit.loss <= lowest.loss + allowed * unit + rounding;
  };
  const hints = guessesOf(polisher);
  const isPreferred = (fit: Candidate, other: Candidate): boolean => {
    const votes = nearerToHints(polisher, hints, fit.point, other.point);
    if (votes !== 0) return votes > 0;
    const [sweep, otherSweep] = [fit, other].map(({ point }) => sweepOfAngles(polisher.problem, point));
    if (Math.max(sweep, otherSweep) > CLEARLY_SLOWER * Math.min(sweep, otherSweep)) return sweep < otherSweep;
    return fit.loss < other.loss - rounding;
  };
  const tied = all.filter(isTied);
  const chosen = tied.reduce((preferred, fit) => (isPreferred(fit, preferred) ? fit : preferred));
  return { chosen, rivals: tied.filter((fit) => fit !== chosen).sort((a, b) => a.loss - b.loss) };
}
