import type { Backend } from '../kernels/devices/backend.js';
import type { BackendChoice } from '../kernels/devices/request.js';
import type { Program } from '../kernels/graph/program.js';
import { loadProblem } from '../src/fit/load/load.js';
import { PAPER_CONSTANTS } from '../src/fit/patch/formulas.js';
import type { Problem } from '../src/fit/problem.js';
import { Random } from '../src/numerics/sampling/random.js';
import { open, using } from '../src/search/machine.js';
import { plainSpace } from '../src/search/regression/space.js';

/** A problem, and its rows as the peers read them: with all that the data alone decide computed for them. */
export interface Case {
  readonly name: 'patch' | 'wave';
  readonly problem: Problem;
  readonly rows: string;
}

export async function setup4(): Promise<Case> {
  const { problem } = await loadProblem({ setup: 4 });
  const { a, h, eps, f } = problem.data;
  const constant = (PAPER_CONSTANTS.alpha * PAPER_CONSTANTS.lightSpeed) / 1e6 / (2 * Math.PI);
  const rows = Array.from(a, (_, i) => [
    a[i] / h[i],
    Math.log(h[i] / a[i]),
    -Math.log(eps[i]),
    constant / (Math.sqrt(eps[i]) * h[i] * f[i]),
  ]);
  return { name: 'patch', problem, rows: rows.map((row) => row.join(' ')).join('\n') };
}

/** A damped sine with noise. No two of its rows share a term. */
export async function wave(count: number): Promise<Case> {
  const random = Random.fromSeed(0);
  const x = Array.from({ length: count }, (_, row) => (10 * (row + random.uniform())) / count);
  const y = x.map((at) => 3 * Math.exp(-0.3 * at) * Math.sin(7 * at + 1) + 0.1 * (random.uniform() - 0.5));
  const { problem } = await loadProblem({
    data: { x, y },
    formula: 'y ~ b1*exp(-b2*x)*sin(b3*x + b4)',
    parameters: { b1: [0, 10], b2: [0, 2], b3: [0, 20], b4: [0, 6.3] },
  });
  return { name: 'wave', problem, rows: x.map((at, row) => `${at} ${y[row]}`).join('\n') };
}

export function onBackend<Result>(
  problem: Problem,
  backend: BackendChoice,
  threads: number,
  work: (opened: Backend, program: Program) => Promise<Result>,
): Promise<Result> {
  const { program } = plainSpace(problem, 'float32');
  const job = { evaluations: Infinity, batchSize: 65_536, precision: 'float32' } as const;
  return using(open(program, { backend, threads }, job, console.warn), (opened) => work(opened, program));
}
