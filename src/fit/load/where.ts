// `--where`. A plain COLUMN=VALUE matches cells as they were written. Anything else is a comparison in the language of
// formulas, in which = and != still match text.
import { column } from '../../../kernels/graph/graph.js';
import { Tape } from '../../../kernels/graph/tape.js';
import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { listSome, quote } from '../../base/wording.js';
import { realGraph } from '../../model/formula/parse.js';
import { COMPARISONS, expressionTree } from '../../model/formula/syntax.js';
import { formulaError } from '../../model/formula/tokens.js';
import { namesOf, type Tree } from '../../model/formula/tree.js';
import { readInOneUnit } from '../../read/table/numbers.js';
import { isMissing } from '../../read/table/numeral.js';
import { rowsOfTable, rowsWhere, selectRows, type Table, withWarnings } from '../../read/table/rows.js';
import { equalsValue, filterRows, findColumn, requireColumn, valuesIn } from '../../read/table/table.js';

type Test = (row: number) => boolean;

/** Each is false where a value is missing. */
const HOLDS: Readonly<Record<string, (a: number, b: number) => boolean>> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a < b || a > b,
};

function isPlain(table: Table, text: string): boolean {
  const [, name, value] = /^(.+?)(?:!=|==?)(.*)$/s.exec(text) ?? [];
  if (name === undefined || /[<>]$/.test(name)) return !/[<>≤≥≠]/.test(text);
  const place = findColumn(table, name.trim());
  if (place === undefined) return !/[<>≤≥(*/+^-]/.test(name);
  if (rowsWhere(table, equalsValue(table, place, value.trim())).length > 0) return true;
  return !/[<>=≤≥≠"(*^]/.test(value) && findColumn(table, value.trim()) === undefined;
}

/** A header such as `time (s)` or `2 theta` needs no quotes before a comparison. */
function withQuotedHeader(table: Table, text: string): string {
  const [, name, rest] = /^\s*([^<>=!≤≥`"]+?)\s*([<>≤≥].*)$/s.exec(text) ?? [];
  const isHeader = name !== undefined && Number.isNaN(Number(name)) && findColumn(table, name) !== undefined;
  return isHeader && /[^\p{L}\p{N}_]/u.test(name) ? `\`${name}\` ${rest}` : text;
}

class Conditions {
  readonly warnings: string[] = [];
  private readonly numbers = new Map<number, Float64Array>();

  constructor(private readonly table: Table) {}

  testOf(given: string): Test {
    const text = withQuotedHeader(this.table, given);
    return this.test(
      expressionTree(text, (name) => this.table.headers.includes(name)),
      text,
    );
  }

  private test(tree: Tree, text: string): Test {
    if (tree.kind === 'call' && (tree.name === '&' || tree.name === '|')) {
      const [first, second] = tree.args.map((arg) => this.test(arg, text));
      return tree.name === '&' ? (row) => first(row) && second(row) : (row) => first(row) || second(row);
    }
    if (tree.kind !== 'call' || !COMPARISONS.includes(tree.name))
      throw formulaError(text, tree, `${option('where')} needs a comparison here, as in 't < 11 or t > 13'.`);
    const matches = /^[=!]=$/.test(tree.name) && this.match(tree.args, text);
    if (matches) return tree.name === '==' ? matches : (row) => !matches(row);

    const names = namesOf(tree.args);
    const columns = names.map((name) => this.numbersIn(requireColumn(this.table, name)));
    const sides = tree.args.map((side) => realGraph(side, text, { resolve: (name) => column(names.indexOf(name)) }));
    const [left, right] = new Tape(sides, { columns, rows: this.table.rowCount }).values([]);
    const holds = HOLDS[tree.name];
    return (row) => holds(left[row], right[row]);
  }

  /** Where a column is compared with a word or a number, and not with another column. */
  private match([left, right]: readonly Tree[], text: string): Test | undefined {
    const { table } = this;
    if (left.kind !== 'name' || (right.kind !== 'name' && right.kind !== 'number')) return undefined;
    const place = requireColumn(table, left.name);
    const value = right.kind === 'name' ? right.name : text.slice(right.start, right.end);
    const equals = equalsValue(table, place, value);
    if (rowsWhere(table, equals).length > 0) return equals;
    if (right.kind === 'name' && findColumn(table, value) !== undefined) return undefined;
    throw new InputError(
      `${option('where')} ${quote(text)}: no row of ${table.source} has the value ${quote(value)}. ${valuesIn(table, place)}`,
    );
  }

  private numbersIn(place: number): Float64Array {
    const { table } = this;
    const known = this.numbers.get(place);
    if (known) return known;
    const filled = rowsWhere(table, (row) => !isMissing(table.cell(row, place)));
    const numbers = new Float64Array(table.rowCount).fill(NaN);
    if (filled.length > 0) {
      const { values, warnings } = readInOneUnit(rowsOfTable(table, filled), place);
      for (const [at, row] of filled.entries()) numbers[row] = values[at];
      this.warnings.push(...warnings);
    }
    if (filled.length < table.rowCount) {
      const lines = Array.from(
        rowsWhere(table, (row) => Number.isNaN(numbers[row])),
        (row) => String(table.lines[row]),
      );
      this.warnings.push(
        `${table.source}: ${quote(table.headers[place])} has no value on ${table.lineWord} ${listSome(lines)}, so no comparison of it holds there.`,
      );
    }
    this.numbers.set(place, numbers);
    return numbers;
  }
}

/** The rows that meet every condition. */
export function chosenRows(whole: Table, texts: readonly string[]): Table {
  const plain = texts.filter((text) => isPlain(whole, text));
  const compared = texts.filter((text) => !plain.includes(text));
  const table = filterRows(whole, plain);
  if (compared.length === 0) return table;

  const conditions = new Conditions(table);
  const tests = compared.map((text) => conditions.testOf(text));
  const meets: Test = (row) => tests.every((test) => test(row));
  const rows = rowsWhere(table, meets);
  if (rows.length === 0)
    throw new InputError(
      `${option('where')} ${texts.map(quote).join(' and ')} leaves no row of ${table.source}. "swarmfit inspect" shows what its columns hold.`,
    );
  const chosen = withWarnings(selectRows(table, rows, 'not chosen by --where'), conditions.warnings);
  return {
    ...chosen,
    excluded: rowsOfTable(
      table,
      rowsWhere(table, (row) => !meets(row)),
    ),
  };
}
