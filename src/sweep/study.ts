// A sweep's plan with its problems loaded: all that is needed to make any of its runs.

import { platform } from '#platform';
import { option } from '../base/mentions.js';
import { dataHash } from '../fit/fingerprint.js';
import { problemWarnings } from '../fit/fit-problem.js';
import { loadProblem, warningsOf } from '../fit/load/load.js';
import type { Problem } from '../fit/problem.js';
import { createProblem, type ProblemSpec, specOf } from '../fit/problem.js';
import type { FunctionProblem, FunctionSpec } from '../minimize/function.js';
import { createFunctionProblem, functionSpec, isFunction, unusedParameters } from '../minimize/function.js';
import { checked } from '../options/option.js';
import type { FunctionOptions, ProblemOptions } from '../options/table/problem.js';
import { FUNCTION_OPTIONS, PROBLEM_OPTIONS } from '../options/table/problem.js';
import { Combinations, createPlan, gridPoint, type Plan, type PlanOptions } from './plan.js';
import { methodsIn, repeatWarnings } from './repeats.js';

/** What one of a sweep's problems is: a fit, or a function. */
export type Subject = ProblemSpec | FunctionSpec;

export const createSubject = (spec: Subject): Problem | FunctionProblem =>
  spec.loss === 'value' ? createFunctionProblem(spec) : createProblem(spec);

export const refinementsIn = ({
  sigma,
  lossScale,
  subjectTo,
  instance,
  constraintTolerance,
}: Partial<Omit<FunctionSpec, 'loss' | 'data'>>): unknown[] => [
  sigma,
  lossScale,
  subjectTo,
  instance,
  ...(constraintTolerance ? [constraintTolerance] : []),
];

/** All that it takes to make any run of a sweep, as plain data. Run r is seed r % seeds of combination r / seeds. */
export interface Study {
  /** Equal for studies that have the same runs. */
  readonly id: string;
  readonly plan: Plan;
  readonly seeds: number;
  readonly problems: readonly Subject[];
}

export function createStudy(plan: Plan, seeds: number, problems: readonly Subject[]): Study {
  const identity = problems.map((problem) => [
    problem.formula,
    problem.parameters,
    problem.loss,
    dataHash(problem),
    refinementsIn(problem),
  ]);
  const id = platform.sha256([JSON.stringify([plan, seeds, identity])]).slice(0, 24);
  return { id, plan, seeds, problems };
}

const IGNORED_START = `A sweep compares the plain methods as they are, so only ${option('method', 'auto')} uses ${option('start')} in it.`;

export async function loadStudy(
  options: ProblemOptions & FunctionOptions & PlanOptions,
  warn: (text: string) => void,
): Promise<Study> {
  const { plan, seeds } = createPlan(options);
  repeatWarnings(plan).forEach(warn);
  if (options.start && methodsIn(plan).some((method) => method !== 'auto')) warn(IGNORED_START);
  const { problems: count, ofProblems } = new Combinations(plan);
  const problems: Subject[] = [];
  const cache = {};
  for (let index = 0; index < count; index++) {
    const own = {
      ...options,
      ...checked({ ...PROBLEM_OPTIONS, ...FUNCTION_OPTIONS }, gridPoint(ofProblems, index)),
    } as ProblemOptions & FunctionOptions;
    if (isFunction(own) || (own.dimensions ?? own.instance) !== undefined) {
      const spec = functionSpec(own);
      unusedParameters(createFunctionProblem(spec)).forEach(warn);
      problems.push(spec);
      continue;
    }
    const loaded = await loadProblem(own, cache);
    for (const warning of [...warningsOf(loaded), ...problemWarnings(loaded.problem)]) warn(warning);
    problems.push(specOf(loaded.problem));
  }
  return createStudy(plan, seeds, problems);
}

export const runCount = ({ plan, seeds }: Pick<Study, 'plan' | 'seeds'>): number =>
  new Combinations(plan).count * seeds;
