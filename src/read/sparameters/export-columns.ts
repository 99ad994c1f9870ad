// What each column of an export is: a frequency, a design variable, or a part of a trace.

import { option } from '../../base/mentions.js';
import { parseHeader } from '../table/header.js';
import { rowsWhere, type Table } from '../table/rows.js';
import { labelColumn, listColumns } from '../table/table.js';
import { findUnit, type Unit } from '../units.js';
import { type ColumnKind, kindInHeader } from './export-values.js';
import {
  isReflection,
  type NamedParameter,
  OtherQuantityError,
  parametersIn,
  portNumber,
  transmissionError,
} from './parameter-names.js';
import type { Variables } from './trace.js';
import { variablesIn, withoutVariables } from './variables.js';

export interface Column {
  readonly index: number;
  readonly header: string;
  readonly kind: ColumnKind;
  readonly parameter?: NamedParameter;
  /** `Z` and `Y` also for columns that are called impedance, R, X or admittance. */
  readonly letter: 'S' | 'Y' | 'Z';
  /** The frequency column that it goes with. */
  readonly frequency: number;
  readonly variables: Variables;
}

export interface Roles {
  readonly variables: readonly number[];
  readonly values: readonly Column[];
  /** The columns of CST's reference impedance. */
  readonly reference: readonly number[];
}

const otherQuantity = /gain|delay|effic|axial|direct|power|trans|insertion|\bdb[mi]\b|\b[lcq]\b|\b[rx]p\b|\btime\b/i;

export function frequencyUnitIn(header: string): Unit | undefined {
  const unit = parseHeader(header).unit ?? findUnit(header);
  return unit?.kind === 'frequency' ? unit : undefined;
}

function letterOf(header: string): Column['letter'] {
  if (/admitt|conductance|susceptance|siemens|\by(?:in)?\b(?!\W*$)|\|y\|/i.test(header)) return 'Y';
  return /imped|resist|react|ohm|[ΩΩ]|\bz(?:in)?\b|^(?:rs?|j?xs?)$/i.test(header) ? 'Z' : 'S';
}

export function rolesOf(table: Table): Roles {
  const { headers, rowCount } = table;
  const all = [...headers.keys()];
  const bare = headers.map((header) => withoutVariables(header).replaceAll('_', ' '));
  const parameters = headers.map((header) => parametersIn(withoutVariables(header))[0]);
  const distinct = (column: number): number => labelColumn(table, column).labels.length;
  const named = all.filter(
    (column) => !parameters[column] && (/freq|stimulus/i.test(bare[column]) || frequencyUnitIn(bare[column])),
  );
  const most = Math.max(...named.map(distinct));
  // A design variable may be a frequency too, but it takes few values.
  const frequencies = named.length > 0 ? named.filter((column) => distinct(column) > most / 2) : [0];
  const [first] = frequencies;
  const restarts = (row: number): boolean =>
    !(
      Number.parseFloat(table.cell(row, first).replace(',', '.')) >
      Number.parseFloat(table.cell(row - 1, first).replace(',', '.'))
    );
  const isVariable = (column: number): boolean => {
    if (
      parameters[column] ||
      frequencies.includes(column) ||
      /^(?:column\d|formatted|ref\W*imp)/i.test(headers[column])
    )
      return false;
    if (column < first) return 3 * distinct(column) <= rowCount;
    const isSteady = rowsWhere(
      table,
      (row) => row > 0 && table.cell(row, column) !== table.cell(row - 1, column),
    ).every(restarts);
    return (
      isSteady &&
      headers.length > 2 &&
      table.cell(0, column) !== '' &&
      (distinct(column) > 1 || (kindInHeader(headers[column]) === 'unstated' && column > first + 1))
    );
  };
  const variables = all.filter(isVariable);
  const reference = all.filter((column) => /^ref\W*imp/i.test(headers[column]));
  const values = all.flatMap((index): Column[] => {
    const parameter = parameters[index];
    const kind = kindInHeader(headers[index]);
    if ([...variables, ...reference, ...named].includes(index) || index === first) return [];
    if (!parameter && (otherQuantity.test(bare[index]) || (index < first && kind === 'unstated'))) return [];
    const frequency = frequencies.findLast((column) => column < index) ?? first;
    return [
      {
        index,
        header: headers[index],
        kind,
        parameter,
        letter: parameter?.letter ?? letterOf(bare[index]),
        frequency,
        variables: variablesIn(headers[index]),
      },
    ];
  });
  return { variables, values, reference };
}

/** The columns about the reflection at a port: S if there are any, and else an impedance or an admittance. */
export function columnsForPort(
  table: Table,
  columns: readonly Column[],
  port: number,
  measured?: NamedParameter,
): Column[] {
  const named = (column: Column): NamedParameter | undefined =>
    column.parameter ?? (column.letter === 'S' && columns.every(({ parameter }) => !parameter) ? measured : undefined);
  const all = columns.flatMap((column) => named(column) ?? []);
  const reflections = all.filter(isReflection);
  const portNames = [...new Set(reflections.filter((own) => !portNumber(own)).map(({ to }) => to))];
  const portOf = (own: NamedParameter): number => portNumber(own) ?? portNames.indexOf(own.to) + 1;
  // Of several ports, Z11 is not the input impedance.
  const isUsable = (own: NamedParameter): boolean =>
    isReflection(own) &&
    portOf(own) === port &&
    (own.letter === 'S' || all.every((other) => other.letter !== own.letter || isReflection(other)));
  const stated = columns.filter((column) => [named(column) ?? []].flat().some(isUsable));
  const unnamed =
    port === 1
      ? columns.filter(
          (column) =>
            !named(column) &&
            (all.length === 0 || ['return-loss', 'vswr'].includes(column.kind) || column.letter !== 'S'),
        )
      : [];
  for (const letter of ['S', 'Z', 'Y']) {
    const found = [stated, unnamed]
      .map((some) => some.filter((column) => column.letter === letter))
      .filter((some) => some.length > 0);
    const usable = found.find((some) => some.some(({ kind }) => kind !== 'phase')) ?? found[0];
    if (usable) return usable;
  }
  const other = reflections.find((own) => portOf(own) !== port);
  if (other)
    throw new OtherQuantityError(
      `${table.source} has no S${port}${port}, but it has ${other.text}. Read that with ${option('port', portOf(other))}.`,
    );
  if (all.length > 0) throw transmissionError(table.source, all[0]);
  throw new OtherQuantityError(
    `${table.source} has no magnitude of S${port}${port}. Export it in dB, or choose another ${option('port')}. ${listColumns(table)}`,
  );
}
