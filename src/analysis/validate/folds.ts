import { checkWhole } from '../../base/checks.js';
import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import type { Loaded } from '../../fit/options.js';
import { lineLabel, whereIs } from '../../fit/problem.js';
import { Random } from '../../numerics/sampling/random.js';
import type { Values } from '../../options/option.js';
import type { VALIDATION_OPTIONS } from '../../options/table/studies.js';
import { placeOf } from '../../read/table/rows.js';

type FoldOptions = Values<typeof VALIDATION_OPTIONS>;

export interface Folding {
  readonly scheme: 'leave-one-out' | 'k-fold' | 'by-group';
  readonly by: string | null;
  readonly folds: readonly { readonly name: string; readonly rows: readonly number[] }[];
}

const MAX_FOLDS = 10_000;
const SHORT_TABLE = 100;
const DEFAULT_FOLDS = 10;

async function byGroup(loaded: Loaded, by: string): Promise<Folding> {
  const { requireColumn, textColumn } = await import('../../read/table/table.js');
  const table = await loaded.table();
  const groups = new Map<string, { name: string; rows: number[] }>();
  for (const [row, cell] of textColumn(table, requireColumn(table, by)).entries()) {
    const name = cell.trim().replace(/\s+/g, ' ');
    if (name === '') {
      throw new InputError(`${placeOf(table, row)}: "${by}" is empty, so the row has no group. Fill it in.`);
    }
    // A label is text, so 1.1 and 1.10 differ. But a group spelled in two cases would be tested on rows of its own.
    const key = name.toLowerCase();
    const group = groups.get(key) ?? { name, rows: [] };
    groups.set(key, group);
    group.rows.push(row);
  }
  if (groups.size < 2)
    throw new InputError(`${option('by', by)}: every row has the same value, so none would be left to fit.`);
  checkWhole(groups.size, `The number of groups in ${option('by', by)}`, 2, MAX_FOLDS);
  return { scheme: 'by-group', by, folds: [...groups.values()] };
}

export async function foldsOf(loaded: Loaded, { by, folds, leaveOneOut }: FoldOptions, seed: number): Promise<Folding> {
  const { lines, source } = loaded.problem;
  const rows = lines.length;
  if ([by, folds, leaveOneOut || undefined].filter((given) => given !== undefined).length > 1) {
    throw new InputError(
      `${option('by')}, ${option('folds')} and ${option('leaveOneOut')} each choose the folds. Keep one.`,
    );
  }
  if (rows < 2) throw new InputError(`${source} has one row, so none can be left out.`);
  if (by !== undefined) return byGroup(loaded, by);
  const all = Array.from({ length: rows }, (_, row) => row);
  if (leaveOneOut || (folds === undefined && rows <= SHORT_TABLE)) {
    if (rows > MAX_FOLDS)
      throw new InputError(
        `${option('leaveOneOut')} takes up to ${MAX_FOLDS} rows, and there are ${rows}. Use ${option('folds', 10)}.`,
      );
    return {
      scheme: 'leave-one-out',
      by: null,
      folds: all.map((row) => ({
        name: `line ${lineLabel(whereIs(loaded.problem, row * loaded.problem.parts.length))}`,
        rows: [row],
      })),
    };
  }
  const count = checkWhole(folds ?? DEFAULT_FOLDS, option('folds'), 2, Math.min(rows, MAX_FOLDS));
  const dealt = Array.from({ length: count }, (_, fold) => ({ name: `fold ${fold + 1}`, rows: [] as number[] }));
  for (const [place, row] of Random.fromSeed(seed, 2).shuffled(all).entries()) dealt[place % count].rows.push(row);
  for (const fold of dealt) fold.rows.sort((a, b) => a - b);
  return { scheme: 'k-fold', by: null, folds: dealt };
}

export function rowsWithout(rows: number, leftOut: readonly number[]): Uint32Array {
  const isLeftOut = new Set(leftOut);
  return new Uint32Array(rows).map((_, row) => row).filter((row) => !isLeftOut.has(row));
}
