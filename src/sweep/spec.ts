import { parse } from 'yaml';
import { z } from 'zod';
import { platform } from '#platform';
import { messageOf } from '../../kernels/graph/errors.js';
import { InputError } from '../base/errors.js';
import { didYouMean } from '../base/suggest.js';
import { MODEL_NAMES } from '../fit/patch/formulas.js';
import { PROBLEM_NAMES } from '../minimize/problems.js';
import { LOSSES } from '../model/losses.js';
import { METHOD_NAMES } from '../options/choices.js';
import { readSmallFile, validated } from '../read/documents.js';
import { TOPOLOGIES } from '../search/methods/swarm/neighbourhood.js';
import { parseInertia } from '../search/methods/swarm/settings.js';
import { BOUNDARIES } from '../search/methods/swarm/walls.js';
import type { SweepOptions } from './options.js';
import { flagName } from './variation.js';

const MAX_BYTES = 2 ** 20;

const text = z.string();
const texts = z.union([text.transform((one) => [one]), z.array(text)]);
const pair = z.tuple([z.number(), z.number()]);
const value = z.union([z.number(), text, z.null(), pair]);
const rangeError = { error: 'expected a number, a range such as "0..10", or [0, 10]' };
const range = z.union(
  [
    z.number(),
    text,
    z.tuple([z.number().nullable(), z.number().nullable(), z.enum(['linear', 'log', 'int']).optional()]),
  ],
  rangeError,
);
const count = z.int().min(1);

const FIELDS = {
  version: z.literal(1),
  table: text,
  setup: z.int().min(1).max(4),
  model: z.enum(MODEL_NAMES),
  radiusFormula: text,
  formula: texts,
  start: z.record(text, z.number()),
  sigma: texts,
  absoluteSigma: z.boolean(),
  lossScale: z.number(),
  subjectTo: texts,
  parameters: z.record(text, range),
  loss: z.enum(LOSSES),
  where: texts,
  column: texts,
  unit: texts,
  sheet: z.union([text, z.number().transform(String)]),
  decimal: z.enum(['point', 'comma']),
  encoding: text,
  columns: texts,
  skipLines: z.int().min(0),
  headerLine: count,
  dateOrder: z.enum(['day-first', 'month-first']),
  dip: z.union([text, z.number()]),
  skipIncomplete: z.boolean(),
  port: count,
  frequencyUnit: text,
  values: text,
  vary: z.record(
    text,
    z.union([value.array().min(1), z.number(), text], { error: 'expected a list, or a range such as "0.5..2.5:9"' }),
  ),
  samples: count,
  seeds: count,
  firstSeed: z.int().min(0),
  target: z.number(),
  method: z.enum(METHOD_NAMES),
  evaluations: count,
  function: text,
  problem: z.enum(PROBLEM_NAMES),
  dimensions: count,
  instance: z.int().min(0),
  shiftOnly: z.boolean(),
  effort: z.number(),
  swarm: count,
  iterations: count,
  c1: z.number(),
  c2: z.number(),
  inertia: z.union([z.number(), pair, text], rangeError),
  constriction: z.boolean(),
  speedLimit: z.number().nullable(),
  boundary: z.enum(BOUNDARIES),
  topology: z.enum(TOPOLOGIES),
  out: text,
};

function parseDocument(path: string): object {
  const content = readSmallFile(path, MAX_BYTES);
  let document: unknown;
  try {
    document = parse(content.replace(/\r\n?/g, '\n'), { logLevel: 'error' });
  } catch (error) {
    throw new InputError(`${path} is not valid YAML or JSON: ${messageOf(error).split('\n')[0].replace(/:$/, '.')}`);
  }
  if (typeof document === 'object' && document !== null && !Array.isArray(document)) return document;
  throw new InputError(`${path} must hold keys and values, such as "setup: 4" and "seeds: 100".`);
}

/** Keys may be spelled like their flags. */
function withKnownKeys(document: object, path: string): object {
  const known = Object.keys(FIELDS);
  const fields = new Map<string, unknown>();
  for (const [key, given] of Object.entries(document)) {
    const spelled = /^params?$/.test(key) ? 'parameters' : flagName(key).replaceAll('_', '-');
    const field = known.find((candidate) => flagName(candidate) === spelled);
    if (!field) {
      throw new InputError(
        `${path}: there is no key "${key}".${didYouMean(key, known)} The keys are ${known.join(', ')}.`,
      );
    }
    if (fields.has(field)) throw new InputError(`${path}: "${key}" is given twice. Keep one.`);
    fields.set(field, given);
  }
  return Object.fromEntries(fields);
}

/** A sweep from a YAML or JSON file. Its paths are relative to the file. */
export function readSpec(path: string): SweepOptions {
  const fields = validated(z.object(FIELDS).partial(), withKnownKeys(parseDocument(path), path), path);
  const { table, out, inertia } = fields;
  const beside = (file?: string): string | undefined =>
    file === undefined || file === '-' ? file : platform.files.beside(path, file);
  return {
    ...fields,
    table: beside(table),
    out: beside(out),
    inertia: typeof inertia === 'string' ? parseInertia(inertia) : inertia,
  };
}
