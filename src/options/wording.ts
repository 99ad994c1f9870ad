// Options as the command line names them.
import type { Example, Wording } from '../base/mentions.js';
import type { Option, Options } from './option.js';
import { PATCH_OPTIONS } from './table/patch.js';
import { PARAMETER_OPTIONS } from './table/problem.js';

/** The groups in which some flag is not its key. */
const RENAMING: Options = { ...PARAMETER_OPTIONS, ...PATCH_OPTIONS };

export const hyphenated = (key: string): string => key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

export const flagOf = (key: string, described: Option | undefined = RENAMING[key]): string =>
  `--${described?.flag ?? hyphenated(key)}`;

/** The key that someone who knows the flag may mean: `parameters` for `param`. */
export const keyForFlag = (name: string): string =>
  Object.keys(RENAMING).find((key) => RENAMING[key].flag === name) ?? name;

/** In quotes where a shell would split the text or act on it. */
const forShell = (text: string): string =>
  /^[\p{L}\p{N}_@%+=:,./±-]+$/u.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

function argumentsOf(example: Example): string[] {
  if (typeof example !== 'object') return [String(example)];
  // A parameter with no bounds is declared by its name alone.
  return Object.entries(example).map(([name, value]) => (value === '..' ? name : `${name}=${value}`));
}

export const asFlag: Wording = (key, example) => {
  const flag = flagOf(key);
  if (example === undefined) return flag;
  return argumentsOf(example)
    .map((argument) => `${flag} ${forShell(argument)}`)
    .join(' ');
};

/** The arguments of the command that does what these options do. */
export function commandArguments(options: Readonly<Record<string, Example | undefined>>): string[] {
  return Object.entries(options).flatMap(([key, value]) =>
    value === undefined ? [] : argumentsOf(value).flatMap((argument) => [flagOf(key), argument]),
  );
}
