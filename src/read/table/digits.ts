// Writes a number's shortest decimal form as bytes: the text of `String(value)`, several times as fast.
//
// The value is scaled by an exact power of ten to a whole number of 17 digits and a fraction. Dekker's product keeps
// that exact. The shortest form is then the first of the roundings to 15, 16 and 17 digits that lies within half a unit
// in the last place of the value. Whatever is out of range, or too near a tie to be sure of, is left to `String`.

/** The most bytes that a number takes. */
export const LONGEST_NUMBER = 25;

const DIGITS = 17;
/** The last so many digits are handled apart, so that both parts fit in 32 bits. */
const LOW_DIGITS = 8;
const LOW_RANGE = 1e8;
/** Digits are looked up four at a time. */
const GROUP_DIGITS = 4;
const GROUP_RANGE = 10_000;
/** Up to 10²², these are exact. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
/** Within these, the scale is one of those powers, and `String` writes no exponent. */
const SMALLEST = 1e-5;
const LARGEST = 1e15;
/** It splits a float64 number into two halves whose products are exact. */
const SPLITTER = 2 ** 27 + 1;
/** In units of the 17th digit, far above the error of the sums below. */
const DOUBT = 1e-6;

const ZERO = 48;
const POINT = 46;
const MINUS = 45;
const EXPONENT_BIAS = 1023;
const MANTISSA_BITS = 52;

const bits = new DataView(new ArrayBuffer(Float64Array.BYTES_PER_ELEMENT));
const digits = new Uint8Array(DIGITS);
const digitWords = new DataView(digits.buffer);
/** The text of each number below `GROUP_RANGE`, in the four bytes of a word. */
const GROUPS = Uint32Array.from({ length: GROUP_RANGE }, (_, group) => {
  let word = 0;
  for (let power = GROUP_RANGE / 10; power >= 1; power /= 10) word = (word << 8) | (ZERO + ((group / power) % 10));
  return word;
});

/** a·b − `product`, where `product` is a·b rounded. */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  const aLow = a - aHigh;
  const bLow = b - bHigh;
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow;
}

function putEightDigits(whole: number, first: number): void {
  const upper = (whole / GROUP_RANGE) | 0;
  digitWords.setUint32(first, GROUPS[upper]);
  digitWords.setUint32(first + GROUP_DIGITS, GROUPS[whole - upper * GROUP_RANGE]);
}

/** Fills `digits`, and gives how many of them stand before the point, which may be 0 or less. NaN if it is not sure. */
function findDigits(size: number): number {
  bits.setFloat64(0, size);
  const upperWord = bits.getUint32(0);
  const exponent = (upperWord >>> 20) - EXPONENT_BIAS;
  // A power of two has a nearer neighbour below than above.
  if (upperWord << 12 === 0 && bits.getUint32(4) === 0) return NaN;
  bits.setUint32(0, (exponent - MANTISSA_BITS - 1 + EXPONENT_BIAS) << 20);
  bits.setUint32(4, 0);
  const halfUnit = bits.getFloat64(0);

  let wholeDigits = Math.floor(exponent * Math.LOG10E * Math.LN2) + 1;
  if (size * POWERS_OF_TEN[DIGITS - wholeDigits] >= POWERS_OF_TEN[DIGITS]) wholeDigits++;
  const scale = POWERS_OF_TEN[DIGITS - wholeDigits];
  const scaled = size * scale;
  const high = Math.floor(scaled / LOW_RANGE);
  const highPart = high * LOW_RANGE;
  const low = scaled - highPart - productError(high, LOW_RANGE, highPart) + productError(size, scale, scaled);
  const reach = halfUnit * scale;

  for (let dropped = 2; dropped >= 0; dropped--) {
    const step = POWERS_OF_TEN[dropped];
    const rounded = Math.floor(low / step + 0.5) * step;
    const distance = Math.abs(rounded - low);
    if (Math.abs(distance - reach) < DOUBT || Math.abs(distance - step / 2) < DOUBT) return NaN;
    if (distance > reach) continue;
    const carry = Math.floor(rounded / LOW_RANGE);
    const top = high + carry;
    if (top < LOW_RANGE || top >= 10 * LOW_RANGE) return NaN;
    const leading = (top / LOW_RANGE) | 0;
    digits[0] = ZERO + leading;
    putEightDigits((top - leading * LOW_RANGE) | 0, 1);
    putEightDigits((rounded - carry * LOW_RANGE) | 0, DIGITS - LOW_DIGITS);
    return wholeDigits;
  }
  return NaN;
}

/** Writes a finite number from `start` on, and gives where it ends. */
export function writeNumber(value: number, bytes: Uint8Array, start: number): number {
  let at = start;
  const size = Math.abs(value);
  const wholeDigits = size >= SMALLEST && size < LARGEST ? findDigits(size) : NaN;
  if (Number.isNaN(wholeDigits)) {
    const text = String(value);
    for (let i = 0; i < text.length; i++) bytes[at++] = text.charCodeAt(i);
    return at;
  }
  let end = DIGITS;
  while (digits[end - 1] === ZERO) end--;
  if (value < 0) bytes[at++] = MINUS;
  if (wholeDigits <= 0) bytes[at++] = ZERO;
  for (let i = 0; i < wholeDigits; i++) bytes[at++] = digits[i];
  if (end > wholeDigits) bytes[at++] = POINT;
  for (let i = wholeDigits; i < end; i++) bytes[at++] = i < 0 ? ZERO : digits[i];
  return at;
}
