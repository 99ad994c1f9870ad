// Spectra of many peaks, fitted with no starting values.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fit } from '../src/index.js';
import { Random } from '../src/numerics/sampling/random.js';
import { CLI, printTable, sideBySide, timeNode } from './compare.js';
import { scratch } from './peers.js';

const NOISE = 1.5;
const SPECTRA = 10;

/** Gaussians on a slope, some of which overlap. `truth` is the loss at the values that made it. */
function spectrum(count: number, seed: number): { x: number[]; y: number[]; truth: number } {
  const random = Random.fromSeed(seed, count);
  let center = 20;
  const lines = Array.from({ length: count }, () => {
    center += 22 + 80 * random.uniform();
    return { center, sigma: 4 + 7 * random.uniform(), height: 25 + 160 * random.uniform() };
  });
  const x = Array.from({ length: Math.round(center) + 70 }, (_, at) => at);
  const noise = x.map(() => NOISE * random.normal());
  const signal = (at: number): number =>
    lines.reduce((sum, line) => sum + line.height * Math.exp(-(((at - line.center) / line.sigma) ** 2) / 2), 0);
  const y = x.map((at) => 200 + 0.03 * at + signal(at) + noise[at]);
  return { x, y, truth: noise.reduce((sum, error) => sum + error * error, 0) };
}

export async function peaks(): Promise<void> {
  const rows: (string | number)[][] = [];
  let first: number | undefined;
  for (const count of [9, 20]) {
    const model = `gaussian*${count} + line`;
    const terms = Array.from({ length: count }, (_, k) => `a${k}*exp(-(x - m${k})^2/(2*s${k}^2))`);
    const formula = `y ~ b + c*x + ${terms.join(' + ')}`;
    const path = join(scratch, `peaks-${count}.csv`);
    const { x, y } = spectrum(count, 0);
    writeFileSync(path, `x,y\n${x.map((at) => `${at},${y[at]}`).join('\n')}\n`);
    const timed = (flags: string[]) => (): number =>
      timeNode([CLI, 'fit', path, ...flags, '--threads', '2', '--seed', '1']).seconds;
    const seconds = await sideBySide(3, { named: timed(['--model', model]), typed: timed(['--formula', formula]) });
    first ??= seconds.named;

    for (const [how, options] of [
      ['named', { model }],
      ['typed', { formula }],
    ] as const) {
      let reached = 0;
      for (let seed = 1; seed <= SPECTRA; seed++) {
        const { truth, ...data } = spectrum(count, seed);
        reached += Number((await fit({ data, ...options, threads: 2, seed })).loss < truth);
      }
      rows.push([`${count}, ${how}`, seconds[how], seconds[how] / first, `${reached} of ${SPECTRA}`]);
    }
  }
  printTable(
    'Gaussian peaks on a line, as a whole process',
    ['peaks', 'seconds', 'times the first', 'below the true loss'],
    rows,
  );
}
