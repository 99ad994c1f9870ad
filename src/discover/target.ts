// What is to be explained: the rows, and the formula with a hole in it.

import type { Expr } from '../../kernels/graph/graph.js';
import { column } from '../../kernels/graph/graph.js';
import { checkChoice, checkWhole } from '../base/checks.js';
import { InputError, unworded } from '../base/errors.js';
import { listOf } from '../base/lists.js';
import { option } from '../base/mentions.js';
import { loadProblem } from '../fit/load/load.js';
import { byColumn } from '../fit/load/memory.js';
import type { TableCache } from '../fit/load/sources.js';
import { sourceTable } from '../fit/load/sources.js';
import type { Loaded } from '../fit/options.js';
import type { ProblemSpec } from '../fit/problem.js';
import { specOf } from '../fit/problem.js';
import type { Resolve } from '../model/formula/parse.js';
import { parseExpression, parseParts } from '../model/formula/parse.js';
import { expressionTree } from '../model/formula/syntax.js';
import { namesIn, spelled, treesOf } from '../model/formula/text.js';
import { nodesOf } from '../model/formula/tree.js';
import type { Parameter } from '../model/parameters.js';
import { parameterExprs } from '../model/parameters.js';
import { spreadRows } from '../numerics/statistics.js';
import type { Values } from '../options/option.js';
import type { TABLE_OPTIONS } from '../options/table/files.js';
import type { SOURCE_OPTIONS } from '../options/table/problem.js';
import { type FORM_OPTIONS, HOLE_OPTIONS } from '../options/table/studies.js';
import { unitInHeader, withoutBrackets } from '../read/table/header.js';
import { isNumeral } from '../read/table/numeral.js';
import { headedFor, requireColumn } from '../read/table/table.js';
import { consistentShape } from './dimensions.js';

export type TargetOptions = Values<
  typeof SOURCE_OPTIONS & typeof HOLE_OPTIONS & typeof TABLE_OPTIONS & typeof FORM_OPTIONS
>;

export interface Target {
  /** With the sum of the hole's inputs in its place. */
  readonly loaded: Loaded;
  /** As a formula must spell them: names, or expressions in brackets. */
  readonly inputs: readonly string[];
  /** The problem with this text in the hole, and these further parameters. */
  filled(text: string, constants: readonly Parameter[]): ProblemSpec;
  /** The model as a graph, in which the column after the last is the hole. */
  readonly graph: Expr;
  readonly inputGraphs: readonly Expr[];
}

const MOST_INPUTS = 30;

/** By the names that a formula would use. */
async function numberColumns(
  options: TargetOptions,
  cache: TableCache,
): Promise<{ nameOf(given: string): string; units: Map<string, string | undefined> }> {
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
  const short = table.headers.map(withoutBrackets);
  const names = table.headers.map((header, at) =>
    short[at] && short.indexOf(short[at]) === short.lastIndexOf(short[at]) ? short[at] : header,
  );
  const rows = spreadRows(table.rowCount, 200);
  const isNumbers = (at: number): boolean =>
    rows.filter((row) => isNumeral(table.cell(row, at))).length > rows.length / 2;
  const unitOf = (at: number): string | undefined =>
    /[[(](.+)[\])]$/.exec(table.headers[at])?.[1] ?? unitInHeader(table.headers[at]);
  return {
    nameOf: (given) => names[requireColumn(table, given)],
    units: new Map(names.flatMap((name, at) => (isNumbers(at) ? [[name, unitOf(at)] as const] : []))),
  };
}

async function templateOf(options: TargetOptions, cache: TableCache): Promise<string> {
  const [formula, ...more] = listOf(options.formula);
  if (more.length > 0) throw new InputError(`discover takes one ${option('formula')}.`);
  if (formula !== undefined && (options.response !== undefined || options.consistentUnits)) {
    throw new InputError(
      `${option('formula')} names the response itself, and is taken as it is. Drop ${option('response')} and ${option('consistentUnits')}.`,
    );
  }
  if (formula !== undefined && /\?\s*\(\s*[^\s)]/.test(formula)) return formula;
  const { nameOf, units } = await numberColumns(options, cache);
  const response = formula === undefined ? nameOf(options.response as string) : namesIn(formula)[0];
  const taken = [response, ...listOf(options.sigma).flatMap((text) => namesIn(text))];
  const given = listOf(options.inputs).flatMap((list) =>
    (units.has(list) ? [list] : list.split(',')).map((name) => nameOf(name.trim())),
  );
  const names =
    options.inputs === undefined ? [...units.keys()].filter((name) => !taken.includes(name)) : [...new Set(given)];
  if (names.includes(response))
    throw new InputError(`${response} is the response, so it cannot be among ${option('inputs')}.`);
  if (names.length === 0)
    throw new InputError(`There is no other column of numbers to explain ${response} with. Add one.`);
  const inputs = names.map(spelled);
  if (formula !== undefined) return formula.replace(/\?(\s*\(\s*\))?/, () => `?(${inputs.join(', ')})`);
  const shape = options.consistentUnits
    ? consistentShape(
        response,
        units.get(response),
        inputs,
        names.map((name) => units.get(name)),
      )
    : `?(${inputs.join(', ')})`;
  return `${spelled(response)} ~ ${shape}`;
}

