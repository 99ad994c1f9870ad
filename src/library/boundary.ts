// What every public function does around its work: it checks its options, and words its messages for a program.

import { shownValue } from '../base/checks.js';
import { InputError, unworded } from '../base/errors.js';
import { worded, wordedThroughout } from '../base/mentions.js';
import { didYouMean } from '../base/suggest.js';
import { quote } from '../base/wording.js';
import { isRecord } from '../options/kinds.js';
import { checked, type Options } from '../options/option.js';
import { keyForFlag } from '../options/wording.js';
import { asRun } from './overlap.js';

export interface Signature {
  readonly name: string;
  readonly options: Options;
  /** For a function that once ignored unknown options. It warns of them, so that a program that passes one still runs. */
  readonly lenient?: true;
}

function unknownOptions({ name, options: known }: Signature, options: unknown): string[] {
  if (!isRecord(options))
    throw new InputError(`${name} takes its options as an object, and was given ${shownValue(options)}.`);
  const names = Object.keys(known);
  const advice = (key: string): string => didYouMean(keyForFlag(key), names) || ` Its options are ${names.join(', ')}.`;
  return Object.keys(options)
    .filter((key) => options[key] !== undefined && !Object.hasOwn(known, key))
    .map((key) => `${name} has no option ${quote(key)}.${advice(key)}`);
}

const warned = new Set<string>();

function warnOnce(warning: string): void {
  if (!warned.has(warning)) console.warn(`swarmfit: ${warning}`);
  warned.add(warning);
}

/** A misspelt option may be the cause of an error, so the error names it too. */
function reword(error: Error, unknown: readonly string[]): void {
  const remarks = error instanceof InputError ? unknown : [];
  const message = [worded(unworded(error)), ...remarks].join(' ');
  if (message === error.message) return;
  error.stack = error.stack?.replace(error.message, () => message);
  error.message = message;
}

export async function called<Given extends object, Result>(
  signature: Signature,
  options: Given,
  work: (options: Given) => Promise<Result>,
): Promise<Result> {
  const unknown = unknownOptions(signature, options);
  if (unknown.length > 0 && !signature.lenient) throw new InputError(unknown.join(' '));
  unknown.forEach(warnOnce);
  try {
    const result = wordedThroughout(await asRun(() => work(checked(signature.options, options))));
    const { warnings } = result as { warnings?: unknown };
    if (unknown.length > 0 && Array.isArray(warnings)) warnings.unshift(...unknown);
    return result;
  } catch (error) {
    if (error instanceof Error) reword(error, unknown);
    throw error;
  }
}
