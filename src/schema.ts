import { readFileSync, statSync } from 'node:fs';
import type { z } from 'zod';
import { messageOf } from '../kernels/program/backend.js';
import { InputError } from './errors.js';

/** The value as the schema types it, or an error that names the key. */
export function validated<Schema extends z.ZodType>(schema: Schema, value: unknown, what: string): z.output<Schema> {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(`${what}: ${path.length > 0 ? `"${path.join('.')}": ` : ''}${message}.`);
}

/** The text of a small file, in whichever Unicode encoding an editor or a shell saved it. */
export function readSmallFile(path: string, maxBytes: number): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) throw new InputError(`There is no file ${path}. Check the path.`);
  if (stats.isDirectory()) throw new InputError(`${path} is a folder, where a file is needed.`);
  if (stats.size > maxBytes) {
    throw new InputError(
      `${path} has ${stats.size} bytes, and the limit for such a file is ${maxBytes}. Check the path.`,
    );
  }
  try {
    const bytes = readFileSync(path);
    const encoding =
      bytes[0] === 0xff || bytes[1] === 0 ? 'utf-16le' : bytes[0] === 0xfe || bytes[0] === 0 ? 'utf-16be' : 'utf-8';
    return new TextDecoder(encoding).decode(bytes);
  } catch (error) {
    throw new InputError(`${path} cannot be read: ${messageOf(error)}`);
  }
}

/** Checks a stored document's kind and version before its content, so that a newer one is refused by name. */
export function checkFormat(document: unknown, format: string, newest: number, source: string): void {
  const found = document as { format?: unknown; version?: unknown } | null;
  if (found?.format !== format)
    throw new InputError(`${source} is not a ${format} file: it lacks "format": "${format}".`);
  if (typeof found.version === 'number' && found.version > newest) {
    throw new InputError(
      `${source} has ${format} version ${found.version}, and this swarmfit reads up to version ${newest}. Upgrade swarmfit.`,
    );
  }
}

export function parseJson(text: string, source: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new InputError(`${source} is not valid JSON: ${messageOf(error).split('\n')[0]}`);
  }
}
