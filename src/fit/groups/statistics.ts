// How well the groups are fitted, each and all together.
import { column, rewriteAll } from '../../../kernels/graph/graph.js';
import { Tape } from '../../../kernels/graph/tape.js';
import { lossOf, unscaled } from '../../model/losses.js';
import { type NestedTest, nestedTest } from '../uncertainty/nested.js';
import {
  type Compared,
  type Statistics,
  type Sums,
  statisticsFrom,
  sumsOf,
  variationOf,
} from '../uncertainty/statistics.js';
import type { Grouping } from './grouping.js';
import type { Searched } from './job.js';
import type { GroupRecords } from './records.js';

/** One pass serves all groups, with each parameter as a column that holds its group's value. */
function comparedOf({ problem, starts, labels }: Grouping, records: GroupRecords): Compared {
  const { model, weight, guide, sigmaX, free, columns, rows } = problem;
  const values = free.map((_, d) => {
    const own = new Float64Array(rows);
    for (const group of labels.keys()) own.fill(records.value(group, d), starts[group], starts[group + 1]);
    return own;
  });
  const graphs = [model, guide && sigmaX !== undefined ? guide.model : model, ...(weight ? [weight] : [])];
  const onColumns = rewriteAll(graphs, (node) =>
    node.op === 'parameter' ? column(columns.length + node.value) : node,
  );
  const [compared, curve, weights = null] = new Tape(onColumns, { columns: [...columns, ...values], rows }).values([]);
  return { compared, curve, weights };
}

/** For each group, unless it has no fit. */
export function groupSums(grouping: Grouping, records: GroupRecords): (Sums | undefined)[] {
  const { problem, starts, labels } = grouping;
  const { isLeastSquares } = lossOf(problem.loss);
  // Plain least squares needs no pass through the model: its loss is the sum of the squares.
  const compared = isLeastSquares && !problem.weight ? undefined : comparedOf(grouping, records);
  return labels.map((_, group) => {
    const [first, end] = [starts[group], starts[group + 1]];
    if (!(records.loss(group) < Infinity)) return undefined;
    if (compared) return sumsOf(problem, compared, first, end);
    const rows = end - first;
    const squares = unscaled(problem, records.loss(group));
    return {
      rows,
      chiSquare: squares,
      squares,
      variation: variationOf(problem, first, end),
      misfit: rows * Math.log(squares / rows),
    };
  });
}

/** Of the groups that were fitted, as one model with `own` parameters for each and `shared` ones for all. */
export function wholeStatistics(
  { problem }: Grouping,
  all: readonly (Sums | undefined)[],
  own: number,
  shared: number,
): Statistics {
  const fitted = all.filter((sums) => sums !== undefined);
  const total = (key: keyof Sums): number => fitted.reduce((sum, sums) => sum + sums[key], 0);
  const [rows, chiSquare] = [total('rows'), total('chiSquare')];
  // Where the scatter is estimated, there is one for all groups.
  const misfit =
    lossOf(problem.loss).covariance === 'fisher-information' ? total('misfit') : rows * Math.log(chiSquare / rows);
  const variation = fitted.length === all.length ? variationOf(problem, 0, problem.rows) : total('variation');
  return statisticsFrom(
    { rows, chiSquare, squares: total('squares'), variation, misfit },
    own * fitted.length + shared,
  );
}

/** Shared against separate parameters. There is none unless both ways have fitted the same groups. */
export function testOfSharing(
  grouping: Grouping,
  { separate }: Searched,
  sums: readonly (Sums | undefined)[],
  together: Statistics,
): NestedTest | undefined {
  const apart = separate && groupSums(grouping, separate);
  if (!apart?.every((own, group) => !own === !sums[group])) return undefined;
  const { loss, free } = grouping.problem;
  return nestedTest(loss, together, wholeStatistics(grouping, apart, free.length, 0));
}
