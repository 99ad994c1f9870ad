import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { listOf } from '../../base/lists.js';
import { option } from '../../base/mentions.js';
import { tokenize } from '../../model/formula/tokens.js';
import type { ProblemOptions } from '../../options/table/problem.js';
import { readSmallFile } from '../../read/documents.js';

/** UTF-8 takes up to so many bytes a character. */
const MOST_BYTES = 4 * LIMITS.formulaLength;

const hasEquation = (text: string): boolean =>
  tokenize(text).some(({ kind, text: own }) => kind === 'symbol' && own === '~');

/** The texts of `formula` and `formulaFile`. A file of definitions alone serves each of the formulas. */
export function formulasIn({ formula, formulaFile }: Pick<ProblemOptions, 'formula' | 'formulaFile'>): string[] {
  const given = listOf(formula);
  if (formulaFile === undefined) return [...given];
  const text = readSmallFile(formulaFile, MOST_BYTES).replace(/\r\n?/g, '\n').trim();
  if (tokenize(text).length === 1)
    throw new InputError(
      `${option('formulaFile', formulaFile)} holds no formula. Write one in it, such as "y ~ a*x + b".`,
    );
  return given.length === 0 || hasEquation(text) ? [text, ...given] : [`${text}\n${given[0]}`, ...given.slice(1)];
}
