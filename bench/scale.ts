// Problems that are large in another way than their swarm: in parameters, in constraints, or in rows to predict.

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fit, minimize } from '../src/index.js';
import { Random } from '../src/numerics/sampling/random.js';
import { CLI, printTable, sideBySide, timeNode } from './compare.js';
import { scratch } from './peers.js';

const countTo = (last: number): number[] => Array.from({ length: last }, (_, at) => at + 1);

/** A noisy chirp, fitted as a sine series. */
export async function linear(): Promise<void> {
  const random = Random.fromSeed(3);
  const x = countTo(1500).map(() => Math.PI * random.uniform());
  const y = x.map((at) => Math.sin(at * at) + 0.01 * random.normal());
  const timed = (terms: number) => async (): Promise<number> => {
    const formula = `y ~ sum(i=1..${terms}, c[i]*sin(i*x))`;
    const started = performance.now();
    await fit({ data: { x, y }, formula, threads: 2, seed: 1 });
    return (performance.now() - started) / 1000;
  };
  const { few, many } = await sideBySide(3, { few: timed(50), many: timed(200) });
  printTable(
    'Parameters that enter linearly, on 1500 rows',
    ['parameters', 'seconds', 'times the first'],
    [
      ['50', few, 1],
      ['200', many, many / few],
    ],
  );
}

export async function constraints(): Promise<void> {
  const dimensions = 30;
  const timed = (count: number) => async (): Promise<number> => {
    const element = (index: number): string => `x[${1 + (index % dimensions)}]`;
    const { seconds, evaluations } = await minimize({
      function: `sum(i=1..${dimensions}, (x[i] - 1)^2)`,
      parameters: { [`x[${dimensions}]`]: [-5, 5] },
      subjectTo: countTo(count).map((at) => `${element(at)}^2 + ${element(7 * at + 1)} <= ${1 + at / count}`),
      evaluations: 20_000,
      threads: 2,
      seed: 1,
    });
    return (1e6 * seconds) / evaluations;
  };
  const { few, many } = await sideBySide(3, { few: timed(30), many: timed(200) });
  printTable(
    'Constraints on 30 parameters',
    ['constraints', 'microseconds an evaluation', 'times the first'],
    [
      ['30', few, 1],
      ['200', many, many / few],
    ],
  );
}

function writeDecay(path: string, rows: number): void {
  const random = Random.fromSeed(4);
  const lines = countTo(rows).map(() => {
    const x = 5 * random.uniform();
    return `${x.toFixed(5)},${(3 * Math.exp(-0.8 * x) + 1 + 0.05 * random.normal()).toFixed(6)}\n`;
  });
  writeFileSync(path, `x,y\n${lines.join('')}`);
}

export async function predict(): Promise<void> {
  const [short, long, saved, out] = ['short.csv', 'long.csv', 'fit.json', 'out.csv'].map((name) => join(scratch, name));
  writeDecay(short, 100_000);
  writeDecay(long, 1_000_000);
  timeNode([CLI, 'fit', short, '--formula', 'y ~ a*exp(-k*x) + c', '--out', saved]);
  const timed = (table: string) => (): number =>
    timeNode([CLI, 'predict', table, '--fit', saved, '--out', out]).seconds;
  const { few, many } = await sideBySide(3, { few: timed(short), many: timed(long) });
  printTable(
    'Predictions with their intervals, from file to file, as a whole process',
    ['rows', 'seconds', 'times the first'],
    [
      ['100 000', few, 1],
      ['1 000 000', many, many / few],
    ],
  );
}
