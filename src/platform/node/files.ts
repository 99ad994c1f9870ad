import {
  closeSync,
  createReadStream,
  existsSync,
  fsyncSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { messageOf } from '../../../kernels/graph/errors.js';
import type { AppendFile, Files } from '../platform.js';

import { kindOf, makeFolder } from './folders.js';

const READ_BYTES = 2 ** 20;
const NEWLINE = 10;

/** On Windows, a virus scanner or an indexer holds a new file for a moment. It is waited for so often, and so long each time. */
const RENAME = { tries: 20, pauseMs: 50 } as const;

/** In the letter case that the disk has, since on Windows and macOS `Data.csv` is `data.csv`. */
export function realPath(path: string): string {
  if (!existsSync(path)) return resolve(path);
  try {
    return realpathSync.native(path);
  } catch {
    // Some drives of Windows, such as RAM disks, cannot say.
    return realpathSync(path);
  }
}

function replace(draft: string, target: string): void {
  for (let tried = 1; ; tried++) {
    try {
      renameSync(draft, target);
      return;
    } catch (error) {
      const isHeld =
        process.platform === 'win32' && /^E(PERM|BUSY|ACCES)$/.test((error as { code?: string }).code ?? '');
      if (!isHeld) throw error;
      if (tried === RENAME.tries) throw new Error('another program, such as Excel, has it open. Close it there');
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RENAME.pauseMs);
    }
  }
}

function writeParts(path: string, parts: Iterable<string>, mode?: number): void {
  const file = openSync(path, 'w', mode);
  try {
    for (const part of parts) writeFileSync(file, part);
    fsyncSync(file);
  } finally {
    closeSync(file);
  }
}

function write(path: string, content: string | Iterable<string>): void {
  const parts = typeof content === 'string' ? [content] : content;
  const existing = statSync(path, { throwIfNoEntry: false });
  // A device or a pipe, such as /dev/stdout, is written to and not replaced.
  if (existing && !existing.isFile()) return void writeFileSync(path, [...parts].join(''));
  const target = realPath(path);
  const draft = join(dirname(target), `.${basename(target)}.${process.pid}.tmp`);
  try {
    writeParts(draft, parts, existing?.mode);
    replace(draft, target);
  } catch (error) {
    rmSync(draft, { force: true });
    throw new Error(`${path} could not be written: ${messageOf(error)}`);
  }
}

async function read(path: string, maxBytes: number): Promise<Uint8Array | undefined> {
  const status = path === '-' ? undefined : statSync(path);
  if (status?.isFile() && status.size > 0) return status.size > maxBytes ? undefined : readFile(path);
  const chunks: Buffer[] = [];
  let size = 0;
  // A pipe has no size to check beforehand.
  for await (const chunk of path === '-' ? process.stdin : createReadStream(path)) {
    size += chunk.length;
    if (size > maxBytes) return undefined;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function eachLine(path: string, visit: (line: string) => void): number {
  const buffer = Buffer.alloc(READ_BYTES);
  const file = openSync(path, 'r');
  try {
    let whole = 0;
    let position = 0;
    for (let read = readSync(file, buffer, { position }); read > 0; read = readSync(file, buffer, { position })) {
      const end = buffer.lastIndexOf(NEWLINE, read - 1);
      if (end < 0) {
        position += read;
        continue;
      }
      if (position > whole) visit('a line longer than any record');
      for (const line of buffer.toString('utf8', 0, end).split('\n')) visit(line);
      position += end + 1;
      whole = position;
    }
    return whole;
  } finally {
    closeSync(file);
  }
}

function openToAppend(path: string): AppendFile {
  const file = openSync(path, 'a');
  return {
    append(text) {
      writeFileSync(file, text);
      return Buffer.byteLength(text);
    },
    // On Windows, a handle that was opened to append has no right to truncate.
    truncate: (bytes) => truncateSync(path, bytes),
    sync: () => fsyncSync(file),
    close: () => closeSync(file),
  };
}

export const files: Files = {
  kindOf,
  namesIn: (folder) => readdirSync(folder),
  read,
  readSync: (path, maxBytes) => (statSync(path).size > maxBytes ? undefined : readFileSync(path)),
  eachLine,
  write,
  openToAppend,
  remove: (path) => rmSync(path, { force: true }),
  makeFolder,
  lockFolder: async (path) => (await import('./lock.js')).lockFolder(path),
  join,
  beside: (file, name) => (isAbsolute(name) ? name : join(dirname(file), name)),
};
