// A fitted formula in other languages. Users' names become identifiers or escaped text, and never code.

import type { Language } from '../../../options/choices.js';
import { parseEquations } from '../formula.js';
import { type Equation, namesOf } from '../tree.js';
import { c, cFile, cFunction } from './c.js';
import { identifiers } from './dialect.js';
import { LATEX } from './latex.js';
import { python, pythonFile, pythonFunction } from './python.js';
import { spreadsheet } from './spreadsheet.js';
import { Writer } from './writer.js';

export interface Exported {
  readonly formula: string;
  /** Each parameter's value, as digits. */
  readonly values: Readonly<Record<string, string>>;
  /** Each column's first cell in a spreadsheet, such as B2. */
  readonly cells: Readonly<Record<string, string>>;
}

function written({ measured, model }: Equation, name: string, { values, cells }: Exported, language: Language): string {
  if (language === 'latex')
    return [measured, model].map((side) => new Writer(LATEX, values).value(side).text).join(' = ');
  if (language === 'spreadsheet') return `=${new Writer(spreadsheet(cells), values).value(model).text}`;
  const names = identifiers(namesOf([model]).filter((own) => !Object.hasOwn(values, own)));
  const inputs = [...names.values()];
  if (language === 'python') return pythonFunction(name, inputs, new Writer(python(names), values).value(model).text);
  const { text, type } = new Writer(c(names), values).value(model);
  return cFunction(name, inputs, text, type === 'complex');
}

export function exportFormula(exported: Exported, language: Language): string {
  const { formula, values, cells } = exported;
  const { equations } = parseEquations(formula, (name) => Object.hasOwn(values, name) || Object.hasOwn(cells, name));
  const nameAt = (index: number): string => (equations.length > 1 ? `model${index + 1}` : 'model');
  const texts = equations.map((equation, index) => written(equation, nameAt(index), exported, language));
  if (language === 'python') return pythonFile(texts);
  return language === 'c' ? cFile(texts) : texts.join('\n');
}
