// A sweep's jobs and its study, as they travel through Redis.

import { z } from 'zod';
import { platform } from '#platform';
import { InputError } from '../../base/errors.js';
import { mapValues } from '../../base/records.js';
import { toParameters, toRanges } from '../../model/parameters.js';
import { parseJson, validated } from '../../read/documents.js';
import { limits } from '../../read/limits.js';
import { type Chunk, MAX_CHUNK_RUNS } from '../chunks.js';
import { planSchema, problemFields } from '../formats.js';
import { Combinations, checkSize } from '../plan.js';
import type { Subject } from '../study.js';
import { createStudy, createSubject, runCount, type Study } from '../study.js';

export const MAX_STUDY_BYTES = 400 * 2 ** 20;

const jobSchema = z.object({
  /** Another release might make other runs from the same seeds. */
  swarmfit: z.string(),
  sweep: z.string().regex(/^[0-9a-f]{24}$/),
  first: z.int().min(0),
  count: z.int().min(1).max(MAX_CHUNK_RUNS),
});
export type JobData = z.output<typeof jobSchema>;

export const toJob = (sweep: string, chunk: Chunk): JobData => ({ swarmfit: platform.version(), sweep, ...chunk });

export function parseJob(data: unknown): JobData {
  const sent = (data as Partial<JobData> | null)?.swarmfit;
  if (typeof sent === 'string' && sent !== platform.version()) {
    throw new InputError(
      `The job is from swarmfit ${sent.slice(0, 20)}, and the worker has version ${platform.version()}. Install the same on both.`,
    );
  }
  return validated(jobSchema, data, 'The job is not valid');
}

export function checkChunk(study: Study, { first, count }: Chunk): void {
  const runsOfProblem = runCount(study) / study.problems.length;
  if (first + count > runCount(study) || (first % runsOfProblem) + count > runsOfProblem) {
    throw new InputError('The job is not valid: its runs are not those of one problem of its sweep.');
  }
}

const studySchema = z.object({
  plan: planSchema,
  seeds: z.int().min(1),
  problems: z
    .array(z.object({ ...problemFields, data: z.record(z.string(), z.string()) }))
    .min(1)
    .max(100),
});

const toBase64 = (values: Float64Array): string =>
  Buffer.from(values.buffer, values.byteOffset, values.byteLength).toString('base64');

function fromBase64(text: string): Float64Array {
  const { buffer, length } = new Uint8Array(Buffer.from(text, 'base64'));
  return new Float64Array(buffer, 0, Math.floor(length / 8));
}

export function encodeStudy({ plan, seeds, problems }: Study): string {
  const bytes = problems
    .flatMap(({ data }) => Object.values(data))
    .reduce((sum, { byteLength }) => sum + byteLength, 0);
  if (1.4 * bytes > MAX_STUDY_BYTES)
    throw new InputError('These tables are too large for a queue. Sweep fewer problems at a time.');
  const encoded = problems.map(({ lines: _, data, ...problem }) => ({
    ...problem,
    data: mapValues(data, toBase64),
  }));
  return JSON.stringify({ plan, seeds, problems: encoded });
}

function decodeProblem(problem: z.output<typeof studySchema>['problems'][number]): Subject {
  const columns = Object.entries(problem.data).map(([name, text]) => [name, fromBase64(text)] as const);
  const rows = columns[0]?.[1].length ?? 0;
  if (rows > limits.lines || columns.some(([, values]) => values.length !== rows || !values.every(Number.isFinite))) {
    throw new InputError(`The sweep's columns must be finite numbers, equally many, and at most ${limits.lines}.`);
  }
  const parameters = toParameters(toRanges(problem.parameters)).map((own, d) => ({
    ...own,
    start: problem.parameters[d]?.start,
  }));
  const lines = new Uint32Array(rows).map((_, row) => row + 1);
  const spec = { ...problem, parameters, data: Object.fromEntries(columns), lines } as Subject;
  createSubject(spec);
  return spec;
}

/** With every check and limit that a local sweep passes. */
export function decodeStudy(text: string): Study {
  const { plan, seeds, problems } = validated(studySchema, parseJson(text, 'The sweep'), 'The sweep is not valid');
  const combinations = new Combinations(plan);
  checkSize(combinations, seeds);
  if (combinations.problems !== problems.length) throw new InputError("The sweep's problems do not match its plan.");
  return createStudy(plan, seeds, problems.map(decodeProblem));
}
