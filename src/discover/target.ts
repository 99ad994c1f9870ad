// What is to be explained: the rows, and the formula with a hole in it.

import type { Expr } from '../../kernels/graph/graph.js';
import { column } from '../../kernels/graph/graph.js';
import { checkChoice, checkWhole } from '../base/checks.js';
import { InputError, unworded } from '../base/errors.js';
import { listOf } from '../base/lists.js';
import { option } from '../base/mentions.js';
import { formulasIn } from '../fit/load/formula-file.js';
import { loadProblem } from '../fit/load/load.js';
import { byColumn } from '../fit/load/memory.js';
import type { TableCache } from '../fit/load/sources.js';
import { sourceTable } from '../fit/load/sources.js';
import type { Loaded } from '../fit/options.js';
import { constantsOf, frequencyFormula } from '../fit/patch/formulas.js';
import type { ProblemSpec } from '../fit/problem.js';
import { knownIn, specOf } from '../fit/problem.js';
import { namesIn, type ParsedFormula, parseEquations, parseFormula, spelled } from '../model/formula/formula.js';
import { type Hole, holeIn } from '../model/formula/hole.js';
import type { Resolve } from '../model/formula/parse.js';
import { parseExpression, partsIn } from '../model/formula/parse.js';
import type { Parameter } from '../model/parameters.js';
import { parameterExprs } from '../model/parameters.js';
import { spreadRows } from '../numerics/statistics.js';
import type { Values } from '../options/option.js';
import type { TABLE_OPTIONS } from '../options/table/files.js';
import type { SOURCE_OPTIONS } from '../options/table/problem.js';
import { type FORM_OPTIONS, HOLE_OPTIONS } from '../options/table/studies.js';
import { shortNames, unitInHeader } from '../read/table/header.js';
import { isNumeral } from '../read/table/numeral.js';
import { headedFor, requireColumn } from '../read/table/table.js';
import type { Clock } from '../search/driver/clock.js';
import { consistentShape } from './dimensions.js';

export type TargetOptions = Values<
  typeof SOURCE_OPTIONS & typeof HOLE_OPTIONS & typeof TABLE_OPTIONS & typeof FORM_OPTIONS
>;

export interface Target {
  /** With the sum of the hole's inputs in its place. */
  readonly loaded: Loaded;
  /** As a formula must spell them: names, or expressions in brackets. */
  readonly inputs: readonly string[];
  /** The problem with this expression in the hole, and these further parameters. */
  filled(filling: ParsedFormula, constants: readonly Parameter[]): ProblemSpec;
  /** The model as a graph, in which the column after the last is the hole. */
  readonly graph: Expr;
  readonly inputGraphs: readonly Expr[];
}

/** A column counts as numbers by so many of its rows. */
const SAMPLED_ROWS = 200;
const MOST_INPUTS = 30;

/** A table's columns of numbers, by the names that a formula would use. */
interface NumberColumns {
  nameOf(given: string): string;
  readonly units: Map<string, string | undefined>;
}

async function numberColumns(options: TargetOptions, cache: TableCache): Promise<NumberColumns> {
  if (options.data) {
    const data = byColumn(options.data);
    const names = Object.keys(data).filter((name) => typeof data[name]?.[0] === 'number');
    return {
      nameOf: (given) => checkChoice(given, `${option('response')} or ${option('inputs')}`, names),
      units: new Map(names.map((name) => [name, unitInHeader(name)])),
    };
  }
  const read = await sourceTable(options, undefined, cache);
  const table = headedFor(read, options.response ?? '');
  const names = shortNames(table.headers);
  const rows = spreadRows(table.rowCount, SAMPLED_ROWS);
  const isNumbers = (at: number): boolean =>
    rows.filter((row) => isNumeral(table.cell(row, at))).length > rows.length / 2;
  const unitOf = (at: number): string | undefined =>
    /[[(](.+)[\])]$/.exec(table.headers[at])?.[1] ?? unitInHeader(table.headers[at]);
  return {
    nameOf: (given) => names[requireColumn(table, given)],
    units: new Map(names.flatMap((name, at) => (isNumbers(at) ? [[name, unitOf(at)] as const] : []))),
  };
}

function inputNames(options: TargetOptions, response: string, { nameOf, units }: NumberColumns): string[] {
  if (options.inputs === undefined) {
    const taken = [response, ...listOf(options.sigma).flatMap((text) => namesIn(text))];
    return [...units.keys()].filter((name) => !taken.includes(name));
  }
  // A column's name may hold a comma.
  const given = listOf(options.inputs).flatMap((list) => (units.has(list) ? [list] : list.split(',')));
  return [...new Set(given.map((name) => nameOf(name.trim())))];
}

