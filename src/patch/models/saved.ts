import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { readSavedFit } from '../../fit/saved/document.js';
import { frequencyFunction, type PatchModel } from './model.js';
import { regionAround, resonatorsOf } from './region.js';

/** A user's fit, with the constants that it was fitted with, supported by the rows that its file keeps. */
export function savedModel(path: string): PatchModel {
  const { formula, radiusFormula, parameters, data } = readSavedFit(path);
  const { a, h, eps, f } = data.columns;
  if (radiusFormula === null || !(a && h && eps && f)) {
    throw new InputError(
      `${path} is not a fit of circular patches. Fit with ${option('model')} or ${option('radiusFormula')}, and not with ${option('formula')}.`,
    );
  }
  return {
    name: path,
    description: `your fit to ${data.source}`,
    frequencyHz: frequencyFunction(formula, parameters),
    region: regionAround(resonatorsOf({ a, h, eps, f: f.map((megahertz) => megahertz * 1e6) })),
    expectedError: () => null,
  };
}
