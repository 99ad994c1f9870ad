import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

export const linesOf = (folder) => readFileSync(join(folder, 'runs.jsonl'), 'utf8').trimEnd().split('\n');
export const runsOf = (folder) => linesOf(folder).map((line) => JSON.parse(line));

/** In one order, and without the name of the CPU back end, which changes no bit. */
export const sameRuns = (folder) =>
  linesOf(folder)
    .map((line) => line.replace(/"(native|wasm)"/, ''))
    .sort()
    .join('\n');

export const bytesIn = (folder) =>
  existsSync(join(folder, 'runs.jsonl')) ? statSync(join(folder, 'runs.jsonl')).size : 0;
export const contentsOf = (folder) =>
  readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')]);
