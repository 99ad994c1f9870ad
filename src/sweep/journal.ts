import { closeSync, existsSync, fsyncSync, ftruncateSync, openSync, readSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { messageOf } from '../../kernels/program/backend.js';
import { InputError } from '../errors.js';
import { runCount, type Study } from './study.js';

export const RUNS = 'runs.jsonl';
const READ_BYTES = 2 ** 20;
const SYNC_MS = 5000;
const NEWLINE = 10;

type Shape = Pick<Study, 'plan' | 'seeds'>;

/** Which run a line records, and its loss. Undefined if it records none. */
function parseRun(line: string, { plan, seeds }: Shape): { run: number; loss: number } | undefined {
  try {
    const { combination, seed, loss } = JSON.parse(line);
    const nth = seed - plan.firstSeed;
    const isRun = [combination, nth].every((index) => Number.isInteger(index) && index >= 0) && nth < seeds;
    if (isRun && (loss === null || typeof loss === 'number'))
      return { run: combination * seeds + nth, loss: loss ?? Infinity };
  } catch {
    // Not JSON.
  }
  return undefined;
}

/** Visits the lines that have their end, and returns how many bytes they take. */
function eachLine(path: string, visit: (line: string) => void): number {
  const buffer = Buffer.alloc(READ_BYTES);
  const file = openSync(path, 'r');
  try {
    let [whole, position] = [0, 0];
    for (let read = readSync(file, buffer, { position }); read > 0; read = readSync(file, buffer, { position })) {
      const end = buffer.lastIndexOf(NEWLINE, read - 1);
      if (end < 0) {
        position += read;
        continue;
      }
      if (position > whole) visit('a line longer than any run');
      for (const line of buffer.toString('utf8', 0, end).split('\n')) visit(line);
      position += end + 1;
      whole = position;
    }
    return whole;
  } finally {
    closeSync(file);
  }
}

export interface Recorded {
  /** By run. NaN for one that is not done, and +∞ for one with no finite loss. */
  readonly losses: Float64Array;
  readonly done: number;
  /** What follows these in the file is a torn line. */
  readonly bytes: number;
}

export function readRuns(folder: string, shape: Shape): Recorded {
  const path = join(folder, RUNS);
  const losses = new Float64Array(runCount(shape)).fill(NaN);
  let [done, lineNumber] = [0, 0];
  const record = (line: string): void => {
    lineNumber++;
    if (line.trim() === '') return;
    const found = parseRun(line.replace(/^\uFEFF/, ''), shape);
    if (!found || !Number.isNaN(losses[found.run])) {
      const fault = found && found.run < losses.length ? 'repeats an earlier run' : 'is not a run of this sweep';
      throw new InputError(`${path}, line ${lineNumber}, ${fault}. Delete that line, and the sweep can go on.`);
    }
    losses[found.run] = found.loss;
    done++;
  };
  const bytes = existsSync(path) ? eachLine(path, record) : 0;
  return { losses, done, bytes };
}

/** Appends runs to runs.jsonl, each only once. */
export class Journal {
  readonly losses: Float64Array;
  done: number;
  private bytes: number;
  private readonly path: string;
  private readonly file: number;
  private lastSync = performance.now();

  constructor(
    folder: string,
    { losses, done, bytes }: Recorded,
    private readonly onAppend: (done: number) => void,
  ) {
    [this.losses, this.done, this.bytes] = [losses, done, bytes];
    this.path = join(folder, RUNS);
    this.file = openSync(this.path, 'a');
    ftruncateSync(this.file, bytes);
  }

  /** `text` has a line for each of the runs from `first` on. */
  append(first: number, text: string, losses: ArrayLike<number>): void {
    const isNew = (at: number): boolean => Number.isNaN(this.losses[first + at]);
    const fresh = Array.from(losses, (_, at) => at).filter(isNew);
    const lines =
      fresh.length === losses.length
        ? text
        : text
            .split(/(?<=\n)/)
            .filter((_, at) => isNew(at))
            .join('');
    this.write(lines);
    for (const at of fresh) this.losses[first + at] = losses[at];
    this.done += fresh.length;
    this.onAppend(this.done);
  }

  close(): void {
    fsyncSync(this.file);
    closeSync(this.file);
  }

  private write(lines: string): void {
    try {
      writeFileSync(this.file, lines);
      if (performance.now() - this.lastSync > SYNC_MS) {
        fsyncSync(this.file);
        this.lastSync = performance.now();
      }
      this.bytes += Buffer.byteLength(lines);
    } catch (error) {
      ftruncateSync(this.file, this.bytes);
      throw new Error(
        `${this.path} could not be written (${messageOf(error)}). It keeps its ${this.done} runs. ` +
          'Make room on the disk, and run the same command again to go on.',
      );
    }
  }
}
