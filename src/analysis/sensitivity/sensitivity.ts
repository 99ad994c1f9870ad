import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { fitProblem } from '../../fit/fit-problem.js';
import { loadProblem, warningsOf } from '../../fit/load/load.js';
import { onRows, type Problem, pointOf, withParameters } from '../../fit/problem.js';
import type { FitResult, Fitted } from '../../fit/result.js';
import { createFunctionProblem, functionSpec, isFunction, unusedParameters } from '../../minimize/function.js';
import { lossOf, unscaled } from '../../model/losses.js';
import { isFree, isOpen, type Parameter } from '../../model/parameters.js';
import { clamp } from '../../numerics/clamp.js';
import { Random } from '../../numerics/sampling/random.js';
import { spreadRows } from '../../numerics/statistics.js';
import type { Values } from '../../options/option.js';
import type { FunctionOptions, ProblemOptions } from '../../options/table/problem.js';
import { SENSITIVITY_OPTIONS } from '../../options/table/studies.js';
import { plainSpace } from '../../search/regression/space.js';
import { boxed, boxedAround, rangesTaken } from '../../search/scout/box.js';
import { STOP_EXPLANATIONS } from '../../search/stopping.js';
import { type AnalysisOptions, beginJob, type Job, type Receipt, stage, unlessInterrupted } from '../job.js';
import { NearBest } from '../near-best.js';
import { type Cloud, cloudOf } from './cloud.js';
import { type Indices, type Subject, sobolIndices } from './indices.js';
import { type Profile, profilesOf } from './profiles.js';
import { withCorrelations } from './verdict.js';

/** A longer table is fitted whole, and analysed on this many of its rows. */
const MAX_ROWS = 2000;

export interface SensitivityOptions
  extends ProblemOptions,
    FunctionOptions,
    AnalysisOptions,
    Values<typeof SENSITIVITY_OPTIONS> {}

export interface Sensitivity extends Omit<Indices, 'backend'>, Receipt {
  /** Null if it was interrupted before it had any indices. */
  readonly backend: Indices['backend'] | null;
  /** What was analysed: the function, or the formula whose loss it is. */
  readonly formula: string;
  readonly source: string | null;
  readonly aroundPercent: number | null;
  readonly fit: Pick<FitResult, 'parameters' | 'loss' | 'lossName' | 'meanErrorPercent' | 'fittedFormula'> | null;
  /** The best loss on the rows that the profiles use, and the highest that counts as near it. */
  readonly nearBest: { readonly withinPercent: number; readonly loss: number; readonly threshold: number } | null;
  readonly profiles: Record<string, Profile> | null;
  readonly cloud: Cloud | null;
}

type Findings = Omit<Sensitivity, keyof Receipt>;
const SOBOL_ALONE = { aroundPercent: null, fit: null, nearBest: null, profiles: null, cloud: null };

async function indicesOf(
  subject: Subject,
  samples: number | undefined,
  job: Job,
): Promise<Pick<Findings, keyof Indices>> {
  const none = {
    sobol: {},
    box: [],
    samples: 0,
    samplesNotFinite: 0,
    evaluations: 0,
    precision: 'float64',
    backend: null,
  } as const;
  return (await unlessInterrupted(job, () => sobolIndices(subject, samples, job))) ?? none;
}

function checkSomeFree(parameters: readonly Parameter[]): void {
  if (!parameters.some(isFree))
    throw new InputError(`Nothing is free to vary. Give a range, as in ${option('parameters', { b1: '0..1' })}.`);
}

async function ofFunction(options: SensitivityOptions, job: Job): Promise<Findings> {
  if (options.around !== undefined)
    throw new InputError(
      `${option('around')} is for a fit. A function is analysed over its ${option('parameters')} ranges, so drop it.`,
    );
  const problem = createFunctionProblem(functionSpec(options));
  for (const warning of unusedParameters(problem)) job.warn(warning);
  checkSomeFree(problem.parameters);
  return {
    ...(await indicesOf({ inputs: problem.free, program: problem.program }, options.samples, job)),
    formula: options.function ?? problem.source,
    source: null,
    ...SOBOL_ALONE,
  };
}

function shortened(problem: Problem, job: Job): Problem {
  if (problem.lines.length <= MAX_ROWS) return problem;
  job.warn(
    `The table is long, so the analysis uses a sample of ${MAX_ROWS} rows. With ${option('samples')}, the Sobol indices use all.`,
  );
  // One row from each of equal stretches, at random within it, so that a table that repeats a pattern does no harm.
  const random = Random.fromSeed(job.seed, 2);
  const stretch = Math.floor(problem.lines.length / MAX_ROWS);
  return onRows(
    problem,
    spreadRows(problem.lines.length, MAX_ROWS).map((first) => first + random.below(stretch)),
  );
}

