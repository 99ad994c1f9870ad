import { InputError } from '../../errors.js';
import type { Table } from '../../table/rows.js';

export async function resonancesInColumn(table: Table, _column: number, _options: object): Promise<never> {
  throw new InputError(`${table.source} has no frequency column. Add one.`);
}
