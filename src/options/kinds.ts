// The kinds of value that options take.
import { choiceRefusal, parseNumber, wholeRefusal } from '../base/checks.js';
import { InputError } from '../base/errors.js';
import { type Kind, mustBe } from './option.js';
import * as z from './zod.js';

const asItIs = (text: string): string => text;
const appended = (text: string, _label: string, earlier: string | readonly string[] = []): string[] =>
  [earlier, text].flat();

/** Digits may be grouped by underscores, as in 1_000_000. */
export const numberIn = (text: string, label: string): number =>
  parseNumber(text.replace(/(?<=\d)_(?=\d)/g, ''), label);

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** A value that is passed on as it is, and whose parts are checked where they are used. */
export function anything<Value>(expected: string, holds: (value: unknown) => boolean): Kind<Value> {
  return { schema: () => z.custom<Value>(holds), refusal: mustBe(expected) };
}

export const SWITCH: Kind<boolean> = {
  schema: () =>
    z.union([
      z.boolean(),
      z.pipe(
        z.literal([0, 1]),
        z.transform((bit) => bit === 1),
      ),
    ]),
  refusal: mustBe('true or false'),
};

export const whole = (least: number, most = Number.MAX_SAFE_INTEGER): Kind<number> => ({
  schema: () => z.int().check(z.gte(least), z.lte(most)),
  refusal: (value) => wholeRefusal(value, least, most),
  fromText: numberIn,
});

export const between = (least: number, most: number): Kind<number> => ({
  schema: () => z.number().check(z.gte(least), z.lte(most)),
  refusal: mustBe(`a number from ${least} to ${most}`),
  fromText: numberIn,
});

export const POSITIVE: Kind<number> = {
  schema: () => z.number().check(z.gt(0)),
  refusal: mustBe('a number above 0'),
  fromText: numberIn,
};

/** ±∞ is one too. */
export const NUMBER: Kind<number> = {
  ...anything('a number', (value) => typeof value === 'number' && !Number.isNaN(value)),
  fromText: numberIn,
};

/** Its flag takes `5` and `5%`. */
export const percent = (least: number, most: number): Kind<number> => ({
  ...between(least, most),
  fromText: (text, label) => parseNumber(text.replace(/\s*%$/, ''), label),
});

export const counts = (most: number): Kind<number[]> => ({
  schema: () => z.array(whole(1, most).schema()).check(z.minLength(1)),
  refusal: mustBe(`a list of whole numbers from 1 to ${most}`),
  fromText: (text, label) => text.split(',').map((count) => numberIn(count, label)),
});

export const orNull = <Value>(kind: Kind<Value>): Kind<Value | null> => ({
  ...(kind as Kind<Value | null>),
  schema: () => z.nullable(kind.schema()),
});

/** A number is taken as its digits, as for a sheet or a constant sigma. */
const textSchema = (): z.Schema<string> => z.union([z.string(), z.pipe(z.number(), z.transform(String))]);

export const TEXT: Kind<string> = { schema: textSchema, refusal: mustBe('text'), fromText: asItIs };

/** One text or several. Its flag may be repeated. */
export const texts = (example: string): Kind<string | readonly string[]> => ({
  schema: () => z.union([textSchema(), z.array(textSchema())]),
  refusal: mustBe(`text such as '${example}', or a list of such`),
  fromText: appended,
});

/** The same, where one text becomes a list of one. */
export const textList = (example: string): Kind<string[]> => ({
  schema: () =>
    z.pipe(
      texts(example).schema(),
      z.transform((given) => [given].flat()),
    ),
  refusal: texts(example).refusal,
  fromText: appended,
});

export const choice = <const Word extends string>(choices: readonly Word[]): Kind<Word> => ({
  schema: () => z.oneOf(choices) as z.Schema<Word>,
  refusal: (value) => choiceRefusal(value, choices),
  fromText: asItIs,
  choices,
});

export const choiceInAnyCase = <Word extends string>(choices: readonly Word[]): Kind<Word> => ({
  ...choice(choices),
  schema: () =>
    z.pipe(
      z.pipe(
        z.string(),
        z.transform((text) => text.toLowerCase()),
      ),
      z.oneOf(choices) as never,
    ),
});

interface Assignment {
  /** As a program writes it. */
  readonly example: string;
  /** Ends the sentence "The flag needs a name and …". */
  readonly needs: string;
  /** The value of a name that stands alone, if it may. */
  readonly bare?: string;
}

/** Values by name. Its flag is `NAME=VALUE`, once for each. */
export function assignments<Value>({ example, needs, bare }: Assignment): Kind<Record<string, Value>> {
  return {
    ...anything(`an object such as ${example}`, isRecord),
    fromText(text, label, earlier = {}) {
      const [, name, value = bare] = /^\s*([^=]+?)\s*(?:=(.*))?$/s.exec(text) ?? [];
      const lacksEquals = !text.includes('=') && /\s|\.\./.test(name);
      if (!name || value === undefined || lacksEquals)
        throw new InputError(`${label} "${text}" needs a name and ${needs}.`);
      if (Object.hasOwn(earlier, name)) throw new InputError(`${label} ${name} is given twice. Keep one.`);
      return { ...earlier, [name]: value };
    },
  };
}

export const CALLBACK: Kind<(...args: never[]) => unknown> = anything(
  'a function',
  (value) => typeof value === 'function',
);
