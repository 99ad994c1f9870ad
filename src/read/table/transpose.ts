// A table whose quantities run along its rows, as plate readers write them.
import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { listSome } from '../../base/wording.js';
import { limits, overLimit } from '../limits.js';
import { cellsOf, type Grid } from './grid.js';
import { unitInHeader } from './header.js';
import { isContent, isNumbers } from './lines.js';
import { isText } from './numeral.js';
import type { Table } from './rows.js';

/** Labels by which a row is likely to be the input of the others. */
const INPUT_LABEL = /^(?:time|zeit|temps|tiempo|t|x|cycle|wavelength|freq\w*|conc\w*|dose)(?![\p{L}\d])/iu;
const MOST_LOOKED_AT = 50;

/** The grid on its side, and the lines of numbers that are too short to be one of its quantities. */
export function transposed(grid: Grid): { grid: Grid; warnings: string[] } {
  const all = Array.from({ length: grid.rowCount }, (_, row) => row);
  const filled = all.map((row) => {
    const cells = cellsOf(grid, row);
    return isContent(cells) ? cells.filter(Boolean).length : 0;
  });
  const widest = filled.reduce((most, count) => Math.max(most, count), 0);
  const isQuantity = (row: number): boolean => 2 * filled[row] > widest;
  const rows = all.filter(isQuantity);
  if (rows.length === 0) throw new InputError(`${grid.source} is empty. It needs rows of data.`);
  if (rows.length > limits.columns) throw overLimit(`${grid.source}, transposed,`, limits.columns, 'columns');

  const length = rows.reduce((most, row) => Math.max(most, grid.width(row)), 0);
  const columns = Array.from({ length }, (_, column) => column).filter((column) =>
    rows.some((row) => grid.cell(row, column) !== ''),
  );
  const short = all.filter(
    (row) => filled[row] > 1 && !isQuantity(row) && isNumbers(cellsOf(grid, row).filter(Boolean).slice(1)),
  );
  const lines = listSome(short.map((row) => grid.lines[row]));
  return {
    grid: {
      source: grid.source,
      lines: columns.map((column) => column + 1),
      rowCount: columns.length,
      width: () => rows.length,
      cell: (row, column) => (column < rows.length ? grid.cell(rows[column], columns[row]) : ''),
      plain: (row, column) => (column < rows.length ? grid.plain(rows[column], columns[row]) : NaN),
    },
    warnings:
      short.length > 0
        ? [`${grid.source}, line ${lines}: left out, being under half as long as the other quantities.`]
        : [],
  };
}

const labelsOf = (table: Table): string[] => [
  table.headers[0],
  ...Array.from({ length: Math.min(table.rowCount, limits.columns) }, (_, row) => table.cell(row, 0)),
];

/** A sentence for a message, if a name that is no column is the label of a row. */
export function transposeHint(table: Table, isMeant: (label: string) => boolean): string {
  const isInRows =
    table.lineWord !== 'column' &&
    table.headers.length > 2 &&
    labelsOf(table)
      .slice(1)
      .some((label) => isText(label) && isMeant(label));
  return isInRows ? ` That is the label of a row. If the quantities are in rows, add ${option('transpose')}.` : '';
}

/** A warning, if the labels of the rows read like the names of quantities, and the columns have none. */
export function sidewaysWarnings(table: Table): string[] {
  const { headers, rowCount, source } = table;
  const isUnnamed = headers.slice(1).every((header) => /^column\d+$/.test(header) || !isText(header));
  if (headers.length < 4 || rowCount < 2 || !isUnnamed) return [];
  const labels = labelsOf(table).slice(1, MOST_LOOKED_AT);
  if (!labels.every(isText) || new Set(labels).size < labels.length) return [];
  const isQuantity = (label: string): boolean =>
    INPUT_LABEL.test(label) || (/[\])]$/.test(label) && unitInHeader(label) !== undefined);
  if (!labels.some(isQuantity) && !INPUT_LABEL.test(headers[0])) return [];
  return [
    `${source} seems to have its quantities in rows, such as ${listSome(labels, 3)}. If so, add ${option('transpose')}.`,
  ];
}
