// From text to a tree, by recursive descent, one method a level of precedence. The text is never evaluated as JavaScript.

import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { writtenOut } from './series.js';
import { ARITIES, constantNamed, functionNamed, isPi, whyNoFunction } from './spellings.js';
import type { IsKnown, Token } from './tokens.js';
import { formulaError, tokenize } from './tokens.js';
import type { Equation, SeriesKind, Span, Tree } from './tree.js';
import { namesOf } from './tree.js';

export const COMPARISONS = ['<', '<=', '>', '>=', '==', '!='];

const call = (name: string, args: readonly Tree[], { start }: Span, { end }: Span): Tree => ({
  kind: 'call',
  name,
  args,
  start,
  end,
});

class Parser {
  private readonly tokens: Token[];
  private next = 0;
  private depth = 0;

  constructor(
    private readonly text: string,
    private readonly isKnown: IsKnown,
  ) {
    if (text.length > LIMITS.formulaLength) {
      throw new InputError(`The formula has ${text.length} characters, and the limit is ${LIMITS.formulaLength}.`);
    }
    this.tokens = tokenize(text, isKnown);
  }

  expression(): Tree {
    return this.ended(writtenOut(this.condition(), this.text));
  }

  equations(): Equation[] {
    const equations: Equation[] = [];
    do {
      const rest = this.tokens.slice(this.next);
      if (!rest.slice(1).some(({ kind, text }) => kind === 'symbol' && (text === '~' || text === '='))) {
        this.fail('The formula needs a "~" between what was measured and the model, as in "y ~ b1*x + b2".');
      }
      const measured = writtenOut(this.sum(), this.text);
      if (!this.take('~', '=')) this.failAfterValue('"~"');
      equations.push({ measured, model: writtenOut(this.condition(false), this.text) });
    } while (this.take(';') && this.peek.kind !== 'end');
    return this.ended(equations);
  }

  private ended<Result>(result: Result): Result {
    if (this.peek.kind !== 'end') this.failAfterValue('an operator');
    return result;
  }

  private condition(takesEquals = true): Tree {
    return this.chain(['|'], () => this.chain(['&'], () => this.comparison(takesEquals)));
  }

  /** `a < x < b` means both comparisons. */
  private comparison(takesEquals: boolean): Tree {
    const symbols = takesEquals ? [...COMPARISONS, '='] : COMPARISONS;
    let left = this.sum();
    let result = left;
    for (let symbol = this.take(...symbols); symbol; symbol = this.take(...symbols)) {
      const right = this.sum();
      const own = call(symbol === '=' ? '==' : symbol, [left, right], left, right);
      [result, left] = [result === left ? own : call('&', [result, own], result, own), right];
    }
    return result;
  }

  private sum(): Tree {
    return this.chain(['+', '-'], () => this.chain(['*', '/'], () => this.signed()));
  }

  private chain(symbols: string[], operand: () => Tree): Tree {
    const { start } = this.peek;
    let result = operand();
    for (let symbol = this.take(...symbols); symbol; symbol = this.take(...symbols)) {
      result = call(symbol, [result, operand()], { start, end: start }, this.last);
    }
    return result;
  }

  private nested(parse: () => Tree): Tree {
    if (++this.depth > LIMITS.formulaDepth)
      this.fail(`The formula nests deeper than the limit of ${LIMITS.formulaDepth}.`);
    const result = parse();
    this.depth--;
    return result;
  }

  private signed(): Tree {
    return this.nested(() => {
      const first = this.peek;
      const sign = this.take('-', '+');
      const operand = sign ? this.signed() : this.power();
      return sign === '-' ? call('neg', [operand], first, this.last) : operand;
    });
  }

  private power(): Tree {
    const first = this.peek;
    const base = this.atom();
    const { kind, text, start, end } = this.peek;
    if (kind === 'superscript') this.next++;
    else if (!this.take('^')) return base;
    const exponent: Tree = kind === 'superscript' ? { kind: 'number', value: Number(text), start, end } : this.signed();
    const isEuler = base.kind === 'name' && base.name === 'e' && !this.isKnown('e') && namesOf([exponent]).length > 0;
    return isEuler ? call('exp', [exponent], first, this.last) : call('^', [base, exponent], first, this.last);
  }

