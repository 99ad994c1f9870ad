// On evenly spaced rows, waves whose angles step by amounts that differ in whole turns, or in sign, look the same.
// Such frequencies are aliases of each other, and the lowest is the one that people mean. Where the rows lie a little
// off their grid, as times do that were saved with few digits, a high alias can fit a little better by chance.
import type { Expr } from '../../../kernels/graph/graph.js';
import { rowsBetween } from '../../../kernels/graph/program.js';
import { rangeOf } from '../../../kernels/graph/ranges.js';
import { Tape } from '../../../kernels/graph/tape.js';
import { clamp } from '../../numerics/clamp.js';
import { sorted } from '../../numerics/statistics.js';
import type { Candidate, Polisher } from '../polish/polisher.js';
import { noiseFloor } from '../scout/agreement.js';
import { phasesAt, TURN, wavesOf } from '../scout/waves.js';
import type { Hints } from './hints.js';
import { lossPerChiSquare, SIGNIFICANT } from './likelihood.js';

/** The lowest alias within the bounds is looked for among so many. */
const MOST_ALIASES = 100_000;
/** Numbers that differ by less than this share are the same, but for rounding. */
const SAME_VALUE = 1e-9;
/** Values may lie this share of a step off their grid. The likelihood then says whether an alias still fits. */
const GRID_TOLERANCE = 0.25;
/** The step is first taken to be the least gap, and then a more usual one, in case some rows are repeated. */
const FIRST_GAPS = [0, 0.25, 0.75];
/** An alias has another phase, which is looked for from these shares of a turn. */
const PHASE_STARTS = [0, 0.25, -0.25, 0.5, -0.5, 0.125];

/** Each gap, from the least up, counts as a whole number of the steps so far, and makes that step more exact. */
function stepFrom(gaps: Float64Array, firstStep: number): number {
  let step = firstStep;
  let length = 0;
  let steps = 0;
  for (const gap of gaps) {
    length += gap;
    steps += Math.round(gap / step);
    if (gap > firstStep) step = length / steps;
  }
  return length / steps;
}

/** The spacing of values that lie on an even grid, gaps allowed, or NaN. */
function gridStep(values: Float64Array): number {
  const ascending = sorted(values);
  const span = ascending[values.length - 1] - ascending[0];
  const allGaps = ascending.subarray(1).map((value, at) => value - ascending[at]);
  const gaps = allGaps.filter((gap) => gap > SAME_VALUE * span).sort();
  const fitsAll = (step: number): boolean =>
    ascending.every((value) => {
      const steps = (value - ascending[0]) / step;
      return Math.abs(steps - Math.round(steps)) < GRID_TOLERANCE;
    });
  return FIRST_GAPS.map((share) => stepFrom(gaps, gaps[Math.floor(share * gaps.length)])).find(fitsAll) ?? NaN;
}

/** The steps of the angle that look the same as this one, from the smallest up. */
function* aliasSteps(step: number): Generator<number> {
  const smallest = Math.abs(step - TURN * Math.round(step / TURN));
  for (let k = 0; k < MOST_ALIASES; k++) yield Math.ceil(k / 2) * TURN + (k % 2 === 0 ? smallest : -smallest);
}

/** An angle of one fit, as it depends on parameter d. */
interface Frequency {
  readonly d: number;
  readonly value: number;
  /** By how much the angle steps from row to row. */
  readonly step: number;
  /** Whether the parameter divides the input, and does not multiply it. */
  readonly isPeriod: boolean;
}

/** The value within the bounds that has the lowest frequency, or lies nearest to a hint. */
function wantedAlias(polisher: Polisher, { d, value, step, isPeriod }: Frequency, hint: number | undefined): number {
  const { lower, upper } = polisher.box;
  const distance = (alias: number): number => Math.abs(Math.abs(alias) - Math.abs(hint ?? 0));
  let wanted: number | undefined;
  for (const aliasStep of aliasSteps(step)) {
    const alias = value * (isPeriod ? step / aliasStep : aliasStep / step);
    if (alias < lower[d] || alias > upper[d]) {
      if (wanted !== undefined) break;
      continue;
    }
    if (hint === undefined) return alias;
    if (wanted !== undefined && distance(alias) > distance(wanted)) break;
    wanted = alias;
  }
  return wanted ?? value;
}

function refitted(polisher: Polisher, start: Float64Array, highestLoss: number): Candidate | undefined {
  const { lower, upper } = polisher.box;
  const phases = phasesAt(polisher, start);
  for (const share of phases.size > 0 ? PHASE_STARTS : [0]) {
    const trial = start.slice();
    for (const [d, { period }] of phases) trial[d] = clamp(trial[d] + share * period, lower[d], upper[d]);
    polisher.project(trial);
    const loss = polisher.improve(trial, 'full');
    if (loss <= highestLoss) return { point: Array.from(trial), loss };
  }
  return undefined;
}

/** `angle` is an angle that varies by row, followed by its derivatives. */
function frequenciesIn(polisher: Polisher, angle: readonly Expr[], point: readonly number[]): Frequency[] {
  const { surface, problem } = polisher;
  const tape = new Tape(angle, rowsBetween(problem, surface.first, surface.first + surface.rows));
  const sweepAt = (at: readonly number[]): number => {
    const [low, high] = rangeOf(tape.values(at)[0]);
    return high - low;
  };
  const derivatives = tape.values(point).slice(1);
  return point.flatMap((value, d) => {
    const step = angle[1 + d].usesData ? gridStep(derivatives[d]) * Math.abs(value) : NaN;
    return step > 0 ? { d, value, step, isPeriod: !(sweepAt(point.with(d, value / 2)) < sweepAt(point)) } : [];
  });
}

/** The fit at the lowest alias of each frequency, or at the nearest to its hint, unless the rows clearly speak against that. */
export function lowestAlias(polisher: Polisher, fit: Candidate, hints: Hints): Candidate {
  const { problem, surface } = polisher;
  let lowest = fit;
  for (const angle of fit.loss < Infinity ? wavesOf(problem).angles : []) {
    for (const frequency of frequenciesIn(polisher, angle, lowest.point)) {
      const { d, value } = frequency;
      const alias = wantedAlias(polisher, frequency, hints[d]);
      if (Math.abs(alias - value) <= SAME_VALUE * Math.abs(value)) continue;
      const floor = noiseFloor({ loss: problem.loss, rows: surface.rows });
      const highestLoss = fit.loss + SIGNIFICANT.strict * lossPerChiSquare(polisher, fit) + floor;
      lowest = refitted(polisher, Float64Array.from(lowest.point.with(d, alias)), highestLoss) ?? lowest;
    }
  }
  return lowest;
}
