// Options as the command line names them in errors and warnings.
import type { Example, Wording } from '../base/mentions.js';

const RENAMED: Readonly<Record<string, string>> = {
  parameters: 'param',
  bandHz: 'band',
  frequencyHz: 'frequency',
  radiusM: 'radius',
  heightM: 'height',
};

const flagOf = (key: string): string =>
  `--${RENAMED[key] ?? key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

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
