// `--name-pattern '{sample}_{T}K.csv'`: parts of the files' names as columns.
import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { quote } from '../../base/wording.js';
import { isNumeral } from './numeral.js';

/** Matching tries every way to cut a name, so there can be only so many open parts. */
const MOST_FIELDS = 12;
const MOST_WAYS = 64;

/** Fixed text, a `{field}`, or `*` for text that is of no interest. */
const piecesOf = (pattern: string): string[] =>
  pattern
    .replaceAll('\\', '/')
    .split(/(\{[^{}]*\}|\*)/)
    .filter(Boolean);
const isField = (piece: string): boolean => /^\{.*\}$/.test(piece);

/** The fields' values, in each way that the pieces can spell the name. An extension may be left out. */
function waysToSpell(pieces: readonly string[], name: string): string[][] {
  const known = new Map<number, string[][]>();
  const from = (piece: number, at: number): string[][] => {
    if (piece === pieces.length) return at === name.length ? [[]] : [];
    const own = pieces[piece];
    if (own !== '*' && !isField(own))
      return name.toLowerCase().startsWith(own.toLowerCase(), at) ? from(piece + 1, at + own.length) : [];
    const key = piece * (name.length + 1) + at;
    const ways = known.get(key) ?? [];
    if (known.has(key)) return ways;
    for (
      let end = own === '*' ? at : at + 1;
      end <= name.length && name[end - 1] !== '/' && ways.length < MOST_WAYS;
      end++
    ) {
      for (const rest of from(piece + 1, end)) ways.push(own === '*' ? rest : [name.slice(at, end), ...rest]);
    }
    known.set(key, ways);
    return ways;
  };
  return from(0, 0);
}

function valuesIn(pattern: string, path: string): string[] {
  const pieces = piecesOf(pattern);
  const folders = pattern.split(/[\\/]/).length;
  const name = path.split(/[\\/]/).slice(-folders).join('/');
  const stem = name.replace(/\.[a-z]\w{0,4}$/i, '');
  const hasExtension = /\.[a-z*]\w{0,4}$/i.test(pattern);
  const ways = [hasExtension ? name : stem, name]
    .map((text) => waysToSpell(pieces, text))
    .find(({ length }) => length > 0);
  if (!ways)
    throw new InputError(
      `${option('namePattern', pattern)} does not fit ${quote(name)}. Change the pattern, or leave that file out.`,
    );
  // Of several ways, the one that finds the most numbers is meant, and the longest numbers.
  const digitsIn = (values: readonly string[]): number =>
    values.filter(isNumeral).reduce((sum, value) => sum + name.length + value.length, 0);
  const [best, second] = [...new Map(ways.map((way) => [String(way), way])).values()].sort(
    (a, b) => digitsIn(b) - digitsIn(a),
  );
  if (second && digitsIn(second) === digitsIn(best)) {
    throw new InputError(
      `${option('namePattern', pattern)} fits ${quote(name)} as ${best.map(quote).join(', ')} and as ${second.map(quote).join(', ')}. Write more of the name into it.`,
    );
  }
  return best;
}

/** Each field with its value for each path. */
export function fieldsInNames(pattern: string, paths: readonly string[]): { name: string; values: string[] }[] {
  const names = piecesOf(pattern)
    .filter(isField)
    .map((field) => field.slice(1, -1).trim());
  const areSound =
    names.length > 0 && names.length <= MOST_FIELDS && new Set([...names, '', 'file']).size === names.length + 2;
  if (!areSound) {
    throw new InputError(
      `${option('namePattern')} needs 1 to ${MOST_FIELDS} different names in braces, other than file, as in '{sample}_{T}K.csv'.`,
    );
  }
  const byFile = paths.map((path) => valuesIn(pattern, path));
  return names.map((name, at) => ({ name, values: byFile.map((values) => values[at]) }));
}
