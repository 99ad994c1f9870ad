// The dictionary of matching pursuit: every piece with its values on the quick rows, from which those that best explain
// some residuals are picked.

import { Screen } from '../../../kernels/devices/cpu/screen.js';
import { dot, norm } from '../../numerics/linear/vectors.js';
import { largestRows } from '../../numerics/statistics.js';
import { costOf } from '../form/complexity.js';
import {
  copyProduct,
  factorOf,
  fixed,
  free,
  hasNoInputPowers,
  negated,
  type Product,
  productLike,
  raise,
} from '../form/form.js';
import { Evaluator, keepsSign } from '../form/values.js';
import type { Task } from '../task.js';
import { piecesFor } from './pieces.js';
import type { Projector } from './projector.js';

/** A piece can serve as a term, by its values, or as a factor with any power, by the logarithm of its size. */
const USES = ['term', 'factor'] as const;
export type Use = (typeof USES)[number];

export interface Choice {
  readonly piece: Product;
  /** Its least-squares coefficient, or for a factor its power. */
  readonly amount: number;
  readonly values: Float64Array;
}

/** Each unit of a piece's cost takes this share off its merit. More prefers short pieces to fitting ones. */
const COST_WEIGHT = 0.03;
/** A piece that explains less of the residuals is not worth a fit. */
const LEAST_GAIN = 0.01;
/** Float32 cannot tell what is left below this share, so among such pieces the cost decides. */
const LEAST_LEFT = 1e-4;
/** Two pieces whose squared correlation is higher count as one. */
const ALIKE = 0.9999;
/** So many are looked at for each that is wanted, since some are alike. */
const LOOKS_PER_CHOICE = 3;

const areAlike = (a: Float64Array, b: Float64Array): boolean => dot(a, b) ** 2 > ALIKE * dot(a, a) * dot(b, b);

/** Close it after use. */
export class Dictionary {
  private readonly pieces: Product[];
  private readonly costs: Float64Array;
  private readonly gains: Float64Array;
  private readonly screen: Screen;
  private readonly evaluator: Evaluator;

  constructor(
    task: Task,
    private readonly rows: number,
  ) {
    this.evaluator = new Evaluator(task.inputs, task.measured.length);
    this.pieces = piecesFor(this.evaluator, rows, task);
    this.costs = Float64Array.from(this.pieces, costOf);
    this.gains = new Float64Array(this.pieces.length);
    this.screen = new Screen(USES.length, this.pieces.length, rows);
    for (const [at, piece] of this.pieces.entries()) {
      const node = this.evaluator.evaluate(piece, rows);
      if (!this.evaluator.hasPole(node)) this.screen.store(USES.indexOf('term'), at, node.value);
      this.screen.store(USES.indexOf('factor'), at, this.valuesFor('factor', node.value));
    }
  }

  /** The best few pieces, times `weights`. Of several that are nearly alike, it takes only the best. */
  pick(use: Use, weights: Float64Array, projector: Projector, count: number): Choice[] {
    const { gains, costs, rows } = this;
    const { residuals, basis } = projector;
    const length = norm(residuals);
    if (!(length > 0 && length < Infinity)) return [];
    this.screen.gains(
      USES.indexOf(use),
      weights,
      residuals.map((value) => value / length),
      basis,
      gains,
    );
    const meritOf = (at: number): number =>
      gains[at] > LEAST_GAIN ? (gains[at] / (1 + LEAST_LEFT - gains[at])) * Math.exp(-COST_WEIGHT * costs[at]) : 0;

    const choices: Choice[] = [];
    const directions: Float64Array[] = [];
    for (const at of largestRows(gains.length, LOOKS_PER_CHOICE * count, meritOf)) {
      if (choices.length === count || !(meritOf(at) > 0)) break;
      const values = this.valuesFor(use, this.evaluator.evaluate(this.pieces[at], rows).value);
      const direction = projector.newPartOf(values.map((value, row) => value * weights[row]));
      const square = dot(direction, direction);
      if (!(square > 0) || directions.some((other) => areAlike(direction, other))) continue;
      directions.push(direction);
      choices.push({ piece: copyProduct(this.pieces[at]), amount: dot(direction, residuals) / square, values });
    }
    return choices;
  }

  close(): void {
    this.screen.close();
  }

  private valuesFor(use: Use, pieceValues: Float64Array): Float64Array {
    const values = pieceValues.slice(0, this.rows);
    if (use === 'factor') for (let row = 0; row < values.length; row++) values[row] = Math.log(Math.abs(values[row]));
    return values;
  }
}

/** A piece with a power: any power if it keeps its sign, and otherwise the nearest whole one. It changes the piece. */
export function asFactor(evaluator: Evaluator, piece: Product, power: number): Product {
  const { value } = evaluator.evaluate(piece);
  const [factor] = piece.factors;
  const isOneFactor = piece.factors.length === 1 && hasNoInputPowers(piece) && Math.abs(factor.power.value) === 1;
  const isNegative = value[0] < 0;
  const canBeMadePositive = !isNegative || (isOneFactor && factor.op === 'sum');
  if (!keepsSign(value, evaluator.rows) || !canBeMadePositive)
    return raise(piece, fixed(Math.max(1, Math.round(power))));
  if (!isOneFactor) return productLike(piece, fixed(1), factorOf('sum', [piece], free(power)));
  if (isNegative) for (const term of factor.terms) term.scale = negated(term.scale);
  return raise(piece, free(power));
}
