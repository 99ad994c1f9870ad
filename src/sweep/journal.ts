import { platform } from '#platform';
import { messageOf } from '../../kernels/graph/errors.js';
import { InputError } from '../base/errors.js';
import type { AppendFile } from '../platform/platform.js';
import type { CurvePoint } from '../search/curve.js';
import { runCount, type Study } from './study.js';

export const RUNS = 'runs.jsonl';
const SYNC_MS = 5000;

type Shape = Pick<Study, 'plan' | 'seeds'>;

/** Which run a line records, and how it ended. Undefined if it records none. */
function parseRun(
  line: string,
  { plan, seeds }: Shape,
): { run: number; loss: number; evaluations: number } | undefined {
  try {
    const { combination, seed, loss, evaluations } = JSON.parse(line);
    const nth = seed - plan.firstSeed;
    const isRun = [combination, nth].every((index) => Number.isInteger(index) && index >= 0) && nth < seeds;
    if (isRun && (loss === null || typeof loss === 'number'))
      return { run: combination * seeds + nth, loss: loss ?? Infinity, evaluations: Number(evaluations) || 0 };
  } catch {
    // Not JSON.
  }
  return undefined;
}

export interface Recorded {
  /** By run. NaN for one that is not done, and +∞ for one with no finite loss. */
  readonly losses: Float64Array;
  /** By combination, summed over its runs. */
  readonly evaluations: Float64Array;
  readonly done: number;
  /** What follows these in the file is a torn line. */
  readonly bytes: number;
}

export function readRuns(folder: string, shape: Shape): Recorded {
  const path = platform.files.join(folder, RUNS);
  const losses = new Float64Array(runCount(shape)).fill(NaN);
  const evaluations = new Float64Array(losses.length / shape.seeds);
  let done = 0;
  let lineNumber = 0;
  const record = (line: string): void => {
    lineNumber++;
    if (line.trim() === '') return;
    const found = parseRun(line.replace(/^\uFEFF/, ''), shape);
    if (!found || !Number.isNaN(losses[found.run])) {
      const fault = found && found.run < losses.length ? 'repeats an earlier run' : 'is not a run of this sweep';
      throw new InputError(`${path}, line ${lineNumber}, ${fault}. Delete that line, and the sweep can go on.`);
    }
    losses[found.run] = found.loss;
    evaluations[Math.floor(found.run / shape.seeds)] += found.evaluations;
    done++;
  };
  const bytes = platform.files.kindOf(path) ? platform.files.eachLine(path, record) : 0;
  return { losses, evaluations, done, bytes };
}

/** Consecutive runs, each with its line of runs.jsonl in `text`. */
export interface Runs<Text = string | Uint8Array> {
  readonly first: number;
  readonly text: Text;
  readonly losses: Float64Array;
  readonly evaluations: Float64Array;
}

/** Appends runs to runs.jsonl, each only once. */
export class Journal {
  readonly losses: Float64Array;
  readonly evaluations: Float64Array;
  done: number;
  private bytes: number;
  private readonly path: string;
  private readonly file: AppendFile;
  private lastSync = performance.now();

  constructor(
    folder: string,
    { losses, evaluations, done, bytes }: Recorded,
    private readonly onAppend: (done: number) => void,
  ) {
    [this.losses, this.evaluations, this.done, this.bytes] = [losses, evaluations, done, bytes];
    this.path = platform.files.join(folder, RUNS);
    this.file = platform.files.openToAppend(this.path);
    this.file.truncate(bytes);
  }

  append({ first, text, losses, evaluations }: Runs): void {
    const known = this.losses.subarray(first, first + losses.length);
    let fresh = 0;
    for (let at = 0; at < known.length; at++) if (Number.isNaN(known[at])) fresh++;
    const freshLines = (): string =>
      (typeof text === 'string' ? text : new TextDecoder().decode(text))
        .split(/(?<=\n)/)
        .filter((_, at) => Number.isNaN(known[at]))
        .join('');
    this.write(fresh === known.length ? text : freshLines());
    const seeds = this.losses.length / this.evaluations.length;
    for (let at = 0; at < known.length; at++) {
      if (!Number.isNaN(known[at])) continue;
      known[at] = losses[at];
      this.evaluations[Math.floor((first + at) / seeds)] += evaluations[at];
    }
    this.done += fresh;
    this.onAppend(this.done);
  }

  close(): void {
    this.file.sync();
    this.file.close();
  }

  private write(lines: Runs['text']): void {
    try {
      const written = this.file.append(lines);
      if (performance.now() - this.lastSync > SYNC_MS) {
        this.file.sync();
        this.lastSync = performance.now();
      }
      this.bytes += written;
    } catch (error) {
      this.file.truncate(this.bytes);
      throw new Error(
        `${this.path} could not be written (${messageOf(error)}). It keeps its ${this.done} runs. ` +
          'Make room on the disk, and run the same command again to go on.',
      );
    }
  }
}

/** The curves of some combinations' runs, at most `most` of each. */
export function readCurves(folder: string, combinations: readonly number[], most: number): CurvePoint[][][] {
  const curves = combinations.map((): CurvePoint[][] => []);
  platform.files.eachLine(platform.files.join(folder, RUNS), (line) => {
    const own = curves[combinations.indexOf(Number(/"combination":\s*(\d+)/.exec(line)?.[1]))];
    const curve = own?.length < most && JSON.parse(line.replace(/^\uFEFF/, '')).curve;
    if (Array.isArray(curve)) own.push(curve);
  });
  return curves;
}
