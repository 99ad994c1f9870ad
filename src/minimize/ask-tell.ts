// A search for callers who own the loop.

import { InputError } from '../base/errors.js';
import { mapValues } from '../base/records.js';
import type { BatchFunction } from './callback.js';
import type { MinimizeResult } from './minimize.js';

export interface Optimizer<Name extends string> {
  /** The next points to score. There are none once the search has ended. Until `tell`, it gives the same points again. */
  ask(): Promise<Record<Name, number>[]>;
  /** The loss of each of those points, in order. One that is not finite ranks worst. */
  tell(losses: ArrayLike<number>): void;
  /** Ends the search, if it has not ended by itself, and gives the best so far. */
  result(): Promise<MinimizeResult<Name>>;
}

interface Question {
  readonly points: Record<string, number>[];
  answer(losses: ArrayLike<number>): void;
}

/** Runs the search on `score`, until it ends by itself or `ending` aborts. */
type RunSearch = (score: BatchFunction<string>, ending: AbortSignal) => Promise<MinimizeResult>;

export function askAndTell<Name extends string>(runSearch: RunSearch): Optimizer<Name> {
  const ending = new AbortController();
  let question: Question | undefined;
  let onQuestion = (): void => {};
  const score: BatchFunction<string> = (columns) =>
    new Promise((answer) => {
      const points = Array.from(Object.values(columns)[0], (_, i) => mapValues(columns, (values) => values[i]));
      if (ending.signal.aborted) return answer(points.map(() => Infinity));
      question = { points, answer };
      onQuestion();
    });
  const finished = runSearch(score, ending.signal);
  // Its error reaches the caller through ask and result.
  finished.catch(() => {});
  const answer = (losses: ArrayLike<number>): void => {
    question?.answer(Array.from(losses));
    question = undefined;
  };
  return {
    async ask() {
      if (!question) {
        await new Promise<unknown>((resolve, reject) => {
          onQuestion = () => resolve(undefined);
          finished.then(resolve, reject);
        });
      }
      return (question?.points ?? []) as Record<Name, number>[];
    },
    tell(losses) {
      if (!question) throw new InputError('tell needs points that are waiting for their losses. Await ask first.');
      if (losses?.length !== question.points.length)
        throw new InputError(
          `ask gave ${question.points.length} points, and tell got ${losses?.length} losses. Give one a point.`,
        );
      answer(losses);
    },
    async result() {
      ending.abort();
      answer(question?.points.map(() => Infinity) ?? []);
      return (await finished) as MinimizeResult<Name>;
    },
  };
}
