import { describe, expect, it } from 'vitest';
import { DenseNormalEquations } from '#src/numerics/least-squares/normal-equations';
import { gaussNewton, levenbergMarquardt } from '#src/numerics/least-squares/solver';

interface Case {
  residuals(point: ArrayLike<number>): number[];
  /** By column. */
  jacobian(point: ArrayLike<number>): number[][];
  readonly start: number[];
  readonly optimum: number[];
  readonly box?: { lower: number[]; upper: number[] };
}

// The first three are problems 1, 5 and 4 of Moré, Garbow and Hillstrom, ACM TOMS 7, 1981.
const ROSENBROCK: Case = {
  residuals: (p) => [10 * (p[1] - p[0] ** 2), 1 - p[0]],
  jacobian: (p) => [
    [-20 * p[0], -1],
    [10, 0],
  ],
  start: [-1.2, 1],
  optimum: [1, 1],
};
const CASES: Record<string, Case> = {
  "Rosenbrock's valley": ROSENBROCK,
  "Beale's function": {
    residuals: (p) => [1.5, 2.25, 2.625].map((y, i) => p[0] * (1 - p[1] ** (i + 1)) - y),
    jacobian: (p) => [[1, 2, 3].map((i) => 1 - p[1] ** i), [1, 2, 3].map((i) => -p[0] * i * p[1] ** (i - 1))],
    start: [1, 0.8],
    optimum: [3, 0.5],
  },
  "Brown's badly scaled function": {
    residuals: (p) => [p[0] - 1e6, p[1] - 2e-6, p[0] * p[1] - 2],
    jacobian: (p) => [
      [1, 0, p[1]],
      [0, 1, p[0]],
    ],
    start: [1, 1],
    optimum: [1e6, 2e-6],
  },
  'a valley that a wall cuts off': { ...ROSENBROCK, box: { lower: [-2, -2], upper: [0.5, 2] }, optimum: [0.5, 0.25] },
  'a parameter that changes nothing': {
    residuals: (p) => [p[0] - 1, p[0] - 3],
    jacobian: () => [
      [1, 1],
      [0, 0],
    ],
    start: [9, 7],
    optimum: [2, 7],
  },
  'a loss that is undefined where the first step lands': {
    residuals: (p) => [Math.log(p[0])],
    jacobian: (p) => [[1 / p[0]]],
    start: [20],
    optimum: [1],
  },
};

const lossOf = (problem: Case) => (point: Float64Array) => problem.residuals(point).reduce((sum, r) => sum + r * r, 0);
const columnsOf = (problem: Case, point: Float64Array): Float64Array[] =>
  [...problem.jacobian(point), problem.residuals(point)].map((column) => Float64Array.from(column));

function withNormalEquations(problem: Case) {
  const equations = new DenseNormalEquations();
  const linearise = (point: Float64Array): DenseNormalEquations => {
    const columns = columnsOf(problem, point);
    return equations.set(columns.slice(0, -1), columns[columns.length - 1]);
  };
  return { box: problem.box, loss: lossOf(problem), linearise };
}

function withCorrection(problem: Case) {
  const missedGradient = (point: Float64Array, trial: Float64Array, into: Float64Array): void => {
    const jacobian = problem.jacobian(point);
    const expected = problem
      .residuals(point)
      .map((r, i) => jacobian.reduce((sum, column, j) => sum + column[i] * (trial[j] - point[j]), r));
    const missed = problem.residuals(trial).map((r, i) => r - expected[i]);
    into.set(jacobian.map((column) => column.reduce((sum, slope, i) => sum + slope * missed[i], 0)));
  };
  return { ...withNormalEquations(problem), missedGradient };
}

const SOLVERS = {
  'Levenberg–Marquardt': (problem: Case) => levenbergMarquardt(withNormalEquations(problem)),
  'Levenberg–Marquardt with corrections': (problem: Case) => levenbergMarquardt(withCorrection(problem)),
  'Gauss–Newton': (problem: Case) =>
    gaussNewton({ box: problem.box, loss: lossOf(problem), linearise: (point) => columnsOf(problem, point) }, 20),
};
const RULES = { steps: 500, tolerance: 1e-15, patience: 2 };

describe.each(Object.entries(SOLVERS))('%s', (_, solverOf) => {
  it.each(Object.entries(CASES))('solves %s', (_, problem) => {
    const point = Float64Array.from(problem.start);
    const loss = solverOf(problem).minimise(point, RULES);
    expect(problem.optimum.map((value, j) => point[j] / value)).toEqual(problem.start.map(() => expect.closeTo(1, 6)));
    expect(loss).toBe(lossOf(problem)(point));
  });

  it('stops at a loss that is good enough', () => {
    const loss = solverOf(ROSENBROCK).minimise(Float64Array.from(ROSENBROCK.start), { ...RULES, target: 23 });
    expect(loss).toBeLessThanOrEqual(23);
    expect(loss).toBeGreaterThan(1);
  });
});

describe('a solver', () => {
  const stepsOf = (problem, rules = RULES): number => {
    const solver = levenbergMarquardt(problem);
    solver.start(Float64Array.from(ROSENBROCK.start));
    let steps = 0;
    while (solver.step(rules)) steps++;
    return steps;
  };

  it('follows a curved valley in fewer steps with corrections', () => {
    expect(stepsOf(withCorrection(ROSENBROCK))).toBeLessThan(stepsOf(withNormalEquations(ROSENBROCK)) / 2);
  });

  it('gives up on a rival that its pace will not reach', () => {
    const rules = { ...RULES, steps: 8 };
    expect(stepsOf(withNormalEquations(ROSENBROCK), rules)).toBe(8);
    expect(stepsOf(withNormalEquations(ROSENBROCK), { ...rules, rival: 1e-9 })).toBe(3);
  });

  it('makes no pass that the problem does not allow', () => {
    for (let budget = 1; budget < 30; budget++) {
      let passes = 0;
      const counted =
        (pass) =>
        (...args) => {
          passes++;
          return pass(...args);
        };
      const { loss, linearise, missedGradient } = withCorrection(ROSENBROCK);
      levenbergMarquardt({
        loss: counted(loss),
        linearise: counted(linearise),
        missedGradient: counted(missedGradient),
        project: counted(() => {}),
        mayEvaluate: (more) => passes + more <= budget,
      }).minimise(Float64Array.from(ROSENBROCK.start), RULES);
      expect(passes).toBeLessThanOrEqual(budget);
    }
  });

  it('moves as the problem says, and only the first entries of a longer array', () => {
    const equations = new DenseNormalEquations();
    const point = Float64Array.of(1, 99);
    levenbergMarquardt({
      loss: (p) => (Math.log(p[0]) - 30) ** 2,
      linearise: (p) => equations.set([Float64Array.of(1)], Float64Array.of(Math.log(p[0]) - 30)),
      move: (from, step, into) => into.set([from[0] * Math.exp(step[0])]),
    }).minimise(point, { ...RULES, steps: 5 }, 1);
    expect([Math.log(point[0]), point[1]]).toEqual([expect.closeTo(30, 9), 99]);
  });
});
