import { statSync } from 'node:fs';
import { InputError } from '../base/errors.js';
import { worded, wordedThroughout } from '../base/mentions.js';
import { asFlag } from '../options/wording.js';
import { shellCommand } from '../views/kit/phrases.js';
import { dim, printable, yellow } from '../views/kit/text.js';
import { checkOutput, type IsOwn, isStandardOutputTaken, type Output, writeOutput } from './files.js';
import { current } from './terminal.js';

export interface OutputFlags {
  json?: boolean;
  quiet?: boolean;
  force?: boolean;
}

/** Each warning is printed once, however often it is handed in. */
export function printWarnings(warnings: readonly string[]): void {
  for (const warning of warnings.map((text) => worded(text, asFlag))) {
    if (!current.saidWarnings.has(warning))
      current.stderr.write(`${yellow('warning:', 'stderr')} ${printable(warning)}\n`);
    current.saidWarnings.add(warning);
  }
}

export function printNote(flags: OutputFlags, note: string): void {
  if (!flags.quiet) current.stderr.write(`${dim(printable(worded(note, asFlag)), 'stderr')}\n`);
}

export function printResult(flags: OutputFlags, result: unknown, text: () => string): void {
  wordedThroughout(result, asFlag);
  if (isStandardOutputTaken()) return;
  current.stdout.write(`${flags.json ? JSON.stringify(result, null, 2) : worded(text(), asFlag)}\n`);
}

export interface ResultFlags extends OutputFlags {
  out?: string;
}

/** With --json, standard output holds JSON and nothing else, so `--out -` is only allowed where that is what it writes. */
export function checkResultFile(flags: ResultFlags, others: Output['others'], isOwn: IsOwn, isJson = false): void {
  if (flags.out === '-' && flags.json && !isJson) {
    throw new InputError('--json and --out - both want standard output. Drop one, or give --out a file name.');
  }
  if (flags.out !== undefined) checkOutput(flags.out, '--out', { others, isOwn, force: flags.force });
}

/** Unfinished work does not take the place of an earlier result. */
export function mayReplace(path: string | undefined, isPartial: boolean): boolean {
  if (path === undefined || !isPartial || !statSync(path, { throwIfNoEntry: false })?.isFile()) return true;
  printWarnings([`${path} was left as it was, since this run was interrupted.`]);
  return false;
}

/** Writes the file of `--out`, if one was asked for, and says so. */
export async function saveOutput(
  flags: ResultFlags,
  content: () => string | Iterable<string>,
  what = '',
): Promise<void> {
  if (flags.out === undefined) return;
  await writeOutput(flags.out, content());
  if (flags.out !== '-') printNote(flags, `Wrote ${what && `${what} to `}${flags.out}.`);
}

export const saveResult = (flags: ResultFlags, result: object): Promise<void> =>
  saveOutput(flags, () => `${JSON.stringify(result, null, 2)}\n`);

export const withoutPasswords = (text: string): string =>
  text.replace(/(rediss?:\/\/).*@/gi, '$1').replace(/([?&]password=)[^&\s]*/gi, '$1');

/** This command as a shell would take it again. With a seed, that seed is pinned. */
export function commandLine(seed?: number): string {
  const args = current.args.map(withoutPasswords);
  if (seed !== undefined && !args.some((arg) => /^--seed(=|$)/.test(arg))) args.push('--seed', String(seed));
  return shellCommand(args);
}

/** A long list as `--json` prints it, without ever holding all its text. */
export function* jsonPieces(items: Iterable<unknown>): Generator<string> {
  let piece = '[';
  let separator = '\n  ';
  for (const item of items) {
    piece += separator + JSON.stringify(item, null, 2).replaceAll('\n', '\n  ');
    separator = ',\n  ';
    if (piece.length < 2 ** 16) continue;
    yield piece;
    piece = '';
  }
  yield `${piece}\n]\n`;
}
