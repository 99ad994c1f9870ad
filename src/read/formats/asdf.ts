// The numbers of one line of JCAMP-DX, in any of its forms (McDonald and Wilks, Appl. Spectrosc. 42, 1988, section 5).
// In the compressed ones, a letter stands for the sign and the first digit: of a value (SQZ), of a difference from the
// value before (DIF), or of how often the last value or difference occurs in all (DUP).

const PLAIN = /[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|\?/g;
/** Beside letters, an E begins an exponent only before a sign and at least two digits. */
const COMPRESSED = /[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]\d{2,3}(?=[\s,+-]|$))?|[@%A-Za-s][\d.]*|\?/g;

const DIGITS = {
  value: { positive: '@ABCDEFGHI', negative: '@abcdefghi' },
  difference: { positive: '%JKLMNOPQR', negative: '%jklmnopqr' },
  repeat: { positive: ' STUVWXYZs', negative: '' },
} as const;
type Form = keyof typeof DIGITS;

function decoded(token: string): [Form, number] {
  for (const [form, { positive, negative }] of Object.entries(DIGITS)) {
    if (positive.includes(token[0])) return [form as Form, Number(positive.indexOf(token[0]) + token.slice(1))];
    if (negative.includes(token[0])) return [form as Form, -Number(negative.indexOf(token[0]) + token.slice(1))];
  }
  return ['value', Number(token)];
}

/** Whether these lines have letters that are no exponents. */
export const isCompressed = (lines: readonly string[]): boolean =>
  lines.some((line) => /[@%A-DF-Za-df-s]/.test(line) || /^\s*[-+\d.]+(?:\s+[Ee]\d|(?:[Ee]\d+){2})/.test(line));

export interface Line {
  /** NaN stands for `?`, a value that is missing. */
  readonly numbers: readonly number[];
  /** If so, the next line repeats the last number as a check. */
  readonly endsInDifference: boolean;
}

/** Undefined for a line that has anything else in it, or more than `most` numbers. */
export function numbersIn(line: string, hasLetters: boolean, most: number): Line | undefined {
  const pattern = hasLetters ? COMPRESSED : PLAIN;
  if (/[^\s,;]/.test(line.replace(pattern, ''))) return undefined;
  const numbers: number[] = [];
  let step = 0;
  let endsInDifference = false;
  for (const token of line.match(pattern) ?? []) {
    const [form, number] = decoded(token);
    const count = form === 'repeat' ? number - 1 : 1;
    if (numbers.length + count > most) return undefined;
    if (form !== 'repeat') {
      endsInDifference = form === 'difference';
      step = endsInDifference ? number : 0;
    }
    for (let made = 0; made < count; made++)
      numbers.push(form === 'value' ? number : numbers[numbers.length - 1] + step);
  }
  return { numbers, endsInDifference };
}
