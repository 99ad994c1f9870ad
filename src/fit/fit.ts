// One fit, from its options to its result.

import { checkChoice } from '../base/checks.js';
import { InputError } from '../base/errors.js';
import type { OptionNames } from '../base/options.js';
import { listSome } from '../base/wording.js';
import type { Language } from '../model/formula/export.js';
import { isRobust } from '../model/losses.js';
import type { MethodOptions } from '../search/options.js';
import { METHOD_OPTIONS } from '../search/options.js';
import { fitProblem } from './fit-problem.js';
import { loadProblem } from './load/load.js';
import type { Loaded, ProblemOptions } from './options.js';
import { PROBLEM_OPTIONS } from './options.js';
import type { Problem } from './problem.js';
import { pointOf } from './problem.js';
import type { FitResult } from './result.js';
import { writtenValues } from './result.js';
import { infer } from './uncertainty/inference.js';
import type { Spread } from './uncertainty/spread.js';

export interface FitOptions extends ProblemOptions, MethodOptions {
  /** Gives the result the fitted formula in this language, as `exported`. */
  export?: Language;
}

export const FIT_OPTIONS: OptionNames<FitOptions> = { ...PROBLEM_OPTIONS, ...METHOD_OPTIONS, export: true };

/** What it takes to save a result, and is too large to be part of it. */
export const detailsOf = new WeakMap<FitResult, { readonly problem: Problem; readonly spread: Spread | null }>();

const columnLetters = (place: number): string =>
  place < 0 ? '' : columnLetters(Math.floor(place / 26) - 1) + String.fromCharCode(65 + (place % 26));

/** It is checked before the search too, so that a language that lacks a function wastes no work. */
async function exported({ problem, places }: Loaded, point: readonly number[], language: string): Promise<string> {
  const { exportFormula, LANGUAGES } = await import('../model/formula/export.js');
  const cells = Object.keys(problem.data).map((name, at) => [
    name,
    `${columnLetters(places?.[name] ?? at)}${places ? problem.lines[0] : 2}`,
  ]);
  const wording = { formula: problem.formula, values: writtenValues(problem, point), cells: Object.fromEntries(cells) };
  return exportFormula(wording, checkChoice(language.toLowerCase(), '--export', LANGUAGES));
}

function rivalNote({ free }: Problem, point: readonly number[], rival: readonly number[]): string {
  const differing = [...free.keys()].filter((d) => Math.abs(rival[d] - point[d]) > 1e-3 * Math.abs(point[d]));
  const values = (differing.length > 0 ? differing : [...free.keys()]).map(
    (d) => `${free[d].name} = ${Number(rival[d].toPrecision(differing.length > 0 ? 5 : 12))}`,
  );
  return `Other values fit equally well, such as ${listSome(values, 6)}. The data cannot choose between them, and --param ranges can.`;
}

export async function fitLoaded(
  loaded: Loaded,
  options: Omit<FitOptions, keyof ProblemOptions> & { shared?: unknown },
): Promise<FitResult> {
  if (options.shared !== undefined) throw new InputError('--shared is for groups. Add --by COLUMN, or drop it.');
  const { problem } = loaded;
  if (options.export !== undefined)
    await exported(
      loaded,
      problem.free.map(() => 1),
      options.export,
    );
  const { rival, ...fitted } = await fitProblem(problem, options);
  const point = pointOf(problem, fitted.parameters);
  if (fitted.stopReason === 'no-finite-loss') {
    const { undefinedRow, undefinedRowMessage } = await import('./undefined-rows.js');
    const row = undefinedRow(problem);
    if (row !== undefined) throw new InputError(undefinedRowMessage(problem, row));
  }
  const { spread, notes, ...inference } = infer(problem, point);
  if (rival && inference.undetermined.length === 0) notes.push(rivalNote(problem, point, rival));
  const result: FitResult = {
    ...fitted,
    ...inference,
    ...(isRobust(problem.loss) && { lossScale: problem.lossScale }),
    ...(options.export !== undefined && { exported: await exported(loaded, point, options.export) }),
    inferredParameters: loaded.inferred,
    skippedRows: loaded.skippedRows,
    leftOutRows: loaded.leftOutRows ?? 0,
    warnings: [...loaded.warnings, ...fitted.warnings, ...(fitted.loss < Infinity ? notes : [])],
  };
  detailsOf.set(result, { problem, spread });
  return result;
}

/** Fits a formula to measurements. */
export async function fit(options: FitOptions): Promise<FitResult> {
  return fitLoaded(await loadProblem(options), options);
}
