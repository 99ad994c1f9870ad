// The general optimiser against pagmo's methods.

import { type MinimizeOptions, minimize } from '../src/index.js';
import type { BatchFunction } from '../src/minimize/callback.js';
import { callbackObjective } from '../src/minimize/callback.js';
import { toParameters } from '../src/model/parameters.js';
import { median } from '../src/numerics/statistics.js';
import { search } from '../src/search/search.js';
import { significant, whole } from '../src/views/kit/numbers.js';
import { printTable, sideBySide } from './compare.js';
import { PAGMO_METHODS, peerFigures } from './peers.js';

const DIMENSIONS = 30;
const BUDGET = 300_000;
const SEEDS = 5;
const FUNCTIONS = ['rastrigin', 'rosenbrock', 'ackley', 'griewank', 'schwefel'] as const;

async function solved(options: MinimizeOptions): Promise<number> {
  let count = 0;
  for (let seed = 0; seed < SEEDS; seed++)
    count += Number(
      (await minimize({ dimensions: DIMENSIONS, evaluations: BUDGET, target: 1e-8, seed, ...options })).stopReason ===
        'target',
    );
  return count;
}

export async function reach(): Promise<void> {
  const ours: Record<string, MinimizeOptions> = {
    auto: {},
    'auto, optimum moved': { instance: 1, shiftOnly: true },
    'auto, rotated': { instance: 1 },
    de: { method: 'de' },
    cmaes: { method: 'cmaes' },
  };
  const rows: (string | number)[][] = [];
  for (const [name, options] of Object.entries(ours)) {
    rows.push([name]);
    for (const problem of FUNCTIONS) rows[rows.length - 1].push(await solved({ problem, ...options }));
  }
  for (const method of ['pso', 'sade', 'cmaes']) {
    rows.push([
      `pagmo ${method}`,
      ...FUNCTIONS.map(
        (name) => SEEDS * (peerFigures(PAGMO_METHODS, name, DIMENSIONS, method, 100, BUDGET, SEEDS).solved ?? NaN),
      ),
    ]);
  }
  printTable(
    `Seeds of ${SEEDS} that come within 1e-8, in 30 dimensions and 300 000 evaluations`,
    ['method', ...FUNCTIONS],
    rows,
  );
  const rotated = await minimize({ problem: 'rastrigin', dimensions: DIMENSIONS, instance: 1, timeLimit: 10, seed: 0 });
  console.log(
    `auto solves the rotated ellipsoid on ${await solved({ problem: 'ellipsoid', instance: 1 })} of ${SEEDS} seeds. On rotated rastrigin it reaches ${significant(rotated.loss, 3)} in 10 s.\n`,
  );
}

export async function methods(): Promise<void> {
  const rows: (string | number)[][] = [];
  for (const [method, rival, swarm, backend] of [
    ['pso', 'pso', 16_384, 'auto'],
    ['de', 'sade', 100, 'native'],
    ['de', 'sade', 100, 'wasm'],
    ['cmaes', 'cmaes', 100, 'auto'],
  ] as const) {
    const { ours, pagmo } = await sideBySide(3, {
      async ours() {
        const result = await minimize({
          problem: 'rastrigin',
          dimensions: DIMENSIONS,
          method,
          swarm,
          backend,
          threads: 2,
          evaluations: method === 'pso' ? 3e7 : 1e6,
        });
        return result.evaluations / result.seconds;
      },
      pagmo: () => peerFigures(PAGMO_METHODS, 'rastrigin', DIMENSIONS, rival, swarm, BUDGET, 1).evalsPerSecond ?? NaN,
    });
    rows.push([
      method + (backend === 'auto' ? '' : ` on ${backend}`),
      whole(swarm),
      ours / 1e6,
      pagmo / 1e6,
      ours / pagmo,
    ]);
  }
  printTable(
    'Rastrigin in 30 dimensions',
    ['method', 'population', 'million evaluations a second', 'pagmo', 'times pagmo'],
    rows,
  );
}

const SMOOTH: Record<string, (x: number[]) => number> = {
  'a coupled quadratic': (x) =>
    x.reduce((sum, own, i) => sum + (i + 1) * (own - 1 + 0.4 * (x[(i + 1) % 5] - 1)) ** 2, 0),
  'quartic and logarithmic terms': (x) =>
    x.reduce((sum, own, i) => sum + Math.log(1 + (own - 1 + 0.5 * x[(i + 1) % 5]) ** 2) + (own - 2 / 3) ** 4, 0),
  rosenbrock: (x) => x.slice(1).reduce((sum, own, i) => sum + 100 * (own - x[i] ** 2) ** 2 + (1 - x[i]) ** 2, 0),
};

/** The search that `--command` gets, on functions that stand in for a solver. */
export async function solver(): Promise<void> {
  const rows: (string | number)[][] = [];
  for (const [name, f] of Object.entries(SMOOTH)) {
    const score: BatchFunction<string> = (points) =>
      points['x[1]'].map((_, i) => f(Object.values(points).map((values) => values[i])));
    const objective = { ...callbackObjective(score, toParameters({ 'x[5]': [-5, 5] }), 1), costly: { jobs: 1 } };
    const counts: number[] = [];
    for (let seed = 0; seed < 20; seed++) {
      const { evaluations, stopReason } = await search(objective, { seed, target: 1e-6, backend: 'reference' });
      counts.push(stopReason === 'target' ? evaluations : Infinity);
    }
    rows.push([name, counts.filter(Number.isFinite).length, median(counts)]);
  }
  printTable(
    'auto on a costly function of 5 parameters',
    ['function', 'seeds of 20 within 1e-6 in 600 evaluations', 'median evaluations'],
    rows,
  );
}
