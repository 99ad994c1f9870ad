// A problem from `--formula`, and a table or data in memory.

import { InputError } from '../../base/errors.js';
import { listOf } from '../../base/lists.js';
import { option } from '../../base/mentions.js';
import {
  isEquation,
  joinedFormulas,
  namesIn,
  type ParsedFormula,
  parseEquations,
} from '../../model/formula/formula.js';
import { isDefinitionAt, withLineEnds } from '../../model/formula/statements.js';
import { tokenize } from '../../model/formula/tokens.js';
import { DEFAULT_LOSS, lossesWhere, lossOf } from '../../model/losses.js';
import { isFree, type Parameter, toParameters, withStarts } from '../../model/parameters.js';
import type { Loss } from '../../options/choices.js';
import type { MemoryData, ProblemOptions } from '../../options/table/problem.js';
import { numericColumns } from '../../read/table/numbers.js';
import type { Table } from '../../read/table/rows.js';
import { leftOutRows } from '../../read/table/rows.js';
import { findColumn, headedFor, rowLabelHint } from '../../read/table/table.js';
import type { Loaded } from '../options.js';
import { refinementsOf } from '../options.js';
import type { ProblemSpec } from '../problem.js';
import { createProblem } from '../problem.js';
import { excludedRows } from './excluded.js';
import { byColumn } from './memory.js';
import type { Names } from './names.js';
import { exactHeaders, sortNames } from './names.js';
import { memoryColumns } from './sources.js';

type Source = Pick<ProblemSpec, 'data' | 'lines' | 'origins' | 'source' | 'units'> &
  Omit<Loaded, 'problem' | 'inferred'> & { readonly names: Names };

const otherTexts = ({ sigma, sigmaX, trials }: ProblemOptions): string[] => [sigma, sigmaX, trials].flatMap(listOf);

/** The first name outside the definitions, which is mostly the measured column. */
function firstName(formula: string): string {
  const tokens = withLineEnds(tokenize(formula), formula);
  const start = tokens.findIndex((_, at) => (at === 0 || tokens[at - 1].text === ';') && !isDefinitionAt(tokens, at));
  const isName = (at: number): boolean =>
    tokens[at].kind === 'quoted' || (tokens[at].kind === 'name' && tokens[at + 1].text !== '(');
  return tokens.find((_, at) => at >= start && isName(at))?.text ?? '';
}

function fromMemory(formula: string, options: ProblemOptions, table: Loaded['table']): Source {
  const data = byColumn(options.data as MemoryData);
  const names = sortNames(formula, options.parameters ?? {}, exactHeaders(Object.keys(data)), otherTexts(options));
  return { ...memoryColumns(data, [...names.columns.keys()]), units: {}, names, table, skippedRows: 0, warnings: [] };
}

function fromTable(formula: string, options: ProblemOptions & { by?: string }, read: Table): Source {
  const whole = headedFor(read, firstName(formula));
  const find = (name: string): string | undefined => whole.headers[findColumn(whole, name) ?? -1];
  const taken = [options.by, ...(options.where ?? []).map((text) => text.split(/[!<>=]/)[0].trim())].flatMap(
    (name) => (name && find(name)) ?? [],
  );
  const names = sortNames(
    formula,
    options.parameters ?? {},
    { all: whole.headers, find, hint: (name) => rowLabelHint(whole, name) },
    otherTexts(options),
    taken,
  );
  const used = [...names.columns.keys()];
  const places = used.map((name) => findColumn(whole, name) as number);
  const { values, units, table, skipped } = numericColumns(whole, places, options);
  return {
    names,
    data: Object.fromEntries(used.map((name, i) => [name, values[i]])),
    units: Object.fromEntries(used.flatMap((name, i) => (units[i] === undefined ? [] : [[name, units[i]]]))),
    lines: table.lines,
    origins: table.origins,
    source: table.source,
    table: async () => table,
    skippedRows: skipped,
    leftOutRows: leftOutRows(table),
    excluded: excludedRows(read, used, places),
    places: Object.fromEntries(used.map((name, i) => [name, places[i]])),
    warnings: [...table.warnings, ...names.warnings],
  };
}

/** Squares alone would let σ grow without end, so a σ with parameters is fitted by its likelihood. */
function lossFor(parsed: ParsedFormula, parameters: readonly Parameter[], options: ProblemOptions): Loss {
  const { loss, trials, sigmaX } = options;
  if (trials !== undefined) return loss ?? lossesWhere(({ errors }) => errors.takesTrials)[0];
  const free = parameters.filter(isFree).map(({ name }) => name);
  const inSigma = listOf(options.sigma).flatMap((text) => namesIn(parsed.preamble + text));
  const fitted = inSigma.find((name) => free.includes(name));
  if (fitted === undefined) return loss ?? DEFAULT_LOSS;
  const [likelihood] = lossesWhere(({ errors }) => errors.fitsSigma);
  const isPlain = loss === undefined || loss === likelihood || lossOf(loss).isLeastSquares;
  if (isPlain && sigmaX === undefined) return likelihood;
  throw new InputError(
    `${option('sigma')} holds the parameter ${fitted}, so the fit is by the normal likelihood. Drop ${isPlain ? option('sigmaX') : option('loss', loss)}, or give a sigma of columns alone.`,
  );
}

function loadedFrom({ names, data, lines, origins, source, units, ...rest }: Source, options: ProblemOptions): Loaded {
  if (names.columns.size === 0) throw new InputError('The formula uses no column. Put the measured one left of "~".');
  const { parsed, inferred } = names;
  const parameters = withStarts(toParameters(names.ranges), options.start);
  const loss = lossFor(parsed, parameters, options);
  const spec = { formula: parsed.text, parameters, data, lines, origins, source, units, loss, radiusFormula: null };
  return { ...rest, inferred, problem: createProblem({ ...spec, ...refinementsOf(options) }, parsed) };
}

/** On a table that has been read. */
export const formulaProblem = (options: ProblemOptions, table: Table): Loaded =>
  loadedFrom(fromTable(joinedFormulas(listOf(options.formula)), options, table), options);

export async function loadFormulaProblem(options: ProblemOptions, readTable: Loaded['table']): Promise<Loaded> {
  const formula = joinedFormulas(listOf(options.formula));
  // This explains what is missing, before a long table is read.
  if (!isEquation(formula)) parseEquations(formula);
  if (options.data && !options.where?.length) return loadedFrom(fromMemory(formula, options, readTable), options);
  return formulaProblem(options, await readTable());
}
