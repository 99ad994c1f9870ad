import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';

const megabyte = 2 ** 20;

/** Stated in docs/tables.md. */
export const limits = {
  fileBytes: 256 * megabyte,
  unpackedBytes: 400 * megabyte,
  lines: LIMITS.lines,
  lineLength: 1_000_000,
  columns: 2000,
  files: 20_000,
  sheetCells: 30_000_000,
  /** A few bytes of ods can repeat a value over any number of cells. */
  odsCells: 10_000_000,
};

export function overLimit(subject: string, limit: number, what: string): InputError {
  const amount = what === 'bytes' ? `${limit / megabyte} MB` : `${limit.toLocaleString('en-US')} ${what}`;
  return new InputError(`${subject} exceeds the limit of ${amount}. Keep only the rows and columns that you need.`);
}
