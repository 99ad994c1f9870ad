// A saved fit of any formula, applied to new rows.

import { leavesIn } from '../../../kernels/graph/graph.js';
import { checkBetween } from '../../base/checks.js';
import { option } from '../../base/mentions.js';
import { listSome } from '../../base/wording.js';
import type { Problem } from '../problem.js';
import { inputsOf } from '../problem.js';
import type { Inference } from '../uncertainty/inference.js';
import type { Predicted } from '../uncertainty/intervals.js';
import { DEFAULT_LEVEL, predictRows } from '../uncertainty/intervals.js';
import { inferenceOf, restoreProblem } from './document.js';
import type { SavedFit } from './format.js';

type Columns = Readonly<Record<string, Float64Array>>;

export class Predictor {
  readonly problem: Problem;
  readonly point: readonly number[];
  readonly inference: Inference | undefined;
  readonly inputs: readonly string[];
  /** Without these, there are no prediction intervals. */
  readonly sigmaColumns: readonly string[];

  constructor(readonly saved: SavedFit) {
    ({ problem: this.problem, point: this.point } = restoreProblem(saved));
    this.inference = inferenceOf(saved, this.problem, this.point);
    this.inputs = inputsOf(this.problem, Object.keys(this.problem.data));
    const names = Object.keys(this.problem.data);
    const weights = this.problem.parts.flatMap(({ weight }) => weight ?? []);
    this.sigmaColumns = leavesIn(weights, 'column')
      .map((at) => names[at])
      .filter((name) => !this.inputs.includes(name));
  }

  predict(columns: Columns, rows: number, level = DEFAULT_LEVEL): Predicted[] {
    return predictRows(
      this.problem,
      this.point,
      this.inference?.spread ?? null,
      columns,
      rows,
      checkBetween(level, option('level'), 0.01, 0.999999),
    );
  }

  /** The inputs that lie outside the fitted data on a row. */
  outside(columns: Columns, row: number): string[] {
    const { ranges } = this.saved.data;
    return this.inputs.filter((name) => {
      const value = columns[name][row];
      return value < ranges[name]?.[0] || value > ranges[name]?.[1];
    });
  }

  warnings(columns: Columns): string[] {
    const warnings = this.inputs.flatMap((name) => {
      const [low, high] = this.saved.data.ranges[name] ?? [];
      let count = 0;
      for (const value of columns[name]) if (value < low || value > high) count++;
      const rows = count === 1 ? '1 row' : `${count} rows`;
      return count === 0
        ? []
        : [
            `On ${rows}, ${name} is outside the range of the fitted data, ${low} to ${high}. The formula may not hold there.`,
          ];
    });
    const missing = this.sigmaColumns.filter((name) => !Object.hasOwn(columns, name));
    if (missing.length > 0)
      warnings.push(`A prediction interval needs each row's sigma. Add ${listSome(missing)} to have one.`);
    if (!this.inference) warnings.push('This fit was saved without its uncertainty. Fit again to have intervals.');
    return warnings;
  }
}
