// Expands `*` and `?` in paths, as Windows's shells, a quoted argument and a program do not.
import { platform } from '#platform';
import { InputError } from '../base/errors.js';
import type { FileSource } from '../options/table/files.js';
import { limits, overLimit } from './limits.js';

const hasWildcard = (text: string): boolean => /[*?]/.test(text);

/** In linear time, by going back only to the last `*`. Letter case does not count, as it does not on Windows and macOS. */
function matches(pattern: string, name: string): boolean {
  const [wanted, given] = [pattern, name].map((text) => text.toLowerCase());
  let star = -1;
  let resume = 0;
  let at = 0;
  for (let next = 0; next < given.length; ) {
    if (wanted[at] === '*') [star, resume] = [at++, next];
    else if (wanted[at] === '?' || wanted[at] === given[next]) [at, next] = [at + 1, next + 1];
    else if (star >= 0) [at, next] = [star + 1, ++resume];
    else return false;
  }
  return /^\**$/.test(wanted.slice(at));
}

/** So that run2 comes before run10. */
const byNumbers = (a: string, b: string): number => a.localeCompare(b, 'en', { numeric: true });

function pathsMatching(pattern: string): string[] {
  const { files } = platform;
  const [, root, rest] = /^((?:[^*?]*[\\/])?)(.*)$/s.exec(pattern) as RegExpExecArray;
  let paths = [root];
  for (const [at, part] of rest.split(/[\\/]/).entries()) {
    const folders = paths
      .map((path) => (at === 0 ? path : `${path}/`))
      .filter((path) => files.kindOf(path || '.') === 'folder');
    // Hidden files, and the locks that Office leaves, are no data.
    const isMeant = (name: string): boolean => matches(part, name) && (!/^(\.|~\$)/.test(name) || name[0] === part[0]);
    const namesIn = (folder: string): string[] =>
      hasWildcard(part)
        ? files
            .namesIn(folder || '.')
            .filter(isMeant)
            .sort(byNumbers)
        : [part];
    paths = folders.flatMap((folder) => namesIn(folder).map((name) => folder + name));
  }
  const found = paths.filter((path) => files.kindOf(path) === 'file');
  if (found.length === 0) throw new InputError(`No file matches ${pattern}. Check the path.`);
  return found;
}

export const isPattern = (source: FileSource): source is string =>
  typeof source === 'string' && hasWildcard(source) && platform.files.kindOf(source) === undefined;

/** Each file once, in the order given. */
export function expanded<Source extends FileSource>(sources: readonly Source[]): (Source | string)[] {
  const all = [
    ...new Set(
      sources.flatMap((source): (Source | string)[] => (isPattern(source) ? pathsMatching(source) : [source])),
    ),
  ];
  if (all.length > limits.files) throw overLimit('The list of tables', limits.files, 'files');
  return all;
}
