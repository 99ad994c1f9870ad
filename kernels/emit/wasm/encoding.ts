/** Bytes, nested as they are built and flattened once. */
export type Bytes = number | Uint8Array | readonly Bytes[];

function concatenate(runs: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(runs.reduce((length, run) => length + run.length, 0));
  let at = 0;
  for (const run of runs) {
    whole.set(run, at);
    at += run.length;
  }
  return whole;
}

export function flatten(bytes: Bytes): Uint8Array {
  const parts = ([bytes] as unknown[]).flat(Infinity) as (number | Uint8Array)[];
  const runs: Uint8Array[] = [];
  let start = 0;
  for (let at = 0; at < parts.length; at++) {
    if (typeof parts[at] === 'number') continue;
    runs.push(new Uint8Array(parts.slice(start, at) as number[]), parts[at] as Uint8Array);
    start = at + 1;
  }
  return concatenate([...runs, new Uint8Array(parts.slice(start) as number[])]);
}

export function unsigned(value: number): Bytes {
  return value < 0x80 ? value : [(value & 0x7f) | 0x80, unsigned(value >>> 7)];
}

export function signed(value: number): Bytes {
  return value >= -0x40 && value < 0x40 ? value & 0x7f : [(value & 0x7f) | 0x80, signed(value >> 7)];
}

export const list = (items: readonly Bytes[]): Bytes => [unsigned(items.length), items];

export function sized(bytes: Bytes): Bytes {
  const flat = flatten(bytes);
  return [unsigned(flat.length), flat];
}

export const text = (ascii: string): Bytes => list([...ascii].map((letter) => letter.charCodeAt(0)));
export const section = (id: number, items: readonly Bytes[]): Bytes => [id, sized(list(items))];

const word = new DataView(new ArrayBuffer(4));

export function littleEndian(kind: 'float' | 'int', value: number): Bytes {
  if (kind === 'float') word.setFloat32(0, value, true);
  else word.setInt32(0, value, true);
  return [word.getUint8(0), word.getUint8(1), word.getUint8(2), word.getUint8(3)];
}
