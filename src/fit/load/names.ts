// Which of a formula's names are columns, and which are parameters that nobody declared.

import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { didYouMean, editDistance, nearestName } from '../../base/suggest.js';
import { listSome, quote } from '../../base/wording.js';
import { namesIn, type ParsedFormula, parseEquations } from '../../model/formula/formula.js';
import type { IsKnown } from '../../model/formula/tokens.js';
import { namesOf } from '../../model/formula/tree.js';
import { stemOf, toParameters } from '../../model/parameters.js';
import type { Range } from '../../options/table/problem.js';
import { UNBOUNDED } from '../../options/table/problem.js';
import { withoutBrackets } from '../../read/table/header.js';

/** The columns that a formula may use. `find` gives the header that a name could stand for. */
export interface Headers {
  readonly all: readonly string[];
  find(name: string): string | undefined;
  /** A sentence on what else in the file has this name, or nothing. */
  hint?(name: string): string;
}

export interface Names {
  readonly parsed: ParsedFormula;
  /** Each with its header. */
  readonly columns: ReadonlyMap<string, string>;
  /** The declared ones, and after them those that were inferred. */
  readonly ranges: Record<string, Range>;
  readonly inferred: readonly string[];
  readonly warnings: readonly string[];
}

export const exactHeaders = (all: readonly string[]): Headers => ({
  all,
  find: (name) => all.find((header) => header === name),
});

const isSpelling = (name: string, header: string): boolean => name === header || name === withoutBrackets(header);

/** A column that the formula has no other name for may be cut short or far off. For any other, it takes a single slip. */
function misspeltColumn(name: string, all: readonly string[], used: ReadonlySet<string>): string | undefined {
  const isSlip = (header: string): boolean =>
    Math.min(name.length, header.length) >= 4 &&
    !name.includes(header) &&
    !header.includes(name) &&
    editDistance(name, header) === 1;
  const spare = all.filter((header) => !used.has(header)).map(withoutBrackets);
  const doubled = spare.find((header) => name === header + header.at(-1));
  return (
    nearestName(
      name,
      spare.filter(({ length }) => length >= 3),
    ) ??
    doubled ??
    all.map(withoutBrackets).find(isSlip)
  );
}

