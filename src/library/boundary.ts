// What every public function does around its work: it checks the names of its options, and words errors for a program.

import { UnavailableError } from '../../kernels/graph/errors.js';
import { InputError } from '../base/errors.js';
import { wordedThroughout } from '../base/mentions.js';
import { didYouMean } from '../base/suggest.js';
import { quote } from '../base/wording.js';

export interface Signature {
  readonly name: string;
  readonly options: Readonly<Record<string, true>>;
  /** For a function that once ignored unknown options. It warns of them, so that a program that passes one still runs. */
  readonly lenient?: true;
}

/** The options that are not their flag in camel case. */
const RENAMED: Readonly<Record<string, string>> = {
  param: 'parameters',
  band: 'bandHz',
  frequency: 'frequencyHz',
  radius: 'radiusM',
  height: 'heightM',
};

const camelCase = (flag: string): string => flag.replace(/-(\w)/g, (_, letter: string) => letter.toUpperCase());
const literal = (value: string): string => (/^'|^-?\d+(\.\d+)?$/.test(value) ? value : `'${value}'`);

/** A flag, and its value where the message gives an example. */
const FLAG = /(as in |[Aa]dd |[Uu]se |^|[\s(])--([a-z][a-z\d]*(?:-[a-z\d]+)*)(?: ('[^']*'|[^\s,]*[^\s,.]))?/g;

/** `--time-limit` becomes `timeLimit`, and "as in --param k=0..1" becomes "as in parameters: { k: '0..1' }". */
export function withOptionNames(message: string): string {
  const reword = (_: string, before: string, flag: string, next?: string): string => {
    const option = RENAMED[flag] ?? camelCase(flag);
    const [, name, range] = (flag === 'param' && /^(\w+)=(.+)/.exec(next ?? '')) || [];
    if (name) return `${before}${option}: { ${name}: ${literal(range)} }`;
    if (flag === 'param' && before === ' ' && /^\w+$/.test(next ?? '') && message.includes(`with --param ${next}.`))
      return ` parameters: { ${next}: '..' }`;
    const isExample =
      next !== undefined &&
      !next.startsWith('--') &&
      (before === 'as in ' || (/\w/.test(before) && /^'|\d/.test(next)));
    if (isExample) return `${before}${option}: ${literal(next)}`;
    return `${before}\`${option}\`${next === undefined ? '' : withOptionNames(` ${next}`)}`;
  };
  return message.replace(FLAG, reword);
}

function unknownOptions({ name, options: known }: Signature, options: unknown): string[] {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new InputError(
      `${name} takes its options as an object, and was given ${Array.isArray(options) ? 'an array' : quote(String(options))}.`,
    );
  }
  const advice = (key: string): string =>
    didYouMean(RENAMED[key] ?? key, Object.keys(known)) || ` Its options are ${Object.keys(known).join(', ')}.`;
  return Object.entries(options)
    .filter(([key, value]) => value !== undefined && !Object.hasOwn(known, key))
    .map(([key]) => `${name} has no option ${quote(key)}.${advice(key)}`);
}

const warned = new Set<string>();

function warnOnce(warning: string): void {
  if (!warned.has(warning)) console.warn(`swarmfit: ${warning}`);
  warned.add(warning);
}

export async function called<Result>(
  signature: Signature,
  options: unknown,
  work: () => Promise<Result>,
): Promise<Result> {
  const unknown = unknownOptions(signature, options);
  if (unknown.length > 0 && !signature.lenient) throw new InputError(unknown.join(' '));
  unknown.forEach(warnOnce);
  try {
    const result = wordedThroughout(await work());
    const { warnings } = result as { warnings?: unknown };
    return unknown.length > 0 && Array.isArray(warnings)
      ? (Object.assign(result as object, { warnings: [...unknown, ...warnings] }) as Result)
      : result;
  } catch (error) {
    if (error instanceof InputError || error instanceof UnavailableError) {
      const message = [withOptionNames(error.message), ...unknown].join(' ');
      error.stack = error.stack?.replace(error.message, () => message);
      error.message = message;
    }
    throw error;
  }
}
