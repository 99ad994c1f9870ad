import { InputError, option } from '../base/errors.js';
import { exportFormula } from '../model/formula/export/export.js';
import type { Language } from '../options/choices.js';
import type { Loaded } from './options.js';
import { writtenValues } from './result.js';

const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';
/** Data that came from no file are taken to stand under one row of headers. */
const USUAL_FIRST_LINE = 2;

/** As a spreadsheet names the column with this number, from 0. */
function columnLetters(place: number): string {
  if (place < 0) return '';
  return columnLetters(Math.floor(place / LETTERS.length) - 1) + LETTERS[place % LETTERS.length];
}

export function exportedFormula({ problem, places }: Loaded, point: readonly number[], language: Language): string {
  if (problem.implicit && language !== 'latex')
    throw new InputError(
      `An implicit formula has no closed form to write in ${language}. Use ${option('export', 'latex')}, or "swarmfit predict".`,
    );
  const line = places ? problem.lines[0] : USUAL_FIRST_LINE;
  const cells = Object.keys(problem.data).map((name, at) => [name, `${columnLetters(places?.[name] ?? at)}${line}`]);
  const wording = { formula: problem.formula, values: writtenValues(problem, point), cells: Object.fromEntries(cells) };
  return exportFormula(wording, language);
}
