// The text export of LTspice and its kin. A complex value is one cell, as `(-3dB,45°)` or `0.5,-0.5`, and becomes two
// columns. The runs of a `.step` follow each other, each under a line that gives its values, and those become columns too.

import { countUpTo } from '../../numerics/statistics.js';
import { type Assembly, assembleTable, givenNames } from '../table/assemble.js';
import { PackedGrid } from '../table/grid.js';
import { splitTable } from '../table/readings.js';
import { type AddedColumn, withColumns } from '../table/reshape.js';
import type { Table } from '../table/rows.js';

const STEP = /^"?(?:Step Information|\.?Step)\b:?[ \t]+(?=\S+ ?=)/i;
const NUMBER = '[-+]?\\d+\\.?\\d*(?:e[-+]?\\d+)?';
const POLAR = new RegExp(`^\\((${NUMBER})(dB)?, ?(${NUMBER})[^\\d)]{0,4}\\)$`, 'i');
const CARTESIAN = /^([-+]?\d\.\d+e[-+]\d+),([-+]?\d\.\d+e[-+]\d+)$/i;
/** The start of a file shows whether it is one. */
const LOOKED_AT = 4000;
// biome-ignore format: a table
const POWERS: Readonly<Record<string, number>> = { t: 12, g: 9, meg: 6, k: 3, m: -3, u: -6, µ: -6, μ: -6, n: -9, p: -12, f: -15 };

const isComplex = (cell: string): boolean => POLAR.test(cell) || CARTESIAN.test(cell);

export function isSpiceExport(text: string): boolean {
  const lines = text.slice(0, LOOKED_AT).split('\n');
  return lines.some(
    (line) =>
      STEP.test(line) ||
      line
        .split('\t')
        .slice(1)
        .some((cell) => isComplex(cell.trim())),
  );
}

/** SPICE's own spelling, in which M is a thousandth and `4k7` is 4700. Other text stays as it is. */
function plainValue(text: string): string {
  const [, digits, suffix, decimals] = /^([-+]?[\d.]+)(meg|[tgkmuµμnpf])(\d*)[a-z]*$/i.exec(text) ?? [];
  if (digits === undefined) return text;
  const value = Number(`${digits}${decimals && `.${decimals}`}e${POWERS[suffix.toLowerCase()]}`);
  return Number.isNaN(value) ? text : String(value);
}

function splitNames(name: string, cell: string): string[] {
  const [, , decibels] = POLAR.exec(cell) ?? [];
  if (POLAR.test(cell)) return [decibels ? `${name} [dB]` : name, `${name} phase [°]`];
  return CARTESIAN.test(cell) ? [`${name} re`, `${name} im`] : [name];
}

function splitCell(cell: string): string[] {
  const [, size, , angle] = POLAR.exec(cell) ?? [];
  return size === undefined ? (CARTESIAN.exec(cell)?.slice(1) ?? [cell]) : [size, angle];
}

function withComplexColumns(
  lines: readonly string[],
  example: readonly string[],
  source: string,
  options: Assembly,
): Table {
  const grid = new PackedGrid(source);
  for (const [at, line] of lines.entries()) {
    const cells = line.split('\t').map((cell) => cell.trim());
    const isNames = cells.length === example.length && !/^[-+.]?\d/.test(cells[0]);
    grid.add(
      cells.flatMap((cell, column) => (isNames ? splitNames(cell, example[column]) : splitCell(cell))),
      at + 1,
    );
  }
  return assembleTable(grid, '\t', { ...options, decimal: 'point' });
}

export function readSpiceExport(text: string, source: string, options: Assembly): Table {
  const lines = text.split('\n');
  const steps: { line: number; values: Map<string, string> }[] = [];
  for (const [at, line] of lines.entries()) {
    if (!STEP.test(line)) continue;
    const assignments = [
      ...line
        .replace(STEP, '')
        .slice(0, LOOKED_AT)
        .matchAll(/([^\s=,;]+) ?= ?([^\s,;"]+)/g),
    ];
    steps.push({ line: at + 1, values: new Map(assignments.map(([, name, value]) => [name, plainValue(value)])) });
    lines[at] = '';
  }
  const stepLines = steps.map(({ line }) => line);
  const names = [...new Set(steps.flatMap(({ values }) => [...values.keys()]))];

  const example = lines
    .slice(0, LOOKED_AT)
    .map((line) => line.split('\t').map((cell) => cell.trim()))
    .find((cells) => cells.some(isComplex));
  const unnamed = { ...options, columns: undefined };
  const split = example ? undefined : splitTable(lines.join('\n'), source, options);
  const table = split
    ? assembleTable(split.grid, split.separator, unnamed)
    : withComplexColumns(lines, example ?? [], source, unnamed);
  const added = names.map(
    (name): AddedColumn => ({
      name,
      cell: (row) => steps[countUpTo(stepLines, table.lines[row]) - 1]?.values.get(name) ?? '',
    }),
  );
  const whole = withColumns(table, added);
  const given = givenNames(options, table.headers.length, source, names.length);
  return given
    ? { ...whole, headers: whole.headers.map((header, at) => given[at] || header), otherHeaders: [] }
    : whole;
}
