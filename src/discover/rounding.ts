// How much of a residual the rounding of the data can explain. A formula that leaves no more is exact.
import { median } from '../numerics/statistics.js';

/** Numbers with fewer digits are as likely to be exact as to be rounded. */
const FEWEST_ROUNDED_DIGITS = 5;
/** Allowances over the expected square. A formula can magnify the rounding of its inputs, so theirs is larger. */
const MARGINS = { measured: 3, inputs: 6 };
/** The relative square that float64's own arithmetic leaves. */
const ARITHMETIC_SQUARE = 1e-24;

/** The mean square error of rounding, for each value, where they all stop at the same decimal or significant digit. */
function roundingSquares(values: Float64Array): Float64Array {
  const numerals = Array.from(values, (value) => {
    const [mantissa, exponent] = Math.abs(value).toExponential().split('e');
    return { digits: mantissa.replace('.', '').length, exponent: Number(exponent) };
  });
  const mostDigits = Math.max(...numerals.map(({ digits }) => digits));
  if (mostDigits < FEWEST_ROUNDED_DIGITS) return values.map(() => 0);
  const finestPlace = Math.min(...numerals.map(({ digits, exponent }) => exponent - digits + 1));
  return Float64Array.from(numerals, ({ exponent }) => {
    const step = 10 ** Math.max(finestPlace, exponent - mostDigits + 1);
    // The variance of a uniform error.
    return step ** 2 / 12;
  });
}

const relativeSquare = (values: Float64Array): number =>
  median(roundingSquares(values).map((square, row) => square / values[row] ** 2 || 0));

/** For each row, the squared residual that rounding alone may give. */
export function roundingFloors(measured: Float64Array, columns: readonly Float64Array[]): Float64Array {
  const ofInputs = columns.reduce((sum, values) => sum + relativeSquare(values), 0);
  const relative = ARITHMETIC_SQUARE + MARGINS.inputs * ofInputs;
  return roundingSquares(measured).map((square, row) => MARGINS.measured * square + relative * measured[row] ** 2);
}
