// A chunk's runs as they travel through Redis: the numbers that the submitter needs, and then the finished lines, so
// that it parses none. All is compressed, which leaves Redis and the network a sixth of the bytes and adds a checksum.
import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import type { Runs } from '../journal.js';

/** The first run's number, and how many there are. */
const HEADER = 2;
const MAX_BYTES = 2 ** 30;
const NEWLINE = 10;

export function encodeRuns({ first, losses, evaluations, text }: Runs<string>): Promise<Buffer> {
  const numbers = new Float64Array(HEADER + 2 * losses.length);
  numbers.set([first, losses.length]);
  numbers.set(losses, HEADER);
  numbers.set(evaluations, HEADER + losses.length);
  return promisify(gzip)(Buffer.concat([Buffer.from(numbers.buffer), Buffer.from(text)]), { level: 1 });
}

/** Off the main thread. Undefined for what is not a whole chunk of a sweep of this many runs. */
export async function decodeRuns(packed: Buffer, runs: number): Promise<Runs<Buffer> | undefined> {
  try {
    // Gzip ends with the size of its content. One piece of that size saves joining many.
    const chunkSize = Math.min(packed.readUInt32LE(packed.length - 4), 1000 * packed.length) + 64;
    const bytes = await promisify(gunzip)(packed, { chunkSize, maxOutputLength: MAX_BYTES });
    const first = bytes.readDoubleLE(0);
    const count = bytes.readDoubleLE(8);
    const end = 8 * (HEADER + 2 * count);
    const isInRange = [first, count].every((whole) => Number.isInteger(whole) && whole >= 0) && first + count <= runs;
    if (!isInRange || end >= bytes.length || bytes.at(-1) !== NEWLINE) return undefined;
    const numbers = new Float64Array(new Uint8Array(bytes.subarray(8 * HEADER, end)).buffer);
    const losses = numbers.subarray(0, count);
    const evaluations = numbers.subarray(count);
    return losses.includes(NaN) ? undefined : { first, losses, evaluations, text: bytes.subarray(end) };
  } catch {
    return undefined;
  }
}
