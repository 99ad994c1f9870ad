// Fitting against SciPy and MINPACK, and on threads.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fit } from '../src/index.js';
import { Random } from '../src/numerics/sampling/random.js';
import { significant } from '../src/views/kit/numbers.js';
import { CLI, printTable, sideBySide, timeNode } from './compare.js';
import { MINPACK, peerFigures, SCIPY, scratch } from './peers.js';

const PIXELS = 100_000;

/** One noisy Gaussian peak of 25 points for each pixel. */
function writePixels(path: string): void {
  const random = Random.fromSeed(1);
  const between = (low: number, high: number): number => low + (high - low) * random.uniform();
  const blocks = Array.from({ length: PIXELS }, (_, pixel) => {
    const a = between(50, 500);
    const m = between(8, 16);
    const s = between(1.5, 4);
    const c = between(0, 20);
    return Array.from(
      { length: 25 },
      (__, x) =>
        `${pixel},${x},${(a * Math.exp(-((x - m) ** 2) / (2 * s * s)) + c + 5 * random.normal()).toFixed(4)}\n`,
    ).join('');
  });
  writeFileSync(path, `pixel,x,y\n${blocks.join('')}`);
}

export async function groups(): Promise<void> {
  const [table, out] = ['pixels.csv', 'fits.csv'].map((name) => join(scratch, name));
  writePixels(table);
  const losses: Record<string, number | undefined> = {};
  const peer = (name: string, own: Parameters<typeof peerFigures>[0]) => (): number => {
    const { seconds = NaN, totalLoss } = peerFigures(own, table);
    losses[name] = totalLoss;
    return seconds;
  };
  const ours = (): number => {
    const { seconds } = timeNode([
      CLI,
      'fit',
      table,
      '--formula',
      'y ~ a*exp(-(x-m)^2/(2*s^2)) + c',
      '--by',
      'pixel',
      '--threads',
      '2',
      '--out',
      out,
    ]);
    losses.swarmfit = readFileSync(out, 'utf8')
      .trim()
      .split('\n')
      .slice(1)
      .reduce((sum, line) => sum + Number(line.split(',').at(-3)), 0);
    return seconds;
  };
  const seconds = {
    ...(await sideBySide(3, { swarmfit: ours, MINPACK: peer('MINPACK', MINPACK) })),
    SciPy: peer('SciPy', SCIPY)(),
  };
  printTable(
    '100 000 peaks of 25 points, as a whole process',
    ['fitter', 'seconds', 'times SciPy', 'total loss'],
    Object.entries(seconds).map(([name, own]) => [name, own, seconds.SciPy / own, significant(losses[name] ?? NaN, 9)]),
  );
}

function twoPeaks(rows: number): { data: Record<string, number[]>; formula: string } {
  const random = Random.fromSeed(2);
  const x = Array.from({ length: rows }, (_, row) => (250 * row) / rows);
  const y = x.map(
    (at) =>
      98 * Math.exp(-0.0105 * at) +
      100 * Math.exp(-(((at - 67) / 23) ** 2)) +
      72 * Math.exp(-(((at - 179) / 18) ** 2)) +
      2.5 * random.normal(),
  );
  return { data: { x, y }, formula: 'y ~ b1*exp(-b2*x) + b3*exp(-((x - b4)/b5)^2) + b6*exp(-((x - b7)/b8)^2)' };
}

export async function single(): Promise<void> {
  const timed = (rows: number, threads: number, effort: number) => async (): Promise<number> =>
    (await fit({ ...twoPeaks(rows), threads, effort, seed: 1 })).seconds;
  const { long, one, two } = await sideBySide(5, {
    long: timed(100_000, 2, 1),
    one: timed(250, 1, 10),
    two: timed(250, 2, 10),
  });
  printTable(
    'Two peaks on a decay: 8 parameters, with no bounds',
    ['fit', 'seconds', 'times 1 thread'],
    [
      ['100 000 rows, 2 threads', long, ''],
      ['250 rows at --effort 10, 1 thread', one, ''],
      ['250 rows at --effort 10, 2 threads', two, one / two],
    ],
  );
}
