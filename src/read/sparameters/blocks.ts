// An instrument's or a solver's text export, as one table for each block of numbers.

import { assembleTable } from '../table/assemble.js';
import type { DecimalMark } from '../table/numeral.js';
import { isText } from '../table/numeral.js';
import { splitTable } from '../table/readings.js';
import type { Table } from '../table/rows.js';
import { kindInHeader } from './export-values.js';
import { parametersIn } from './parameter-names.js';
import type { Variables } from './trace.js';
import { variablesIn } from './variables.js';

export interface ExportBlock {
  readonly table: Table;
  /** The lines between it and the block before. */
  readonly preamble: readonly string[];
  readonly variables: Variables;
}

/** Stands for a comma that is part of a name, while the line is split. */
const KEPT_COMMA = '‚';
const FEWEST_ROWS = 3;

const isNumberLine = (line: string): boolean => /^[\s",;]*[-+]?\.?\d/.test(line) && !/[a-df-hk-z]{4}/i.test(line);

function withKeptCommas(line: string): string {
  const named = parametersIn(line).filter(({ text }) => text.includes(','));
  const kept = named.reduce((result, { text }) => result.replace(text, text.replace(',', KEPT_COMMA)), line);
  return kept
    .replace(/\/(?:abs|arg),(?=dB|linear|deg)/gi, '/')
    .replace(/\([^()]*=[^()]*\)/g, (list) => list.replace(/[,;] ?/g, KEPT_COMMA));
}

/** FieldFox gives its units in comments, and Anritsu lists there what each numbered trace (`LOGMAG2`) measures. */
function withComments(headers: readonly string[], text: string): string[] {
  const frequencyUnit = /^! ?FREQ UNIT (\w+)/im.exec(text)?.[1];
  const dataUnits = /^! ?DATA UNIT (.+)/im.exec(text)?.[1].split(/[,;\t]/) ?? [];
  const parameters = /^! ?PARAMETER:(.*)/im.exec(text)?.[1].match(/\w+/g) ?? [];
  const format = /^\W*(?:Trace )?Format\b[\s:,;="]*([a-z][a-z ]*)/im.exec(text)?.[1].trim();
  return headers.map((header, column) => {
    const unit =
      column === 0
        ? frequencyUnit
        : (dataUnits[column - 1] ??
          dataUnits[0] ??
          (column === 1 && kindInHeader(header) === 'unstated' ? format : undefined));
    const parameter = parameters[Number(/^(?!FREQ)[A-Z]+(\d+)/.exec(header)?.[1]) - 1];
    return [parameter, header.replaceAll(KEPT_COMMA, ','), unit && `[${unit.trim()}]`].filter(Boolean).join(' ');
  });
}

function tableOf(
  preamble: readonly string[],
  rows: readonly string[],
  firstLine: number,
  source: string,
  decimal?: DecimalMark,
): Table {
  const heading = preamble.map((line) =>
    /^! ?(?:DATA|FREQ) UNIT|^\W*Parameters ?=/i.test(line) ? '' : withKeptCommas(line.replace(/^! ?DATA /i, '!')),
  );
  const { grid, separator } = splitTable([...heading, ...rows].join('\n'), source);
  for (let row = 0; row < grid.rowCount; row++) (grid.lines as number[])[row] += firstLine;
  const table = assembleTable(grid, separator, { decimal });
  // Under a list of settings, the last of them is not the header.
  const isSetting =
    table.headers.length > 1 &&
    table.headers.every((_, at) => !isText(table.cell(0, at))) &&
    !table.headers.some(
      (header) =>
        /freq|hz|stimulus|^f\b|column\d/i.test(header) ||
        parametersIn(header).length > 0 ||
        kindInHeader(header) !== 'unstated',
    );
  return {
    ...table,
    headers: withComments(
      isSetting ? table.headers.map((_, at) => `column${at + 1}`) : table.headers,
      preamble.join('\n'),
    ),
  };
}

export function splitBlocks(text: string, source: string, decimal?: DecimalMark): ExportBlock[] {
  const lines = text.split('\n');
  const runs: [first: number, end: number][] = [];
  let isOpen = false;
  for (const [at, line] of lines.entries()) {
    if (isNumberLine(line) && isOpen) runs[runs.length - 1][1] = at + 1;
    else if (isNumberLine(line)) runs.push([at, at + 1]);
    // A remark within a sweep does not end it.
    const isAside = /^[\s,;]*$/.test(line) || (/^\s*[!#%]/.test(line) && !/=|freq|trace|channel|S\d,?\d/i.test(line));
    isOpen = isNumberLine(line) || (isOpen && isAside);
  }
  const long = runs.filter(([first, end]) => end - first >= FEWEST_ROWS);
  if (long.length <= 1)
    long.splice(0, 1, [long[0]?.[0] ?? runs[0]?.[0] ?? lines.length, runs.at(-1)?.[1] ?? lines.length]);
  const blocks: ExportBlock[] = [];
  for (const [at, [first, end]] of long.entries()) {
    const from = long[at - 1]?.[1] ?? 0;
    const preamble = lines.slice(from, first);
    const table = tableOf(preamble, lines.slice(first, end), from, source, decimal);
    const before = blocks.at(-1)?.table;
    const inherits = before?.headers.length === table.headers.length && table.headers[0] === 'column1';
    const assignments = preamble.filter(
      (line) =>
        /^\W*Parameters ?=/i.test(line) ||
        (long.length > 1 && /^[\s#!%]*(?:[$\w]+ ?= ?[^\s=]+[\s;,]*)+$/.test(line.slice(0, 400))),
    );
    const variables = variablesIn(assignments.join(' ').replace(/Parameters ?= ?\{?/gi, ''));
    blocks.push({ table: inherits ? { ...table, headers: before.headers } : table, preamble, variables });
  }
  return blocks;
}
