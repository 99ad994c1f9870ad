import { platform } from '#platform';
import { InputError } from '../../base/errors.js';
import { didYouMean } from '../../base/suggest.js';
import { quote } from '../../base/wording.js';
import { errorsOf } from '../../fit/errors.js';
import { antennaColumns } from '../../fit/patch/antennas.js';
import { frequencyFormula, RADIUS_MODELS, TRUE_CONSTANTS } from '../../fit/patch/formulas.js';
import { PUBLISHED, type Published } from '../../fit/patch/paper.js';
import type { ModelName } from '../../options/choices.js';
import { PATCH_OPTIONS } from '../../options/table/patch.js';
import { type ExpectedError, frequencyFunction, type PatchModel } from './model.js';
import { DISCOVERY_ERRORS, FULL_WAVE_ERRORS, REFITS } from './refits.js';
import { excursionFrom, type Region, type Resonator, regionAround, regionBelow, resonatorsOf } from './region.js';

export const DEFAULT_MODEL = PATCH_OPTIONS.model.default;

const MEASURED = resonatorsOf(antennaColumns());
const MEASURED_REGION = regionAround(MEASURED);

const frequencyBy = (name: ModelName, coefficients: Record<string, number> = {}): PatchModel['frequencyHz'] =>
  frequencyFunction(frequencyFormula(RADIUS_MODELS[name].formula, TRUE_CONSTANTS), coefficients);

function errorOn(antennas: readonly Resonator[], frequencyHz: PatchModel['frequencyHz'], which: string): ExpectedError {
  const measured = antennas.map((antenna) => antenna.frequencyHz);
  const { meanErrorPercent, worstErrorPercent } = errorsOf(measured, antennas.map(frequencyHz));
  return {
    meanPercent: meanErrorPercent,
    worstPercent: worstErrorPercent,
    basis: `on the ${antennas.length} measured antennas ${which}`,
  };
}

function refit(name: keyof typeof REFITS): PatchModel {
  const { coefficients, heldOut } = REFITS[name];
  const error = { ...heldOut, basis: 'on measured antennas, each source held out of the fit in turn' };
  return {
    name,
    description: `the paper's ${name}, refitted to the 36 antennas`,
    frequencyHz: frequencyBy(name, coefficients),
    region: MEASURED_REGION,
    expectedError: () => error,
  };
}

function smooth(): PatchModel {
  const fitted = refit('smooth');
  const basis = 'against full-wave solutions, since no measured antenna is like this patch';
  const [below, above] = [FULL_WAVE_ERRORS.below, FULL_WAVE_ERRORS.above].map((errors) => ({ ...errors, basis }));
  return {
    ...fitted,
    description: 'one formula from air to high eps, fitted to the 36 antennas',
    region: regionBelow([1, 0.4], [13, 0.4]),
    expectedError(patch) {
      if (excursionFrom(MEASURED_REGION, patch) === null) return fitted.expectedError(patch);
      return patch.eps < FULL_WAVE_ERRORS.eps ? below : above;
    },
  };
}

function discovered(): PatchModel {
  const error = { ...DISCOVERY_ERRORS, basis: 'on measured antennas, each source held out of the discovery in turn' };
  return {
    ...refit('discovered'),
    description: 'a formula that discover found for the 36 antennas',
    expectedError: () => error,
  };
}

function classical(name: ModelName, description: string, region: Region): PatchModel {
  const frequencyHz = frequencyBy(name);
  const inside = MEASURED.filter((antenna) => excursionFrom(region, antenna) === null);
  const error = errorOn(inside, frequencyHz, 'in its region, to which it was not fitted');
  return { name, description, frequencyHz, region, expectedError: () => error };
}

function published({ name, model, parameters, rows }: Published, setup: number): PatchModel {
  const frequencyHz = frequencyBy(model, parameters);
  const error =
    rows < MEASURED.length
      ? errorOn(MEASURED.slice(rows), frequencyHz, 'that it was not fitted to')
      : { ...REFITS.eq4.heldOut, basis: 'for refits of its formula, each source held out in turn' };
  return {
    name: setup === 0 ? 'akdagli-guney' : `setup${setup}`,
    description: `${name}, as published`,
    frequencyHz,
    region: regionAround(MEASURED.slice(0, rows)),
    expectedError: () => error,
  };
}

let builtIn: readonly PatchModel[] | undefined;

/** The default first. A classical formula's region is where it stays within about 3 % of full-wave solutions. */
export function builtInModels(): readonly PatchModel[] {
  builtIn ??= [
    smooth(),
    refit('eq4'),
    refit('eq2'),
    classical('shen', "Shen's formula", regionBelow([1, 0.4], [2.2, 0.35], [3, 0.26], [4.4, 0.22], [13, 0.19])),
    classical('cavity', 'a cavity without fringing', regionBelow([1, 0.015], [2.2, 0.04], [4.4, 0.075], [13, 0.13])),
    ...PUBLISHED.map(published),
    discovered(),
  ];
  return builtIn;
}

/** By its name, or else from the path of a saved fit. */
export async function findModel(nameOrPath = DEFAULT_MODEL): Promise<PatchModel> {
  const named = builtInModels().find(({ name }) => name === nameOrPath.toLowerCase());
  if (named) return named;
  if (/[./\\]/.test(nameOrPath) || platform.files.kindOf(nameOrPath))
    return (await import('./saved.js')).savedModel(nameOrPath);
  const names = builtInModels().map(({ name }) => name);
  throw new InputError(
    `There is no model or file ${quote(nameOrPath)}.${didYouMean(nameOrPath, names)} ` +
      `Give one of ${names.join(', ')}, or a file saved by "swarmfit fit --out".`,
  );
}
