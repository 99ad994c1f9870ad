// A problem from a named model, such as `gaussian*3 + line`. It becomes a formula, and from there on is one like any other.
import { heeding } from '../../../kernels/graph/heed.js';
import { rangeOf } from '../../../kernels/graph/ranges.js';
import { InputError } from '../../base/errors.js';
import { listOf } from '../../base/lists.js';
import { option } from '../../base/mentions.js';
import { listSome, quote } from '../../base/wording.js';
import { namesIn } from '../../model/formula/formula.js';
import { tokenize } from '../../model/formula/tokens.js';
import { composed, type Setting } from '../../model/named/compose.js';
import { type Term, termsIn } from '../../model/named/sum.js';
import { spreadRows } from '../../numerics/statistics.js';
import type { ProblemOptions } from '../../options/table/problem.js';
import { shortNames, withoutBrackets } from '../../read/table/header.js';
import { numericColumns } from '../../read/table/numbers.js';
import { isNumeral } from '../../read/table/numeral.js';
import { findColumn, headedFor, requireColumn, type Table } from '../../read/table/table.js';
import { isTime } from '../../read/table/time-text.js';
import type { Clock } from '../../search/driver/clock.js';
import { groupingOf, groupProblem } from '../groups/grouping.js';
import { formulaProblem } from '../load/formula-problem.js';
import { sourceTable, type TableCache } from '../load/sources.js';
import { chosenRows } from '../load/where.js';
import type { Loaded } from '../options.js';
import { chooseCount, chooseCurve, type Maker, quickFit } from './selection.js';

type Options = ProblemOptions & { by?: string };

const SAMPLED_ROWS = 50;
/** Of the peaks of a model, so many are enough to tell peaks from dips. */
const PEAKS_FOR_SIGN = 4;

/** Columns that have another job, such as a sigma, are passed over. */
function axesOf(table: Table, options: Options): [x: number, y: number] {
  const rows = spreadRows(table.rowCount, SAMPLED_ROWS);
  const isNumbers = (column: number): boolean =>
    2 * rows.filter((row) => isNumeral(table.cell(row, column)) || isTime(table.cell(row, column))).length >
    rows.length;
  const [x, y] = [options.x, options.y].map((name) => (name === undefined ? undefined : requireColumn(table, name)));
  const plainSigmas = [options.sigma, options.sigmaX, options.trials]
    .flatMap(listOf)
    .filter((text) => findColumn(table, text) !== undefined);
  const pickedBy = listOf(options.where).flatMap((text) => /^([^<>!=]+)==?[^<>=]*$/.exec(text)?.[1].trim() ?? []);
  const taken = [x, y, ...[...listOf(options.by), ...pickedBy, ...plainSigmas].map((name) => findColumn(table, name))];
  const spare = [...table.headers.keys()].filter((column) => !taken.includes(column) && isNumbers(column));
  const axes = [x ?? spare.shift(), y ?? spare.shift()];
  if (axes.includes(undefined) || axes[0] === axes[1]) {
    throw new InputError(
      `A named ${option('model')} needs two columns of numbers, and ${table.source} has ${listSome(table.headers.map(quote))}. Name two with ${option('x')} and ${option('y')}.`,
    );
  }
  return axes as [number, number];
}

/** A name without its number, such as `sigma`, stands for that of every part. */
function forEachCopy<Value>(
  given: Record<string, Value> | undefined,
  copies: ReadonlyMap<string, readonly string[]>,
): Record<string, Value> {
  const entries = Object.entries(given ?? {});
  const general = entries.flatMap(([name, value]) => copies.get(name)?.map((copy) => [copy, value]) ?? []);
  return Object.fromEntries([...general, ...entries.filter(([name]) => !copies.has(name))]);
}

/** In the other options, x and y stand for the model's two columns, unless the table has such names itself. */
function withAxesNamed(options: Options, table: Table, axes: readonly number[]): Options {
  const aliases = new Map(
    ['x', 'y'].flatMap((name, at) => (findColumn(table, name) === undefined ? [[name, `column${axes[at] + 1}`]] : [])),
  );
  const renamed = (text: string): string =>
    tokenize(text).reduceRight((result, { kind, text: name, start, end }, at, all) => {
      const isValue = /^[=!]?=$/.test(all[at - 1]?.text ?? '');
      return kind === 'name' && aliases.has(name) && !isValue
        ? result.slice(0, start) + aliases.get(name) + result.slice(end)
        : result;
    }, text);
  const { where, sigma, sigmaX } = options;
  return {
    ...options,
    where: where?.map(renamed),
    sigma: sigma && listOf(sigma).map(renamed),
    sigmaX: sigmaX && renamed(sigmaX),
  };
}

