// The files that a command writes: checked before the work, and written whole or not at all.

import { accessSync, closeSync, constants, existsSync, openSync, readSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { platform } from '#platform';
import { InputError } from '../base/errors.js';
import { realPath } from '../platform/node/files.js';
import { expanded, isPattern } from '../read/wildcards.js';
import { current } from './terminal.js';

/** Tells from the start of a file whether this command can have made it. */
export type IsOwn = (start: string) => boolean;

export const jsonWith =
  (...keys: string[]): IsOwn =>
  (start) =>
    /^[[{]/.test(start) && keys.every((key) => start.includes(`"${key}"`));

export const csvWith =
  (...headers: string[]): IsOwn =>
  (start) =>
    headers.every((header) => start.split('\n', 1)[0].trimEnd().split(',').includes(header));

export interface Output {
  readonly isOwn: IsOwn;
  readonly force?: boolean;
  /** The other files that the command reads or writes. Not even `force` replaces one of those. */
  readonly others?: readonly (string | undefined)[];
}

const START_BYTES = 65_536;

export const isStandardOutputTaken = (): boolean => current.onStandardOutput !== undefined;

function startOf(path: string): string {
  const file = openSync(path, 'r');
  const bytes = Buffer.alloc(START_BYTES);
  try {
    return bytes.toString('utf8', 0, readSync(file, bytes));
  } finally {
    closeSync(file);
  }
}

/** Whether writing here would destroy something that the command cannot make again. */
export function holdsOtherWork(path: string, isOwn: IsOwn): boolean {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (!existing?.isFile() || existing.size === 0) return false;
  try {
    return !isOwn(startOf(path));
  } catch {
    return true;
  }
}

function claimStandardOutput(label: string): void {
  if (current.onStandardOutput !== undefined && current.onStandardOutput !== label) {
    throw new InputError(
      `${current.onStandardOutput} and ${label} cannot both go to standard output. Give one a file name.`,
    );
  }
  current.onStandardOutput = label;
}

function checkWritable(path: string, label: string): void {
  const folder = dirname(resolve(path));
  if (platform.files.kindOf(folder) !== 'folder') {
    throw new InputError(`${label} ${path}: there is no folder ${dirname(path)}. Create it first.`);
  }
  if (/[\\/]$/.test(path) || platform.files.kindOf(path) === 'folder') {
    throw new InputError(`${label} ${path} is a folder. Give a file name.`);
  }
  try {
    accessSync(existsSync(path) ? path : folder, constants.W_OK);
  } catch {
    throw new InputError(`${label} ${path} cannot be written. Check its permissions, or choose another place.`);
  }
}

/** Finds out before the work, not after it, that its result could not be written or would replace something. */
export function checkOutput(path: string, label: string, { isOwn, force, others = [] }: Output): void {
  if (path === '-') return void claimStandardOutput(label);
  if (path.trim() === '') throw new InputError(`${label} needs a file name.`);
  if (others.some((other) => other !== undefined && realPath(other) === realPath(path))) {
    throw new InputError(
      `${label} ${path} would replace a file that this command reads or writes. Choose another name.`,
    );
  }
  checkWritable(path, label);
  if (!force && holdsOtherWork(path, isOwn)) {
    throw new InputError(
      `${label} ${path} holds something that this command did not write. Choose another name, or add --force to replace it.`,
    );
  }
}

/** Piece by piece, as fast as the reader takes them, and no further once the reader has gone. */
export async function writeStandardOutput(content: string | Iterable<string>): Promise<void> {
  for (const piece of typeof content === 'string' ? [content] : content) {
    if (await new Promise((written) => current.stdout.write(piece, written))) return;
  }
}

/** `-` is standard output. A long text can be given in pieces. */
export async function writeOutput(path: string, content: string | Iterable<string>): Promise<void> {
  if (path === '-') await writeStandardOutput(content);
  else platform.files.write(path, content);
}

/** `others` are the other files that the command reads or writes. */
export function checkRecords(
  { checkpoint, swarmOut, force }: { checkpoint?: string; swarmOut?: string; force?: boolean },
  others: readonly (string | undefined)[],
): void {
  if (checkpoint === '-' || swarmOut === '-') {
    throw new InputError(`${checkpoint === '-' ? '--checkpoint' : '--swarm-out'} needs a file, and cannot be "-".`);
  }
  // The search itself refuses a file that is no checkpoint, and --force does not change that.
  if (checkpoint !== undefined) checkOutput(checkpoint, '--checkpoint', { isOwn: () => true, others });
  if (swarmOut === undefined) return;
  const isOwn: IsOwn = (start) => /^[^\n]+,_*loss(,_*feasible)?\r?\n/.test(start);
  checkOutput(swarmOut, '--swarm-out', { isOwn, force, others: [...others, checkpoint] });
}

/** A command's tables as the library takes them, and the files that they stand for. */
export function tablesOf(args: readonly string[]): { table: string | string[] | undefined; paths: string[] } {
  const paths = expanded(args);
  return { table: args.length > 1 || args.some(isPattern) ? paths : paths[0], paths };
}
