// A form's values on rows, and its derivatives by one backward pass. Forms are interpreted, since compiling would cost
// more than most of them are worth.

import { LOOPS } from '../../../kernels/graph/operations.js';
import { addScaled } from '../../numerics/linear/vectors.js';
import { mean } from '../../numerics/statistics.js';
import type { Factor, FormFunction, FormOp, Product, Scalar } from './form.js';

export const opValue = (op: FormOp, x: number): number => (op === 'sum' ? x : Math[op](x));

function opSlope(op: FormFunction, x: number, value: number): number {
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
    case 'atan':
      return 1 / (1 + x * x);
    case 'asin':
      return 1 / Math.sqrt(1 - x * x);
  }
}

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
  /** The sum of the terms. */
  readonly argument: Float64Array;
  /** The factor before its power. */
  readonly base: Float64Array;
  /** How the result changes with the base. It is set by `backward`. */
  slope: Float64Array;
}

/** A free number and its column of the Jacobian. */
export interface Slope {
  readonly scalar: Scalar;
  readonly column: Float64Array;
  /** Set for a product's scale, and for the exponent of one of its inputs. */
  readonly product?: Product;
  /** Set for the exponent of an input. */
  readonly input?: number;
}

/** Up to this power, multiplying is quicker than `**`. */
const MOST_MULTIPLICATIONS = 8;

const isWholeOrHalf = (power: number): boolean => Number.isInteger(2 * power);

function multiplyByPower(into: Float64Array, base: Float64Array, power: number, rows: number): void {
  const size = Math.abs(power);
  if (size > MOST_MULTIPLICATIONS || !isWholeOrHalf(size)) {
    const isWhole = Number.isInteger(power);
    for (let i = 0; i < rows; i++) into[i] *= isWhole ? base[i] ** power : Math.exp(power * Math.log(base[i]));
    return;
  }
  for (let times = Math.floor(size); times > 0; times--) {
    if (power > 0) for (let i = 0; i < rows; i++) into[i] *= base[i];
    else for (let i = 0; i < rows; i++) into[i] /= base[i];
  }
  if (Number.isInteger(size)) return;
  if (power > 0) for (let i = 0; i < rows; i++) into[i] *= Math.sqrt(base[i]);
  else for (let i = 0; i < rows; i++) into[i] /= Math.sqrt(base[i]);
}

export function keepsSign(values: Float64Array, rows: number): boolean {
  for (let i = 0; i < rows; i++) if (!(values[i] * values[0] > 0)) return false;
  return true;
}

export const isPositive = (values: Float64Array, rows: number): boolean => values[0] > 0 && keepsSign(values, rows);

/** What it returns is lent until the next `evaluate`. Only the first `rows` values of an array count. */
export class Evaluator {
  rows: number;
  /** Which inputs are above 0 on every row. */
  readonly positive: readonly boolean[];
  /** The mean logarithm of each positive input. */
  readonly centres: readonly number[];
  private readonly logarithms: readonly Float64Array[];
  private readonly arrays: Float64Array[] = [];
  private arraysLent = 0;

  constructor(
    readonly inputs: readonly Float64Array[],
    private readonly allRows: number,
  ) {
    this.rows = allRows;
    this.positive = inputs.map((values) => values.every((value) => value > 0));
    this.logarithms = inputs.map((values) => values.map(Math.log));
    this.centres = this.logarithms.map(mean);
  }

  /** On the first `rows` rows. */
  evaluate(root: Product, rows = this.allRows): ProductValues {
    this.rows = rows;
    this.arraysLent = 0;
    return this.forward(root);
  }

  borrow(): Float64Array {
    if (this.arraysLent === this.arrays.length) this.arrays.push(new Float64Array(this.allRows));
    return this.arrays[this.arraysLent++];
  }

