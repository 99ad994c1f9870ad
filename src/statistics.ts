export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

export const sorted = (values: ArrayLike<number>): Float64Array => Float64Array.from(values).sort();

/** Linear between order statistics, as NumPy's default. */
export function quantile(ascending: ArrayLike<number>, share: number): number {
  const place = share * (ascending.length - 1);
  const [below, above] = [ascending[Math.floor(place)], ascending[Math.ceil(place)]];
  return below === above ? below : below + (above - below) * (place - Math.floor(place));
}

export const median = (values: ArrayLike<number>): number => quantile(sorted(values), 0.5);

/** Pearson's. NaN when either does not vary. */
export function correlation(xs: ArrayLike<number>, ys: ArrayLike<number>): number {
  const [meanX, meanY] = [mean(xs), mean(ys)];
  let [xx, yy, xy] = [0, 0, 0];
  for (let i = 0; i < xs.length; i++) {
    const [x, y] = [xs[i] - meanX, ys[i] - meanY];
    xx += x * x;
    yy += y * y;
    xy += x * y;
  }
  return xy / Math.sqrt(xx) / Math.sqrt(yy);
}
