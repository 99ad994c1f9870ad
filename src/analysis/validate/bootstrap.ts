import { curveValues, lineOf, onRows, type Problem } from '../../fit/problem.js';
import { derivedValues } from '../../fit/uncertainty/derived.js';
import { Random } from '../../numerics/sampling/random.js';
import { quantile, sorted } from '../../numerics/statistics.js';
import { FEWEST_RESAMPLES } from '../../options/table/studies.js';
import type { Job } from '../job.js';
import type { Span } from '../near-best.js';
import type { Refitter } from './refitter.js';

/** Efron's percentile intervals, at 95 %, from fits to rows drawn with replacement. */
export interface Bootstrap {
  readonly resamples: number;
  readonly parameters: Record<string, Span>;
  readonly derived: Record<string, Span>;
  /** For the formula's value on each row. A new measurement scatters around that by its own error. */
  readonly predictions: readonly { readonly line: number; readonly interval: Span }[];
}

/** Each resample is polished from the fit to all rows, so a shorter search for other optima will do. */
const EFFORT = 0.1;
const VALUES_AT_A_TIME = 4e6;

function central95(values: readonly number[]): Span {
  const ascending = sorted(values.filter((value) => !Number.isNaN(value)));
  return [quantile(ascending, 0.025), quantile(ascending, 0.975)];
}

function predictionIntervals(problem: Problem, points: readonly (readonly number[])[]): Bootstrap['predictions'] {
  const step = Math.ceil(VALUES_AT_A_TIME / points.length);
  return Array.from({ length: Math.ceil(problem.lines.length / step) }, (_, part) => part * step).flatMap((first) => {
    const part = onRows(
      problem,
      Array.from({ length: Math.min(step, problem.lines.length - first) }, (_, row) => first + row),
    );
    const computed = points.map((point) => curveValues(part, point));
    return Array.from({ length: part.rows }, (_, row) => ({
      line: lineOf(part, row),
      interval: central95(computed.map((values) => values[row])),
    }));
  });
}

export async function bootstrapOf(
  problem: Problem,
  index: number,
  { start, resamples }: { start: readonly number[]; resamples: number },
  refitter: Refitter,
  job: Job,
): Promise<Bootstrap | null> {
  const refits = await refitter.all(
    resamples,
    (at) => {
      const random = Random.fromSeed(job.seed, 3 + at);
      const rows = new Uint32Array(problem.lines.length).map(() => random.below(problem.lines.length)).sort();
      return { problem: index, rows, seed: random.seed(), effort: EFFORT, start };
    },
    job,
  );
  const points = refits.flatMap((refit) => (refit ? [refit.point] : []));
  if (points.length < FEWEST_RESAMPLES) return null;
  const derived = points.map((point) => derivedValues(problem, point));
  return {
    resamples: points.length,
    parameters: Object.fromEntries(
      problem.free.map(({ name }, d) => [name, central95(points.map((point) => point[d]))]),
    ),
    derived: Object.fromEntries(
      problem.derived.map(({ name }, at) => [name, central95(derived.map((values) => values[at]))]),
    ),
    predictions: predictionIntervals(problem, points),
  };
}