/** Why a name that is no column should not simply be fitted. */
function doubtAbout(name: string, text: string, all: readonly string[], used: ReadonlySet<string>): string | undefined {
  const insist = `If it is a parameter, say so with ${option('parameters', { [name]: UNBOUNDED })}.`;
  const meant = misspeltColumn(name, all, used);
  const columns = `The columns are ${listSome(all, 30)}.`;
  const isIdentifier = /^[\p{L}_][\p{L}\p{Nd}_₀-₉]*(\[\d+\])?$/u.test(name) && !/^column\d+$/.test(name);
  if (meant)
    return `"${name}" is neither a column nor a declared parameter. Did you mean "${meant}"? ${isIdentifier ? insist : columns}`;
  if (!isIdentifier) return `There is no column "${name}". ${columns}`;
  if (name === 'e' && /\be\s*(\^|\*\*)/.test(text))
    return `"e" could be Euler's number. For a power of that, write exp(…). ${insist}`;
  if (/^[ijI]$/.test(name) && /\b(complex|abs|arg|re|im)\s*\(/i.test(text))
    return `"${name}" could be the imaginary unit, which is written 1i. ${insist}`;
  return undefined;
}

/** A sentence on what else a name that should be a column may have been meant as, or nothing. */
function otherMeaningOf(name: string, measured: readonly string[], { equations }: ParsedFormula): string {
  if (!measured.includes(name)) return ` If it is a parameter, say so with ${option('parameters', { [name]: '0..' })}.`;
  return equations.length > 1 ? ` To define it, write "${name} := …".` : '';
}

/** A name that only an unused definition has would be a parameter that nothing can fix. */
function checkDefinitions({ definitions }: ParsedFormula, isValue: IsKnown, known: readonly string[]): void {
  for (const { name, tree } of definitions) {
    const stray = namesOf([tree]).find((own) => !isValue(own));
    if (stray === undefined) continue;
    const advice = didYouMean(stray, known) || ` If it is a constant, define it, as in "${stray} := 2".`;
    throw new InputError(`${name} uses "${stray}", which is neither a column nor a parameter of the model.${advice}`);
  }
}

/** `others` are texts whose names must be columns or be declared, and `taken` the headers that have some other job. */
export function sortNames(
  formula: string,
  declared: Readonly<Record<string, Range>>,
  headers: Headers,
  others: readonly string[] = [],
  taken: readonly string[] = [],
): Names {
  const parameters = toParameters(declared).map(({ name }) => name);
  const clash = parameters.find((name) => headers.all.includes(name));
  if (clash)
    throw new InputError(`"${clash}" is both a column and a ${option('parameters')}. Give the parameter another name.`);
  const isKnown: IsKnown = (name) =>
    parameters.includes(name) || headers.all.some((header) => isSpelling(name, header));
  const parsed = parseEquations(formula, isKnown);
  const ofOthers = others.flatMap((text) => namesIn(parsed.preamble + text, isKnown));
  const names = [...new Set([...parsed.names, ...ofOthers])].filter((name) => !parameters.includes(name));
  const columns = new Map<string, string>();
  const warnings: string[] = [];
  for (const name of names) {
    const header = headers.find(name);
    if (header === undefined) continue;
    const isOtherCase = !isSpelling(name, header) && !/^column\d+$/.test(name);
    if (isOtherCase && names.some((other) => isSpelling(other, header))) continue;
    if (isOtherCase)
      warnings.push(
        `"${name}" is read as the column ${quote(header)}. If it is a parameter, say so with ${option('parameters', { [name]: UNBOUNDED })}.`,
      );
    columns.set(name, header);
  }
  const inferred = names.filter((name) => !columns.has(name));
  const used = new Set([...columns.values(), ...taken]);
  const measured = namesOf(parsed.equations.map((equation) => equation.measured));
  for (const name of inferred) {
    if (measured.includes(name) || !parsed.names.includes(name)) {
      const insist = otherMeaningOf(name, measured, parsed);
      throw new InputError(
        `There is no column "${name}".${headers.hint?.(name) || didYouMean(name, headers.all)} The columns are ${listSome(headers.all, 30)}.${insist}`,
      );
    }
    const vector = parameters.findLast((other) => other !== stemOf(other) && stemOf(other) === stemOf(name));
    const doubt = vector
      ? `The formula uses ${name}, and ${option('parameters')} declares the elements up to ${vector}.`
      : doubtAbout(name, formula, headers.all, used);
    if (doubt) throw new InputError(doubt);
  }
  const fitted = [...parameters, ...inferred];
  checkDefinitions(parsed, (name) => fitted.includes(name) || headers.find(name) !== undefined, fitted);
  // Of `y/x` on the left, either column may be an input.
  const isInput = (name: string): boolean => columns.has(name) && (measured.length > 1 || name !== measured[0]);
  const hasInput = namesOf(parsed.equations.map(({ model }) => model)).some(isInput);
  if (inferred.length > 0 && inferred.length + parameters.length > 1 && !hasInput) {
    throw new InputError(
      `The model uses no column: none of ${listSome(inferred)} is one. The columns are ${listSome(headers.all, 30)}.`,
    );
  }
  const ranges = Object.fromEntries([...Object.entries(declared), ...inferred.map((name) => [name, UNBOUNDED])]);
  // Once e is a parameter, e^x is no longer the exponential.
  const isStillRight = !inferred.includes('e');
  return {
    parsed: isStillRight ? parsed : parseEquations(formula, (name) => isKnown(name) || inferred.includes(name)),
    columns,
    ranges,
    inferred,
    warnings,
  };
}
