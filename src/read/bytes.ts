import { platform } from '#platform';
import { InputError } from '../base/errors.js';
import type { FileSource } from '../options/table/files.js';
import { limits, overLimit } from './limits.js';

const reasons: Record<string, string> = {
  ENOENT: 'there is no such file. Check the path',
  ENOTDIR: 'there is no such file. Check the path',
  EISDIR: 'it is a folder. Name a file in it',
  EACCES: 'permission is denied. Check who may read it',
  EBUSY: 'another program has locked it. Close it there',
};

export function sourceName(path: FileSource): string {
  if (typeof path !== 'string') return (path as Partial<File>).name || 'the file';
  return path === '-' ? 'standard input' : path;
}

async function readBlob(blob: Blob): Promise<Uint8Array | undefined> {
  return blob.size > limits.fileBytes ? undefined : new Uint8Array(await blob.arrayBuffer());
}

export async function readBytes(path: FileSource): Promise<Uint8Array> {
  if (typeof path !== 'string' && typeof path?.arrayBuffer !== 'function') {
    throw new InputError('A file is given by its path, or as a File or Blob.');
  }
  const tooLarge = overLimit(sourceName(path), limits.fileBytes, 'bytes');
  try {
    const bytes = await (typeof path === 'string' ? platform.files.read(path, limits.fileBytes) : readBlob(path));
    if (!bytes) throw tooLarge;
    return bytes;
  } catch (error) {
    if (error === tooLarge) throw error;
    const { code = '', message } = error as { code?: string; message: string };
    throw new InputError(`Cannot read ${sourceName(path)}: ${reasons[code] ?? message}.`, { cause: error });
  }
}

/** `signature` is in hexadecimal. */
export function startsWith(bytes: Uint8Array, signature: string): boolean {
  return (signature.match(/../g) ?? []).every((byte, at) => bytes[at] === Number.parseInt(byte, 16));
}

/** An xlsx or ods file is a zip archive, and an xls file a compound document. */
export function isWorkbook(bytes: Uint8Array): boolean {
  return startsWith(bytes, '504b0304') || startsWith(bytes, 'd0cf11e0');
}
