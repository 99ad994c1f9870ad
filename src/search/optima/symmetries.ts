// Finds a formula's symmetries. Its structure suggests moves, and each is tried on a fit: a move that leaves the curve
// as it was is a symmetry. They are plain data, so that many groups and threads can share one list.
import { shouldStop } from '../../../kernels/graph/heed.js';
import { plainModel } from '../../model/regression.js';
import type { Candidate, Polisher } from '../polish/polisher.js';
import { type Phase, phasesAt } from '../scout/waves.js';
import { type Completion, Images } from './images.js';
import { likeTermsIn, ownParameters, type Term } from './like-terms.js';
import { lossPerChiSquare } from './likelihood.js';
import { rolesIn } from './roles.js';

/** Some parameters change their sign, and a phase may move on by half a turn. */
export interface Mirror {
  /** The first that is no phase is the one that should be positive. */
  readonly negated: readonly number[];
  readonly halfTurned?: number;
  readonly completion: Completion;
}

/** Terms that can change places. Each lists its own parameters, and those at the same place correspond. */
export interface Family {
  readonly terms: readonly Term[];
  /** The place of the parameter by which the terms are ordered, and whether the largest comes first. */
  readonly key: number;
  readonly descends: boolean;
  readonly completion: Completion;
}

export interface Symmetries {
  readonly mirrors: readonly Mirror[];
  readonly families: readonly Family[];
}

export const NO_SYMMETRIES: Symmetries = { mirrors: [], families: [] };

/** Up to so many nonlinear parameters, all their pairs are tried, and a move may take a polish. */
const FEW_PARAMETERS = 8;
/** Exchanges that fail are given up after so many, beside a few for each parameter. */
const FAILED_EXCHANGES = { least: 40, perParameter: 2 } as const;
/** Terms are ordered by a parameter in which they differ by this much χ². Concentric peaks are thus ordered by width. */
const CLEAR_DIFFERENCE = 50;

export function exchanged(point: Float64Array, first: Term, second: Term): Float64Array {
  const moved = point.slice();
  for (const [at, d] of first.entries()) {
    moved[d] = point[second[at]];
    moved[second[at]] = point[d];
  }
  return moved;
}

export function mirrored(
  point: Float64Array,
  { negated, halfTurned }: Omit<Mirror, 'completion'>,
  phases: ReadonlyMap<number, Phase>,
): Float64Array {
  const moved = point.slice();
  for (const d of negated) moved[d] = 0 - point[d];
  if (halfTurned !== undefined) moved[halfTurned] += (phases.get(halfTurned)?.period ?? 0) / 2;
  return moved;
}

class Finder {
  private readonly point: Float64Array;
  private readonly images: Images;
  private readonly phases: ReadonlyMap<number, Phase>;
  /** The nonlinear parameters but the phases. Places come last, since their signs mean nothing. */
  private readonly shaping: number[];
  private readonly areFew: boolean;
  private failuresLeft: number;

  constructor(
    private readonly polisher: Polisher,
    private readonly fit: Candidate,
  ) {
    const { roles, appearance } = rolesIn(plainModel(polisher.problem));
    const linear = new Set(polisher.linear);
    const isPlace = (d: number): number => Number(roles[d] === 'place');
    this.point = Float64Array.from(fit.point);
    this.images = new Images(polisher, fit);
    this.phases = phasesAt(polisher, this.point);
    this.shaping = [...fit.point.keys()]
      .filter((d) => roles[d] && !linear.has(d) && !this.phases.has(d))
      .sort((a, b) => isPlace(a) - isPlace(b) || appearance[a] - appearance[b]);
    this.areFew = this.shaping.length <= FEW_PARAMETERS;
    this.failuresLeft = FAILED_EXCHANGES.least + FAILED_EXCHANGES.perParameter * this.shaping.length;
  }

  mirrors(): Mirror[] {
    const found: Mirror[] = [];
    const tryMove = (move: Omit<Mirror, 'completion'>): boolean => {
      const moved = mirrored(this.point, move, this.phases);
      const completion = shouldStop() ? undefined : this.images.completionOf(moved, [], false);
      if (completion) found.push({ ...move, completion });
      return completion !== undefined;
    };
    const unpaired = this.shaping.filter((d) => !this.movesOf(d).some(tryMove));
    for (const [at, d] of (this.areFew ? unpaired : []).entries()) {
      unpaired.slice(at + 1).some((other) => tryMove({ negated: [d, other] }));
    }
    // Half a turn changes the sign of an amplitude, which may be any parameter.
    for (const halfTurned of this.phases.keys()) {
      const withAmplitude = (d: number): boolean => tryMove({ negated: [d], halfTurned });
      if (!tryMove({ negated: [], halfTurned }) && this.areFew) unpaired.some(withAmplitude);
    }
    return found;
  }

