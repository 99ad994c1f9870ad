/** λ = 4 + ⌊3 ln n⌋, from Table 1 of Hansen's tutorial. */
export const defaultLambda = (n: number): number => 4 + Math.floor(3 * Math.log(n));
