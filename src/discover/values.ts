// A form's values on rows, and its derivatives, by interpretation. Compiling would cost more than most forms are worth.

import { LOOPS } from '../../kernels/graph/operations.js';
import { mean } from '../numerics/statistics.js';
import type { Factor, FormOp, Num, Product } from './form.js';

export const FUNCTIONS: Record<FormOp, (x: number) => number> = {
  sum: (x) => x,
  exp: Math.exp,
  log: Math.log,
  sin: Math.sin,
  cos: Math.cos,
  tanh: Math.tanh,
  atan: Math.atan,
  asin: Math.asin,
};

export interface ProductValues {
  readonly product: Product;
  readonly value: Float64Array;
  readonly factors: readonly FactorValues[];
  /** How the result changes with the value. It is set by `backward`. */
  slope: Float64Array;
}

export interface FactorValues {
  readonly factor: Factor;
  readonly terms: readonly ProductValues[];
  readonly argument: Float64Array;
  /** Before its power. */
  readonly base: Float64Array;
  slope: Float64Array;
}

/** A free number and its derivative. `input` is set for an input's exponent. */
export interface Slope {
  readonly num: Num;
  readonly column: Float64Array;
  readonly product?: Product;
  readonly input?: number;
}

function multiplyByPower(into: Float64Array, base: Float64Array, power: number, rows: number): void {
  const size = Math.abs(power);
  if (size > 8 || !Number.isInteger(2 * size)) {
    const isWhole = Number.isInteger(power);
    for (let i = 0; i < rows; i++) into[i] *= isWhole ? base[i] ** power : Math.exp(power * Math.log(base[i]));
    return;
  }
  for (let left = size; left > 0; left--) {
    if (left < 1)
      for (let i = 0; i < rows; i++) into[i] = power > 0 ? into[i] * Math.sqrt(base[i]) : into[i] / Math.sqrt(base[i]);
    else if (power > 0) for (let i = 0; i < rows; i++) into[i] *= base[i];
    else for (let i = 0; i < rows; i++) into[i] /= base[i];
  }
}

function slopeOf(op: FormOp, x: number, value: number): number {
  switch (op) {
    case 'exp':
      return value;
    case 'log':
      return 1 / x;
    case 'sin':
      return Math.cos(x);
    case 'cos':
      return -Math.sin(x);
    case 'tanh':
      return 1 - value * value;
    default:
      return op === 'atan' ? 1 / (1 + x * x) : 1 / Math.sqrt(1 - x * x);
  }
}

export function keepsSign(values: Float64Array, rows: number): boolean {
  for (let i = 0; i < rows; i++) if (!(values[i] * values[0] > 0)) return false;
  return true;
}

/** What it returns is lent until the next `reset`. Only the first `rows` values of an array count. */
export class Evaluator {
  rows: number;
  readonly positive: readonly boolean[];
  /** The mean logarithm of each positive input. */
  readonly centres: readonly number[];
  private readonly logarithms: readonly Float64Array[];
  private readonly pool: Float64Array[] = [];
  private taken = 0;

  constructor(
    readonly inputs: readonly Float64Array[],
    private readonly length: number,
  ) {
    this.rows = length;
    this.positive = inputs.map((values) => values.every((value) => value > 0));
    this.logarithms = inputs.map((values) => values.map(Math.log));
    this.centres = this.logarithms.map(mean);
  }

  reset(rows: number): void {
    [this.rows, this.taken] = [rows, 0];
  }

  take(): Float64Array {
    if (this.taken === this.pool.length) this.pool.push(new Float64Array(this.length));
    return this.pool[this.taken++];
  }

