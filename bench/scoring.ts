import { createRequire } from 'node:module';
import { platform } from '#platform';
import type { GpuJs } from '../kernels/devices/gpu/gpujs.js';
import { createKernel, positionsSize } from '../kernels/devices/gpu/gpujs.js';
import { openReference } from '../kernels/devices/reference/backend.js';
import type { BackendChoice } from '../kernels/devices/request.js';
import { positionRows } from '../kernels/emit/gpujs/layout.js';
import { scalarsFor } from '../kernels/emit/gpujs/source.js';
import { lower } from '../kernels/graph/lower.js';
import { sobolIndices } from '../src/analysis/sensitivity/indices.js';
import { filledBatch, scoring, timed } from '../src/bench/timing.js';
import type { Problem } from '../src/fit/problem.js';
import { plainSpace } from '../src/search/regression/space.js';
import { whole } from '../src/views/kit/numbers.js';
import { printTable, runCommand, sideBySide } from './compare.js';
import { BY_HAND, peerRate } from './peers.js';
import { onBackend, setup4, wave } from './problems.js';

const gpuJs: GpuJs = createRequire(import.meta.url)('gpu.js');

const scoringRate = (problem: Problem, backend: BackendChoice, threads: number, points = 65_536): Promise<number> =>
  onBackend(
    problem,
    backend,
    threads,
    async (opened, { box }) => (await timed(scoring(opened, box, points), 0.3)).rate,
  );

/** The very kernel that a GPU gets, run by gpu.js's own fallback. */
async function gpuJsOnCpu(problem: Problem): Promise<number> {
  const particles = 16_384;
  const { program } = plainSpace(problem, 'float32');
  const gpu = new gpuJs.GPU({ mode: 'cpu' });
  const kernel = createKernel(gpuJs, gpu, lower(program), particles, 'Input');
  const positions = new Float32Array(positionRows(program) * particles);
  positions.set(filledBatch(openReference(platform, program), program.box, particles).positions);
  const { rate } = await timed(
    {
      particles,
      run: async () => kernel(gpuJs.input(positions, positionsSize(program, particles)), ...scalarsFor(particles)),
    },
    0.3,
  );
  await gpu.destroy();
  return rate;
}

export async function score(): Promise<void> {
  const own = await setup4();
  const rates = await sideBySide(5, {
    native: () => scoringRate(own.problem, 'native', 1),
    'C by hand, with fused multiply-add': () => peerRate(BY_HAND, own),
    wasm: () => scoringRate(own.problem, 'wasm', 1),
    "gpu.js's cpu mode": () => gpuJsOnCpu(own.problem),
    reference: () => scoringRate(own.problem, 'reference', 1, 4096),
  });
  printTable(
    'Scoring Setup 4 on one thread',
    ['scorer', 'million particles a second', 'times C by hand', "times gpu.js's cpu mode"],
    Object.entries(rates).map(([name, rate]) => [
      name,
      rate / 1e6,
      rate / rates['C by hand, with fused multiply-add'],
      rate / rates["gpu.js's cpu mode"],
    ]),
  );
}

export async function rows(): Promise<void> {
  const counts = [100, 1000, 10_000, 100_000];
  const cases = await Promise.all(counts.map(wave));
  const measures = cases.map(
    ({ problem }) => [whole(problem.rows), () => scoringRate(problem, 'cpu', 2, 4096)] as const,
  );
  const rates = Object.entries(await sideBySide(5, Object.fromEntries(measures)));
  printTable(
    'Scoring the damped sine as its table grows, on two threads',
    ['rows', 'microseconds a particle', 'times the row above'],
    rates.map(([count, rate], at) => [count, 1e6 / rate, at > 0 ? rates[at - 1][1] / rate : '']),
  );
}

export async function sobol(): Promise<void> {
  const { problem } = await setup4();
  const analysisRate = async (threads: number): Promise<number> => {
    const started = performance.now();
    const job = { machine: { backend: 'cpu', threads } as const, seed: 0, warn: console.warn, onProgress() {} };
    const { evaluations } = await sobolIndices(
      { inputs: problem.free, program: (precision) => plainSpace(problem, precision).program },
      2 ** 22,
      job,
    );
    return (1000 * evaluations) / (performance.now() - started);
  };
  const table: (string | number)[][] = [];
  for (const threads of [1, 2]) {
    const { analysis, alone } = await sideBySide(5, {
      analysis: () => analysisRate(threads),
      alone: () => scoringRate(problem, 'cpu', threads),
    });
    table.push([threads, analysis / 1e6, alone / 1e6, analysis / alone]);
  }
  printTable(
    'Sobol indices of Setup 4, in million points a second',
    ['threads', 'the analysis', 'scoring alone', 'ratio'],
    table,
  );
  const [few, many] = [1e6, 1e7].map((samples) =>
    runCommand(`sensitivity --setup 4 --up-to sobol --samples ${samples}`),
  );
  const full = runCommand('sensitivity --setup 4 --threads 2');
  const runs = Object.entries({
    '1 million samples': few,
    '10 million samples': many,
    'the default: fit, indices, profiles and cloud': full,
  });
  printTable(
    'Sensitivity as a process',
    ['analysis', 'seconds', 'peak MB'],
    runs.map(([name, { seconds, megabytes }]) => [name, seconds, megabytes]),
  );
}
