// Whether a form leaves only noise: then a row's residual says nothing about that of its nearest neighbour.
import { correlation, ranks } from '../../numerics/statistics.js';
import type { FormFitter } from '../fitting/fitter.js';
import type { Form } from '../form/form.js';
import type { Task } from '../task.js';

/** A rank correlation of more standard errors is structure. Fewer would let noise keep a search going. */
const SIGNIFICANT_ERRORS = 2.5;

/** For each row, the nearest other one, by the ranks of its inputs. */
export function nearestRows({ inputs, measured }: Task): Int32Array {
  const ranked = inputs.map(ranks);
  return Int32Array.from(measured, (_, row) => {
    let nearest = row;
    let least = Infinity;
    for (let other = 0; other < measured.length; other++) {
      let distance = 0;
      for (const rank of ranked) distance += (rank[row] - rank[other]) ** 2;
      if (other === row || distance >= least) continue;
      nearest = other;
      least = distance;
    }
    return nearest;
  });
}

export function leavesOnlyNoise(fitter: FormFitter, form: Form, neighbours: Int32Array): boolean {
  fitter.weighing = fitter.task.weights.length - 1;
  fitter.rows = fitter.allRows;
  const residuals = ranks(fitter.linearise(form).residuals);
  const ofNeighbours = residuals.map((_, row) => residuals[neighbours[row]]);
  return !(correlation(residuals, ofNeighbours) > SIGNIFICANT_ERRORS / Math.sqrt(residuals.length));
}
