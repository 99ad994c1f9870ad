// What a benchmark times: a fit on tables of several lengths, or a function.

import type { Program } from '../../kernels/graph/program.js';
import { InputError } from '../base/errors.js';
import { option } from '../base/mentions.js';
import { loadProblem, warningsOf } from '../fit/load/load.js';
import type { Problem } from '../fit/problem.js';
import { pickRows, withRows } from '../fit/problem.js';
import { createFunctionProblem, functionSpec, isFunction, unusedParameters } from '../minimize/function.js';
import { Random } from '../numerics/sampling/random.js';
import { mean } from '../numerics/statistics.js';
import type { FunctionOptions, ProblemOptions } from '../options/table/problem.js';
import { plainSpace } from '../search/regression/space.js';
import { boxed } from '../search/scout/box.js';

const LONG_TABLE = 1000;

/** Repeats are moved a little towards their column's mean. The compiler would otherwise share their work. */
function withRowCount(problem: Problem, count: number): Problem {
  const random = Random.fromSeed(0);
  const { data, lines } = pickRows(
    problem,
    Array.from({ length: count }, (_, row) => row % problem.lines.length),
  );
  for (const values of Object.values(data)) {
    const middle = mean(values);
    for (let row = problem.lines.length; row < count; row++)
      values[row] += 1e-3 * random.uniform() * (middle - values[row]);
  }
  return withRows(problem, { data, lines });
}

export interface Timed {
  readonly problem: Pick<Problem, 'free' | 'formula' | 'radiusFormula' | 'source'>;
  readonly usualRows: readonly number[];
  readonly warnings: string[];
  programOn(rows: number): Program;
}

export async function subjectOf(options: ProblemOptions & FunctionOptions & { rows?: unknown }): Promise<Timed> {
  if (isFunction(options)) {
    if (options.rows !== undefined) throw new InputError(`A function has no rows. Drop ${option('rows')}.`);
    const problem = createFunctionProblem(functionSpec(options));
    return {
      problem,
      usualRows: [1],
      warnings: unusedParameters(problem),
      programOn: () => problem.program('float32'),
    };
  }
  const { table, data, setup, model, radiusFormula, formula } = options;
  const loaded = await loadProblem(
    (table ?? data ?? setup ?? model ?? radiusFormula ?? formula) === undefined ? { ...options, setup: 4 } : options,
  );
  const { problem } = loaded;
  return {
    problem,
    usualRows: [problem.lines.length, LONG_TABLE],
    warnings: [...warningsOf(loaded)],
    programOn: (rows) => plainSpace({ ...withRowCount(problem, rows), free: boxed(problem).free }, 'float32').program,
  };
}
