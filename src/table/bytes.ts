import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { InputError } from '../errors.js';
import { limits, overLimit } from './limits.js';

const reasons: Record<string, string> = {
  ENOENT: 'there is no such file. Check the path',
  ENOTDIR: 'there is no such file. Check the path',
  EISDIR: 'it is a folder. Name a file in it',
  EACCES: 'permission is denied. Check who may read it',
  EBUSY: 'another program has locked it. Close it there',
};

export function sourceName(path: string): string {
  return path === '-' ? 'standard input' : path;
}

/** A file's bytes, or standard input's for `-`. */
export async function readBytes(path: string): Promise<Buffer> {
  const tooLarge = overLimit(sourceName(path), limits.fileBytes, 'bytes');
  try {
    if (path !== '-' && (await stat(path)).size > limits.fileBytes) throw tooLarge;
    const chunks: Buffer[] = [];
    let size = 0;
    // A pipe has no size to check beforehand.
    for await (const chunk of path === '-' ? process.stdin : createReadStream(path)) {
      size += chunk.length;
      if (size > limits.fileBytes) throw tooLarge;
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    if (error === tooLarge) throw error;
    const { code = '', message } = error as NodeJS.ErrnoException;
    throw new InputError(`Cannot read ${sourceName(path)}: ${reasons[code] ?? message}.`, { cause: error });
  }
}

/** An xlsx file is a zip archive. */
export function isWorkbook(bytes: Buffer): boolean {
  return bytes.toString('hex', 0, 4) === '504b0304';
}
