import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { messageOf } from '../kernels/program/backend.js';
import { InputError } from './errors.js';

const realPath = (path: string): string => (existsSync(path) ? realpathSync(path) : resolve(path));

/** Finds out before the work, not after it, that its result could not be written or would replace an input. */
export function checkOutput(path: string, label: string, others: readonly (string | undefined)[] = []): void {
  if (path.trim() === '') throw new InputError(`${label} needs a file name.`);
  if (others.some((other) => other !== undefined && realPath(other) === realPath(path))) {
    throw new InputError(
      `${label} ${path} would replace a file that this command reads or writes. Choose another name.`,
    );
  }
  const folder = dirname(resolve(path));
  if (!existsSync(folder) || !statSync(folder).isDirectory()) {
    throw new InputError(`${label} ${path}: there is no folder ${dirname(path)}. Create it first.`);
  }
  if (/[\\/]$/.test(path) || statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
    throw new InputError(`${label} ${path} is a folder. Give a file name.`);
  }
  try {
    accessSync(existsSync(path) ? path : folder, constants.W_OK);
  } catch {
    throw new InputError(`${label} ${path} cannot be written. Check its permissions, or choose another place.`);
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

/** A reader sees the old file or the new one, and never a part. A long text can be given in pieces. */
export function writeAtomically(path: string, content: string | Iterable<string>): void {
  const parts = typeof content === 'string' ? [content] : content;
  const existing = statSync(path, { throwIfNoEntry: false });
  // A device or a pipe, such as /dev/stdout, is written to and not replaced.
  if (existing && !existing.isFile()) return void writeFileSync(path, [...parts].join(''));
  const target = realPath(path);
  const draft = join(dirname(target), `.${basename(target)}.${process.pid}.tmp`);
  try {
    writeParts(draft, parts, existing?.mode);
    renameSync(draft, target);
  } catch (error) {
    rmSync(draft, { force: true });
    throw new Error(`${path} could not be written: ${messageOf(error)}`);
  }
}

/** Indented JSON, with each list of numbers on one line. */
export function writeDocument(path: string, document: object): void {
  const onOneLine = (list: string): string => list.replace(/\n\s*/g, ' ').replace('[ ', '[').replace(' ]', ']');
  writeAtomically(path, `${JSON.stringify(document, null, 2).replace(/\[\n[-+\d.e,\s]+\]/g, onOneLine)}\n`);
}
