import { platform } from '#platform';
import { rangeOf } from '../../../kernels/graph/ranges.js';
import { InputError } from '../../base/errors.js';
import { mapValues } from '../../base/records.js';
import { toParameters, toRanges } from '../../model/parameters.js';
import { spreadRows } from '../../numerics/statistics.js';
import { checkFormat, parseJson, readSmallFile, validated } from '../../read/documents.js';
import { dataHash } from '../fingerprint.js';
import { detailsOf } from '../fit.js';
import { createProblem, type Problem, pickRows, pointOf, specOf } from '../problem.js';
import type { FitResult } from '../result.js';
import type { Inference } from '../uncertainty/inference.js';
import { infer } from '../uncertainty/inference.js';
import { FIT_FORMAT, FIT_VERSION, type SavedFit, savedFitSchema } from './format.js';

export type { SavedFit };

/** Of a longer table, the file keeps this many rows and the worst ones. */
const MAX_SAVED_ROWS = 2000;
const MAX_FILE_BYTES = 64 * 2 ** 20;

function rowsToKeep({ lines }: Problem, { worstRows }: FitResult): number[] {
  const worst = worstRows.map(({ line }) => Array.prototype.indexOf.call(lines, line));
  return [...new Set([...spreadRows(lines.length, MAX_SAVED_ROWS), ...worst])].sort((a, b) => a - b);
}

export function toSavedFit(result: FitResult, command: string | null = null): SavedFit {
  const details = detailsOf.get(result);
  if (!details) throw new InputError('saveFit needs the very object that fit returned, not a copy of it.');
  const { problem, spread } = details;
  if (!Number.isFinite(result.loss)) throw new InputError('This fit has no finite loss, so there is nothing to save.');
  const kept = pickRows(problem, rowsToKeep(problem, result));
  const document = {
    ...specOf(problem),
    ...result,
    spread,
    format: FIT_FORMAT,
    version: FIT_VERSION,
    writtenBy: `swarmfit ${platform.version()}`,
    command,
    radiusFormula: problem.radiusFormula,
    bounds: toRanges(problem.parameters),
    units: problem.units,
    data: {
      source: problem.source,
      rows: problem.lines.length,
      sha256: dataHash(problem),
      ranges: mapValues(problem.data, rangeOf),
      lines: Array.from(kept.lines),
      columns: mapValues(kept.data, (values) => Array.from(values)),
    },
  };
  // Through JSON and the schema, so that what is written is exactly what will be read.
  return savedFitSchema.parse(JSON.parse(JSON.stringify(document)));
}

/** The problem on the rows that the file keeps, and the fitted values of its free parameters. */
export function restoreProblem(saved: SavedFit): { problem: Problem; point: number[] } {
  const { formula, radiusFormula, units, data, parameters, sigma, absoluteSigma, lossScale, subjectTo } = saved;
  const missing = Object.keys(saved.bounds).find((name) => !Object.hasOwn(parameters, name));
  if (missing) throw new InputError(`"parameters" has no value for ${missing}.`);
  const ragged = Object.keys(data.columns).find((name) => data.columns[name].length !== data.lines.length);
  if (ragged) throw new InputError(`"data.columns.${ragged}" is not as long as "data.lines".`);
  const problem = createProblem({
    formula,
    radiusFormula,
    units,
    loss: saved.lossName,
    ...{ sigma, absoluteSigma, lossScale, subjectTo },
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
    return { correlations: {}, undetermined: [], errorMethod: '', ...saved } as Inference;
  return saved.data.rows === saved.data.lines.length ? infer(problem, point) : undefined;
}

export function readSavedFit(path: string): SavedFit {
  const document = parseJson(readSmallFile(path, MAX_FILE_BYTES), path);
  checkFormat(document, FIT_FORMAT, FIT_VERSION, path);
  const saved = validated(savedFitSchema, document, `${path} is damaged`);
  try {
    restoreProblem(saved);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${path} is damaged: ${error.message}`) : error;
  }
  return saved;
}
