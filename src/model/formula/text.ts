// What can be said of a formula's text without giving its names a meaning.

import { isPi } from './spellings.js';
import { equationTrees, expressionTree } from './syntax.js';
import type { IsKnown } from './tokens.js';
import { tokenize } from './tokens.js';
import type { Tree } from './tree.js';
import { namesOf, nodesOf } from './tree.js';

export const isEquation = (text: string): boolean => {
  const symbols = tokenize(text).flatMap(({ kind, text }) => (kind === 'symbol' ? [text] : []));
  let depth = 0;
  return symbols.some((symbol) => {
    depth += Number(symbol === '(') - Number(symbol === ')');
    return symbol === '~' || (symbol === '=' && depth === 0);
  });
};

export function treesOf(text: string, isKnown: IsKnown): Tree[] {
  if (!isEquation(text)) return [expressionTree(text, isKnown)];
  return equationTrees(text, isKnown).flatMap(({ measured, model }) => [measured, model]);
}

/** The names that stand for values, in order of first use. */
export const namesIn = (text: string, isKnown: IsKnown = () => false): string[] => namesOf(treesOf(text, isKnown));

/** The formula with values in place of names. An element whose index varies, as in a sum, stays as it is. */
export function withValues(text: string, values: Readonly<Record<string, string>>, isKnown: IsKnown): string {
  const places = new Map<number, { name: string; end: number }>();
  for (const node of treesOf(text, isKnown).flatMap((tree) => nodesOf(tree))) {
    if (node.kind !== 'name') continue;
    const { name, start, end } = node;
    places.set(start, { name: (places.get(start)?.name ?? name) === name ? name : '', end });
  }
  let result = text;
  for (const [start, { name, end }] of [...places].sort(([a], [b]) => b - a)) {
    if (!Object.hasOwn(values, name)) continue;
    result =
      result.slice(0, start) + (values[name].startsWith('-') ? `(${values[name]})` : values[name]) + result.slice(end);
  }
  return result;
}

/** A name as a formula must spell it. */
export const spelled = (name: string): string =>
  /^[\p{L}_][\p{L}\p{Nd}_]*$/u.test(name) && !isPi(name) ? name : name.includes('`') ? `"${name}"` : `\`${name}\``;
