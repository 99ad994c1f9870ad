// From a text such as `gaussian*3 + line` to the parts that it names.
import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { didYouMean } from '../../base/suggest.js';
import { quote } from '../../base/wording.js';
import { MODEL_NAMES } from '../../options/choices.js';
import { CATALOGUE, FAMILIES, type NamedModel, shirley } from './catalogue.js';

export const MOST_OF_A_PART = 40;
export const SHIRLEY = 'shirley';

export interface Term {
  readonly name: string;
  /** As it would be typed, without its count. */
  readonly text: string;
  readonly model: NamedModel;
  readonly count: number | 'auto';
}

// biome-ignore format: a table
const SYNONYMS = new Map(Object.entries({
  gauss: 'gaussian', lorentz: 'lorentzian', pvoigt: 'pseudovoigt', emg: 'expgaussian', linear: 'line', const: 'constant',
  poly: 'polynomial', quadratic: 'polynomial2', cubic: 'polynomial3', exp: 'exponential', decay: 'exponential',
  powerlaw: 'power', '4pl': 'doseresponse', sin: 'sine', log: 'logarithm',
}));

export const PART_NAMES = [...CATALOGUE.keys(), ...FAMILIES.keys(), SHIRLEY];

function partNamed(written: string): Omit<Term, 'count'> {
  const bare = written.toLowerCase().replace(/[\s_–()-]/g, '');
  const [, stem = '', digits] = /^(.+?)(\d*)$/.exec(SYNONYMS.get(bare) ?? bare) ?? [];
  const name = SYNONYMS.get(stem) ?? stem;
  const family = FAMILIES.get(name);
  if (family) {
    const { least, usual, most } = family.sizes;
    const size = digits === '' ? usual : Number(digits);
    if (size < least || size > most)
      throw new InputError(`${option('model')}: ${name} takes a number from ${least} to ${most}.`);
    return { name, text: `${name}(${size})`, model: family.member(size) };
  }
  const model = name === SHIRLEY ? shirley('') : CATALOGUE.get(name);
  if (model && digits === '') return { name, text: name, model };
  const advice = model ? ` For several, write ${name}*${digits}.` : didYouMean(stem, [...PART_NAMES, ...MODEL_NAMES]);
  throw new InputError(
    `${option('model')} cannot be ${quote(written)}.${advice} The choices are ${MODEL_NAMES.join(', ')} for patches, and the parts that "swarmfit models" lists.`,
  );
}

function termIn(text: string): Term {
  const factors = text.split(/[*×]/).map((factor) => factor.trim());
  const at = factors.length === 2 ? factors.findIndex((factor) => /^(?:\d+|auto)$/i.test(factor)) : -1;
  if (factors.length > 1 && at < 0)
    throw new InputError(
      `${option('model')} has ${quote(text)}. Parts are added, and only a count multiplies, as in 'gaussian*3 + line'.`,
    );
  const part = partNamed(factors[at === 0 ? 1 : 0]);
  const count = at < 0 ? 1 : /auto/i.test(factors[at]) ? 'auto' : Number(factors[at]);
  if (count !== 'auto' && (count < 1 || count > MOST_OF_A_PART))
    throw new InputError(`${option('model')} has ${quote(text)}. A count runs from 1 to ${MOST_OF_A_PART}.`);
  if (part.model.kind === 'baseline' && count !== 1)
    throw new InputError(
      `${option('model')} has ${quote(text)}, and one ${part.name} is all that the data can fix. For a degree or for knots, write polynomial(3) or spline(8).`,
    );
  return { ...part, count };
}

export function termsIn(text: string): Term[] {
  const terms = text.split('+').map((term) => termIn(term.trim()));
  if (terms.filter(({ count }) => count === 'auto').length > 1)
    throw new InputError(`${option('model')} can choose the number of only one part. Give the others a count.`);
  return terms;
}

export const sumText = (terms: readonly Term[]): string =>
  terms.map(({ text, count }) => (count === 1 ? text : `${text}*${count}`)).join(' + ');
