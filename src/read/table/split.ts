import Papa from 'papaparse';
import { InputError } from '../../base/errors.js';
import { type Grid, mostColumnsIf, PackedGrid } from './grid.js';
import { TextGrid } from './text-grid.js';

/** Columns aligned with runs of spaces, whose cells may hold single spaces. */
export const wideSpaces = '  ';

export function isSpaces(separator: string | undefined): boolean {
  return separator === ' ' || separator === wideSpaces;
}

// `Radius [mm]` and `Frequency / GHz` are one cell each, but a row of nothing but bracketed units is several.
const word = /"([^"]*)"|[^ \t[(][^ \t]*(?: \/ [^ \t]+| \[[^[\]]*\]| \([^()]*\))?|[^ \t]+/g;

/** In a fixed format, a minus sign may take the last space between two numbers. */
const FILLED_GAP = /(?<=\d)(?=-\d*\.\d+(?:[eEdD][-+]?\d+)?(?![\d.]*[a-z.:/])(?:\s|-\d*\.|$))/g;

export function splitAtSpaces(line: string, separator: string): string[] {
  if (separator === ' ')
    return Array.from(line.replace(FILLED_GAP, ' ').matchAll(word), ([bare, quoted]) => quoted ?? bare);
  if (/^\s*"[^"]*"\s*$/.test(line)) return [line.trim().slice(1, -1)];
  return line
    .trim()
    .split(/[ \t]{2,}|\t/)
    .map((cell) => cell.replace(/^"(.*)"$/, '$1'));
}

/** Papa Parse takes a quote for text when a space comes before it. */
function withoutSpaceBeforeQuotes(text: string, separator: string): string {
  if (!text.includes(`${separator} "`)) return text;
  return text.replace(new RegExp(`(^|[\\${separator}]) *((?:"[^"]*")+)`, 'gm'), '$1$2');
}

/** Keysight's analysers quote a part of a name, as in `"A,1"(REAL)`. */
const withWholeQuotes = (text: string): string =>
  text.includes('"(') ? text.replace(/"([^"\n]{1,40})"(\(\w{1,20}\))/g, '"$1$2"') : text;

/** Splits text with `\n` line ends into cells. `problems` holds the quotes that may have swallowed rows. */
export function splitText(
  text: string,
  separator: string,
  source: string,
  mayBeWide?: boolean,
): { grid: Grid; problems: InputError[] } {
  const mostColumns = mostColumnsIf(mayBeWide);
  if (text.length > 2 ** 16 && !isSpaces(separator) && !text.includes('"'))
    return { grid: new TextGrid(source, text, separator, mostColumns), problems: [] };
  const grid = new PackedGrid(source, mostColumns);
  const problems: InputError[] = [];
  if (isSpaces(separator)) {
    for (const [at, line] of text.split('\n').entries()) grid.add(splitAtSpaces(line, separator), at + 1, line);
    return { grid, problems };
  }
  let line = 1;
  Papa.parse<string[]>(withWholeQuotes(withoutSpaceBeforeQuotes(text, separator)), {
    delimiter: separator,
    newline: '\n',
    fastMode: false,
    step: ({ data: cells, errors }) => {
      const inner = cells.filter((cell) => cell.includes('\n')).flatMap((cell) => cell.split('\n').slice(1));
      // Two ditto marks, one under the other, are valid CSV for one cell that holds the row between them.
      const holdsRow = inner.some((part) => part.split(separator).length >= cells.length && /\d/.test(part));
      if (inner.length > 0 && (errors.length > 0 || holdsRow) && problems.length === 0) {
        problems.push(
          new InputError(
            `${source}, line ${line}: a quote opens here and takes in the lines below it. Close it or remove it.`,
          ),
        );
      }
      grid.add(cells, line);
      line += 1 + inner.length;
    },
  });
  return { grid, problems };
}