  families(): Family[] {
    const found: Family[] = [];
    const unplaced = new Set(this.shaping);
    const isOpen = (term: Term): boolean => term.some((d) => unplaced.has(d));
    for (const { terms, usesData } of this.shaping.length > 1 ? likeTermsIn(plainModel(this.polisher.problem)) : []) {
      if (!usesData && !this.areFew) continue;
      for (const [at, first] of terms.entries()) {
        const others = isOpen(first) ? terms.slice(at + 1).filter(isOpen) : [];
        const family = this.familyOf(first, others, usesData && this.areFew);
        if (!family) continue;
        found.push(family);
        for (const d of family.terms.flat()) unplaced.delete(d);
      }
    }
    return found;
  }

  /** A frequency's sign changes together with its phase's. */
  private movesOf(d: number): Omit<Mirror, 'completion'>[] {
    const phases = [...this.phases].filter(([, { companions }]) => companions.includes(d));
    const withPhase = phases.flatMap(([k]) => [{ negated: [d, k] }, { negated: [d, k], halfTurned: k }]);
    return [{ negated: [d] }, ...withPhase];
  }

  private familyOf(first: Term, others: readonly Term[], mayRefit: boolean): Family | undefined {
    const terms: Term[] = [];
    let completion: Completion = 'none';
    for (const other of others) {
      if (this.failuresLeft <= 0 || shouldStop()) break;
      const [own, partner] = ownParameters(first, other) ?? [];
      if (!own?.some((d) => this.shaping.includes(d)) || !partner) continue;
      const isAnotherKind = terms.length > 0 && String(terms[0]) !== String(own);
      if (isAnotherKind || terms.some((term) => term.some((d) => partner.includes(d)))) continue;
      const needed = this.images.completionOf(exchanged(this.point, own, partner), [...own, ...partner], mayRefit);
      if (!needed) {
        this.failuresLeft--;
        continue;
      }
      terms.push(...(terms.length === 0 ? [own, partner] : [partner]));
      if (needed !== 'none') completion = needed;
    }
    if (terms.length === 0) return undefined;
    const { appearance } = rolesIn(plainModel(this.polisher.problem));
    const firstNamed = (term: Term): number => Math.min(...term.map((d) => appearance[d]));
    terms.sort((a, b) => firstNamed(a) - firstNamed(b));
    return { terms, completion, ...this.orderOf(terms) };
  }

  /** What acts first along the input comes first: the lowest place, the shortest time, the highest rate. */
  private orderOf([first, second, third]: readonly Term[]): Pick<Family, 'key' | 'descends'> {
    const { polisher, fit, point } = this;
    const { roles } = rolesIn(plainModel(polisher.problem));
    const isPlace = (at: number): number => Number(roles[first[at]] === 'place');
    const keys = [...first.keys()].filter((at) => this.shaping.includes(first[at]));
    keys.sort((a, b) => isPlace(b) - isPlace(a));
    const clearLoss = fit.loss + CLEAR_DIFFERENCE * lossPerChiSquare(polisher, fit);
    const differsClearly = (at: number): boolean => {
      const between = (point[first[at]] + point[second[at]]) / 2;
      return polisher.lossAt(point.with(first[at], between).with(second[at], between)) > clearLoss;
    };
    // Of many peaks, the first two say nothing about the rest.
    const key = third && isPlace(keys[0]) ? keys[0] : (keys.find(differsClearly) ?? keys[0]);
    return { key, descends: roles[first[key]] === 'rate' };
  }
}

/** On the rows that the polisher has now. Bounds play no part, since an image may lie within them at another fit. */
export function symmetriesAt(polisher: Polisher, fit: Candidate): Symmetries {
  if (!(fit.loss < Infinity) || polisher.linear.length === fit.point.length) return NO_SYMMETRIES;
  return polisher.unbounded(() => {
    const finder = new Finder(polisher, fit);
    return { mirrors: finder.mirrors(), families: finder.families() };
  });
}
