// Data that a program hands over, by column or by row.

import { InputError } from '../../base/errors.js';
import type { MemoryData } from '../../options/table/problem.js';

/** The values are checked when a column is used, so other columns may hold anything. */
export function byColumn(data: MemoryData): Record<string, ArrayLike<number>> {
  if (!Array.isArray(data)) return data as Record<string, ArrayLike<number>>;
  if (data.length === 0) throw new InputError('data has no rows.');
  const names = new Set<string>();
  for (const [at, row] of data.entries()) {
    if (typeof row !== 'object' || row === null || Array.isArray(row) || ArrayBuffer.isView(row)) {
      throw new InputError(`data[${at}] is not an object. Each row names its values, as in { x: 1, y: 3 }.`);
    }
    for (const name in row) names.add(name);
  }
  return Object.fromEntries([...names].map((name) => [name, data.map((row) => row[name])]));
}
