/** The chance that a standard normal value is above z, to about 1e-13 of itself. */
export function normalTail(z: number): number {
  if (z < 0) return 1 - normalTail(-z);
  const density = Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);
  if (z < 2) {
    let sum = 0;
    for (let k = 0, term = z; k < 40; k++, term *= (z * z) / (2 * k + 1)) sum += term;
    return 0.5 - density * sum;
  }
  // Laplace's continued fraction.
  let fraction = z;
  for (let k = 100; k >= 1; k--) fraction = z + k / fraction;
  return density / fraction;
}
