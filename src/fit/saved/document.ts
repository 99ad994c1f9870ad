import { platform } from '#platform';
import { InputError, unworded } from '../../base/errors.js';
import { worded } from '../../base/mentions.js';
import { mapValues } from '../../base/records.js';
import { toParameters } from '../../model/parameters.js';
import { checkFormat, parseJson, readSmallFile, validated } from '../../read/documents.js';
import { createProblem, type Problem, pointOf } from '../problem.js';
import { refinementsIn } from '../refinements.js';
import type { Inference } from '../uncertainty/inference.js';
import { infer } from '../uncertainty/inference.js';
import type { FitWithBasis } from './basis.js';
import { FIT_FORMAT, FIT_VERSION, type SavedFit, savedFitSchema } from './format.js';

export type { SavedFit };

const MAX_FILE_BYTES = 64 * 2 ** 20;

export function toSavedFit({ basis, ...result }: FitWithBasis, command: string | null = null): SavedFit {
  if (!basis) throw new InputError('saveFit needs what fit returned for a single fit, with its `basis`.');
  if (!Number.isFinite(result.loss)) throw new InputError('This fit has no finite loss, so there is nothing to save.');
  const writtenBy = `swarmfit ${platform.version()}`;
  const warnings = result.warnings.map((warning) => worded(warning));
  const document = { ...result, ...basis, warnings, format: FIT_FORMAT, version: FIT_VERSION, writtenBy, command };
  // Through JSON and the schema, so that what is written is exactly what will be read.
  return savedFitSchema.parse(JSON.parse(JSON.stringify(document)));
}

/** The problem on the rows that the file keeps, and the fitted values of its free parameters. */
export function restoreProblem(saved: SavedFit): { problem: Problem; point: number[] } {
  const { formula, radiusFormula, units, data, parameters } = saved;
  const missing = Object.keys(saved.bounds).find((name) => !Object.hasOwn(parameters, name));
  if (missing) throw new InputError(`"parameters" has no value for ${missing}.`);
  const ragged = Object.keys(data.columns).find((name) => data.columns[name].length !== data.lines.length);
  if (ragged) throw new InputError(`"data.columns.${ragged}" is not as long as "data.lines".`);
  const problem = createProblem({
    formula,
    radiusFormula,
    units,
    loss: saved.lossName,
    ...refinementsIn(saved),
    parameters: toParameters(saved.bounds),
    source: data.source,
    lines: data.lines,
    data: mapValues(data.columns, (values) => Float64Array.from(values)),
  });
  if (saved.spread?.root.some(({ length }) => length !== problem.free.length))
    throw new InputError('"spread.root" does not match the free parameters.');
  return { problem, point: pointOf(problem, parameters) };
}

/** Version 1 stored none. It is computed where the file has all the rows. */
export function inferenceOf(saved: SavedFit, problem: Problem, point: readonly number[]): Inference | undefined {
  if (saved.spread && saved.statistics && saved.standardErrors)
    return { derived: {}, correlations: {}, undetermined: [], errorMethod: '', ...saved } as Inference;
  return saved.data.rows === saved.data.lines.length ? infer(problem, point) : undefined;
}

export function readSavedFit(path: string): SavedFit {
  const document = parseJson(readSmallFile(path, MAX_FILE_BYTES), path);
  checkFormat(document, FIT_FORMAT, FIT_VERSION, path);
  const saved = validated(savedFitSchema, document, `${path} is damaged`);
  try {
    restoreProblem(saved);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${path} is damaged: ${unworded(error)}`) : error;
  }
  return saved;
}
