// A form as text that people can read, and that `fit` takes.
import { canAbsorbScale, isScaledSum, isUnit, type Product, type Scalar, times } from './form.js';

/** Writes the size of a free number. */
export type Naming = (size: number) => string;

interface Fraction {
  readonly numerator: string[];
  readonly denominator: string[];
}

function fractionText({ numerator, denominator }: Fraction): string {
  const above = numerator.join('*') || '1';
  if (denominator.length === 0) return above;
  return denominator.length === 1 ? `${above}/${denominator[0]}` : `${above}/(${denominator.join('*')})`;
}

const sideFor = (fraction: Fraction, power: Scalar): string[] =>
  power.value > 0 ? fraction.numerator : fraction.denominator;
const isRoot = ({ value, isFree }: Scalar): boolean => !isFree && Math.abs(value) === 0.5;
const isNegative = ({ scale }: Product): boolean => scale.value < 0;

/** A number times a sum is written as several terms, where that takes no more numbers. */
function outermostTerms(root: Product): Product[] {
  const { scale, factors } = root;
  const opens = isScaledSum(root) && (isUnit(scale) || (scale.isFree && canAbsorbScale(factors[0].terms)));
  if (!opens) return [root];
  return factors[0].terms.map((term) => {
    const spelling = scale.isFree ? undefined : term.scale.spelling;
    return { ...term, scale: { ...times(term.scale, scale), spelling } };
  });
}

class FormWriter {
  constructor(
    private readonly inputs: readonly string[],
    private readonly naming: Naming,
  ) {}

  /** The positive terms come first. */
  sum(terms: readonly Product[]): string {
    const ordered = terms.toSorted((a, b) => Number(isNegative(a)) - Number(isNegative(b)));
    const signOf = (term: Product, at: number): string => {
      if (at === 0) return isNegative(term) ? '-' : '';
      return isNegative(term) ? ' - ' : ' + ';
    };
    return ordered.map((term, at) => signOf(term, at) + this.unsigned(term)).join('');
  }

  private unsigned({ scale, powers, factors }: Product): string {
    const fraction = this.scaleFraction(scale);
    // The roots of the inputs go under one sign.
    const underRoot: Fraction = { numerator: [], denominator: [] };
    for (const [input, power] of powers.entries()) {
      if (power.value === 0) continue;
      if (isRoot(power)) sideFor(underRoot, power).push(this.inputs[input]);
      else sideFor(fraction, power).push(this.raised(this.inputs[input], power));
    }
    if (underRoot.numerator.length > 0) fraction.numerator.push(`sqrt(${this.bare(fractionText(underRoot))})`);
    else if (underRoot.denominator.length > 0)
      fraction.denominator.push(`sqrt(${this.bare(underRoot.denominator.join('*'))})`);

    for (const { op, terms, power } of factors) {
      const argument = this.bare(this.sum(terms));
      const name = op === 'log' ? 'ln' : op;
      const base = op === 'sum' ? `(${argument})` : `${name}(${argument})`;
      const root = `sqrt(${op === 'sum' ? argument : base})`;
      sideFor(fraction, power).push(isRoot(power) ? root : this.raised(base, power));
    }
    return fractionText(fraction);
  }

  private scaleFraction(scale: Scalar): Fraction {
    const { spelling } = scale;
    if (spelling) return { numerator: [...spelling.numerator], denominator: [...spelling.denominator] };
    return { numerator: isUnit(scale) ? [] : [this.size(scale)], denominator: [] };
  }

  private raised(base: string, power: Scalar): string {
    return isUnit(power) ? base : `${base}^${this.size(power)}`;
  }

  private size({ value, isFree }: Scalar): string {
    return isFree ? this.naming(Math.abs(value)) : String(Math.abs(value));
  }

  /** An input that is a whole argument needs no brackets of its own. */
  private bare(text: string): string {
    return this.inputs.includes(text) && text.startsWith('(') ? text.slice(1, -1) : text;
  }
}

/** `inputs` are names, or expressions in brackets. */
export function writeForm(root: Product, inputs: readonly string[], naming: Naming): string {
  return new FormWriter(inputs, naming).sum(outermostTerms(root));
}
