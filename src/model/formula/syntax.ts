// From text to a tree, by recursive descent, one method a level of precedence. The text is never evaluated as JavaScript.

import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { writtenOut } from './expand.js';
import { LIBRARY } from './library.js';
import { USUAL_POINTS } from './quadrature.js';
import { ARITIES, constantNamed, functionNamed, isPi, whyNoFunction } from './spellings.js';
import { headsIn, isDefinitionAt, withLineEnds } from './statements.js';
import type { IsKnown, Token } from './tokens.js';
import { formulaError, tokenize } from './tokens.js';
import type { Definition, Equation, SeriesKind, Span, Tree } from './tree.js';
import { namesOf } from './tree.js';

export const COMPARISONS = ['<', '<=', '>', '>=', '==', '!='];

const call = (name: string, args: readonly Tree[], { start }: Span, { end }: Span): Tree => ({
  kind: 'call',
  name,
  args,
  start,
  end,
});

const COUNTS = ['no value', 'one value', 'two values', 'three values'];
const ADVICE: Readonly<Record<string, string>> = {
  ',': ' Write decimals with a point.',
  ':=': ' A definition has only a name, or a function with its inputs, on its left, and follows a ";" or a new line.',
};
const WORDS: Readonly<Record<string, string>> = { and: '&', or: '|' };

/** What a text says, with its definitions written out wherever they are used. */
export interface Statements {
  readonly equations: readonly Equation[];
  /** Where the text has no equation. */
  readonly expression?: Tree;
  /** The span of the last statement that is no definition. */
  readonly main: Span;
  /** Those that are no functions, whether or not they are used. */
  readonly definitions: readonly Definition[];
  /** All the definitions as text, to stand before another expression that may use them. */
  readonly preamble: string;
}

class Parser {
  private readonly tokens: Token[];
  /** The names that the text defines, and whether each is a function. */
  private readonly heads: ReadonlyMap<string, boolean>;
  private next = 0;
  private depth = 0;

  /** Library functions join the `definitions` as they are met, under keys that no user can write. */
  constructor(
    private readonly text: string,
    private readonly isGiven: IsKnown,
    private readonly definitions = new Map<string, Definition>(),
  ) {
    if (text.length > LIMITS.formulaLength) {
      throw new InputError(`The formula has ${text.length} characters, and the limit is ${LIMITS.formulaLength}.`);
    }
    this.tokens = withLineEnds(tokenize(text, isGiven), text);
    this.heads = headsIn(this.tokens);
  }

  /** Definitions, and among them either equations or one expression. */
  statements(wants: 'equations' | 'expression'): Statements {
    const equations: Equation[] = [];
    let expression: Tree | undefined;
    let main: Span | undefined;
    do {
      if (isDefinitionAt(this.tokens, this.next)) {
        this.define(this.definition());
        continue;
      }
      const { start } = this.peek;
      if (wants === 'equations') equations.push(this.equation());
      else if (expression)
        this.fail('Beside its definitions, this formula takes one expression. Join them, or name one with ":=".');
      else expression = this.condition();
      main = { start, end: this.last.end };
    } while (this.take(';') && this.peek.kind !== 'end');
    if (this.peek.kind !== 'end') this.failAfterValue('an operator');
    if (!main) {
      const missing = wants === 'equations' ? 'an equation, as in "y ~ b1*x + b2"' : 'the expression itself';
      this.fail(`The formula has only definitions. Add ${missing}.`);
    }

    const expanded = (tree: Tree): Tree => writtenOut([tree], this.text, this.definitions, wants === 'expression')[0];
    const own = [...this.definitions.values()].filter(({ isBuiltIn }) => !isBuiltIn);
    const values = own.filter(({ inputs }) => !inputs);
    const named = values.map(({ name, start, end }): Tree => ({ kind: 'name', name, start, end }));
    return {
      equations: equations.map(({ measured, model }) => ({ measured: expanded(measured), model: expanded(model) })),
      expression: expression && expanded(expression),
      main,
      definitions: writtenOut(named, this.text, this.definitions, wants === 'expression').map((tree, at) => ({
        ...values[at],
        tree,
      })),
      preamble: own.map(({ start, end }) => `${this.text.slice(start, end)}; `).join(''),
    };
  }

  private readonly isKnown: IsKnown = (name) => this.heads.has(name) || this.isGiven(name);

  private equation(): Equation {
    const rest = this.tokens.slice(this.next + 1);
    if (!rest.some(({ kind, text }) => kind === 'symbol' && (text === '~' || text === '='))) {
      this.fail('The formula needs a "~" between what was measured and the model, as in "y ~ b1*x + b2".');
    }
    const measured = this.sum();
    if (!this.take('~', '=')) this.failAfterValue('"~"');
    return { measured, model: this.condition(false) };
  }

  private definition(): Definition {
    const { text: name, start } = this.tokens[this.next++];
    const inputs = this.take('(') ? this.inputs() : undefined;
    this.take(':=');
    return { name, inputs, tree: this.condition(), start, end: this.last.end };
  }

  private inputs(): string[] {
    const names: string[] = [];
    do {
      const { kind, text } = this.peek;
      if (kind !== 'name' || isPi(text) || names.includes(text))
        this.fail('A function takes a list of different names, as in "f(u, v) := …".');
      names.push(this.tokens[this.next++].text);
    } while (this.take(','));
    return this.closed(names);
  }