/** Columns that have no names are called x and y. */
function withAxesHeaded(table: Table, axes: readonly number[]): Table {
  const isUnnamed = table.headers.every((header) => /^column\d+$/.test(header));
  return isUnnamed
    ? { ...table, headers: table.headers.map((header, at) => ['x', 'y'][axes.indexOf(at)] ?? header) }
    : table;
}

function makerOf(table: Table, [x, y]: readonly number[], options: Options): Maker {
  const [xmin, xmax] = rangeOf(numericColumns(table, [x, y], options).values[0]);
  const isColumn = (name: string): boolean =>
    table.headers.some((header) => header === name || withoutBrackets(header) === name);
  const names = shortNames(table.headers);
  const setting: Omit<Setting, 'sign'> = { x: names[x], y: names[y], xmin, xmax, isColumn };
  const inSigma = listOf(options.sigma).flatMap((text) => namesIn(text));
  return (terms, sign, isTrial) => {
    const { formula, ranges, copies } = composed(terms, { ...setting, sign });
    // A trial lacks some of the parts that the user's ranges and constraints may name.
    const own = <Value>(given: Record<string, Value> | undefined): Record<string, Value> =>
      Object.fromEntries(
        Object.entries(forEachCopy(given, copies)).filter(
          ([name]) => !isTrial || name in ranges || inSigma.includes(name),
        ),
      );
    const parameters = { ...ranges, ...own(options.parameters) };
    const constraints = isTrial && { subjectTo: undefined, constraintTolerance: undefined };
    return formulaProblem(
      { ...options, ...constraints, data: undefined, formula, parameters, start: own(options.start) },
      table,
    );
  };
}

/** 1 for peaks and −1 for dips, whichever fits better. Of groups, the first decides. */
async function signOf(terms: readonly Term[], make: Maker, { by }: Options, clock: Clock): Promise<number> {
  if (!terms.some(({ model }) => model.kind === 'peak')) return 1;
  const few = terms.map((term) => ({
    ...term,
    count: term.count === 'auto' ? PEAKS_FOR_SIGN - 1 : Math.min(term.count, PEAKS_FOR_SIGN),
  }));
  const losses: number[] = [];
  for (const sign of [1, -1]) {
    const loaded = make(few, sign, true);
    const problem = by === undefined ? loaded.problem : groupProblem(await groupingOf(loaded, by, undefined), 0);
    losses.push(heeding(clock.interrupted, () => quickFit(problem, { tries: 1 }).loss));
  }
  return losses[1] < losses[0] ? -1 : 1;
}

export async function loadNamedModel(options: Options, cache: TableCache, clock: Clock): Promise<Loaded> {
  const text = (options.model as string).trim();
  const terms = /^auto$/i.test(text) ? undefined : termsIn(text);
  const choosesCount = terms?.some(({ count }) => count === 'auto');
  if ((options.table ?? options.data) === undefined)
    throw new InputError(`${option('model', text)} needs a table. Give its path, or "-" for standard input.`);
  if ((!terms || choosesCount) && options.by !== undefined) {
    throw new InputError(
      `With ${option('by')}, every group has the same model. Let auto choose on one group, picked by ${option('where')}, and then name its choice.`,
    );
  }
  const read = headedFor(
    await sourceTable({ ...options, where: undefined }, undefined, cache),
    options.y ?? options.x ?? '',
  );
  const axes = axesOf(read, options);
  const whole = withAxesHeaded(read, axes);
  const named = withAxesNamed(options, whole, axes);
  const make = makerOf(named.where?.length ? chosenRows(whole, named.where) : whole, axes, named);
  if (!terms) return chooseCurve(make, clock);
  const sign = await signOf(terms, make, options, clock);
  return choosesCount ? chooseCount(terms, sign, make, clock) : make(terms, sign, false);
}
