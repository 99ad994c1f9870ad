import type { ReadOptions } from '../../options/table/files.js';

export const linesToSkip = ({ skipLines = 0, headerLine }: ReadOptions): number =>
  headerLine === undefined ? skipLines : headerLine - 1;
