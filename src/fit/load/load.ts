import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { DEFAULT_LOSS, DEFAULT_PATCH_LOSS, lossesWhere, lossOf } from '../../model/losses.js';
import { toParameters } from '../../model/parameters.js';
import type { ModelName } from '../../options/choices.js';
import type { ProblemOptions } from '../../options/table/problem.js';
import { MODEL_OPTIONS } from '../../options/table/problem.js';
import type { MachineOptions } from '../../options/table/search.js';
import type { Table } from '../../read/table/table.js';
import { type Clock, startClock } from '../../search/driver/clock.js';
import { onMachine } from '../fit-problem.js';
import type { Loaded } from '../options.js';
import { refinementsOf } from '../options.js';
import { constantsOf, RADIUS_MODELS } from '../patch/formulas.js';
import { PUBLISHED, paperRows, type Setup } from '../patch/paper.js';
import { type PatchRows, type PatchStudy, patchProblem, radiusNames } from '../patch/problem.js';
import { byColumn } from './memory.js';
import { memoryColumns, sourceTable, type TableCache } from './sources.js';

const QUANTITIES = ['a', 'h', 'eps', 'f'] as const;

const isNamedModel = (model: string | undefined): boolean =>
  model !== undefined && !Object.hasOwn(RADIUS_MODELS, model);

function refuseTogether(given: Record<string, unknown>, advice: string): void {
  const flags = Object.keys(given).filter((flag) => given[flag] !== undefined);
  if (flags.length > 1) throw new InputError(`${flags.join(' and ')} cannot be used together. ${advice}`);
}

function checkWeighting({ loss, lossScale, sigma, absoluteSigma, formula, model }: ProblemOptions): void {
  if (lossScale !== undefined) {
    if (!loss || !lossOf(loss).robust)
      throw new InputError(
        `${option('lossScale')} is for ${option('loss')} ${lossesWhere(({ robust }) => robust).join(', ')}. Add one, or drop it.`,
      );
  }
  if (sigma === undefined) {
    if (absoluteSigma)
      throw new InputError(
        `${option('absoluteSigma')} says how to read ${option('sigma')}, which is missing. Add it, as in ${option('sigma', 'dy')}.`,
      );
    return;
  }
  const name = loss ?? (formula === undefined && !isNamedModel(model) ? DEFAULT_PATCH_LOSS : DEFAULT_LOSS);
  if (!lossOf(name).errors.takesSigma)
    throw new InputError(
      `The ${name} loss weighs the rows itself. Drop ${option('sigma')}, or use ${option('loss', 'squared')}.`,
    );
  if (absoluteSigma && !lossOf(name).isLeastSquares)
    throw new InputError(
      `${option('absoluteSigma')} is for ${option('loss', 'squared')}. The ${name} loss takes the scatter from the residuals, so drop it.`,
    );
}

function checkNoiseModel({ loss, trials, sigma, sigmaX, implicit, formula, model }: ProblemOptions): void {
  const { takesTrials, fitsSigma } = lossOf(loss ?? DEFAULT_LOSS).errors;
  if (takesTrials && trials === undefined)
    throw new InputError(`The ${loss} loss needs each row's number of trials. Add it, as in ${option('trials', 'n')}.`);
  if (trials !== undefined && ((loss !== undefined && !takesTrials) || sigma !== undefined))
    throw new InputError(
      `${option('trials')} is for ${option('loss', 'binomial')}, which weighs the rows itself. Drop the other loss or the sigma.`,
    );
  if (fitsSigma && sigma === undefined)
    throw new InputError(
      `The ${loss} loss needs a sigma, as in ${option('sigma', 's')} with ${option('parameters', { s: '0..' })}.`,
    );
  if (sigmaX !== undefined && (sigma === undefined || fitsSigma))
    throw new InputError(
      `${option('sigmaX')} weighs errors in x against those in y. Give those as columns or numbers, as in ${option('sigma', 'dy')}.`,
    );
  refuseTogether({ [option('sigmaX')]: sigmaX, [option('implicit')]: implicit || undefined }, 'Keep one.');
  if ((sigmaX ?? trials ?? (implicit || undefined)) !== undefined && formula === undefined && !isNamedModel(model))
    throw new InputError(
      `${option('implicit')}, ${option('sigmaX')} and ${option('trials')} are not for patches. Give a ${option('formula')}.`,
    );
}

function checkCombination(options: ProblemOptions): void {
  const { table, data, setup, model, radiusFormula, formula } = options;
  refuseTogether(
    { [option('formula')]: formula, [option('radiusFormula')]: radiusFormula, [option('model')]: model },
    'Each gives the model.',
  );
  refuseTogether(
    { [option('setup')]: setup, 'a table': table, data },
    `A setup brings the paper's own rows. On yours, use ${option('model')}.`,
  );
  if ([table, data, setup, model, radiusFormula].every((given) => given === undefined)) {
    throw new InputError(
      formula === undefined
        ? `There is nothing to fit. Give a table of measurements, or try the paper's with ${option('setup', 4)}.`
        : `${option('formula')} needs a table. Give its path, or "-" for standard input.`,
    );
  }
  if ((options.x ?? options.y) !== undefined && !isNamedModel(model))
    throw new InputError(
      `${option('x')} and ${option('y')} are for a named ${option('model')}, such as line. A formula names its own columns.`,
    );
  checkNoiseModel(options);
  checkWeighting(options);
  toParameters(options.parameters ?? {});
}

