// The sweep file: a sweep's options as YAML or JSON.

import { parse } from 'yaml';
import { platform } from '#platform';
import { messageOf } from '../../kernels/graph/errors.js';
import { InputError } from '../base/errors.js';
import { didYouMean } from '../base/suggest.js';
import { anything, isRecord } from '../options/kinds.js';
import { checked, type Values } from '../options/option.js';
import { parseInertia } from '../options/table/search.js';
import { SWEEP_FILE_OPTIONS } from '../options/table/sweep.js';
import { hyphenated } from '../options/wording.js';
import { readSmallFile } from '../read/documents.js';

const MAX_BYTES = 2 ** 20;
const VERSION = 1;

const KEYS = {
  version: { kind: anything(`${VERSION}, the only one that this swarmfit reads`, (value) => value === VERSION) },
  ...SWEEP_FILE_OPTIONS,
};

type FileOptions = Values<typeof SWEEP_FILE_OPTIONS>;

function parseDocument(path: string): object {
  const content = readSmallFile(path, MAX_BYTES);
  let document: unknown;
  try {
    document = parse(content.replace(/\r\n?/g, '\n'), { logLevel: 'error' });
  } catch (error) {
    throw new InputError(`${path} is not valid YAML or JSON: ${messageOf(error).split('\n')[0].replace(/:$/, '.')}`);
  }
  if (isRecord(document)) return document;
  throw new InputError(`${path} must hold keys and values, such as "setup: 4" and "seeds: 100".`);
}

/** Keys may be spelled like their flags. */
function withKnownKeys(document: object, path: string): Record<string, unknown> {
  const known = Object.keys(KEYS);
  const fields = new Map<string, unknown>();
  for (const [key, given] of Object.entries(document)) {
    const spelled = /^params?$/.test(key) ? 'parameters' : hyphenated(key).replaceAll('_', '-');
    const field = known.find((candidate) => hyphenated(candidate) === spelled);
    if (!field) {
      throw new InputError(
        `${path}: there is no key "${key}".${didYouMean(key, known)} The keys are ${known.join(', ')}.`,
      );
    }
    if (fields.has(field)) throw new InputError(`${path}: "${key}" is given twice. Keep one.`);
    if (given === null && field !== 'speedLimit')
      throw new InputError(`${path}: "${key}" has no value. Give one, or drop it.`);
    fields.set(field, field === 'inertia' && typeof given === 'string' ? parseInertia(given) : given);
  }
  return Object.fromEntries(fields);
}

/** A sweep from a YAML or JSON file. Its paths are relative to the file. */
export function readSpec(path: string): FileOptions {
  const options: FileOptions = checked(KEYS, withKnownKeys(parseDocument(path), path), (key) => `${path}: "${key}"`);
  const beside = (file?: string): string | undefined =>
    file === undefined || file === '-' ? file : platform.files.beside(path, file);
  const tables = options.table as string | string[] | undefined;
  const table = Array.isArray(tables) ? tables.map((file) => beside(file) as string) : beside(tables);
  return { ...options, table, out: beside(options.out) };
}
