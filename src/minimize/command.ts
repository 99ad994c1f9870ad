// The user's own program as the function: it gets a point as JSON, and its last line of output is the loss.

import { platform } from '#platform';
import { mapValues } from '../base/records.js';
import { quote } from '../base/wording.js';
import { COMMAND_OPTIONS, type CommandOptions } from '../options/table/problem.js';
import type { CommandEnd, CommandRun } from '../platform/platform.js';
import type { BatchFunction } from './callback.js';
import type { Evaluation, Store } from './evaluations.js';

const FIRST_FAILURES = 5;
const NEVER_STARTED = 'could not be started';
const NUMBER = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][+-]?\d+)?$/;

const lastLines = (text: string, count: number): string[] =>
  text
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter(Boolean)
    .slice(-count);

// Python ends a trace with its message, but Node and Java follow it with the stack.
const withoutStack = (text: string): string => text.replace(/^\s+at .*$/gm, '');

function readingOf({ failure, output, errors }: CommandEnd): Pick<Evaluation, 'loss' | 'error'> {
  const [last] = lastLines(output, 1);
  const loss = NUMBER.test(last ?? '') ? Number(last.replace(/d/i, 'e')) : NaN;
  if (!failure && Number.isFinite(loss)) return { loss };
  const why =
    failure ??
    (last === undefined ? 'printed nothing' : `ended with the line ${quote(last)}, which is not a finite number`);
  return {
    loss: null,
    error: [why, ...lastLines(withoutStack(errors), 5).map((line) => `  ${line.slice(0, 200)}`)].join('\n'),
  };
}

export class Solver {
  /** Among the distinct points of this search. */
  failures = 0;
  /** Runs made by this call, and not read from the folder. */
  runs = 0;
  /** Points that were asked for, and whose runs were cut short or never begun. */
  unfinished = 0;
  readonly jobs: number;
  private successes = 0;
  private readonly stored = new Map<string, Evaluation>();
  private readonly asked = new Map<string, Promise<number>>();
  private readonly cutShort = new Set<string>();
  private readonly running = new Set<Promise<CommandEnd>>();
  private readonly ending = new AbortController();

  /** `signal` ends the runs that are under way. */
  constructor(
    private readonly options: CommandOptions & { command: string },
    private readonly store: Store | undefined,
    private readonly signal: AbortSignal,
  ) {
    this.jobs = options.jobs ?? COMMAND_OPTIONS.jobs.default;
    for (const evaluation of store?.earlier ?? []) {
      // Earlier releases stored these as failures.
      if (!evaluation.error?.startsWith(NEVER_STARTED))
        this.stored.set(JSON.stringify(evaluation.parameters), evaluation);
    }
  }

  readonly score: BatchFunction<string> = async (points) => {
    const losses = new Float64Array(Object.values(points)[0].length).fill(NaN);
    let next = 0;
    let finished = 0;
    const work = async (): Promise<void> => {
      for (let i = next++; i < losses.length && !this.signal.aborted; i = next++) {
        const parameters = mapValues(points, (values) => values[i]);
        const key = JSON.stringify(parameters);
        if (!this.asked.has(key)) this.asked.set(key, this.evaluate(parameters, key, this.asked.size + 1));
        losses[i] = await (this.asked.get(key) as Promise<number>);
        if (!this.cutShort.has(key)) finished++;
      }
    };
    const workers = Array.from({ length: this.jobs }, work);
    try {
      await Promise.all(workers);
    } catch (error) {
      this.ending.abort();
      await Promise.allSettled(workers);
      throw error;
    }
    this.unfinished += losses.length - finished;
    return losses;
  };

  warnings(): string[] {
    const warnings = this.failures > 0 ? [`The command failed on ${this.failures} points, which rank worst.`] : [];
    if (this.cutShort.size > 0 && this.successes + this.failures === 0) {
      warnings.push('No run of the command had finished when the search was stopped, so there is no result.');
    }
    return warnings;
  }

  private async evaluate(parameters: Record<string, number>, key: string, number: number): Promise<number> {
    const evaluation = this.stored.get(key) ?? (await this.run(parameters, key, number));
    if (!evaluation) {
      this.cutShort.add(key);
      return NaN;
    }
    if (evaluation.loss !== null) this.successes++;
    else if (
      ++this.failures >= Math.max(FIRST_FAILURES, this.jobs + 1) &&
      this.successes === 0 &&
      !this.store?.earlier.length
    ) {
      throw new Error(
        `The command failed on each of its first ${this.failures} points. On ${key.slice(0, 300)} it ${evaluation.error}`,
      );
    }
    return evaluation.loss ?? NaN;
  }

  private async run(parameters: Record<string, number>, key: string, number: number): Promise<Evaluation | undefined> {
    const { command, timeout, out, jobFolders, onFailure } = this.options;
    const signal = AbortSignal.any([this.signal, this.ending.signal]);
    signal.throwIfAborted();
    const name = `${String(number).padStart(6, '0')}-${platform.sha256([key]).slice(0, 6)}`;
    const folder =
      jobFolders && out !== undefined ? platform.files.join(platform.files.join(out, 'jobs'), name) : undefined;
    if (folder !== undefined) platform.files.makeFolder(folder);
    const ended = await this.runOnceStarted({ command, input: `${key}\n`, folder, timeoutSeconds: timeout, signal });
    if (signal.aborted && ended.failure) return undefined;
    const evaluation = { parameters, ...readingOf(ended), seconds: ended.seconds };
    this.runs++;
    await this.store?.add(evaluation);
    if (evaluation.error) onFailure?.(`On ${key.slice(0, 300)} the command ${evaluation.error}`);
    return evaluation;
  }

  /** A program that the system cannot start says nothing about its point. It is tried again as the other runs end. */
  private async runOnceStarted(run: CommandRun): Promise<CommandEnd & { seconds: number }> {
    for (;;) {
      const started = performance.now();
      const running = platform.runCommand(run);
      this.running.add(running);
      const ended = await running.finally(() => this.running.delete(running));
      if (!ended.neverStarted || run.signal.aborted)
        return { ...ended, seconds: Math.round(performance.now() - started) / 1000 };
      if (this.running.size === 0) throw new Error(`The command ${ended.failure}. What has finished is kept.`);
      await Promise.race(this.running);
    }
  }
}
