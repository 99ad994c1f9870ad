// Among points with the same loss, the plainest: the lowest alias of a frequency, positive signs, a phase within ±π.

import { clamp } from '../../numerics/clamp.js';
import type { Candidate, Polisher } from '../polish/polisher.js';
import { noiseFloor } from './agreement.js';
import { type Equivalents, lowerAliases } from './aliases.js';
import { type Waves, wavesOf } from './waves.js';

/** Two forms of one curve differ in loss by no more than this share, which is rounding. */
const SAME_LOSS = 1e-7;
/** A sign may have to change together with another. So many others are tried for each. */
const MOST_PARTNERS = 8;
/** A width or a frequency below 0 looks this many times as odd as an amplitude below 0. */
const NONLINEAR_WEIGHT = 4;
/** A change of sign moves a phase, and a wrapped phase may allow another change. */
const PASSES = 2;

class Simplifier implements Equivalents {
  point: Float64Array;
  private readonly phases: Waves['phases'];
  private readonly linear: ReadonlySet<number>;
  private readonly highestLoss: number;

  constructor(
    private readonly polisher: Polisher,
    { point, loss }: Candidate,
  ) {
    const { problem, surface } = polisher;
    this.point = Float64Array.from(point);
    this.phases = wavesOf(problem).phases;
    this.linear = new Set(polisher.linear);
    this.highestLoss = loss * (1 + SAME_LOSS) + noiseFloor({ loss: problem.loss, rows: surface.rows });
  }

  take(trial: Float64Array): boolean {
    const { box, surface } = this.polisher;
    const isInBox = trial.every((value, d) => value >= box.lower[d] && value <= box.upper[d]);
    if (!isInBox || !(surface.loss(trial) <= this.highestLoss)) return false;
    this.point = trial;
    return true;
  }

  wrapPhases(): void {
    const { lower, upper } = this.polisher.box;
    for (const [d, period] of this.phases) {
      const phase = this.point[d];
      const fewestTurns = Math.ceil((phase - upper[d]) / period);
      const mostTurns = Math.floor((phase - lower[d]) / period);
      const turns = clamp(Math.round(phase / period), fewestTurns, mostTurns);
      if (turns !== 0) this.take(this.point.with(d, phase - turns * period));
    }
  }

  flipSigns(): void {
    for (const d of this.point.keys()) {
      if (!(this.point[d] < 0) || this.phases.has(d)) continue;
      for (const trial of this.trialsAgainst(d)) {
        this.solveLinearSigns(trial);
        if (this.negativity(trial) < this.negativity(this.point) && this.take(trial)) break;
      }
    }
  }

  /** Points that may fit as well with parameter d positive. A linear parameter follows from the others. */
  private trialsAgainst(d: number): Float64Array[] {
    const { point, linear, phases } = this;
    const withOtherPhases = (trial: Float64Array): Float64Array[] =>
      [...phases].flatMap(([k, period]) => {
        const half = period / 2;
        return [-trial[k], half - trial[k], trial[k] + half, trial[k] - half].map((phase) => trial.with(k, phase));
      });
    if (linear.has(d)) return withOtherPhases(point);

    const alone = point.with(d, -point[d]);
    const partners = [...point.keys()].filter((k) => k > d && point[k] < 0 && !linear.has(k) && !phases.has(k));
    const flipped = [alone, ...partners.slice(0, MOST_PARTNERS).map((k) => alone.with(k, -point[k]))];
    return [...flipped, ...flipped.flatMap(withOtherPhases)];
  }

  /** In place. The linear parameters keep their sizes, and take the signs that least squares gives them. */
  private solveLinearSigns(trial: Float64Array): void {
    const solved = trial.slice();
    this.polisher.project(solved);
    for (const d of this.linear) trial[d] = Math.abs(trial[d]) * Math.sign(solved[d]);
  }

  private negativity(point: Float64Array): number {
    let sum = 0;
    for (const [d, value] of point.entries()) {
      if (value < 0 && !this.phases.has(d)) sum += this.linear.has(d) ? 1 : NONLINEAR_WEIGHT;
    }
    return sum;
  }
}

/** On the rows and within the bounds that the polisher has now. */
export function plainest(polisher: Polisher, found: Candidate, withAliases = true): Candidate {
  const { phases, angles } = wavesOf(polisher.problem);
  const hasWaves = phases.size + angles.length > 0;
  const hasOddSign = found.point.some((value, d) => value < 0 && !polisher.linear.includes(d));
  if (found.loss === Infinity || !(hasWaves || hasOddSign)) return found;

  const simplifier = new Simplifier(polisher, found);
  const before = simplifier.point;
  for (const angle of withAliases ? angles : []) lowerAliases(polisher, simplifier, angle);
  for (let pass = 0; pass < PASSES; pass++) {
    simplifier.flipSigns();
    simplifier.wrapPhases();
  }
  const { point } = simplifier;
  return point === before ? found : { point: Array.from(point), loss: polisher.surface.loss(point) };
}
