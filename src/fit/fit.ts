import { lossOf } from '../model/losses.js';
import type { Language } from '../options/choices.js';
import type { Values } from '../options/option.js';
import type { EXPORT_OPTIONS, IntervalOptions, ProblemOptions } from '../options/table/problem.js';
import { type Clock, startClock } from '../search/driver/clock.js';
import type { MethodOptions } from '../search/options.js';
import { unusedSettings } from '../search/options.js';
import { alternativeAt, alternativesNote } from './alternatives.js';
import { type FitRequest, fitProblem, onMachine } from './fit-problem.js';
import type { Loaded } from './options.js';
import { type Problem, pointOf } from './problem.js';
import type { FitResult } from './result.js';
import { confidenceOf } from './uncertainty/confidence.js';
import { inferInTime } from './uncertainty/inference.js';
import type { Spread } from './uncertainty/spread.js';

export interface FitOptions extends ProblemOptions, MethodOptions, IntervalOptions, Values<typeof EXPORT_OPTIONS> {}

/** A result, with all that it rests on. */
export interface Fit {
  readonly result: FitResult;
  readonly problem: Problem;
  readonly spread: Spread | null;
  readonly excluded?: Loaded['excluded'];
}

/** It is tried before the search, so that a language that lacks a function wastes no work. */
async function exporterFor(loaded: Loaded, language: Language): Promise<(point: readonly number[]) => string> {
  const { exportedFormula } = await import('./exported.js');
  const exporter = (point: readonly number[]): string => exportedFormula(loaded, point, language);
  exporter(loaded.problem.free.map(() => 1));
  return exporter;
}

async function refuseUndefinedRow(problem: Problem): Promise<void> {
  const { UndefinedRowError, undefinedRow, undefinedRowMessage } = await import('./undefined-rows.js');
  const row = undefinedRow(problem);
  if (row !== undefined) throw new UndefinedRowError(undefinedRowMessage(problem, row));
}

/** `clock` has been running since before the rows were read. */
export async function fitLoaded(
  loaded: Loaded,
  options: Omit<FitOptions, keyof ProblemOptions> & FitRequest & { readonly looksForBends?: boolean },
  clock: Clock = startClock(options),
): Promise<Fit> {
  const problem = onMachine(loaded.problem, options);
  const exporter = options.export === undefined ? undefined : await exporterFor(loaded, options.export);
  const { rivals = [], ...fitted } = await fitProblem(problem, options, clock);
  const point = pointOf(problem, fitted.parameters);
  if (fitted.stopReason === 'no-finite-loss' && !clock.interrupted()) await refuseUndefinedRow(problem);

  const { spread, notes, ...inference } = await inferInTime(problem, point, clock.interrupted);
  const hasTies = inference.undetermined.length > 0;
  // Along a tie, every point is an alternative.
  const alternatives = hasTies ? [] : rivals.map((rival) => alternativeAt(problem, rival));
  if (alternatives.length > 0) notes.push(alternativesNote(alternatives, fitted.parameters));
  const isInDoubt =
    (notes.length > 0 || fitted.stopReason === 'budget' || fitted.loss === Infinity) && !clock.interrupted();
  const offset = isInDoubt ? (await import('./offsets.js')).offsetNote(problem, point, hasTies) : undefined;
  // The other notes would blame the data.
  const doubts = offset ? [offset] : notes;
  const looksForBends = options.looksForBends && doubts.length === 0 && fitted.stopReason === 'converged';
  const errors = { ...inference, spread: fitted.loss < Infinity ? spread : null };
  const { notes: ofIntervals, ...confidence } = await confidenceOf(
    problem,
    point,
    errors,
    { ...options, looksForBends },
    clock.interrupted,
  );
  const result: FitResult = {
    ...fitted,
    ...inference,
    ...confidence,
    ...(loaded.selection && { modelSelection: loaded.selection }),
    alternatives,
    ...(lossOf(problem.loss).robust && { lossScale: problem.lossScale }),
    ...(exporter && { exported: exporter(point) }),
    inferredParameters: loaded.inferred,
    skippedRows: loaded.skippedRows,
    leftOutRows: loaded.leftOutRows ?? 0,
    warnings: [
      ...loaded.warnings,
      ...unusedSettings(options),
      ...fitted.warnings,
      ...(fitted.loss < Infinity || offset ? doubts : []),
      ...ofIntervals,
    ],
    seconds: clock.seconds(),
  };
  return { result, problem, spread, excluded: loaded.excluded };
}
