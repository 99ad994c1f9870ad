export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

export const sorted = (values: ArrayLike<number>): Float64Array => Float64Array.from(values).sort();

/** Linear between order statistics, as NumPy's default. */
export function quantile(ascending: ArrayLike<number>, share: number): number {
  const place = share * (ascending.length - 1);
  const below = ascending[Math.floor(place)];
  const above = ascending[Math.ceil(place)];
  return below === above ? below : below + (above - below) * (place - Math.floor(place));
}

export const median = (values: ArrayLike<number>): number => quantile(sorted(values), 0.5);

/** Pearson's. NaN when either does not vary. */
export function correlation(xs: ArrayLike<number>, ys: ArrayLike<number>): number {
  const meanX = mean(xs);
  const meanY = mean(ys);
  let xx = 0;
  let yy = 0;
  let xy = 0;
  for (let i = 0; i < xs.length; i++) {
    const x = xs[i] - meanX;
    const y = ys[i] - meanY;
    xx += x * x;
    yy += y * y;
    xy += x * y;
  }
  return xy / Math.sqrt(xx) / Math.sqrt(yy);
}

/** Wilson's 95 % interval for a share. */
export function shareInterval(hits: number, tries: number): [low: number, high: number] {
  const z = 1.959963984540054;
  const middle = (hits + (z * z) / 2) / (tries + z * z);
  const reach = (z * Math.sqrt((hits * (tries - hits)) / tries + (z * z) / 4)) / (tries + z * z);
  return [hits === 0 ? 0 : middle - reach, hits === tries ? 1 : middle + reach];
}

/** The first place in an ascending array from which `isPast` holds. */
function firstWhere(ascending: ArrayLike<number>, isPast: (value: number) => boolean): number {
  let low = 0;
  let high = ascending.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (isPast(ascending[middle])) high = middle;
    else low = middle + 1;
  }
  return low;
}

export const countUpTo = (ascending: ArrayLike<number>, limit: number): number =>
  firstWhere(ascending, (value) => value > limit);

/** From 1 up. Equal values share the mean of their ranks. */
export function ranks(values: ArrayLike<number>): Float64Array {
  const ascending = sorted(values);
  return Float64Array.from(
    values,
    (own) => (firstWhere(ascending, (value) => value >= own) + countUpTo(ascending, own) + 1) / 2,
  );
}

/** At most `count` row numbers, spread evenly. */
export function spreadRows(rows: number, count: number): number[] {
  const taken = Math.min(rows, count);
  return Array.from({ length: taken }, (_, i) => Math.floor((i * rows) / taken));
}

/** The rows with the `count` largest values, largest first. A NaN counts as the largest of all. */
export function largestRows(rows: number, count: number, valueAt: (row: number) => number): number[] {
  const top: { row: number; value: number }[] = [];
  for (let row = 0; row < rows; row++) {
    const value = Number.isNaN(valueAt(row)) ? Infinity : valueAt(row);
    if (top.length === count && value <= top[count - 1].value) continue;
    top.splice(top.findLastIndex((entry) => entry.value >= value) + 1, 0, { row, value });
    top.length = Math.min(top.length, count);
  }
  return top.map(({ row }) => row);
}
