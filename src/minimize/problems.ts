// The built-in test functions, as formulas in a vector x.

import type { Expr } from '../../kernels/graph/graph.js';
import { add, constant, mul, sub } from '../../kernels/graph/graph.js';
import { Random } from '../numerics/sampling/random.js';
import type { ProblemName } from '../options/choices.js';
import { clampExpr } from '../search/axes.js';

interface BuiltIn {
  formula(n: number): string;
  readonly range: readonly [number, number];
  /** Where each coordinate is at the optimum. A problem without it has no instances. */
  readonly optimum?: number;
  readonly dimensions?: readonly [usual: number, most: number];
}

/** Amplitudes of half a symmetric array at half-wave spacing. The side lobes start at 1.5 times a uniform array's first null. */
function sideLobes(n: number): string {
  const phase = `pi*(${1.5 / n} + ${1 - 1.5 / n}*k/${8 * n})`;
  return `20*log10(max(k=0..${8 * n}, abs(sum(i=1..${n}, x[i]*cos((i - 0.5)*${phase}))))/sum(i=1..${n}, x[i]))`;
}

export const PROBLEMS = {
  sphere: { formula: (n) => `sum(i=1..${n}, x[i]^2)`, range: [-5.12, 5.12], optimum: 0 },
  rosenbrock: {
    formula: (n) => `sum(i=1..${n - 1}, 100*(x[i+1] - x[i]^2)^2 + (1 - x[i])^2)`,
    range: [-5, 10],
    optimum: 1,
  },
  rastrigin: { formula: (n) => `sum(i=1..${n}, x[i]^2 + 10 - 10*cos(2*pi*x[i]))`, range: [-5.12, 5.12], optimum: 0 },
  ackley: {
    formula: (n) =>
      `20 - 20*exp(-0.2*sqrt(sum(i=1..${n}, x[i]^2)/${n})) + (exp(1) - exp(sum(i=1..${n}, cos(2*pi*x[i]))/${n}))`,
    range: [-32.768, 32.768],
    optimum: 0,
  },
  griewank: {
    formula: (n) => `sum(i=1..${n}, x[i]^2)/4000 + (1 - prod(i=1..${n}, cos(x[i]/sqrt(i))))`,
    range: [-600, 600],
    optimum: 0,
  },
  schwefel: {
    formula: (n) => `sum(i=1..${n}, 418.9828872724338 - x[i]*sin(sqrt(abs(x[i]))))`,
    range: [-500, 500],
    optimum: 420.968746,
  },
  ellipsoid: { formula: (n) => `sum(i=1..${n}, 10^(6*(i - 1)/${n - 1})*x[i]^2)`, range: [-5, 5], optimum: 0 },
  'side-lobes': { formula: sideLobes, range: [0, 1], dimensions: [10, 200] },
} as const satisfies Record<ProblemName, BuiltIn>;

export const builtIn = (name: ProblemName): BuiltIn => PROBLEMS[name];

/** With more dimensions, a rotation mixes blocks of BLOCK, so that its cost stays in proportion. */
const FULLY_ROTATED = 50;
const BLOCK = 10;

/** Uniform among rotations and reflections: Gram–Schmidt on normal numbers. */
function rotation(size: number, random: Random): number[][] {
  const rows: number[][] = [];
  while (rows.length < size) {
    let row = Array.from({ length: size }, () => random.normal());
    for (const other of rows) {
      const overlap = row.reduce((sum, value, k) => sum + value * other[k], 0);
      row = row.map((value, k) => value - overlap * other[k]);
    }
    const length = Math.hypot(...row);
    rows.push(row.map((value) => value / length));
  }
  return rows;
}

/** What stands for each x[i] in an instance, whose optimum is a random point in the inner 80 % of the box, and what is added to its value. */
export function instanceOf(
  name: ProblemName,
  x: readonly Expr[],
  instance: number,
  rotates: boolean,
): { inputs: Expr[]; penalty: Expr } {
  const {
    range: [lower, upper],
    optimum = 0,
  } = builtIn(name);
  const random = Random.fromSeed(instance, 1);
  const offsets = x.map((own) => sub(own, lower + (upper - lower) * (0.1 + 0.8 * random.uniform())));
  const size = x.length <= FULLY_ROTATED ? x.length : BLOCK;
  const turned: Expr[] = [];
  for (let first = 0; rotates && first < x.length; first += size) {
    const block = offsets.slice(first, first + size);
    for (const row of rotation(block.length, random))
      turned.push(block.map((own, k) => mul(own, row[k])).reduce((sum, term) => add(sum, term)));
  }
  const moved = (rotates ? turned : offsets).map((own) => add(own, optimum));
  if (name !== 'schwefel') return { inputs: moved, penalty: constant(0) };
  // Beyond its box, Schwefel's function falls lower than its optimum. So it is mirrored there, and rises.
  const inputs = moved
    .map((own) => sub(mul(2, clampExpr(own, lower, upper)), own))
    .map((own) => clampExpr(own, lower, upper));
  const excesses = moved.map((own) => sub(own, clampExpr(own, lower, upper)));
  return { inputs, penalty: excesses.map((own) => mul(mul(own, own), 1e-4)).reduce((sum, term) => add(sum, term)) };
}