  forward(product: Product): ProductValues {
    const { rows, inputs, logarithms } = this;
    const { scale, powers } = product;
    const value = this.take();
    const isReal = (j: number): boolean => !Number.isInteger(2 * powers[j].value);
    if (powers.some((_, j) => isReal(j))) {
      value.fill(0, 0, rows);
      for (let j = 0; j < powers.length; j++) {
        const power = powers[j].value;
        const logarithm = logarithms[j];
        if (isReal(j)) for (let i = 0; i < rows; i++) value[i] += power * logarithm[i];
      }
      for (let i = 0; i < rows; i++) value[i] = scale.value * Math.exp(value[i]);
    } else value.fill(scale.value, 0, rows);
    for (let j = 0; j < powers.length; j++)
      if (powers[j].value !== 0 && !isReal(j)) multiplyByPower(value, inputs[j], powers[j].value, rows);
    const factors = product.factors.map((factor): FactorValues => {
      const terms = factor.terms.map((term) => this.forward(term));
      const argument = this.take().fill(0, 0, rows);
      for (const term of terms) for (let i = 0, own = term.value; i < rows; i++) argument[i] += own[i];
      const base = factor.op === 'sum' ? argument : this.applied(factor.op, argument);
      multiplyByPower(value, base, factor.power.value, rows);
      return { factor, terms, argument, base, slope: base };
    });
    return { product, value, factors, slope: value };
  }

  /** Adds the derivative of each free number to `slopes`. An exponent's is taken at a fixed value in the middle of the data. */
  backward(node: ProductValues, slope: Float64Array, slopes: Slope[]): void {
    const { rows } = this;
    const { product, value } = node;
    const share = this.take();
    node.slope = slope;
    for (let i = 0; i < rows; i++) share[i] = slope[i] * value[i];
    if (product.scale.isFree) {
      const [column, inverse] = [this.take(), 1 / product.scale.value];
      for (let i = 0; i < rows; i++) column[i] = share[i] * inverse;
      slopes.push({ num: product.scale, column, product });
    }
    for (const [input, num] of product.powers.entries()) {
      if (!num.isFree) continue;
      const [column, logarithm, centre] = [
        this.take(),
        this.logarithms[input],
        product.scale.isFree ? this.centres[input] : 0,
      ];
      for (let i = 0; i < rows; i++) column[i] = share[i] * (logarithm[i] - centre);
      slopes.push({ num, column, product, input });
    }
    for (const own of node.factors) {
      const { factor, base, argument } = own;
      const { op, power } = factor;
      if (power.isFree) {
        const column = this.take();
        for (let i = 0; i < rows; i++) column[i] = share[i] * Math.log(Math.abs(base[i])) || 0;
        slopes.push({ num: power, column });
      }
      const [outer, inner] = op === 'sum' ? Array(2).fill(this.take()) : [this.take(), this.take()];
      for (let i = 0; i < rows; i++) outer[i] = (share[i] * power.value) / base[i] || 0;
      if (op !== 'sum') for (let i = 0; i < rows; i++) inner[i] = outer[i] * slopeOf(op, argument[i], base[i]);
      own.slope = outer;
      for (const term of own.terms) this.backward(term, inner, slopes);
    }
  }

  /** Whether anything that it divides by changes its sign between rows. */
  hasPole({ product, factors }: ProductValues): boolean {
    return (
      product.powers.some(({ value }, j) => value < 0 && !this.positive[j] && !keepsSign(this.inputs[j], this.rows)) ||
      factors.some(
        ({ factor, base, terms }) =>
          (factor.power.value < 0 && !keepsSign(base, this.rows)) || terms.some((term) => this.hasPole(term)),
      )
    );
  }

  private applied(op: Exclude<FormOp, 'sum'>, argument: Float64Array): Float64Array {
    const { rows } = this;
    const out = this.take();
    if (op === 'asin') for (let i = 0; i < rows; i++) out[i] = Math.asin(argument[i]);
    else LOOPS[op](rows, out, argument, argument, argument, argument);
    return out;
  }
}

export function sitesOf(node: ProductValues, all: ProductValues[] = []): ProductValues[] {
  all.push(node);
  for (const { terms } of node.factors) for (const term of terms) sitesOf(term, all);
  return all;
}
