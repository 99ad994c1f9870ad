import { rmSync } from 'node:fs';
import { join } from 'node:path';
import type { FitResult } from '../src/fit/result.js';
import { fit } from '../src/index.js';
import { median } from '../src/numerics/statistics.js';
import { whole } from '../src/views/kit/numbers.js';
import { CLI, printTable, runCommand, sideBySide, timeNode } from './compare.js';
import { PAGMO, PYSWARMS, peerRate, scratch } from './peers.js';
import { setup4 } from './problems.js';

const PAPER_RUN = 2500;

export async function start(): Promise<void> {
  const { bare, fitting } = await sideBySide(41, {
    bare: () => timeNode(['-e', '0']).seconds,
    fitting: () => timeNode([CLI, 'fit', '--setup', '4', '--method', 'pso']).seconds,
  });
  const rows = Object.entries({ 'node -e 0': bare, 'swarmfit fit --setup 4 --method pso': fitting });
  printTable(
    'A small fit as a process',
    ['command', 'milliseconds', 'times bare Node'],
    rows.map(([name, seconds]) => [name, 1000 * seconds, seconds / bare]),
  );
}

export async function huge(): Promise<void> {
  const peaks = new Map<number, number>();
  const rateOf = (swarm: number, iterations: number) => (): number => {
    const { result, megabytes } = runCommand<FitResult>(
      `fit --setup 4 --method pso --backend cpu --threads 2 --swarm ${swarm} --iterations ${iterations}`,
    );
    peaks.set(swarm, megabytes);
    return result.evaluations / result.seconds;
  };
  const { usual, large } = await sideBySide(3, { usual: rateOf(65_536, 5000), large: rateOf(1e7, 100) });
  const row = (swarm: number, rate: number): (string | number)[] => [
    whole(swarm),
    rate / 1e6,
    rate / usual,
    peaks.get(swarm) ?? NaN,
  ];
  printTable(
    'Ten million particles, on two threads',
    ['swarm', 'million particles a second', 'times the smaller', 'peak MB'],
    [row(65_536, usual), row(1e7, large)],
  );
}

export async function sweep(): Promise<void> {
  const own = await setup4();
  const peaks = new Map<number, number>();
  const ours = (seeds: number, threads: number): number => {
    const folder = join(scratch, 'sweep');
    const grid = '--vary c1=0.5..2.5:10 --vary c2=0.5..2.5:10';
    const { seconds, megabytes } = runCommand(
      `sweep --setup 4 ${grid} --seeds ${seeds} --backend cpu --threads ${threads} --out ${folder}`,
    );
    rmSync(folder, { recursive: true });
    peaks.set(seeds * threads, megabytes);
    return (100 * seeds) / seconds;
  };
  const { two, one, pagmo, pyswarms } = await sideBySide(3, {
    two: () => ours(1000, 2),
    one: () => ours(1000, 1),
    pagmo: () => peerRate(PAGMO, own, 25, 100, 1500) / PAPER_RUN,
    pyswarms: () => peerRate(PYSWARMS, own, 25, 100, 50) / PAPER_RUN,
  });
  const rows: [string, number, number?][] = [
    ['100 000 runs, 2 threads', two, peaks.get(2000)],
    ['100 000 runs, 1 thread', one, peaks.get(1000)],
    ['1 000 000 runs, 2 threads', ours(10_000, 2), peaks.get(20_000)],
    ['pagmo in a loop', pagmo],
    ['pyswarms in a loop', pyswarms],
  ];
  printTable(
    'Sweeps of 25 particles by 100 iterations, as a whole process',
    ['sweep', 'runs a second', 'times pagmo', 'peak MB'],
    rows.map(([name, rate, peak]) => [name, whole(rate), rate / pagmo, peak ?? '']),
  );
}

/** From long runs of differential evolution in float64. They only judge the results. */
const BEST_KNOWN = [218.7979, 0.105429, 0.099945, 0.279604];

export async function optimum(): Promise<void> {
  const rows: (string | number)[][] = [];
  for (const [at, known] of BEST_KNOWN.entries()) {
    const results: FitResult[] = [];
    for (let seed = 0; seed < 20; seed++) results.push(await fit({ setup: at + 1, seed }));
    const seconds = results.map((result) => result.seconds);
    rows.push([
      at + 1,
      String(known),
      results.filter(({ loss }) => loss <= known * 1.0001).length,
      median(seconds),
      Math.max(...seconds),
    ]);
  }
  printTable(
    '--method auto on the four setups',
    ['setup', 'best known loss', 'seeds of 20 within 1e-4', 'median seconds', 'slowest'],
    rows,
  );
}
