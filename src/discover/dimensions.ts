// Buckingham's theorem: a formula with consistent dimensions is one product of powers of the inputs, times any
// function of their dimensionless products.

import { InputError } from '../base/errors.js';
import { option } from '../base/mentions.js';
import { fixed, monomial } from './form/form.js';
import { writeForm } from './form/writing.js';

type Dimension = Map<string, number>;

// biome-ignore format: a table
const UNITS: Readonly<Record<string, string>> = {
  m: 'L', g: 'M', s: 'T', A: 'I', K: 'Θ', mol: 'n', cd: 'J', Hz: 'T^-1', N: 'M L T^-2', Pa: 'M L^-1 T^-2', bar: 'M L^-1 T^-2', J: 'M L^2 T^-2',
  eV: 'M L^2 T^-2', W: 'M L^2 T^-3', C: 'I T', V: 'M L^2 T^-3 I^-1', F: 'M^-1 L^-2 T^4 I^2', Ω: 'M L^2 T^-3 I^-2', ohm: 'M L^2 T^-3 I^-2',
  Ohm: 'M L^2 T^-3 I^-2', S: 'M^-1 L^-2 T^3 I^2', H: 'M L^2 T^-2 I^-2', T: 'M T^-2 I^-1', Wb: 'M L^2 T^-2 I^-1', l: 'L^3', L: 'L^3',
  min: 'T', h: 'T', d: 'T', in: 'L', inch: 'L', mil: 'L', ft: 'L', '°C': 'Θ', rad: '', deg: '', '°': '', '%': '', 1: '', '-': '',
};

function addTo(total: Dimension, base: string, power: number): void {
  total.set(base, (total.get(base) ?? 0) + power);
}

/** From `kg*m/s^2`, `m s-1` or `J/(mol·K)`. A symbol that is not known is a dimension of its own. */
export function dimensionOf(unit = ''): Dimension {
  const total: Dimension = new Map();
  const plain = unit
    .normalize('NFKC')
    .replace(/−/g, '-')
    .replace(/^(days|seconds) since.*/, 's');
  for (const [side, text] of plain.split('/').entries()) {
    for (const [, symbol, power = '1'] of text.matchAll(/([\p{L}°%]+)(?:\^|\*\*)?\(?([+-]?\d+(?:\.\d+)?)?/gu)) {
      const known = [symbol, symbol.replace(/^[pnuμmcdhkMGT]/, '')].find((name) => Object.hasOwn(UNITS, name));
      for (const part of known === undefined ? [symbol] : UNITS[known].split(' ').filter(Boolean)) {
        const [base, exponent = '1'] = part.split('^');
        addTo(total, base, Number(exponent) * Number(power) * (side === 0 ? 1 : -1));
      }
    }
  }
  return total;
}

/** Exponents are small fractions, so they are exact to this many decimals. */
const DECIMALS = 9;
const isZero = (exponent: number): boolean => Math.abs(exponent) <= 10 ** -DECIMALS;

function monomialText(names: readonly string[], powers: readonly number[]): string {
  // Adding 0 turns −0 into 0.
  const rounded = powers.map((power) => Number(power.toFixed(DECIMALS)) + 0);
  return writeForm(monomial(fixed(1), rounded), names, String);
}

/** Brings the first `columns` columns to reduced row echelon form, in place. Row i's pivot is in column i of the result. */
function reduceRows(rows: number[][], columns: number): number[] {
  const pivots: number[] = [];
  for (let column = 0; column < columns; column++) {
    const found = rows.findIndex((row, at) => at >= pivots.length && !isZero(row[column]));
    if (found < 0) continue;
    const [taken] = rows.splice(found, 1);
    const lead = taken.map((entry) => entry / taken[column]);
    for (const [at, row] of rows.entries()) rows[at] = row.map((entry, k) => entry - row[column] * lead[k]);
    rows.splice(pivots.length, 0, lead);
    pivots.push(column);
  }
  return pivots;
}

/** `PRODUCT*?(GROUP, …)`, for inputs with these names and units. */
export function consistentShape(
  response: string,
  unit: string | undefined,
  names: readonly string[],
  units: readonly (string | undefined)[],
): string {
  if (unit === undefined && units.every((given) => given === undefined)) {
    throw new InputError(
      `${option('consistentUnits')} needs units, and no column has one. Write them in the header, as in "v [m/s]".`,
    );
  }
  const dimensions = [...units, unit].map(dimensionOf);
  const bases = new Set(dimensions.flatMap((dimension) => [...dimension.keys()]));
  // A row for each base dimension, with a column for each input and a last one for the response.
  const rows = [...bases].map((base) => dimensions.map((dimension) => dimension.get(base) ?? 0));
  const pivots = reduceRows(rows, names.length);
  if (!rows.slice(pivots.length).every((row) => isZero(row[names.length]))) {
    throw new InputError(
      `No product of the inputs has the unit of ${response}, ${unit ?? 'none'}. Add the missing constant as a column with its unit, or drop ${option('consistentUnits')}.`,
    );
  }
  const madeOfPivots = (column: number): number[] => names.map((_, j) => rows[pivots.indexOf(j)]?.[column] ?? 0);
  const groups = [...names.keys()]
    .filter((j) => !pivots.includes(j))
    .map((j) =>
      monomialText(
        names,
        madeOfPivots(j).map((power, k) => Number(k === j) - power),
      ),
    );
  const outside = monomialText(names, madeOfPivots(names.length));
  return `${outside === '1' ? '' : `${outside}*`}?(${groups.join(', ') || '1'})`;
}
