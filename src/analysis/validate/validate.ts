import { option } from '../../base/mentions.js';
import type { Errors } from '../../fit/errors.js';
import { warningsOf } from '../../fit/load/load.js';
import { type Problem, pointOf, suitsPercent } from '../../fit/problem.js';
import { quadratureWarnings } from '../../fit/quadrature.js';
import { namedDerived } from '../../fit/uncertainty/derived.js';
import type { Values } from '../../options/option.js';
import type { VALIDATION_OPTIONS } from '../../options/table/studies.js';
import { type AnalysisOptions, beginJob, type Receipt, stage } from '../job.js';
import { type Bootstrap, bootstrapOf } from './bootstrap.js';
import { type Comparison, comparisonsOf } from './comparisons.js';
import { type ContenderOptions, loadContenders } from './contenders.js';
import { type Folding, foldsOf } from './folds.js';
import { type HeldOut, holdOut } from './held-out.js';
import { type Influence, influentialRows } from './influence.js';
import { Refitter } from './refitter.js';

export interface ValidateOptions extends ContenderOptions, Values<typeof VALIDATION_OPTIONS>, AnalysisOptions {}

/** Its own errors are held-out ones. */
export interface Ranked extends Errors {
  readonly model: string;
  readonly freeParameters: number;
  readonly inSample: Errors;
}

/** All but `models` is about the model that ranks first. */
export interface Validation extends HeldOut, Receipt, Pick<Folding, 'scheme' | 'by'> {
  readonly model: string;
  readonly models: readonly Ranked[];
  /** On all rows: each model against the one with the next fewer parameters. */
  readonly comparisons: readonly Comparison[];
  readonly derived: Record<string, number>;
  /** Which error ranks the models. */
  readonly rankedBy: 'meanErrorPercent' | 'meanAbsoluteError';
  readonly rows: number;
  /** More than `folds` has, if it was interrupted. */
  readonly plannedFolds: number;
  readonly influentialRows: readonly Influence[];
  readonly bootstrap: Bootstrap | null;
}

const DEFAULT_RESAMPLES = 200;

export async function validate(options: ValidateOptions): Promise<{ validation: Validation; problem: Problem }> {
  const { job, receipt } = beginJob(options);
  const resamples = options.bootstrap === true ? DEFAULT_RESAMPLES : options.bootstrap || 0;
  for (const key of ['checkpoint', 'swarmOut'] as const) {
    if (options[key] !== undefined)
      job.warn(`${option(key)} is for a single search. A validation has many, so it wrote no such file.`);
  }
  const contenders = await loadContenders(options);
  const [first] = contenders;
  for (const warning of warningsOf(first)) job.warn(warning);
  const folding = await foldsOf(first, options, job.seed);
  const rankedBy = suitsPercent(first.problem) ? 'meanErrorPercent' : 'meanAbsoluteError';
  const problems = contenders.map(({ problem }) => problem);
  const fits = problems.length * folding.folds.length;
  const share = fits / (fits + resamples / 5 + 0.5);

  const refitter = new Refitter(problems, options, job);
  try {
    const results: { index: number; heldOut: HeldOut }[] = [];
    for (const [index, problem] of problems.entries()) {
      const own = stage(job, (share * index) / problems.length, (share * (index + 1)) / problems.length);
      const heldOut = await holdOut(problem, index, folding, refitter, own);
      // Errors on some of the folds cannot be ranked against errors on all.
      if (index === 0 || !job.signal?.aborted) results.push({ index, heldOut });
      if (job.signal?.aborted) break;
    }
    const errorOf = ({ heldOut }: (typeof results)[number]): number =>
      Number.isNaN(heldOut[rankedBy]) ? Infinity : heldOut[rankedBy];
    const [{ index, heldOut }] = results.sort((a, b) => errorOf(a) - errorOf(b));
    const problem = problems[index];
    const influential = await influentialRows(problem, index, heldOut, refitter, stage(job, share, share));
    const resampling = { start: pointOf(problem, heldOut.parameters), resamples };
    const bootstrap =
      resamples > 0 ? await bootstrapOf(problem, index, resampling, refitter, stage(job, share, 1)) : null;
    const models = results.map((result): Ranked => {
      const {
        fittedFormula: _formula,
        parameters: _parameters,
        folds: _folds,
        predictions: _rows,
        ...errors
      } = result.heldOut;
      return { model: contenders[result.index].name, freeParameters: problems[result.index].free.length, ...errors };
    });
    const fitted = results.map((result) => {
      const own = contenders[result.index];
      return { ...own, point: pointOf(own.problem, result.heldOut.parameters) };
    });
    if (!job.signal?.aborted) quadratureWarnings(problem, resampling.start).forEach(job.warn);
    const validation: Validation = {
      model: contenders[index].name,
      scheme: folding.scheme,
      by: folding.by,
      rows: problem.lines.length,
      plannedFolds: folding.folds.length,
      ...heldOut,
      models,
      comparisons: results.length > 1 && !job.signal?.aborted ? comparisonsOf(fitted) : [],
      derived: namedDerived(problem, resampling.start),
      rankedBy,
      influentialRows: influential,
      bootstrap,
      ...receipt(),
    };
    return { validation, problem };
  } finally {
    await refitter.close();
  }
}
