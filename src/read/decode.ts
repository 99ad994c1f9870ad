import { InputError } from '../base/errors.js';
import { option } from '../base/mentions.js';
import { quote } from '../base/wording.js';
import { startsWith } from './bytes.js';
import { limits, overLimit } from './limits.js';

const foreignFormats: [signature: string, description: string][] = [
  ['1f8b', 'compressed with gzip. Unpack it first'],
  ['25504446', 'a PDF. Export the data as CSV'],
  ['fffe0000', 'in UTF-32. Save it as UTF-8'],
  ['0000feff', 'in UTF-32. Save it as UTF-8'],
];

const utf8Mark = 'efbbbf';
const lenientUtf8 = new TextDecoder();

function asUtf8(bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function utf16Order(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a byte-order mark, UTF-16 shows in the zero half of every digit.
  const start = bytes.subarray(0, 1024);
  const [even, odd] = [0, 1].map((side) => start.filter((byte, at) => byte === 0 && at % 2 === side).length);
  if (Math.abs(odd - even) > start.length / 4) return odd > even ? 'utf-16le' : 'utf-16be';
  return undefined;
}

function decodeAs(bytes: Uint8Array, encoding: string, source: string): string {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Streaming avoids a shortcut in Node that reads Windows-1252 as Latin-1.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch (error) {
    throw new InputError(
      error instanceof RangeError
        ? `${option('encoding')}: ${quote(encoding)} is not known. Try utf-8, windows-1252, windows-1251, gbk, shift_jis or euc-kr.`
        : `${source} is not valid ${encoding}. Name its encoding with ${option('encoding')}, or save it as UTF-8.`,
    );
  }
}

/** Line by line, since a file edited in two programs can be UTF-8 in some lines and a code page in others. */
function decodeLegacy(bytes: Uint8Array): string {
  const legacy = new TextDecoder('windows-1252');
  const isLineEnd = (at: number): boolean => bytes[at] === 10 || bytes[at] === 13;
  const pieces: string[] = [];
  let done = startsWith(bytes, utf8Mark) ? 3 : 0;
  for (let at = done; at < bytes.length; at++) {
    if (bytes[at] < 0x80) continue;
    while (at < bytes.length && !isLineEnd(at)) at++;
    const piece = bytes.subarray(done, at);
    // The lenient decoder, as an exception for each line would be slow.
    const unicode = lenientUtf8.decode(piece);
    pieces.push(unicode.includes('\ufffd') ? legacy.decode(piece, { stream: true }) : unicode);
    done = at;
  }
  return pieces.join('') + lenientUtf8.decode(bytes.subarray(done));
}

const codePageNames: Record<string, string> = { cp932: 'shift_jis', cp936: 'gbk', cp949: 'euc-kr', cp950: 'big5' };

export interface Decoded {
  text: string;
  encoding: string;
  /** The bytes are in some code page, which was taken to be Windows-1252. */
  guessed: boolean;
}

function decode(bytes: Uint8Array, source: string, named: string | undefined): Decoded {
  const encoding = utf16Order(bytes);
  if (encoding !== undefined) return { text: decodeAs(bytes, encoding, source), encoding, guessed: false };
  const unicode = named === undefined || startsWith(bytes, utf8Mark) ? asUtf8(bytes) : undefined;
  if (unicode !== undefined) return { text: unicode, encoding: 'utf-8', guessed: false };
  if (named === undefined) return { text: decodeLegacy(bytes), encoding: 'windows-1252', guessed: true };
  return {
    text: decodeAs(bytes, codePageNames[named.toLowerCase()] ?? named, source),
    encoding: named,
    guessed: false,
  };
}

export function decodeText(bytes: Uint8Array, source: string, encoding?: string): Decoded {
  const foreign = foreignFormats.find(([signature]) => startsWith(bytes, signature));
  if (foreign !== undefined) throw new InputError(`${source} is ${foreign[1]}.`);
  const decoded = decode(bytes, source, encoding);
  const start = decoded.text.slice(0, 4096);
  if ((start.match(/[^\P{Cc}\t\n\r]/gu)?.length ?? 0) > 4 + start.length / 20) {
    throw new InputError(`${source} is not a text file. Export the data as CSV.`);
  }
  return decoded;
}

/** A byte-order mark, a space of no width, the DOS end-of-file mark, and padding. */
const INVISIBLE_MARKS = ['\ufeff', '\u200b', '\x1a', '\0'];

function checkLines(text: string, source: string): void {
  for (let line = 1, start = 0; start < text.length; line++) {
    if (line > limits.lines) throw overLimit(source, limits.lines, 'lines');
    const end = text.indexOf('\n', start) + 1 || text.length;
    if (end - start > limits.lineLength) throw overLimit(`${source}, line ${line}`, limits.lineLength, 'characters');
    start = end;
  }
}

/** The text with `\n` line ends, and without the invisible marks that exports leave. Enforces the limits on lines. */
export function unifyLines(text: string, source: string): string {
  if (text.length > limits.fileBytes) throw overLimit(source, limits.fileBytes, 'bytes');
  let unified = text.includes('\r') ? text.replace(/\r{0,2}\n|\r/g, '\n') : text;
  checkLines(unified, source);
  for (const mark of INVISIBLE_MARKS) {
    if (unified.includes(mark)) unified = unified.replace(new RegExp(`${mark}+`, 'g'), '');
  }
  return unified;
}