/** The formula with a hole that names its inputs. */
async function templateOf(options: TargetOptions, cache: TableCache): Promise<ParsedFormula> {
  const [text, ...more] = formulasIn(options);
  if (more.length > 0) throw new InputError(`discover takes one ${option('formula')}.`);
  if (text !== undefined && (options.response !== undefined || options.consistentUnits)) {
    throw new InputError(
      `${option('formula')} names the response itself, and is taken as it is. Drop ${option('response')} and ${option('consistentUnits')}.`,
    );
  }
  const given = text === undefined ? undefined : parseFormula(text);
  if (given && holeIn(given)?.inputs.length !== 0) return given;

  const columns = await numberColumns(options, cache);
  const response = given ? given.names[0] : columns.nameOf(options.response as string);
  const names = inputNames(options, response, columns);
  if (names.includes(response))
    throw new InputError(`${response} is the response, so it cannot be among ${option('inputs')}.`);
  if (names.length === 0)
    throw new InputError(`There is no other column of numbers to explain ${response} with. Add one.`);
  const inputs = names.map(spelled);
  const hole = `?(${inputs.join(', ')})`;
  if (given) return parseFormula((holeIn(given) as Hole).filledWith(parseFormula(hole)));
  const units = names.map((name) => columns.units.get(name));
  const shape = options.consistentUnits ? consistentShape(response, columns.units.get(response), inputs, units) : hole;
  return parseFormula(`${spelled(response)} ~ ${shape}`);
}

function checkedHole(template: ParsedFormula): Hole {
  const hole = holeIn(template);
  if (!hole || hole.inputs.length === 0 || template.equations.length > 1) {
    throw new InputError(
      "discover needs one formula with one hole, which names its inputs, as in 'y ~ a*exp(-k*t) + ?(t, T)'.",
    );
  }
  checkWhole(hole.inputs.length, `The number of ${option('inputs')}`, 1, MOST_INPUTS);
  return hole;
}

async function loadPatches(options: TargetOptions, radiusFormula: string, clock: Clock): Promise<Loaded> {
  try {
    return await loadProblem({ ...options, radiusFormula }, {}, clock);
  } catch (error) {
    if (options.radiusFormula !== undefined || !(error instanceof InputError)) throw error;
    throw new InputError(
      `Say which column to explain, as in ${option('response', 'y')}. Without that, the table is read as patches: ${unworded(error)}`,
    );
  }
}

export async function loadTarget(options: TargetOptions, clock: Clock): Promise<Target> {
  const isPatch = (options.formula ?? options.formulaFile) === undefined && options.response === undefined;
  if (!isPatch && options.radiusFormula !== undefined) {
    throw new InputError(
      `${option('radiusFormula')} is for patches. Drop it, or ${option('response')} and ${option('formula')}.`,
    );
  }
  if (!isPatch && (options.table ?? options.data) === undefined) {
    throw new InputError('discover needs a table. Give its path, or "-" for standard input.');
  }
  const cache = {};
  const template = isPatch
    ? parseFormula(options.radiusFormula ?? HOLE_OPTIONS.radiusFormula.default)
    : await templateOf(options, cache);
  const { inputs, filledWith } = checkedHole(template);
  const standIn = filledWith(parseFormula(inputs.join(' + ')));
  const loaded = await (isPatch
    ? loadPatches(options, standIn, clock)
    : loadProblem({ ...options, formula: standIn, formulaFile: undefined }, cache, clock));
  const { problem } = loaded;
  if (problem.guide) throw new InputError(`discover takes a ${option('sigma')} of columns alone. Drop its parameters.`);
  if (problem.parts.length > 1) {
    throw new InputError('discover explains one real quantity. Take the abs, arg, re or im of a complex one.');
  }

  const wholeFormula = (text: string): string => (isPatch ? frequencyFormula(text, constantsOf(options)) : text);
  const names = Object.keys(problem.data);
  const parameters = parameterExprs(problem.parameters);
  const resolveColumn: Resolve = (name) =>
    names.includes(name)
      ? column(names.indexOf(name))
      : `The inputs of "?" are made of columns, and "${name}" is none.`;
  // Only now is it known whether a name such as e is a column.
  const withHole = parseEquations(wholeFormula(template.text), knownIn(problem));
  const [{ model: graph }] = partsIn(withHole, resolveColumn, {
    resolve: (name) => parameters.get(name) ?? resolveColumn(name),
    hole: () => column(names.length),
  });
  const filled: Target['filled'] = (filling, constants) => ({
    ...specOf(problem),
    formula: wholeFormula(filledWith(filling)),
    radiusFormula: isPatch ? filledWith(filling) : null,
    parameters: [...problem.parameters, ...constants],
  });
  return { loaded, inputs, filled, graph, inputGraphs: inputs.map((text) => parseExpression(text, resolveColumn)) };
}
