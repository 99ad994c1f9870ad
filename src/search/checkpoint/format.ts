// A checkpoint on disk: a line of JSON, then the bytes of its typed arrays in lines of base64, then a checksum.
import { platform } from '#platform';
import { messageOf } from '../../../kernels/graph/errors.js';
import { InputError, option } from '../../base/errors.js';
import { checkFormat } from '../../read/documents.js';

const FORMAT = 'swarmfit-checkpoint';
const VERSION = 2;
const BYTES_PER_LINE = 3 * 2 ** 13;
/** The most that Node reads at once. */
const MAX_BYTES = 2 ** 31 - 1;
/** In base64, with a little to spare for the head and the ends of lines. */
const BYTES_PER_CHARACTER = 0.7;
const NEWLINE = 10;
const ARRAYS = { Float32Array, Float64Array, Int32Array, Uint32Array, Uint8Array };

/** How JSON holds what it has no notation for. */
interface Tagged {
  $number?: string;
  $array?: keyof typeof ARRAYS;
  length: number;
}

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

export function writeCheckpoint(path: string, content: object): void {
  const arrays: Uint8Array[] = [];
  const head = JSON.stringify({ format: FORMAT, version: VERSION, ...content }, (_, value) => {
    if (Object.is(value, -0)) return { $number: '-0' };
    if (typeof value === 'number' && !Number.isFinite(value)) return { $number: String(value) };
    if (!ArrayBuffer.isView(value)) return value;
    arrays.push(bytesOf(value));
    return { $array: value.constructor.name, length: (value as Uint8Array).length };
  });
  if (arrays.reduce((sum, { length }) => sum + length, 0) > BYTES_PER_CHARACTER * MAX_BYTES) {
    throw new InputError(
      `${option('checkpoint', path)} would pass its limit of 2 GiB. Use a smaller ${option('swarm')}, or no checkpoint.`,
    );
  }
  function* lines(): Generator<string> {
    let checksum = platform.sha256([head]);
    yield `${head}\n`;
    for (const bytes of arrays) {
      for (let at = 0; at < bytes.length; at += BYTES_PER_LINE) {
        const line = btoa(Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + BYTES_PER_LINE)));
        checksum = platform.sha256([checksum, line]);
        yield `${line}\n`;
      }
    }
    yield `${checksum}\n`;
  }
  try {
    platform.files.write(path, lines());
  } catch (error) {
    throw new InputError(`${option('checkpoint', path)} cannot be written: ${messageOf(error)}`);
  }
}

function readLines(path: string): string[] {
  let bytes: Uint8Array | undefined;
  try {
    bytes = platform.files.readSync(path, MAX_BYTES);
  } catch (error) {
    throw new InputError(`${option('checkpoint', path)} cannot be read: ${messageOf(error)}`);
  }
  if (bytes?.length === 0) return [];
  const decoder = new TextDecoder();
  if (!bytes || !decoder.decode(bytes.subarray(0, 64)).startsWith(`{"format":"${FORMAT}"`)) {
    throw new InputError(
      `${option('checkpoint', path)} is not a checkpoint, and was left as it is. Choose another name.`,
    );
  }
  const lines: string[] = [];
  for (let start = 0; start < bytes.length; ) {
    const end = bytes.indexOf(NEWLINE, start) + 1 || bytes.length;
    const line = decoder.decode(bytes.subarray(start, end)).trimEnd();
    if (line !== '') lines.push(line);
    start = end;
  }
  return lines;
}

/** Undefined where there is no file, or an empty one. */
export function readCheckpoint(path: string): unknown {
  const kind = platform.files.kindOf(path);
  if (kind === 'folder') throw new InputError(`${option('checkpoint', path)} is a folder. Give a file name.`);
  const [head, ...lines] = kind ? readLines(path) : [];
  if (head === undefined) return undefined;
  const version = Number(/"version":(\d+)/.exec(head)?.[1]);
  checkFormat({ format: FORMAT, version }, FORMAT, VERSION, `${option('checkpoint', path)}`);
  const checksum = lines.pop();
  if (checksum !== lines.reduce((sum, line) => platform.sha256([sum, line]), platform.sha256([head]))) {
    throw new InputError(`${option('checkpoint', path)} is damaged or incomplete. Delete it to start again.`);
  }
  let next = 0;
  return JSON.parse(head, (_, value: Tagged | null) => {
    if (value?.$number !== undefined) return Number(value.$number);
    if (value?.$array === undefined) return value;
    const array = new ARRAYS[value.$array](value.length);
    const bytes = bytesOf(array);
    for (let at = 0; at < bytes.length; at += BYTES_PER_LINE) {
      const text = atob(lines[next++]);
      for (let i = 0; i < text.length; i++) bytes[at + i] = text.charCodeAt(i);
    }
    return array;
  });
}