function holeIn(template: string): { inputs: string[]; fill(text: string): string } {
  const trees = treesOf(template, () => false);
  const holes = trees.flatMap((tree) => nodesOf(tree)).filter((node) => node.kind === 'call' && node.name === '?');
  const [hole] = holes;
  if (holes.length !== 1 || hole.kind !== 'call' || hole.args.length === 0 || trees.length > 2) {
    throw new InputError(
      "discover needs one formula with one hole, which names its inputs, as in 'y ~ a*exp(-k*t) + ?(t, T)'.",
    );
  }
  checkWhole(hole.args.length, `The number of ${option('inputs')}`, 1, MOST_INPUTS);
  const [before, after] = [template.slice(0, hole.start), template.slice(hole.end)];
  const isAlone = /[~=+(]\s*$|^\s*$/.test(before) && /^\s*(?:$|[-+)])/.test(after);
  const inputs = hole.args.map(({ kind, start, end }) =>
    kind === 'call' ? `(${template.slice(start, end)})` : template.slice(start, end),
  );
  const isLastFactor = /\*\s*$/.test(before) && after.trim() === '';
  const isSum = (text: string): boolean => {
    const tree = expressionTree(text, () => true);
    return text.startsWith('-') || (tree.kind === 'call' && ['+', '-'].includes(tree.name));
  };
  const fill = (text: string): string => {
    if (isLastFactor && /^1(\/|$)/.test(text) && !isSum(text)) return before.replace(/\*\s*$/, '') + text.slice(1);
    return (before + (isAlone || (isLastFactor && !isSum(text)) ? text : `(${text})`) + after).replace('+ -', '- ');
  };
  return { inputs, fill };
}

export async function loadTarget(options: TargetOptions): Promise<Target> {
  const cache = {};
  const isPatch = options.formula === undefined && options.response === undefined;
  if (!isPatch && options.radiusFormula !== undefined)
    throw new InputError(
      `${option('radiusFormula')} is for patches. Drop it, or ${option('response')} and ${option('formula')}.`,
    );
  if (!isPatch && (options.table ?? options.data) === undefined)
    throw new InputError('discover needs a table. Give its path, or "-" for standard input.');
  const template = isPatch
    ? (options.radiusFormula ?? HOLE_OPTIONS.radiusFormula.default)
    : await templateOf(options, cache);
  const { inputs, fill } = holeIn(template);
  const placeholder = fill(inputs.join(' + '));
  const loaded = await loadProblem(
    { ...options, ...(isPatch ? { radiusFormula: placeholder } : { formula: placeholder }) },
    cache,
  ).catch((error: unknown) => {
    const isUnasked = isPatch && options.radiusFormula === undefined && error instanceof InputError;
    throw isUnasked
      ? new InputError(
          `Say which column to explain, as in ${option('response', 'y')}. Without that, the table is read as patches: ${unworded(error)}`,
        )
      : error;
  });
  const { problem } = loaded;
  if (problem.parts.length > 1)
    throw new InputError('discover explains one real quantity. Take the abs, arg, re or im of a complex one.');
  const around = (text: string): string =>
    isPatch ? problem.formula.replace(`(${placeholder})`, () => `(${text})`) : text;
  const [names, exprs] = [Object.keys(problem.data), parameterExprs(problem.parameters)];
  const ofColumn: Resolve = (name) =>
    names.includes(name)
      ? column(names.indexOf(name))
      : `The inputs of "?" are made of columns, and "${name}" is none.`;
  const [{ model: graph }] = parseParts(around(template), ofColumn, {
    resolve: (name) => exprs.get(name) ?? ofColumn(name),
    hole: () => column(names.length),
  });
  const filled: Target['filled'] = (text, constants) => ({
    ...specOf(problem),
    formula: around(fill(text)),
    radiusFormula: isPatch ? fill(text) : null,
    parameters: [...problem.parameters, ...constants],
  });
  return { loaded, inputs, filled, graph, inputGraphs: inputs.map((text) => parseExpression(text, ofColumn)) };
}
