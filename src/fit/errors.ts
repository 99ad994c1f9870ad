/** How far computed values lie from measured ones. Percentages leave out rows that measure 0. */
export interface Errors {
  readonly meanErrorPercent: number;
  readonly worstErrorPercent: number;
  readonly meanAbsoluteError: number;
  readonly worstAbsoluteError: number;
}

export const errorPercent = (measured: number, computed: number): number =>
  measured === 0 ? NaN : (100 * (computed - measured)) / Math.abs(measured);

export function errorsOf(measured: ArrayLike<number>, computed: ArrayLike<number>): Errors {
  let sum = 0;
  let worst = 0;
  let sumPercent = 0;
  let worstPercent = 0;
  let nonZero = 0;
  for (let row = 0; row < measured.length; row++) {
    const error = Math.abs(computed[row] - measured[row]);
    sum += error;
    worst = Math.max(worst, error);
    if (measured[row] === 0) continue;
    const percent = Math.abs(errorPercent(measured[row], computed[row]));
    sumPercent += percent;
    worstPercent = Math.max(worstPercent, percent);
    nonZero++;
  }
  return {
    meanErrorPercent: sumPercent / nonZero,
    worstErrorPercent: nonZero > 0 ? worstPercent : NaN,
    meanAbsoluteError: sum / measured.length,
    worstAbsoluteError: worst,
  };
}
