import { platform } from '#platform';
import { memo } from '../../kernels/graph/memo.js';
import type { Rows } from './problem.js';

const hashOf = memo((data: Rows['data']): string =>
  platform.sha256(
    Object.keys(data)
      .sort()
      .flatMap((name) => [`${name}\0`, data[name]]),
  ),
);

/** SHA-256 of the numbers that were fitted, column by column in order of name, however their file spelled them. */
export const dataHash = ({ data }: Pick<Rows, 'data'>): string => hashOf(data);
