// One model's frequency or radius for one patch, and whether the model holds there.

import { checkBetween } from '../base/checks.js';
import { InputError } from '../base/errors.js';
import { option } from '../base/mentions.js';
import { TRUE_CONSTANTS } from '../fit/patch/formulas.js';
import type { Mode } from '../options/choices.js';
import { formatQuantity } from '../read/units.js';
import { DEFAULT_MODEL } from './models/catalogue.js';
import type { ExpectedError, PatchModel } from './models/model.js';
import { type Excursion, excursionFrom, type Patch, type Resonator } from './models/region.js';
import { modeWarnings, ratioToTm11 } from './modes.js';
import { crossings } from './roots.js';

/** One model's word on one patch. */
export interface Answer extends Resonator {
  readonly mode: Mode;
  readonly model: string;
  readonly description: string;
  /** What leaves the region that supports the model. Null inside it. */
  readonly outside: Excursion | null;
  /** Null outside the model's region, for modes other than TM11, and for a saved fit. */
  readonly expectedError: ExpectedError | null;
  readonly warnings: readonly string[];
}

export interface RadiusAnswer extends Answer {
  /** Further radii that the model gives the same frequency. */
  readonly otherRadiiM: readonly number[];
}

export type Goal = Omit<Resonator, 'radiusM'>;

/** A disk narrower than its substrate is high is no patch, and `design` does not look there. */
const SMALLEST_RADIUS_IN_HEIGHTS = 0.5;
/** A saved fit may scale the radius, so the search goes well past a plain cavity's. */
const LARGEST_RADIUS_IN_WAVELENGTHS = 2;

const length = (metres: number): string => formatQuantity(metres, 'length', 5);
const frequency = (hertz: number): string => formatQuantity(hertz, 'frequency', 5);
const short = (value: number, digits = 3): number => Number(value.toPrecision(digits));

function excursionWarning({ name }: PatchModel, { quantity, value, supported }: Excursion, eps: number): string {
  const where = quantity === 'eps' ? '' : ` at eps ${short(eps, 4)}`;
  const advice = name === DEFAULT_MODEL ? 'Check the units, then simulate it.' : 'Compare it with the default model.';
  return (
    `${quantity} = ${short(value, 4)} is outside the range of ${name}, which${where} is ` +
    `${short(supported[0])} to ${short(supported[1])}. The answer may be far off. ${advice}`
  );
}

export function judged(model: PatchModel, mode: Mode, patch: Resonator): Answer {
  const outside = excursionFrom(model.region, patch);
  return {
    frequencyHz: patch.frequencyHz,
    radiusM: patch.radiusM,
    heightM: patch.heightM,
    eps: patch.eps,
    mode,
    model: model.name,
    description: model.description,
    outside,
    expectedError: outside === null && mode === 'TM11' ? model.expectedError(patch) : null,
    warnings: [...(outside ? [excursionWarning(model, outside, patch.eps)] : []), ...modeWarnings(mode)],
  };
}

function checkSubstrate({ heightM, eps }: Omit<Patch, 'radiusM'>): void {
  checkBetween(heightM, 'The height in metres', 1e-12, 1e6);
  checkBetween(eps, 'eps', 1, 1e6);
}

export const modeFrequency = (model: PatchModel, mode: Mode, patch: Patch): number =>
  model.frequencyHz(patch) * ratioToTm11(mode);

export function answerFrequency(model: PatchModel, mode: Mode, patch: Patch): Answer {
  checkBetween(patch.radiusM, 'The radius in metres', 1e-12, 1e6);
  checkSubstrate(patch);
  const frequencyHz = modeFrequency(model, mode, patch);
  if (Number.isNaN(frequencyHz)) {
    throw new InputError(
      `${model.name} gives no frequency for a radius of ${length(patch.radiusM)} on ${length(patch.heightM)} of eps ` +
        `${patch.eps}. Check the units, or try another ${option('model')}.`,
    );
  }
  // This runs for every row of a table, where a spread is slow.
  return judged(model, mode, { radiusM: patch.radiusM, heightM: patch.heightM, eps: patch.eps, frequencyHz });
}

function noSolution({ name }: PatchModel, { frequencyHz, heightM, eps }: Goal, highest: number): InputError {
  const reach = highest < frequencyHz ? ` The highest that it reaches there is ${frequency(highest)}.` : '';
  return new InputError(
    `No solution: by ${name}, no radius from ${length(SMALLEST_RADIUS_IN_HEIGHTS * heightM)} up resonates at ` +
      `${frequency(frequencyHz)} on ${length(heightM)} of eps ${eps}.${reach} ` +
      `Check the units, or try a thinner substrate or another ${option('model')}.`,
  );
}

/** Of several solutions, the largest that the model's region holds, or else the largest. */
export function answerRadius(model: PatchModel, mode: Mode, goal: Goal): RadiusAnswer {
  const { frequencyHz, heightM, eps } = goal;
  checkBetween(frequencyHz, 'The frequency in hertz', 1e3, 1e15);
  checkSubstrate(goal);
  const wavelength = (TRUE_CONSTANTS.lightSpeed * ratioToTm11(mode)) / (frequencyHz * Math.sqrt(eps));
  const { roots, highest } = crossings(
    (radiusM) => modeFrequency(model, mode, { radiusM, heightM, eps }),
    frequencyHz,
    SMALLEST_RADIUS_IN_HEIGHTS * heightM,
    Math.max(LARGEST_RADIUS_IN_WAVELENGTHS * wavelength, 10 * heightM),
  );
  if (roots.length === 0) throw noSolution(model, goal, highest);
  const answers = roots.reverse().map((radiusM) => judged(model, mode, { ...goal, radiusM }));
  const chosen = answers.find(({ outside }) => outside === null) ?? answers[0];
  const otherRadiiM = roots.filter((radiusM) => radiusM !== chosen.radiusM);
  if (otherRadiiM.length === 0) return { ...chosen, otherRadiiM };
  const several =
    `There is more than one solution: ${model.name} also gives ${frequency(frequencyHz)} at a radius of ` +
    `${otherRadiiM.map(length).join(' and ')}, where the formula has turned back on itself.`;
  return { ...chosen, otherRadiiM, warnings: [...chosen.warnings, several] };
}
