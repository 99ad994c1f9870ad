// Where the statements of a formula begin and end. A ";" always ends one. A new line does unless the statement plainly
// goes on: inside brackets, after an operator, or before one.
import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { functionNamed } from './spellings.js';
import { type Token, tokenize } from './tokens.js';

const isSymbol = ({ kind, text }: Token, ...symbols: string[]): boolean => kind === 'symbol' && symbols.includes(text);
const isWord = ({ kind, text }: Token): boolean => kind === 'name' && /^(?:and|or)$/i.test(text);
const endsValue = (token: Token): boolean =>
  (token.kind !== 'symbol' && !isWord(token)) || isSymbol(token, ')', ']', '?');
const depthChange = (token: Token): number => Number(isSymbol(token, '(', '[')) - Number(isSymbol(token, ')', ']'));

const startsLine = (tokens: readonly Token[], at: number, text: string): boolean =>
  at > 0 && /[\n\r]/.test(text.slice(tokens[at - 1].end, tokens[at].start));

/** A line that begins with a sign goes on from the last, unless it is an equation such as `-log(y) ~ a*x`. */
function hasTilde(tokens: readonly Token[], from: number, text: string): boolean {
  for (let at = from + 1; at < tokens.length && !startsLine(tokens, at, text) && !isSymbol(tokens[at], ';'); at++) {
    if (isSymbol(tokens[at], '~')) return true;
  }
  return false;
}

function startsStatement(tokens: readonly Token[], at: number, text: string): boolean {
  const [last, token] = [tokens[at - 1], tokens[at]];
  if (!startsLine(tokens, at, text) || !endsValue(last) || token.kind === 'end' || isWord(token)) return false;
  if (isSymbol(token, '+', '-')) return hasTilde(tokens, at, text);
  if (isSymbol(token, '(')) return last.kind !== 'name' || !functionNamed(last.text);
  return token.kind !== 'symbol' || token.text === '√';
}

function spliced(tokens: readonly Token[], text: string): Token[] {
  const result: Token[] = [];
  let depth = 0;
  for (const [at, token] of tokens.entries()) {
    const last = result.at(-1);
    if (isSymbol(token, ';') && (!last || isSymbol(last, ';'))) continue;
    if (depth === 0 && last && startsStatement(tokens, at, text))
      result.push({ ...last, kind: 'symbol', text: ';', start: last.end });
    depth += depthChange(token);
    result.push(token);
  }
  return result;
}

/** With one ";" between any two statements, none of which may pass the limit. */
export function withLineEnds(tokens: readonly Token[], text: string): Token[] {
  const result = spliced(tokens, text);
  let { start } = result[0];
  for (const [at, token] of result.slice(0, -1).entries()) {
    if (isSymbol(token, ';')) start = result[at + 1].start;
    if (token.end - start > LIMITS.statementLength)
      throw new InputError(
        `A statement of the formula has too many characters, and the limit is ${LIMITS.statementLength}. Name some parts of it with ":=".`,
      );
  }
  return result;
}

/** Whether `name :=` or `name(…) :=` begins here. */
export function isDefinitionAt(tokens: readonly Token[], at: number): boolean {
  if (tokens[at].kind !== 'name') return false;
  let next = at + 1;
  if (isSymbol(tokens[next], '(')) {
    while (tokens[next].kind !== 'end' && !isSymbol(tokens[next], ')', ';')) next++;
    next++;
  }
  return next < tokens.length && isSymbol(tokens[next], ':=');
}

/** The names that are defined, and whether each is a function. A definition may follow its use. */
export function headsIn(tokens: readonly Token[]): Map<string, boolean> {
  const starts = [...tokens.keys()].filter(
    (at) => (at === 0 || isSymbol(tokens[at - 1], ';')) && isDefinitionAt(tokens, at),
  );
  return new Map(starts.map((at) => [tokens[at].text, isSymbol(tokens[at + 1], '(')]));
}

/** Each as it was written, without the comments between them. */
export function statementTexts(text: string): string[] {
  const statements: Token[][] = [[]];
  for (const token of spliced(tokenize(text), text).slice(0, -1)) {
    if (isSymbol(token, ';')) statements.push([]);
    else statements[statements.length - 1].push(token);
  }
  return statements.filter(({ length }) => length > 0).map((own) => text.slice(own[0].start, own[own.length - 1].end));
}
