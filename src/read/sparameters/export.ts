// The traces in the tables that an instrument or a solver exported.

import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { quote } from '../../base/wording.js';
import type { ValueKind } from '../../options/choices.js';
import { readNumbers } from '../table/numbers.js';
import { isMissing, parseNumeral } from '../table/numeral.js';
import { rowsOfTable, type Table } from '../table/rows.js';
import { toSi, type Unit } from '../units.js';
import type { ExportBlock } from './blocks.js';
import { type Complex, fromPair } from './complex.js';
import { checkIsReflection, checkIsSweep } from './evidence.js';
import type { Column } from './export-columns.js';
import { columnsForPort, frequencyUnitIn, rolesOf } from './export-columns.js';
import { preferenceOf, readMagnitude, sourcesAmong } from './export-magnitude.js';
import { surelyHertz, toHertz } from './frequencies.js';
import { measuredIn, OtherQuantityError, parametersIn, referenceWarnings } from './parameter-names.js';
import { extent, median, type Samples, type Variables } from './trace.js';
import { inSi, keyOf, parseVariable, withoutVariables } from './variables.js';

export interface ExportOptions {
  port: number;
  frequencyUnit?: Unit;
  values?: ValueKind;
}

/** A lower `preference` is a better form of the same trace. */
type Found = Samples & { readonly preference: number };

function readFrequencies(table: Table, column: number, flagged?: Unit): { hertz: number[]; warnings: string[] } {
  const header = table.headers[column];
  const inCells = parseNumeral(table.cell(0, column))?.unit;
  const stated = frequencyUnitIn(withoutVariables(header)) ?? flagged;
  const { values, warnings } = readNumbers(table, column, (value, unit) =>
    inCells ? toSi(value, unit ?? inCells) : value,
  );
  // Keysight's ENA always writes hertz.
  if (
    inCells ||
    (!stated && (extent(values)[1] >= surelyHertz || table.headers.some((own) => own.startsWith('Formatted Data'))))
  )
    return { hertz: [...values], warnings };
  if (!stated)
    throw new InputError(
      `${table.source}: column ${quote(header)} has no unit. Give it with ${option('frequencyUnit')} Hz, kHz, MHz or GHz.`,
    );
  const read = toHertz(values, stated, flagged);
  return { hertz: read.hertz, warnings: [...warnings, ...read.warnings] };
}

function grouped<Item>(items: Iterable<Item>, keyFor: (item: Item) => string): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = keyFor(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

function variableAt(table: Table, row: number, column: number): [string, Variables[string]] {
  const [, name, unit] = /^(.*?) ?(?:\[([^[\]]*)\]|\(([^()]*)\))?$/.exec(
    table.headers[column].replace(/\(([^()]*)\)$/, '[$1]'),
  ) as RegExpExecArray;
  const own = parseVariable(table.cell(row, column));
  return [name, typeof own.value === 'number' && !own.unit ? inSi(own.value, unit) : own];
}

function referenceIn(table: Table, columns: readonly number[]): Complex {
  const middle = (column: number): number => median(readNumbers(table, column, (value) => value).values);
  if (columns.length === 0) return [50, 0];
  const [first, second = 0] = columns.slice(0, 2).map(middle);
  return fromPair(first, second, /\bre(?:al)?\b/i.test(table.headers[columns[0]]) ? 'RI' : 'MA');
}

function tracesIn({ table: whole, preamble, variables: ofBlock }: ExportBlock, options: ExportOptions): Found[] {
  const roles = rolesOf(whole);
  const aboveHeader = preamble.filter(
    (line) => !whole.headers.some((header) => parametersIn(header).length > 0 && line.includes(header)),
  );
  const columns = columnsForPort(whole, roles.values, options.port, measuredIn(aboveHeader));
  const sources = grouped(columns, ({ variables }: Column) => keyOf(variables)).flatMap((own) =>
    sourcesAmong(whole, own),
  );
  if (options.values === undefined) checkIsReflection(whole, columns, preamble);
  const reference = referenceIn(whole, roles.reference);
  const rowGroups = grouped(new Array(whole.rowCount).keys(), (row) =>
    roles.variables.map((column) => whole.cell(row, column)).join('\0'),
  );
  return rowGroups.flatMap((rows) =>
    sources.flatMap((source) => {
      const { index, frequency, header, kind, variables } = source.first;
      // HFSS leaves a cell empty where a variation has no sample.
      const filled = rows.filter((row) => !isMissing(whole.cell(row, index)));
      if (filled.length === 0) return [];
      const table = rowsOfTable(whole, Uint32Array.from(filled));
      const { magnitude, warnings } = readMagnitude(table, source, reference, options.values);
      const read = readFrequencies(table, frequency, options.frequencyUnit);
      checkIsSweep(table, read.hertz, source.first);
      const ofRows = Object.fromEntries(roles.variables.map((column) => variableAt(table, 0, column)));
      return {
        hertz: read.hertz,
        magnitude,
        column: header,
        preference: preferenceOf(magnitude ? kind : 'phase'),
        variables: { ...ofBlock, ...ofRows, ...variables },
        warnings: [...whole.warnings, ...read.warnings, ...warnings, ...referenceWarnings(reference)],
      };
    }),
  );
}

/** Blocks that hold something else, or the same trace in a poorer form, are passed over. */
export function readExport(blocks: readonly ExportBlock[], source: string, options: ExportOptions): Samples[] {
  const refusals: InputError[] = [];
  const found = blocks.flatMap((block) => {
    try {
      return tracesIn(block, options);
    } catch (error) {
      if (!(error instanceof OtherQuantityError)) throw error;
      refusals.push(error);
      return [];
    }
  });
  if (found.length === 0) throw refusals[0] ?? new InputError(`${source} has no data. Export the sweep again.`);
  const identity = ({ variables, hertz }: Found): string => `${keyOf(variables)} ${hertz.length} ${extent(hertz)}`;
  const best = new Map(
    grouped(found, identity).map((forms) => [
      identity(forms[0]),
      Math.min(...forms.map(({ preference }) => preference)),
    ]),
  );
  return found.filter((own) => own.preference === best.get(identity(own)));
}
