// A formula once it has been parsed: its trees, beside the text that they point into. It is parsed when it is read, and
// passed around in this form. Text is only written from it again, in the user's own spelling, with nodes replaced.

import { isPi } from './spellings.js';
import { type Statements, statementsIn } from './syntax.js';
import { type IsKnown, tokenize } from './tokens.js';
import { namesOf, nodesOf, type Span, type Tree } from './tree.js';

export interface ParsedFormula extends Statements {
  readonly text: string;
  /** The expression, or both sides of each equation. */
  readonly trees: readonly Tree[];
  /** Those that stand for values, in order of first use. */
  readonly names: readonly string[];
}

const NOTHING_KNOWN: IsKnown = () => false;

export function isEquation(text: string): boolean {
  let depth = 0;
  for (const token of tokenize(text)) {
    if (token.kind !== 'symbol') continue;
    depth += Number(token.text === '(') - Number(token.text === ')');
    if (token.text === '~' || (token.text === '=' && depth === 0)) return true;
  }
  return false;
}

function parsed(text: string, statements: Statements): ParsedFormula {
  const { equations, expression } = statements;
  const trees = expression ? [expression] : equations.flatMap(({ measured, model }) => [measured, model]);
  return { ...statements, text, trees, names: namesOf(trees) };
}

/** `measured ~ model`, or several, with any definitions. */
export const parseEquations = (text: string, isKnown = NOTHING_KNOWN): ParsedFormula =>
  parsed(text, statementsIn(text, isKnown, 'equations'));

/** Equations or an expression, whichever the text is. */
export const parseFormula = (text: string, isKnown = NOTHING_KNOWN): ParsedFormula =>
  parsed(text, statementsIn(text, isKnown, isEquation(text) ? 'equations' : 'expression'));

/** Several formulas as one text. A comment runs to the end of its line, so the next formula must not share that. */
export const joinedFormulas = (texts: readonly string[]): string =>
  texts.join(texts.some((text) => text.includes('#')) ? '\n; ' : '; ');

export const namesIn = (text: string, isKnown = NOTHING_KNOWN): readonly string[] => parseFormula(text, isKnown).names;

export const nodesIn = ({ trees }: ParsedFormula): Tree[] => trees.flatMap((tree) => nodesOf(tree));

export interface Replacement extends Span {
  readonly text: string;
}

/** The formula's text with some of its nodes replaced. They must not overlap. */
export function written({ text }: ParsedFormula, replacements: readonly Replacement[]): string {
  let result = '';
  let copiedTo = 0;
  for (const replacement of replacements.toSorted((a, b) => a.start - b.start)) {
    result += text.slice(copiedTo, replacement.start) + replacement.text;
    copiedTo = replacement.end;
  }
  return result + text.slice(copiedTo);
}

/** With values in place of names. An element whose index varies, as in a sum, stays as it is. */
export function withValues(formula: ParsedFormula, values: Readonly<Record<string, string>>): string {
  // A written-out series has many nodes in one place.
  const places = new Map<number, { end: number; names: Set<string> }>();
  for (const node of [...nodesIn(formula), ...formula.definitions.flatMap(({ tree }) => nodesOf(tree))]) {
    if (node.kind !== 'name') continue;
    const place = places.get(node.start) ?? { end: node.end, names: new Set() };
    places.set(node.start, place);
    place.names.add(node.name);
  }
  const replacements = [...places].flatMap(([start, { end, names }]) => {
    const [name] = names;
    if (names.size > 1 || !Object.hasOwn(values, name)) return [];
    return { start, end, text: values[name].startsWith('-') ? `(${values[name]})` : values[name] };
  });
  return written(formula, replacements);
}

/** A name as a formula must spell it. */
export function spelled(name: string): string {
  if (/^[\p{L}_][\p{L}\p{Nd}_]*$/u.test(name) && !isPi(name)) return name;
  return name.includes('`') ? `"${name}"` : `\`${name}\``;
}
