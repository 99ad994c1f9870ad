// Several files as one table. Columns are matched by name, and a further one says which file a row is from.
import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { listSome, quote } from '../../base/wording.js';
import { limits, overLimit } from '../limits.js';
import { fieldsInNames } from './name-pattern.js';
import { type AddedColumn, withColumns } from './reshape.js';
import type { LeftOut, Origins, Table } from './rows.js';

/** Each kind of warning is given for so many files. */
const MOST_ALIKE_WARNINGS = 3;

const partsOf = (path: string): string[] => path.split(/[\\/]/);

/** As much of the end of each path as tells them all apart. */
function shortNames(paths: readonly string[]): string[] {
  const longest = paths.reduce((most, path) => Math.max(most, partsOf(path).length), 1);
  for (let parts = 1; parts <= longest; parts++) {
    const names = paths.map((path) => partsOf(path).slice(-parts).join('/'));
    if (new Set(names).size === names.length) return names;
  }
  return paths.map((path, at) => `${path} (${at + 1})`);
}

function commonHeaders([first, ...others]: readonly Table[]): string[] {
  const stranger = others.find(({ headers }) => !headers.some((header) => first.headers.includes(header)));
  if (stranger) {
    const namesOf = ({ headers }: Table): string => listSome(headers.map(quote), 6);
    throw new InputError(
      `${stranger.source} has the columns ${namesOf(stranger)}, and ${first.source} has ${namesOf(first)}. Leave that file out, or give all the same names with ${option('columns')}.`,
    );
  }
  const headers = [...new Set([first, ...others].flatMap((table) => table.headers))];
  if (headers.length > limits.columns) throw overLimit('The files together', limits.columns, 'columns');
  return headers;
}

/** A hundred runs of one instrument would otherwise say the same a hundred times. */
function warningsOf(tables: readonly Table[]): string[] {
  const counts = new Map<string, number>();
  const isEarly = (warning: string, { source }: Table): boolean => {
    const kind = warning.replaceAll(source, '').replace(/\(".*"\)|[\d, ]+/g, '');
    counts.set(kind, (counts.get(kind) ?? 0) + 1);
    return (counts.get(kind) as number) <= MOST_ALIKE_WARNINGS;
  };
  const all = tables.flatMap((table) => table.warnings.map((warning) => ({ warning, table })));
  const later = new Set(all.filter(({ warning, table }) => !isEarly(warning, table)));
  const said = all.filter((own) => !later.has(own)).map(({ warning }) => warning);
  const files = [...new Set([...later].map(({ table }) => table.source))];
  return files.length > 0
    ? [...said, `The like holds for ${listSome(files)}. "swarmfit inspect" shows it for each.`]
    : said;
}

function originsOf(tables: readonly Table[], names: readonly string[], rowCount: number): Origins {
  const origins = { names: [] as string[], codes: new Uint32Array(rowCount) };
  let next = 0;
  for (const [at, table] of tables.entries()) {
    const first = origins.names.length;
    for (const name of table.origins?.names.map((own) => `${names[at]}, ${own}`) ?? [names[at]])
      origins.names.push(name);
    for (let row = 0; row < table.rowCount; row++) origins.codes[next++] = first + (table.origins?.codes[row] ?? 0);
  }
  return origins;
}

/** `paths` are those of the tables' files. */
export function joined(tables: readonly Table[], paths: readonly string[], namePattern?: string): Table {
  const [first] = tables;
  const headers = commonHeaders(tables);
  const rowCount = tables.reduce((sum, table) => sum + table.rowCount, 0);
  const owners = new Uint32Array(rowCount);
  const lines = new Uint32Array(rowCount);
  let next = 0;
  const starts = tables.map((table, at) => {
    owners.fill(at, next, next + table.rowCount);
    lines.set(table.lines, next);
    next += table.rowCount;
    return next - table.rowCount;
  });
  const places = tables.map((table) => headers.map((header) => table.headers.indexOf(header)));
  const shared = <Key extends keyof Table>(key: Key): Table[Key] | undefined =>
    tables.every((table) => table[key] === first[key]) ? first[key] : undefined;
  const names = shortNames(paths);
  const isOne = tables.length === 1;
  const whole: Table = {
    ...first,
    source: isOne ? first.source : `${tables.length} files`,
    headers,
    otherHeaders: tables.every((table) => String(table.headers) === String(headers)) ? first.otherHeaders : [],
    rowCount,
    lines,
    origins: isOne ? first.origins : originsOf(tables, names, rowCount),
    warnings: warningsOf(tables),
    leftOut: tables.flatMap(({ leftOut = [] }, at) =>
      leftOut.map((own): LeftOut => (isOne ? own : { ...own, reason: `${own.reason}, in ${names[at]}` })),
    ),
    decimal: shared('decimal'),
    cell(row, column) {
      const owner = owners[row];
      return places[owner][column] < 0 ? '' : tables[owner].cell(row - starts[owner], places[owner][column]);
    },
    plain(row, column) {
      const owner = owners[row];
      return places[owner][column] < 0
        ? NaN
        : (tables[owner].plain?.(row - starts[owner], places[owner][column]) ?? NaN);
    },
  };
  const fields = namePattern === undefined ? [] : fieldsInNames(namePattern, paths);
  const clash = fields.find(({ name }) => headers.includes(name));
  if (clash)
    throw new InputError(
      `${option('namePattern')}: the files have a column ${quote(clash.name)} already. Choose another name.`,
    );
  const added = [{ name: 'file', values: names }, ...fields].map(
    ({ name, values }): AddedColumn => ({ name, cell: (row) => values[owners[row]] }),
  );
  return withColumns(whole, added);
}
