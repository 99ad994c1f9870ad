import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { quote } from '../../base/wording.js';
import { parseHeader } from '../../read/table/header.js';
import { completeRows, readNumbers } from '../../read/table/numbers.js';
import { cellError, type Reading } from '../../read/table/rows.js';
import type { Table } from '../../read/table/table.js';
import { toSi, type Unit, unitChoices } from '../../read/units.js';
import {
  columnsNamedFor,
  locateColumn,
  type PatchColumn,
  parseColumnFlags,
  parseUnitFlags,
  type Role,
  roles,
} from './columns.js';
import { unitSlips } from './plausibility.js';

export type Quantity = 'a' | 'h' | 'eps' | 'f';

export interface PatchOptions {
  /** `ROLE=HEADER` */
  column?: string[];
  /** `ROLE=UNIT` */
  unit?: string[];
  skipIncomplete?: boolean;
  /** This and the next three apply to the S11 files that a table names. */
  port?: number;
  frequencyUnit?: string;
  values?: string;
  dip?: string | number;
}

export interface Patches<Q extends Quantity> {
  /** In metres and hertz. */
  columns: Record<Q, Float64Array>;
  /** The rows kept. */
  table: Table;
  /** The table's columns that were read as numbers. */
  numberColumns: number[];
  skipped: number;
  /** About the patches. Those about the file stay in `table.warnings`. */
  warnings: string[];
}

const rolesOf: Record<Quantity, Role[]> = {
  a: ['radius', 'diameter'],
  h: ['height'],
  eps: ['eps'],
  f: ['frequency', 's11'],
};

/** The unit of the cells that name none. */
function columnUnit(table: Table, { role, column }: PatchColumn, flags: Map<string, Unit>): Unit | undefined {
  const { kind } = roles[role];
  const header = table.headers[column];
  const { unit } = parseHeader(header);
  const flagged = flags.get(role);
  if (unit === undefined) return flagged ?? (kind === 'length' ? flags.get('length') : undefined);
  if (unit.kind !== kind) {
    throw new InputError(
      `${table.source}: column ${quote(header)} is a ${unit.kind}, not a ${role}. Check ${option('column')}.`,
    );
  }
  if (flagged !== undefined && flagged !== unit) {
    throw new InputError(
      `${option('unit', `${role}=${flagged.symbol}`)} contradicts the header ${quote(header)}. Drop the flag, or correct the header.`,
    );
  }
  return unit;
}

function readQuantity(table: Table, located: PatchColumn, flags: Map<string, Unit>): Reading {
  const { role, column } = located;
  const { kind } = roles[role];
  if (kind === undefined) {
    return readNumbers(table, column, (value, unit, row, suffix) => {
      if ((unit ?? suffix) === undefined && value >= 1) return value;
      throw cellError(table, row, column, 'is not a relative permittivity, which is a plain number of at least 1.');
    });
  }
  const fallback = columnUnit(table, located, flags);
  return readNumbers(table, column, (value, cellUnit, row, suffix) => {
    if (suffix !== undefined) throw cellError(table, row, column, `is not in one of ${unitChoices(kind)}. Convert it.`);
    const unit = cellUnit ?? fallback;
    if (unit === undefined) {
      const example = kind === 'length' ? 'mm' : 'GHz';
      const ways = `in the header ("${role} [${example}]"), in each cell, or with ${option('unit', `${role}=${example}`)}`;
      throw cellError(table, row, column, `has no unit. Give one of ${unitChoices(kind)} ${ways}.`);
    }
    if (unit.kind !== kind) throw cellError(table, row, column, `is not a ${kind}. Use one of ${unitChoices(kind)}.`);
    if (value <= 0) throw cellError(table, row, column, `is not a ${role}, which must be above 0.`);
    return toSi(role === 'diameter' ? value / 2 : value, unit);
  });
}

async function readColumn(
  table: Table,
  located: PatchColumn,
  units: Map<string, Unit>,
  options: PatchOptions,
): Promise<Reading> {
  if (located.role !== 's11') return readQuantity(table, located, units);
  const { resonancesInColumn } = await import('../../read/sparameters/column.js');
  return resonancesInColumn(table, located.column, options);
}

export function hasColumnFor(table: Table, quantity: Quantity, options: PatchOptions): boolean {
  const flagged = parseColumnFlags(table, options.column ?? []);
  return rolesOf[quantity].some(
    (role) => flagged.has(role) || columnsNamedFor(table, role, [...flagged.values()]).length > 0,
  );
}

/** Finds the wanted quantities of circular patches in a table, checks them and converts them to SI. */
export async function readPatches<Q extends Quantity>(
  table: Table,
  wanted: readonly Q[],
  options: PatchOptions = {},
): Promise<Patches<Q>> {
  const flagged = parseColumnFlags(table, options.column ?? []);
  const units = parseUnitFlags(options.unit ?? []);
  const located = wanted.map((quantity) => locateColumn(table, rolesOf[quantity], flagged));
  const kept = completeRows(
    table,
    located.map(({ column }) => column),
    options.skipIncomplete,
  );

  const columns = {} as Record<Q, Float64Array>;
  const warnings: string[][] = [];
  for (const [at, quantity] of wanted.entries()) {
    const reading = await readColumn(kept, located[at], units, options);
    columns[quantity] = reading.values;
    warnings.push(reading.warnings);
  }
  warnings.push(unitSlips(kept, columns));
  const numberColumns = located.flatMap(({ role, column }) => (role === 's11' ? [] : [column]));
  return { columns, numberColumns, table: kept, skipped: table.rowCount - kept.rowCount, warnings: warnings.flat() };
}
