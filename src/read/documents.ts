// JSON and YAML documents: stored formats and small files of settings.

import type { z } from 'zod';
import { platform } from '#platform';
import { messageOf } from '../../kernels/graph/errors.js';
import { InputError } from '../base/errors.js';

/** The value as the schema types it, or an error that names the key. */
export function validated<Schema extends z.ZodType>(schema: Schema, value: unknown, what: string): z.output<Schema> {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(`${what}: ${path.length > 0 ? `"${path.join('.')}": ` : ''}${message}.`);
}

/** The text of a small file, in whichever Unicode encoding an editor or a shell saved it. */
export function readSmallFile(path: string, maxBytes: number): string {
  const kind = platform.files.kindOf(path);
  if (!kind) throw new InputError(`There is no file ${path}. Check the path.`);
  if (kind === 'folder') throw new InputError(`${path} is a folder, where a file is needed.`);
  let bytes: Uint8Array | undefined;
  try {
    bytes = platform.files.readSync(path, maxBytes);
  } catch (error) {
    throw new InputError(`${path} cannot be read: ${messageOf(error)}`);
  }
  if (!bytes) throw new InputError(`${path} is past the limit for such a file, ${maxBytes} bytes. Check the path.`);
  const encoding =
    bytes[0] === 0xff || bytes[1] === 0 ? 'utf-16le' : bytes[0] === 0xfe || bytes[0] === 0 ? 'utf-16be' : 'utf-8';
  return new TextDecoder(encoding).decode(bytes);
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

/** Indented JSON, with each list of numbers on one line. */
export function documentText(document: object): string {
  const onOneLine = (list: string): string => list.replace(/\n\s*/g, ' ').replace('[ ', '[').replace(' ]', ']');
  return `${JSON.stringify(document, null, 2).replace(/\[\n[-+\d.e,\s]+\]/g, onOneLine)}\n`;
}

export const writeDocument = (path: string, document: object): void =>
  platform.files.write(path, documentText(document));
