import { shownValue } from '../../base/checks.js';
import { InputError } from '../../base/errors.js';
import type { MemoryData, ProblemOptions } from '../../options/table/problem.js';
import type { Table } from '../../read/table/table.js';
import { ANTENNAS, antennasCsv } from '../patch/antennas.js';
import { PAPER_SOURCE } from '../patch/paper.js';
import { byColumn } from './memory.js';

const MEMORY_SOURCE = 'data';

/** Standard input can be read only once, and a sweep or a comparison loads several problems from one table. */
export type TableCache = { table?: Promise<Table> };

async function readSource(options: ProblemOptions, paperRows: number, cache: TableCache): Promise<Table> {
  const { parseTable, readTable } = await import('../../read/table/read.js');
  if (options.table !== undefined) {
    cache.table ??= readTable(options.table, options);
    return cache.table;
  }
  const table = parseTable(antennasCsv(paperRows), PAPER_SOURCE);
  return { ...table, lines: Uint32Array.from({ length: paperRows }, (_, row) => row + 1) };
}

function memoryTable(data: MemoryData): Table {
  const entries = Object.entries(byColumn(data));
  const rowCount = entries[0]?.[1]?.length ?? 0;
  const ragged = entries.find(([, values]) => values?.length !== rowCount);
  if (ragged)
    throw new InputError(`data.${ragged[0]} is not an array as long as data.${entries[0][0]}. They must match.`);
  return {
    source: MEMORY_SOURCE,
    headers: entries.map(([name]) => name),
    rowCount,
    lines: Uint32Array.from({ length: rowCount }, (_, row) => row + 1),
    lineWord: 'row',
    warnings: [],
    decimal: 'point',
    cell: (row, column) => String(entries[column][1][row] ?? ''),
  };
}

/** The user's table, or else the paper's, after `--where`. */
export async function sourceTable(
  options: ProblemOptions,
  paperRows = ANTENNAS.length,
  cache: TableCache = {},
): Promise<Table> {
  const table = options.data ? memoryTable(options.data) : await readSource(options, paperRows, cache);
  return options.where?.length ? (await import('./where.js')).chosenRows(table, options.where) : table;
}

export function memoryColumns(
  data: Record<string, ArrayLike<number>>,
  names: readonly string[],
): { data: Record<string, Float64Array>; lines: number[]; source: string } {
  const rows = data[names[0]]?.length ?? 0;
  const entries = names.map((name): [string, Float64Array] => {
    const values = Object.hasOwn(data, name) ? data[name] : undefined;
    if (values?.length === undefined) throw new InputError(`data needs a column "${name}": an array of numbers.`);
    if (values.length !== rows) {
      throw new InputError(
        `data.${name} has ${values.length} values, and data.${names[0]} has ${rows}. They must match.`,
      );
    }
    const bad = Array.prototype.findIndex.call(values, (value) => !Number.isFinite(value));
    if (bad >= 0)
      throw new InputError(`data.${name}[${bad}] is ${shownValue(values[bad])}. Every value must be a finite number.`);
    return [name, Float64Array.from(values)];
  });
  const lines = Array.from({ length: rows }, (_, row) => row + 1);
  return { data: Object.fromEntries(entries), lines, source: MEMORY_SOURCE };
}
