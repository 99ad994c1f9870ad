// Frees the fixed numbers of a form, so that a fit can carry it to its neighbours.
import type { FormFitter } from '../fitting/fitter.js';
import { type Form, free, isFixedAt, type Product } from '../form/form.js';
import { isPositive, type ProductValues } from '../form/values.js';

/** In place, in the chosen products. One term of each sum stays fixed, or it would only trade places with its parent. */
export function relax(
  { evaluator, task, allRows }: FormFitter,
  { root }: Form,
  isChosen: (product: Product) => boolean,
): void {
  const visit = ({ product, factors }: ProductValues, staysFixed: boolean): void => {
    const isRelaxed = isChosen(product);
    if (isRelaxed && !staysFixed) {
      product.scale = free(product.scale.value);
      product.powers = product.powers.map((power, input) => (evaluator.positive[input] ? free(power.value) : power));
    }
    for (const { factor, base, terms } of factors) {
      const takesAnyPower = task.hasPowers && factor.op !== 'exp' && isPositive(base, allRows);
      if (isRelaxed && takesAnyPower && !isFixedAt(factor.power, 1)) factor.power = free(factor.power.value);
      const pivot = factor.op === 'sum' && isRelaxed ? terms.find((term) => !term.product.scale.isFree) : undefined;
      for (const term of terms) visit(term, term === pivot);
    }
  };
  visit(evaluator.evaluate(root), false);
}
