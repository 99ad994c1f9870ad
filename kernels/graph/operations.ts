// What each operation means in float64.
import type { Op } from './graph.js';

type Values = Float64Array;
export type Loop = (n: number, out: Values, a: Values, b: Values, c: Values, d: Values) => void;

function power(base: number, exponent: number): number {
  if (exponent === 2) return base * base;
  // Math.pow makes 1 of NaN^0, which would hide an undefined value.
  return Number.isNaN(base) ? base : Math.pow(base, exponent);
}

/** What each operation means, in float64. Each has a loop of its own, which keeps every call site monomorphic. */
// biome-ignore format: a table reads best with one line an entry
export const LOOPS: Record<Op, Loop> = {
  hold: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = a[i]; },
  neg: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = -a[i]; },
  abs: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = Math.abs(a[i]); },
  sqrt: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = Math.sqrt(a[i]); },
  round: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = Math.round(a[i]); },
  exp: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = Math.exp(a[i]); },
  exp2: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = Math.exp(a[i] * Math.LN2); },
  log: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = Math.log(a[i]); },
  log2: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = Math.log2(a[i]); },
  log10: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = Math.log10(a[i]); },
  sin: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = Math.sin(a[i]); },
  cos: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = Math.cos(a[i]); },
  tan: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = Math.tan(a[i]); },
  atan: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = Math.atan(a[i]); },
  tanh: (n, out, a) => { for (let i = 0; i < n; i++) out[i] = Math.tanh(a[i]); },
  add: (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] + b[i]; },
  sub: (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] - b[i]; },
  mul: (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] * b[i]; },
  div: (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = a[i] / b[i]; },
  pow: (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = power(a[i], b[i]); },
  min: (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = Math.min(a[i], b[i]); },
  max: (n, out, a, b) => { for (let i = 0; i < n; i++) out[i] = Math.max(a[i], b[i]); },
  ifLess: (n, out, a, b, c, d) => { for (let i = 0; i < n; i++) out[i] = a[i] < b[i] ? c[i] : d[i]; },
};

export function compute(op: Op, args: readonly number[]): number {
  const [out, a, b, c, d] = [0, args[0], args[1], args[2], args[3]].map((value) => Float64Array.of(value));
  LOOPS[op](1, out, a, b, c, d);
  return out[0];
}
