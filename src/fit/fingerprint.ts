import { createHash } from 'node:crypto';
import type { Rows } from './problem.js';

/** SHA-256 of the numbers that were fitted, column by column in order of name, however their file spelled them. */
export function dataHash({ data }: Pick<Rows, 'data'>): string {
  const hash = createHash('sha256');
  for (const name of Object.keys(data).sort()) hash.update(`${name}\0`).update(data[name]);
  return hash.digest('hex');
}