  private atom(): Tree {
    const token = this.peek;
    const { kind, text, start, end } = token;
    if (this.take('(')) return this.closed(this.condition());
    if (this.take('√')) return call('sqrt', [this.nested(() => this.atom())], token, this.last);
    if (this.take('?')) return call('?', this.take('(') ? this.values() : [], token, this.last);
    if (kind === 'end') this.fail('The formula ends where a number, a name or "(" should follow.');
    if (kind === 'symbol' || kind === 'superscript')
      this.fail(`The formula has "${text}" where a number, a name or "(" should be.`);
    this.next++;
    if (kind === 'number') {
      const value = Number.parseFloat(text);
      if (!Number.isFinite(value)) this.fail(`The number ${text} is too large.`, token);
      return { kind, value, imaginary: /[ij]$/.test(text), start, end };
    }
    if (kind === 'quoted') return { kind: 'name', name: text, start, end };
    if (this.take('(')) return this.call(token);
    if (this.take('['))
      return { kind: 'element', name: text, args: [this.closed(this.sum(), ']')], start, end: this.last.end };
    const constant = isPi(text) ? 'pi' : this.isKnown(text) ? undefined : constantNamed(text);
    if (constant === 'e') return { kind: 'number', value: Math.E, start, end };
    return constant ? call('pi', [], token, token) : { kind: 'name', name: text, start, end };
  }

  private call(token: Token): Tree {
    const name = functionNamed(token.text) ?? this.fail(whyNoFunction(token.text), token);
    const hasIndex = this.tokens[this.next + 1]?.text === '=';
    if (name === 'sum' || name === 'prod' || (hasIndex && (name === 'min' || name === 'max')))
      return this.series(name, token);
    const args = this.values();
    const wanted = ARITIES[name] ?? 1;
    if (name === 'min' || name === 'max') {
      if (args.length < 2) this.fail(`${name} takes two values or more.`, token);
    } else if (args.length !== wanted) {
      const advice = name === 'log' && args.length === 2 ? ' For another base, write ln(x)/ln(base).' : '';
      const count = ['no value', 'one value', 'two values', 'three values'][wanted];
      this.fail(`${token.text} takes ${count}, and was given ${args.length}.${advice}`, token);
    }
    return call(name === 'pow' ? '^' : name, args, token, this.last);
  }

  private values(): Tree[] {
    if (this.take(')')) return [];
    const args = [this.condition()];
    while (this.take(',')) args.push(this.condition());
    return this.closed(args);
  }

  private series(kind: SeriesKind, { start }: Token): Tree {
    const refuse = (): never => this.fail(`Write a ${kind} with its index and range, as in ${kind}(i=1..30, x[i]^2).`);
    const after = (symbol: string): Tree => (this.take(symbol) ? this.sum() : refuse());
    const index = this.peek.kind === 'name' ? this.tokens[this.next++] : refuse();
    const args = this.closed([after('='), after('..'), after(',')] as const);
    return { kind, name: index.text, args, start, end: this.last.end };
  }

  private closed<Inner>(inner: Inner, bracket = ')'): Inner {
    if (!this.take(bracket)) this.failAfterValue(`"${bracket}"`);
    return inner;
  }

  private get peek(): Token {
    return this.tokens[this.next];
  }

  private get last(): Token {
    return this.tokens[this.next - 1];
  }

  private take(...symbols: string[]): string | undefined {
    if (this.peek.kind !== 'symbol' || !symbols.includes(this.peek.text)) return undefined;
    return this.tokens[this.next++].text;
  }

  private failAfterValue(expected: string): never {
    const { kind, text } = this.peek;
    if (kind === 'end') this.fail(`The formula ends where ${expected} should follow.`);
    let advice = ' To multiply, write "*". Put a column name that has spaces or brackets in `backticks`.';
    if (kind === 'symbol' && !'([√'.includes(text)) advice = text === ',' ? ' Write decimals with a point.' : '';
    else if (this.last.kind === 'name' && functionNamed(this.last.text) && !this.isKnown(this.last.text)) {
      advice = ` ${this.last.text} needs brackets, as in ${this.last.text}(x).`;
    }
    this.fail(`The formula has "${text}" where ${expected} should be.${advice}`);
  }

  private fail(problem: string, token = this.peek): never {
    throw formulaError(this.text, token, problem);
  }
}

export const expressionTree = (text: string, isKnown: IsKnown): Tree => new Parser(text, isKnown).expression();

/** `measured ~ model`, or several with ";" between them. */
export const equationTrees = (text: string, isKnown: IsKnown): Equation[] => new Parser(text, isKnown).equations();
