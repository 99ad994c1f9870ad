import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { UnavailableError } from '../kernels/graph/errors.js';
import { median } from '../src/numerics/statistics.js';
import { toMarkdown } from '../src/views/kit/grid.js';
import { significant } from '../src/views/kit/numbers.js';

export type Figures<Name extends string> = Record<Name, number>;

/** Takes each figure in turn, round after round, so that a slow spell of the machine falls on all. Gives the medians. */
export async function sideBySide<Name extends string>(
  rounds: number,
  measures: Record<Name, () => number | Promise<number>>,
): Promise<Figures<Name>> {
  const entries = Object.entries<() => number | Promise<number>>(measures).map(([name, measure]) => ({
    name,
    measure,
    taken: [] as number[],
  }));
  for (let round = 0; round < rounds; round++) {
    for (const { measure, taken } of entries) {
      try {
        taken.push(await measure());
      } catch (error) {
        if (!(error instanceof UnavailableError)) throw error;
        if (round === 0) console.log(`Not measured: ${error.message}\n`);
        taken.push(NaN);
      }
    }
  }
  return Object.fromEntries(entries.map(({ name, taken }) => [name, median(taken)])) as Figures<Name>;
}

export function printTable(title: string, headers: string[], rows: (string | number)[][]): void {
  const cells = rows.map((row) => row.map((cell) => (typeof cell === 'number' ? significant(cell, 3) : cell)));
  console.log(`### ${title}\n\n${toMarkdown({ headers, rows: cells })}\n`);
}

export const CLI = fileURLToPath(new URL('../src/cli/start.cjs', import.meta.url));
// Extra certificates slow every start of Node alike, which would flatter a ratio of two starts.
const { NODE_EXTRA_CA_CERTS: _certificates, ...env } = process.env;

export function timeNode(args: string[]): { seconds: number; output: string; errors: string } {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8', env });
  if (status !== 0) throw new (/cannot run here/.test(stderr) ? UnavailableError : Error)(stderr);
  return { seconds: (performance.now() - started) / 1000, output: stdout, errors: stderr };
}

const REPORT_PEAK = `data:text/javascript,import {isMainThread} from 'node:worker_threads';
if (isMainThread) process.on('exit', () => console.error(process.resourceUsage().maxRSS))`;

/** Runs the command line as a process of its own. */
export function runCommand<Result>(command: string): { seconds: number; megabytes: number; result: Result } {
  const { seconds, output, errors } = timeNode([
    '--import',
    REPORT_PEAK.replace('\n', ''),
    CLI,
    ...command.split(' '),
    '--json',
  ]);
  return { seconds, megabytes: (1024 * Number(errors.trim().split('\n').at(-1))) / 1e6, result: JSON.parse(output) };
}