function around(problem: Problem, values: Record<string, number>, percent: number): Problem {
  const parameters = problem.parameters.map((parameter): Parameter => {
    const { name, lower, upper } = parameter;
    const reach = (percent / 100) * (Math.abs(values[name]) || upper - lower);
    return {
      name,
      lower: clamp(values[name] - reach, lower, upper),
      upper: clamp(values[name] + reach, lower, upper),
      scale: 'linear',
    };
  });
  return withParameters(problem, parameters);
}

async function bestFit(problem: Problem, options: AnalysisOptions, job: Job): Promise<Fitted | null> {
  const fit = await fitProblem(problem, {
    ...options,
    seed: job.seed,
    signal: job.signal,
    onProgress: ({ fraction }) => job.onProgress(fraction),
  });
  if (job.signal?.aborted) return null;
  if (fit.loss === Infinity) throw new Error(`There is no fit to analyse: ${STOP_EXPLANATIONS['no-finite-loss']}.`);
  for (const warning of fit.warnings) job.warn(warning);
  return fit;
}

async function aroundTheBest(
  problem: Problem,
  fit: Fitted,
  options: SensitivityOptions,
  job: Job,
): Promise<Partial<Findings>> {
  const withinPercent = options.within ?? SENSITIVITY_OPTIONS.within.default;
  const near = new NearBest(problem, pointOf(problem, fit.parameters), withinPercent);
  const [loss, threshold] = [near.best.loss, near.threshold].map((scaled) => unscaled(problem, scaled));
  const profiles: Record<string, Profile> = {};
  await unlessInterrupted(job, async () => {
    for await (const [name, profile] of profilesOf(near, stage(job, 0, 0.6))) profiles[name] = profile;
  });
  if (Object.keys(profiles).length === 0) return {};
  const lowest = Math.min(...Object.values(profiles).flatMap(({ curve }) => curve.map((point) => point[1])));
  if (loss - lowest > 0.02 * (threshold - loss)) {
    job.warn(
      `A profile reached a loss of ${Number(lowest.toPrecision(6))}, which is below the fit's. Try again with a higher ${option('effort')}.`,
    );
  }
  const cloud =
    options.upTo === 'profiles'
      ? null
      : await unlessInterrupted(job, () => cloudOf(near, profiles, stage(job, 0.6, 1)));
  return {
    nearBest: { withinPercent, loss, threshold },
    profiles: withCorrelations(profiles, cloud?.correlations ?? []),
    cloud,
  };
}

async function ofProblem(options: SensitivityOptions, job: Job): Promise<Findings> {
  const loaded = await loadProblem(options);
  let { problem } = loaded;
  if (lossOf(problem.loss).errors.fitsSigma) {
    throw new InputError(
      `This compares losses in percent, which a likelihood has no zero for. Fix the parameters of ${option('sigma')} at their fitted values, or use ${option('intervals', 'profile')} in a fit.`,
    );
  }
  for (const warning of warningsOf(loaded)) job.warn(warning);
  checkSomeFree(problem.parameters);
  const sobolOnly = options.upTo === 'sobol';
  const fit = sobolOnly && options.around === undefined ? null : await bestFit(problem, options, stage(job, 0, 0.15));
  if (problem.free.some(isOpen)) {
    const inBox = fit ? boxedAround(problem, pointOf(problem, fit.parameters)) : boxed(problem);
    job.warn(rangesTaken(problem, inBox));
    problem = withParameters(
      problem,
      problem.parameters.map((own) => inBox.free.find(({ name }) => name === own.name) ?? own),
    );
  }
  const short = sobolOnly && options.samples !== undefined ? problem : shortened(problem, job);
  const sampled = options.samples === undefined ? short : problem;
  const varied = fit && options.around !== undefined ? around(sampled, fit.parameters, options.around) : sampled;
  const subject: Subject = { inputs: varied.free, program: (precision) => plainSpace(varied, precision).program };
  const indices = await indicesOf(subject, options.samples, stage(job, fit ? 0.15 : 0, sobolOnly ? 1 : 0.3));
  const described = {
    ...indices,
    formula: problem.radiusFormula ?? problem.formula,
    source: problem.source,
    ...SOBOL_ALONE,
  };
  if (!fit) return described;
  const { parameters, loss, lossName, meanErrorPercent, fittedFormula } = fit;
  return {
    ...described,
    aroundPercent: options.around ?? null,
    fit: { parameters, loss, lossName, meanErrorPercent, fittedFormula },
    ...(sobolOnly || job.signal?.aborted ? {} : await aroundTheBest(short, fit, options, stage(job, 0.3, 1))),
  };
}

export async function sensitivity(options: SensitivityOptions): Promise<Sensitivity> {
  const { job, receipt } = beginJob(options);
  if (options.subjectTo !== undefined)
    throw new InputError(
      `A sensitivity analysis covers the whole box, so it takes no ${option('subjectTo')}. Narrow the ${option('parameters')} ranges.`,
    );
  const findings = await (isFunction(options) ? ofFunction : ofProblem)(options, job);
  return { ...findings, ...receipt() };
}
