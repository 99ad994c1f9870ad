// The files that a shell command names. This is no shell: it knows quotes, `cd`, redirections and Python's `-m`.
import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** A larger file is known by its size and its time. */
const MOST_HASHED_BYTES = 64 * 2 ** 20;
const WORD = /(?:"[^"]*"|'[^']*'|[^\s"';&|<>()])+|>+/g;

const unquoted = (word: string): string => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2');

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function fingerprintOf(path: string): string {
  const { size, mtimeMs } = statSync(path);
  const hash = createHash('sha256');
  try {
    return hash.update(size > MOST_HASHED_BYTES ? `${size} ${mtimeMs}` : readFileSync(path)).digest('hex');
  } catch {
    // A program may be run, and not read.
    return hash.update(`${size} ${mtimeMs}`).digest('hex');
  }
}

export function filesNamedIn(command: string): Record<string, string> {
  const words = (command.match(WORD) ?? []).map(unquoted);
  const names: string[] = [];
  let folder = '';
  for (const [at, word] of words.entries()) {
    const before = words[at - 1] ?? '';
    if (before === 'cd') folder = folder === '' ? word : join(folder, word);
    if (before.startsWith('>')) continue;
    const name = before === '-m' ? `${word.replaceAll('.', '/')}.py` : word.replace(/^[\w-]+=/, '');
    names.push(folder === '' || resolve(name) === name ? name : join(folder, name));
  }
  return Object.fromEntries(names.filter(isFile).map((name) => [name, fingerprintOf(name)]));
}

/** The command with its program and its script as they are seen from another folder, where they are relative paths. */
export function fromAnywhere(command: string, isWindows: boolean): string {
  const quoted = (path: string): string => (isWindows ? `"${path}"` : `'${path.replaceAll("'", "'\\''")}'`);
  const absolute = (word: string): string => {
    const path = unquoted(word);
    return path !== resolve(path) && isFile(path) ? quoted(resolve(path)) : word;
  };
  return command.replace(
    /^(\s*)("[^"]*"|'[^']*'|\S+)((?:\s+-\S+)*\s*)("[^"]*"|'[^']*'|\S*)/,
    (_, space, program, between, script) => space + absolute(program) + between + absolute(script),
  );
}