  /** Adds the derivative of each free number to `slopes`. `slope` is how the result changes with the product. */
  backward(node: ProductValues, slope: Float64Array, slopes: Slope[]): void {
    const { rows } = this;
    const { product, value } = node;
    node.slope = slope;
    // How the result changes with the product's logarithm, which all its parts share.
    const logSlope = this.borrow();
    for (let i = 0; i < rows; i++) logSlope[i] = slope[i] * value[i];

    if (product.scale.isFree) {
      const column = this.borrow();
      const inverse = 1 / product.scale.value;
      for (let i = 0; i < rows; i++) column[i] = logSlope[i] * inverse;
      slopes.push({ scalar: product.scale, column, product });
    }
    for (const [input, scalar] of product.powers.entries()) {
      if (!scalar.isFree) continue;
      // The exponent turns about the middle of the data, so that it is not tied to the scale.
      const centre = product.scale.isFree ? this.centres[input] : 0;
      const logarithm = this.logarithms[input];
      const column = this.borrow();
      for (let i = 0; i < rows; i++) column[i] = logSlope[i] * (logarithm[i] - centre);
      slopes.push({ scalar, column, product, input });
    }
    for (const factor of node.factors) this.backwardFactor(factor, logSlope, slopes);
  }

  /** Whether anything that it divides by changes its sign between rows. */
  hasPole({ product, factors }: ProductValues): boolean {
    const { rows, inputs, positive } = this;
    const dividesByInput = product.powers.some(
      ({ value }, j) => value < 0 && !positive[j] && !keepsSign(inputs[j], rows),
    );
    const isPole = ({ factor, base, terms }: FactorValues): boolean =>
      (factor.power.value < 0 && !keepsSign(base, rows)) || terms.some((term) => this.hasPole(term));
    return dividesByInput || factors.some(isPole);
  }

  private forward(product: Product): ProductValues {
    const value = this.monomialOf(product);
    const factors = product.factors.map((factor) => this.forwardFactor(factor));
    for (const { base, factor } of factors) multiplyByPower(value, base, factor.power.value, this.rows);
    return { product, value, factors, slope: value };
  }

  /** The scale times the powers of the inputs. All real powers share one exponential. */
  private monomialOf({ scale, powers }: Product): Float64Array {
    const { rows } = this;
    const value = this.borrow();
    if (powers.every((power) => isWholeOrHalf(power.value))) {
      value.fill(scale.value, 0, rows);
    } else {
      value.fill(0, 0, rows);
      for (let j = 0; j < powers.length; j++) {
        if (!isWholeOrHalf(powers[j].value)) addScaled(value, powers[j].value, this.logarithms[j], rows);
      }
      for (let i = 0; i < rows; i++) value[i] = scale.value * Math.exp(value[i]);
    }
    for (let j = 0; j < powers.length; j++) {
      const power = powers[j].value;
      if (power !== 0 && isWholeOrHalf(power)) multiplyByPower(value, this.inputs[j], power, rows);
    }
    return value;
  }

  private forwardFactor(factor: Factor): FactorValues {
    const { rows } = this;
    const terms = factor.terms.map((term) => this.forward(term));
    const argument = this.borrow().fill(0, 0, rows);
    for (const { value } of terms) for (let i = 0; i < rows; i++) argument[i] += value[i];
    const base = factor.op === 'sum' ? argument : this.functionOf(factor.op, argument);
    return { factor, terms, argument, base, slope: base };
  }

  private functionOf(op: FormFunction, argument: Float64Array): Float64Array {
    const { rows } = this;
    const values = this.borrow();
    if (op === 'asin') for (let i = 0; i < rows; i++) values[i] = Math.asin(argument[i]);
    else LOOPS[op](rows, values, argument, argument, argument, argument);
    return values;
  }

  private backwardFactor(node: FactorValues, logSlope: Float64Array, slopes: Slope[]): void {
    const { rows } = this;
    const { base, argument } = node;
    const { op, power } = node.factor;
    if (power.isFree) {
      const column = this.borrow();
      for (let i = 0; i < rows; i++) column[i] = logSlope[i] * Math.log(Math.abs(base[i])) || 0;
      slopes.push({ scalar: power, column });
    }
    const byBase = this.borrow();
    for (let i = 0; i < rows; i++) byBase[i] = (logSlope[i] * power.value) / base[i] || 0;
    node.slope = byBase;
    const byArgument = op === 'sum' ? byBase : this.borrow();
    if (op !== 'sum') for (let i = 0; i < rows; i++) byArgument[i] = byBase[i] * opSlope(op, argument[i], base[i]);
    for (const term of node.terms) this.backward(term, byArgument, slopes);
  }
}

/** The values of every product, in the order of `productsOf`. */
export function sitesOf(node: ProductValues, sites: ProductValues[] = []): ProductValues[] {
  sites.push(node);
  for (const { terms } of node.factors) {
    for (const term of terms) sitesOf(term, sites);
  }
  return sites;
}