function patchStudy(options: ProblemOptions, setup: Setup | undefined): PatchStudy & Pick<Loaded, 'inferred'> {
  const { model, radiusFormula, parameters, loss, start } = options;
  const builtIn = RADIUS_MODELS[(model as ModelName | undefined) ?? setup?.model ?? MODEL_OPTIONS.model.default];
  const own = radiusFormula ?? builtIn.formula;
  return {
    radiusFormula: own,
    ...radiusNames(own, { ...(radiusFormula === undefined ? builtIn.parameters : {}), ...parameters }),
    loss: loss ?? setup?.loss ?? DEFAULT_PATCH_LOSS,
    constants: constantsOf(options),
    start,
    refinements: refinementsOf(options),
  };
}

function memoryPatches(given: Record<string, ArrayLike<number>>): PatchRows {
  const { data, lines, source } = memoryColumns(given, QUANTITIES);
  for (const name of QUANTITIES) {
    const bad = data[name].findIndex((value) => (name === 'eps' ? value < 1 : value <= 0));
    const least = name === 'eps' ? 'at least 1' : 'above 0';
    if (bad >= 0) throw new InputError(`data.${name}[${bad}] is ${data[name][bad]}. It must be ${least}.`);
  }
  return { columns: data as PatchRows['columns'], lines, source };
}

async function readProblem(given: ProblemOptions & { by?: string }, cache: TableCache, clock: Clock): Promise<Loaded> {
  const options =
    given.formulaFile === undefined
      ? given
      : { ...given, formula: (await import('./formula-file.js')).formulasIn(given) };
  checkCombination(options);
  const setup = options.setup === undefined ? undefined : PUBLISHED[options.setup];
  const readTable = (): Promise<Table> => sourceTable(options, setup?.rows, cache);
  if (options.formula !== undefined) {
    return (await import('./formula-problem.js')).loadFormulaProblem(options, readTable);
  }
  if (isNamedModel(options.model)) {
    return (await import('../named/load.js')).loadNamedModel(options, cache, clock);
  }
  if (options.data && options.where?.length)
    throw new InputError('Choosing patches by a column needs a table, and this problem has in-memory data.');
  const study = patchStudy(options, setup);
  if (options.table === undefined && !options.where?.length) {
    const rows = options.data ? memoryPatches(byColumn(options.data)) : paperRows(setup?.rows);
    return {
      problem: patchProblem(study, rows),
      table: readTable,
      skippedRows: 0,
      inferred: study.inferred,
      warnings: [],
    };
  }
  const { readPatches } = await import('../patch/measurements.js');
  const { columns, table, skipped, warnings } = await readPatches(await readTable(), QUANTITIES, options);
  return {
    problem: patchProblem(study, { columns, lines: table.lines, origins: table.origins, source: table.source }),
    table: async () => table,
    skippedRows: skipped,
    inferred: study.inferred,
    leftOutRows: (await import('../../read/table/rows.js')).leftOutRows(table),
    warnings: [...table.warnings, ...warnings],
  };
}

/** Checks the options, reads the rows, and builds the problem. */
export async function loadProblem(
  options: ProblemOptions & Pick<MachineOptions, 'backend'> & { by?: string; signal?: AbortSignal },
  cache: TableCache = {},
  clock: Clock = startClock({ signal: options.signal }),
): Promise<Loaded> {
  const loaded = await readProblem(options, cache, clock);
  const { resistsOutliers, errors, robust } = lossOf(loaded.problem.loss);
  // Groups are prepared one by one, once they are known.
  if (!resistsOutliers || errors.isRelative || options.by !== undefined) return loaded;
  const { overloadWarnings, withOverloadsPulledIn } = await import('../overloads.js');
  const problem = onMachine(withOverloadsPulledIn(onMachine(loaded.problem, options)), options);
  const warnings = [...loaded.warnings, ...overloadWarnings(problem)];
  if (!robust || options.lossScale !== undefined) return { ...loaded, problem, warnings };
  const { withLossScale } = await import('../loss-scale.js');
  return { ...loaded, problem: await withLossScale(problem, [problem], clock.interrupted), warnings };
}

/** For a result that has no place of its own for the count of skipped rows. */
export const warningsOf = ({ warnings, skippedRows }: Loaded): readonly string[] =>
  skippedRows > 0 ? [...warnings, `Incomplete rows left out: ${skippedRows}.`] : warnings;
