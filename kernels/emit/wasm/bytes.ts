// The encodings of WebAssembly's binary format: LEB128 integers, little-endian numbers and sized runs.

const LOW_SEVEN_BITS = 0x7f;
const MORE_FOLLOWS = 0x80;
/** Seven bits hold the signed numbers from −64 to 63. */
const SIGNED_LIMIT = 0x40;

const word = new DataView(new ArrayBuffer(8));

/** A run of bytes that grows as it is written. */
export class ByteWriter {
  private buffer = new Uint8Array(256);
  private length = 0;

  get written(): Uint8Array {
    return this.buffer.subarray(0, this.length);
  }

  byte(value: number): void {
    if (this.length === this.buffer.length) this.makeRoom(1);
    this.buffer[this.length++] = value;
  }

  bytes(values: ArrayLike<number>): void {
    if (this.length + values.length > this.buffer.length) this.makeRoom(values.length);
    this.buffer.set(values, this.length);
    this.length += values.length;
  }

  unsigned(value: number): void {
    let rest = value;
    for (; rest > LOW_SEVEN_BITS; rest >>>= 7) this.byte((rest & LOW_SEVEN_BITS) | MORE_FOLLOWS);
    this.byte(rest);
  }

  signed(value: number): void {
    let rest = value;
    for (; rest < -SIGNED_LIMIT || rest >= SIGNED_LIMIT; rest >>= 7) this.byte((rest & LOW_SEVEN_BITS) | MORE_FOLLOWS);
    this.byte(rest & LOW_SEVEN_BITS);
  }

  float32(value: number): void {
    word.setFloat32(0, value, true);
    for (let at = 0; at < 4; at++) this.byte(word.getUint8(at));
  }

  /** The length of what `write` writes, and then that. */
  sized(write: (inner: ByteWriter) => void): void {
    const inner = new ByteWriter();
    write(inner);
    this.unsigned(inner.length);
    this.bytes(inner.written);
  }

  /** The number of items, and then each. */
  list<Item>(items: readonly Item[], write: (item: Item, index: number) => void): void {
    this.unsigned(items.length);
    items.forEach(write);
  }

  name(ascii: string): void {
    this.list([...ascii], (letter) => this.byte(letter.charCodeAt(0)));
  }

  private makeRoom(more: number): void {
    const larger = new Uint8Array(2 * (this.length + more));
    larger.set(this.buffer);
    this.buffer = larger;
  }
}
