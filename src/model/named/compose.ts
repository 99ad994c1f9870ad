// A sum of named parts as one formula, with the ranges of its parameters.
import { constant } from '../../../kernels/graph/graph.js';
import { simplify } from '../../../kernels/graph/simplify.js';
import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import type { Range } from '../../options/table/problem.js';
import { spelled } from '../formula/formula.js';
import { parseExpression } from '../formula/parse.js';
import { type Token, tokenize } from '../formula/tokens.js';
import { type NamedModel, shirley } from './catalogue.js';
import { SHIRLEY, type Term } from './sum.js';

export interface Setting {
  /** The columns' names. */
  readonly x: string;
  readonly y: string;
  readonly xmin: number;
  readonly xmax: number;
  /** Of every peak, so that none can cancel another: 1, or −1 for dips. */
  readonly sign: number;
  isColumn(name: string): boolean;
}

export interface Composed {
  readonly formula: string;
  readonly ranges: Record<string, Range>;
  /** For each of the catalogue's names, such as `sigma`, the parameters that it has become. */
  readonly copies: ReadonlyMap<string, readonly string[]>;
}

interface Part {
  readonly term: Term;
  readonly number: string;
}

const GIVEN = ['x', 'y', 'xmin', 'xmax', 'span', 'pi', 'u'];
/** Ranges are only limits, so few digits will do. */
const RANGE_DIGITS = 10;

const valueTokens = (text: string): Token[] =>
  tokenize(text).filter(({ kind }, at, all) => kind === 'name' && all[at + 1].text !== '(');

/** Parameters and definitions. */
const ownNames = ({ formula }: NamedModel): string[] =>
  [...new Set(valueTokens(formula).map(({ text }) => text))].filter((name) => !GIVEN.includes(name));

const isDefined = ({ formula }: NamedModel, name: string): boolean => new RegExp(`\\b${name} :=`).test(formula);

/** Peaks are always numbered, and other parts where they would share a name. */
function numberedParts(terms: readonly Term[]): Part[] {
  const all = terms.flatMap((term) => Array.from({ length: term.count as number }, () => term));
  const peaks = all.filter(({ model }) => model.kind === 'peak');
  const others = all.filter(({ model }) => model.kind !== 'peak');
  const namesOf = ({ model }: Term): string[] => ownNames(model);
  const sharesName = (term: Term, at: number): boolean =>
    others.some((other, k) => k !== at && namesOf(other).some((name) => namesOf(term).includes(name)));
  const clashing = others.filter(sharesName);
  const meetsPeak = clashing.some((term) =>
    peaks.some((peak) => namesOf(peak).some((name) => namesOf(term).includes(name))),
  );
  let next = meetsPeak ? peaks.length : 0;
  return [
    ...peaks.map((term, at) => ({ term, number: String(at + 1) })),
    ...others.map((term, at) => ({ term, number: sharesName(term, at) ? String(++next) : '' })),
  ];
}

class Composer {
  private readonly numbers: Readonly<Record<string, number>>;

  constructor(private readonly setting: Setting) {
    const { xmin, xmax } = setting;
    this.numbers = { xmin, xmax, span: xmax - xmin || 1 };
  }

  /** It never takes a column's name. */
  nameOf(name: string, { number, term }: Part): string {
    let own = (name === 'y' ? (term.model.kind === 'peak' ? 'peak' : term.name) : name) + number;
    while (this.setting.isColumn(own)) own += '_';
    return own;
  }

  renamed(text: string, part: Part): string {
    const replacement = (name: string): string => {
      if (name === 'x') return spelled(this.setting.x);
      if (Object.hasOwn(this.numbers, name))
        return this.numbers[name] < 0 ? `(${this.numbers[name]})` : String(this.numbers[name]);
      return name === 'pi' || name === 'u' ? name : this.nameOf(name, part);
    };
    return valueTokens(text)
      .reduceRight(
        (result, { text: name, start, end }) => result.slice(0, start) + replacement(name) + result.slice(end),
        text,
      )
      .replace(/\n\s*/g, '; ');
  }

  rangeOf(name: string, { kind, ranges }: NamedModel, isFirst: boolean): Range {
    if (kind === 'peak' && isFirst) return this.setting.sign > 0 ? [0, null] : [null, 0];
    const [lower, upper] = (ranges?.[name] ?? '..').split('..').map((end) => {
      if (end === '') return null;
      return Number(
        simplify(parseExpression(end, (own) => constant(this.numbers[own]))).value.toPrecision(RANGE_DIGITS),
      );
    });
    return [lower, upper];
  }

  /** The sum of each peak's area below x, and after it their definitions. */
  areaBelow(parts: readonly Part[]): string[] {
    const peaks = parts.filter(({ term }) => term.model.kind === 'peak');
    const lacking = peaks.find(({ term }) => !term.model.below);
    if (peaks.length === 0 || lacking) {
      const cause = lacking ? `a ${lacking.term.name} has no closed form for that` : 'there are none';
      throw new InputError(
        `${option('model')}: ${SHIRLEY} follows the area of the peaks, and ${cause}. Use another peak, or another baseline.`,
      );
    }
    const definitions = peaks.map((part) => this.renamed(`below := area*${part.term.model.below}`, part));
    return [peaks.map((part) => this.nameOf('below', part)).join(' + '), ...definitions];
  }
}

/** Every count is a number. */
export function composed(terms: readonly Term[], setting: Setting): Composed {
  const parts = numberedParts(terms);
  const composer = new Composer(setting);
  const ranges: Record<string, Range> = {};
  const copies = new Map<string, string[]>();
  const summands: string[] = [];
  const definitions: string[] = [];
  for (const part of parts) {
    const { model, name: kind } = part.term;
    for (const [at, name] of ownNames(model)
      .filter((own) => !isDefined(model, own))
      .entries()) {
      const own = composer.nameOf(name, part);
      ranges[own] = composer.rangeOf(name, model, at === 0);
      copies.set(name, [...(copies.get(name) ?? []), own]);
    }
    const [sum, ...areas] = kind === SHIRLEY ? composer.areaBelow(parts) : [];
    const own = sum
      ? composer.renamed(shirley('u').formula, part).replace('(u)', () => `(${sum})`)
      : composer.renamed(model.formula, part);
    // A lone curve, or a level, is clearer without a name of its own.
    const name = composer.nameOf('y', part);
    const statements = [...own.split('; '), ...areas];
    const main = statements.findIndex((statement) => statement.startsWith(`${name} := `));
    const isInline = parts.length === 1 || kind === 'constant';
    summands.push(isInline ? statements.splice(main, 1)[0].slice(`${name} := `.length) : name);
    definitions.push(...statements);
  }
  return { formula: [`${spelled(setting.y)} ~ ${summands.join(' + ')}`, ...definitions].join('; '), ranges, copies };
}
