// The size of the reflection, from whichever columns an export has.

import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { quote } from '../../base/wording.js';
import type { ValueKind } from '../../options/choices.js';
import { readNumbers } from '../table/numbers.js';
import { cellError, type Table } from '../table/rows.js';
import { listColumns } from '../table/table.js';
import { type Complex, fromPair, parseComplex, reciprocal, reflectionOf } from './complex.js';
import type { Column } from './export-columns.js';
import { type ColumnKind, kindOfValues, type MagnitudeKind, toMagnitude } from './export-values.js';
import { OtherQuantityError } from './parameter-names.js';
import { extent, type Samples } from './trace.js';
import { inSi, withoutVariables } from './variables.js';

/** The columns that make one trace. */
export interface Source {
  readonly first: Column;
  /** Its imaginary part, or its phase. */
  readonly second?: Column;
}

const PREFERRED: ColumnKind[] = ['db', 'magnitude', 'real', 'return-loss', 'vswr', 'unstated', 'phase'];
export const preferenceOf = (kind: ColumnKind): number => PREFERRED.indexOf(kind);

const numbersIn = (table: Table, { index }: Column): Float64Array => readNumbers(table, index, (value) => value).values;
const isComplexText = (table: Table, { index }: Column): boolean => parseComplex(table.cell(0, index)) !== undefined;

/** Of one port's columns with the same design variables: a source for each trace, in the best form that is there. */
export function sourcesAmong(table: Table, columns: readonly Column[]): Source[] {
  const ofKind = (kind: ColumnKind): Column[] => columns.filter((column) => column.kind === kind);
  const [{ letter, header }] = columns;
  const written = columns.filter((column) => isComplexText(table, column));
  if (written.length > 0) return written.map((first) => ({ first }));
  const paired = (firsts: Column[], seconds: Column[]): Source[] =>
    firsts.slice(0, seconds.length).map((first, at) => ({ first, second: seconds[at] }));
  const rectangular = paired(ofKind('real'), ofKind('imaginary'));
  if (letter !== 'S') {
    const complex =
      rectangular.length > 0
        ? rectangular
        : paired(
            columns.filter(({ kind }) => !['phase', 'real', 'imaginary'].includes(kind)),
            ofKind('phase'),
          );
    if (complex.length > 0) return complex;
    throw new OtherQuantityError(
      `${table.source}: ${quote(header)} is ${letter === 'Z' ? 'an impedance, Z' : 'an admittance, Y'}, without its other half, and that gives no reflection. Export S11, or the real and the imaginary part.`,
    );
  }
  const kind = PREFERRED.find((own) => (own === 'real' ? rectangular : ofKind(own)).length > 0);
  if (kind === undefined)
    throw new OtherQuantityError(
      `${table.source} has only one part of a complex reflection, ${quote(header)}. Export it in dB.`,
    );
  if (kind === 'real') return rectangular;
  const [first, second] = ofKind(kind);
  const isUnnamed =
    kind === 'unstated' &&
    second &&
    (!second.parameter || withoutVariables(second.header).replace('_2', '') === withoutVariables(first.header));
  return isUnnamed ? [{ first, second }] : ofKind(kind).map((own) => ({ first: own }));
}

/** Two bare columns inside the unit circle, with the signs that a magnitude and a trace in dB cannot have. */
function arePartsOfS(real: Float64Array, imaginary: Float64Array): boolean {
  const [lowest, highest] = extent(real);
  const [low, high] = extent(imaginary);
  return (
    real.every((value, at) => Math.hypot(value, imaginary[at]) <= 1.1) &&
    low < high &&
    (lowest * highest < 0 || low * high < 0 || highest * high < 0)
  );
}

function complexValues(table: Table, { first, second }: Source): Complex[] {
  if (!second) {
    return Array.from({ length: table.rowCount }, (_, row) => {
      const value = parseComplex(table.cell(row, first.index));
      if (value) return value;
      throw cellError(table, row, first.index, 'is not a complex number like the first. Correct the cell.');
    });
  }
  const values = numbersIn(table, first);
  const others = numbersIn(table, second);
  const degrees = /\b(?:rad|radians?)\b/i.test(withoutVariables(second.header).replace('_', ' ')) ? 180 / Math.PI : 1;
  const scale = Number(inSi(1, /\[([kmuM](?:[oO]hm|Ω|S))\w*\]/.exec(first.header)?.[1]).value);
  const format = second.kind !== 'phase' ? 'RI' : first.kind === 'db' ? 'DB' : 'MA';
  return Array.from(values, (value, at) =>
    fromPair(scale * value, others[at] * (format === 'RI' ? scale : degrees), format),
  );
}

export function readMagnitude(
  table: Table,
  source: Source,
  reference: Complex,
  asked?: ValueKind,
): Omit<Samples, 'hertz'> {
  const { first, second } = source;
  const header = quote(first.header);
  const letter = asked === 'impedance' ? 'Z' : first.letter;
  const isPair =
    second &&
    (first.kind === 'real' ||
      asked === 'real-imaginary' ||
      (asked === undefined && arePartsOfS(numbersIn(table, first), numbersIn(table, second))));
  if (letter !== 'S' || isPair || isComplexText(table, first)) {
    const sizeOf = (value: Complex): number =>
      letter === 'S' ? Math.hypot(...value) : reflectionOf(letter === 'Z' ? value : reciprocal(value), reference);
    const guessed =
      isPair && first.kind === 'unstated' && !asked
        ? [
            `The two columns after the frequency are read as the real and the imaginary part. If they are not, use ${option('values')}.`,
          ]
        : [];
    const converted =
      letter === 'S'
        ? []
        : [
            `The ${letter === 'Z' ? 'impedance' : 'admittance'} is converted to a reflection against ${reference[0]} Ω.`,
          ];
    return { magnitude: complexValues(table, source).map(sizeOf), warnings: [...guessed, ...converted] };
  }
  if (asked === 'real-imaginary' || asked === 'impedance')
    throw new InputError(`${option('values', asked)} needs two columns after the frequency. ${listColumns(table)}`);
  if (first.kind === 'phase' && !asked) return { warnings: [] };
  const values = numbersIn(table, first);
  const place = `${table.source}, column ${header}`;
  const isStated = first.kind !== 'unstated';
  const kind = asked ?? (isStated ? (first.kind as MagnitudeKind) : kindOfValues(values, place));
  if (kind === 'phase') return { warnings: [] };
  const warnings =
    second && Number(table.cell(0, second.index)) !== 0
      ? [`Several columns could be the reflection; the first, ${header}, is used.`]
      : [];
  if (isStated && kind !== first.kind)
    warnings.push(`Column ${header} is read as ${kind}, as ${option('values')} says.`);
  if (!asked && !isStated && kind === 'magnitude' && !/mag|abs|\|/i.test(header))
    warnings.push(`Column ${header} is read as a linear magnitude. If it is not one, use ${option('values')}.`);
  return { magnitude: toMagnitude(values, kind, place), warnings };
}
