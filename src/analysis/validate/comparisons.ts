// The F test and the change in AIC between models of which one is a special case of another.
import { column } from '../../../kernels/graph/graph.js';
import type { Problem } from '../../fit/problem.js';
import { infer } from '../../fit/uncertainty/inference.js';
import { type NestedTest, nestedTest } from '../../fit/uncertainty/nested.js';
import { DEFAULT_LOSS } from '../../model/losses.js';
import { createRegression, modelValues, plainModel, scaledLoss } from '../../model/regression.js';
import { pilotFit } from '../../search/scout/pilot.js';

export interface Comparison extends NestedTest {
  readonly simpler: string;
  readonly fuller: string;
  /** Whether the fuller model can draw the simpler one's fitted curve. Otherwise there is no test, and only the AIC. */
  readonly isNested: boolean;
}

export interface Compared {
  readonly name: string;
  readonly problem: Problem;
  readonly point: readonly number[];
}

/** A curve counts as drawn if what is left is this share of the data's own misfit. A limit, as of an infinite constant, leaves a little. */
const NESTED_SHARE = 1e-6;

function contains({ problem }: Compared, simpler: Compared): boolean {
  const plain = (own: Problem): ReturnType<typeof createRegression> =>
    createRegression({ ...own, model: plainModel(own), guide: undefined, weight: null, loss: DEFAULT_LOSS });
  const original = plain(simpler.problem);
  const columns = [...problem.columns, modelValues(original, simpler.point)];
  const imitation = createRegression({ ...plain(problem), columns, measured: column(columns.length - 1) });
  const left = scaledLoss(imitation)(pilotFit(imitation).point) / imitation.scale ** 2;
  return left <= (NESTED_SHARE * scaledLoss(original)(simpler.point)) / original.scale ** 2;
}

/** Each model against the one with the next fewer parameters. */
export function comparisonsOf(models: readonly Compared[]): Comparison[] {
  const bySize = models.toSorted((a, b) => a.problem.free.length - b.problem.free.length);
  const statistics = bySize.map(({ problem, point }) => infer(problem, point).statistics);
  return bySize.slice(1).map((fuller, at) => {
    const simpler = bySize[at];
    const isNested = fuller.problem.free.length > simpler.problem.free.length && contains(fuller, simpler);
    const test = nestedTest(fuller.problem.loss, statistics[at], statistics[at + 1]);
    return {
      simpler: simpler.name,
      fuller: fuller.name,
      isNested,
      ...test,
      ...(!isNested && { test: null, statistic: null, pValue: null }),
    };
  });
}
