// JSON as a table: an array of rows, an object of columns, an object that holds either, or a row on each line.

import { messageOf } from '../../../kernels/graph/errors.js';
import { InputError } from '../../base/errors.js';
import type { ReadOptions } from '../../options/table/files.js';
import { limits, overLimit } from '../limits.js';
import { assembleTable, tableOfRows } from './assemble.js';
import { PackedGrid } from './grid.js';
import type { Table } from './rows.js';

type Row = Record<string, unknown>;

export const isJson = (text: string): boolean => /^\s*(?:\{\s*"|\[\s*[[{\]])/.test(text.slice(0, 200));

const cellText = (value: unknown): string =>
  value === null || value === undefined
    ? ''
    : typeof value === 'object'
      ? '(not a single value)'
      : String(value).trim();

function parsed(text: string, source: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    try {
      return text
        .trim()
        .split('\n')
        .filter((line) => line.trim() !== '')
        .map((line) => JSON.parse(line));
    } catch {
      throw new InputError(`${source} is not valid JSON: ${messageOf(error).split('\n')[0]}`);
    }
  }
}

export function readJsonTable(text: string, source: string, options: ReadOptions): Table {
  const document = parsed(text, source) as Row | unknown[];
  const lists = Array.isArray(document)
    ? []
    : Object.entries(document).filter((entry): entry is [string, unknown[]] => Array.isArray(entry[1]));
  const nested = lists.filter(([, list]) => typeof list[0] === 'object' && list[0] !== null);
  const rows = (Array.isArray(document) ? document : nested.length === 1 ? nested[0][1] : undefined) as
    | Row[]
    | undefined;
  const rest = { dateOrder: options.dateOrder, decimal: options.decimal ?? 'point' } as const;
  if (rows?.length && rows.every(Array.isArray)) {
    const grid = new PackedGrid(source);
    for (const [at, row] of rows.entries()) grid.add((row as unknown as unknown[]).map(cellText), at + 1);
    return assembleTable(grid, undefined, { ...options, ...rest });
  }
  if (rows?.length && rows.every((row) => typeof row === 'object' && row !== null)) {
    const names = new Set<string>();
    for (const row of rows) for (const name in row) names.add(name);
    if (names.size > limits.columns) throw overLimit(source, limits.columns, 'columns');
    const headers = [...names];
    return tableOfRows(
      source,
      headers,
      rows.length,
      (row, column) => (Object.hasOwn(rows[row], headers[column]) ? cellText(rows[row][headers[column]]) : ''),
      rest,
    );
  }
  const length = lists[0]?.[1].length;
  if (length && nested.length === 0 && lists.every(([, list]) => list.length === length)) {
    return tableOfRows(
      source,
      lists.map(([name]) => name),
      length,
      (row, column) => cellText(lists[column][1][row]),
      rest,
    );
  }
  throw new InputError(`${source} is JSON, but not a table. Write it as an array of rows, as in [{"x": 1, "y": 2}].`);
}
