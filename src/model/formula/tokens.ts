import { InputError } from '../../base/errors.js';

export interface Token {
  readonly kind: 'number' | 'superscript' | 'name' | 'quoted' | 'symbol' | 'end';
  /** A quoted name without its quotes; a symbol or a superscript in its plain spelling. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

/** Whether a name is a column or a declared parameter. Such a name wins over a constant with its spelling. */
export type IsKnown = (name: string) => boolean;

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';
const PATTERNS = {
  number: /(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][+-]?\d+)?(?:[ij](?![\p{L}\p{Nd}_]))?/u,
  superscript: /[⁻⁺]?[⁰¹²³⁴-⁹]+/u,
  name: /[\p{L}_][\p{L}\p{Nd}_₀-₉]*(?:\.[\p{L}\p{Nd}_]+)*/u,
  quoted: /`[^`]+`|"[^"]+"|\{[^}]+\}/u,
  symbol: /\*\*|\.[*/^.]|[<>=!:]=|<>|&&|\|\||\S/u,
};
const TOKEN = Object.entries({ gap: /\s+|#[^\n\r]*/u, ...PATTERNS })
  .map(([kind, { source }]) => `(?<${kind}>${source})`)
  .join('|');

/** As pasted from papers, word processors and other languages. */
// biome-ignore format: a table
const SPELLINGS: Record<string, string> = {
  '**': '^', '.^': '^', '−': '-', '–': '-', '×': '*', '·': '*', '⋅': '*', '∗': '*', '.*': '*', '÷': '/', './': '/',
  '≤': '<=', '≥': '>=', '≠': '!=', '<>': '!=', '&&': '&', '||': '|', '}': ')', '≔': ':=',
};

function plainText(kind: Token['kind'], raw: string): string {
  if (kind === 'quoted') return raw.slice(1, -1);
  if (kind !== 'superscript') return kind === 'symbol' ? (SPELLINGS[raw] ?? raw) : raw;
  return [...raw].map((mark) => (mark === '⁻' ? '-' : mark === '⁺' ? '' : SUPERSCRIPTS.indexOf(mark))).join('');
}

export function tokenize(text: string, isKnown: IsKnown = () => false): Token[] {
  const tokens: Token[] = [];
  const pattern = new RegExp(TOKEN, 'uy');
  for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
    if (match.groups?.gap) continue;
    const [kind, raw] = Object.entries(match.groups ?? {}).find(([, found]) => found) as [Token['kind'], string];
    const start = pattern.lastIndex - raw.length;
    // Braces quote a name, but in x^{2} they are LaTeX's brackets.
    if (raw[0] === '{' && tokens.at(-1)?.text === '^' && !isKnown(raw.slice(1, -1))) {
      pattern.lastIndex = start + 1;
      tokens.push({ kind: 'symbol', text: '(', start, end: start + 1 });
    } else tokens.push({ kind, text: plainText(kind, raw), start, end: pattern.lastIndex });
  }
  return [...tokens, { kind: 'end', text: '', start: text.length, end: text.length }];
}

/** An error that shows the place in the formula. */
export function formulaError(text: string, { start }: Pick<Token, 'start'>, problem: string): InputError {
  const from = Math.max(0, start - 60);
  const excerpt = text.slice(from, start + 40).replace(/\s/g, ' ');
  return new InputError(`${problem}\n  ${excerpt}\n  ${' '.repeat(start - from)}^`);
}