  private define(definition: Definition): void {
    const { name, inputs } = definition;
    if (this.definitions.has(name)) this.fail(`${name} is defined twice. Keep one.`, definition);
    if (isPi(name)) this.fail('pi cannot be defined. Choose another name.', definition);
    if (!inputs && this.isGiven(name)) {
      this.fail(
        `${name} is defined here, and is also a column or a declared parameter. Give it another name.`,
        definition,
      );
    }
    this.definitions.set(name, definition);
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
    const isOwn = this.heads.get(token.text);
    if (isOwn) return { kind: 'use', name: token.text, args: this.values(), start: token.start, end: this.last.end };
    const whyNot =
      isOwn === false
        ? `${token.text} is defined as a value, and takes no brackets. To multiply, write "*".`
        : whyNoFunction(token.text);
    const name = functionNamed(token.text) ?? this.fail(whyNot, token);
    const hasIndex = this.tokens[this.next + 1]?.text === '=';
    if (name === 'integral') return this.integral(token);
    if (name === 'sum' || name === 'prod' || (hasIndex && (name === 'min' || name === 'max')))
      return this.series(name, token);
    const args = this.values();
    if (Object.hasOwn(LIBRARY, name))
      return { kind: 'use', name: this.builtIn(name), args, start: token.start, end: this.last.end };
    const wanted = ARITIES[name] ?? 1;
    if (name === 'min' || name === 'max') {
      if (args.length < 2) this.fail(`${name} takes two values or more.`, token);
    } else if (args.length !== wanted) {
      const advice = name === 'log' && args.length === 2 ? ' For another base, write ln(x)/ln(base).' : '';
      this.fail(`${token.text} takes ${COUNTS[wanted]}, and was given ${args.length}.${advice}`, token);
    }
    return call(name === 'pow' ? '^' : name, args, token, this.last);
  }

  /** Gives the key of the function's definition. */
  private builtIn(name: string): string {
    const key = `built-in ${name}`;
    if (!this.definitions.has(key)) {
      const definition = new Parser(LIBRARY[name], () => false, this.definitions).definition();
      this.definitions.set(key, { ...definition, isBuiltIn: true });
    }
    return key;
  }

  private integral({ start }: Token): Tree {
    const refuse = (): never =>
      this.fail('Write an integral with its variable and its ends, as in integral(u=0..x, exp(-u^2)).');
    const variable = this.peek.kind === 'name' ? this.tokens[this.next++] : refuse();
    const from = this.take('=') ? this.endOfRange() : refuse();
    const to = this.take('..') ? this.endOfRange() : refuse();
    const integrand = this.take(',') ? this.condition() : refuse();
    const afterIntegrand = this.last.end;
    const points = this.take(',') ? this.points() : USUAL_POINTS;
    const pointsAt = { start: afterIntegrand, end: this.last.end };
    const args = this.closed([from, to, integrand] as const);
    return { kind: 'integral', name: variable.text, args, points, pointsAt, start, end: this.last.end };
  }

  private endOfRange(): Tree {
    const { start, text: first } = this.peek;
    const signs = first === '-' || first === '+' ? 1 : 0;
    const { text, end } = this.tokens[this.next + signs];
    if (!/^(?:(?:np|math)\.)?(?:inf|infinity|∞)$/i.test(text) || this.isKnown(text)) return this.sum();
    this.next += signs + 1;
    return { kind: 'number', value: first === '-' ? -Infinity : Infinity, start, end };
  }

  private points(): number {
    const points = Number(this.peek.text);
    if (!(Number.isInteger(points) && points >= 2 && points <= LIMITS.quadraturePoints)) {
      this.fail(`After its function, an integral takes only a number of points, from 2 to ${LIMITS.quadraturePoints}.`);
    }
    this.next++;
    return points;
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
    const { kind, text } = this.peek;
    const symbol = kind === 'symbol' ? text : kind === 'name' && WORDS[text.toLowerCase()];
    if (!symbol || !symbols.includes(symbol)) return undefined;
    this.next++;
    return symbol;
  }

  private failAfterValue(expected: string): never {
    const { kind, text } = this.peek;
    if (kind === 'end') this.fail(`The formula ends where ${expected} should follow.`);
    let advice = ' To multiply, write "*". Put a column name that has spaces or brackets in `backticks`.';
    if (kind === 'symbol' && !'([√'.includes(text)) advice = ADVICE[text] ?? '';
    else if (this.last.kind === 'name' && functionNamed(this.last.text) && !this.isKnown(this.last.text)) {
      advice = ` ${this.last.text} needs brackets, as in ${this.last.text}(x).`;
    }
    this.fail(`The formula has "${text}" where ${expected} should be.${advice}`);
  }

  private fail(problem: string, token: Span = this.peek): never {
    throw formulaError(this.text, token, problem);
  }
}

export const statementsIn = (text: string, isKnown: IsKnown, wants: 'equations' | 'expression'): Statements =>
  new Parser(text, isKnown).statements(wants);

export const expressionTree = (text: string, isKnown: IsKnown): Tree =>
  statementsIn(text, isKnown, 'expression').expression as Tree;
