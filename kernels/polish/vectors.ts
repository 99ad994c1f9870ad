// Straight-line WebAssembly on pairs of float64. A value is the index of the local that holds it.
import { type Bytes, unsigned } from '../emit/wasm/encoding.js';

export const simd = (opcode: number): Bytes => [0xfd, unsigned(opcode)];
export const get = (local: number): Bytes => [0x20, unsigned(local)];
export const set = (local: number): Bytes => [0x21, unsigned(local)];

/** `min` and `max` give NaN for a NaN on either side. The cheaper `atMost` and `atLeast` pass on only their first. */
// biome-ignore format: a table
const OPCODES = {
  add: 0xf0, sub: 0xf1, mul: 0xf2, div: 0xf3, min: 0xf4, max: 0xf5, atMost: 0xf6, atLeast: 0xf7,
  abs: 0xec, neg: 0xed, sqrt: 0xef, floor: 0x75, less: 0x49, select: 0x52,
  and: 0x4e, or: 0x50, xor: 0x51, addBits: 0xce, subBits: 0xd1,
} as const;
export type Instruction = keyof typeof OPCODES;
export const instruction = (name: Instruction): Bytes => simd(OPCODES[name]);

export interface Vector {
  readonly local: number;
}
export type Operand = Vector | number;

const word = new DataView(new ArrayBuffer(8));

export function float64Bytes(value: number): Bytes {
  word.setFloat64(0, value, true);
  return [...new Uint8Array(word.buffer)];
}

/** Collects instructions. The same instruction on the same values is written once. */
export class VectorCode {
  /** Sets every constant, and so must run first. */
  readonly constants: Bytes[] = [];
  private statements: Bytes[] = [];
  private readonly known = new Map<string, Vector>();

  /** The locals from `nextLocal` on are vectors. */
  constructor(public nextLocal: number) {}

  /** A new local, which starts at 0. */
  variable(): Vector {
    return { local: this.nextLocal++ };
  }

  /** Keeps what `expression` leaves on the stack. */
  hold(expression: Bytes, statements = this.statements): Vector {
    const result = this.variable();
    statements.push(expression, set(result.local));
    return result;
  }

  lift(operand: Operand): Vector {
    if (typeof operand !== 'number') return operand;
    return this.once(Object.is(operand, -0) ? '-0' : String(operand), () => {
      const lane = float64Bytes(operand);
      return this.hold([simd(0x0c), lane, lane], this.constants);
    });
  }

  /** `select` takes what to give where the mask is set, what to give elsewhere, and then the mask. */
  op(name: Instruction, ...operands: Operand[]): Vector {
    const locals = operands.map((operand) => this.lift(operand).local);
    return this.once(`${name} ${locals}`, () => this.hold([locals.map(get), instruction(name)]));
  }

  ifLess(a: Operand, b: Operand, yes: Operand, no: Operand): Vector {
    return this.op('select', yes, no, this.op('less', a, b));
  }

  /** Shifts the bits of each lane to the left, or by a negative count to the right. */
  shift(x: Vector, count: number): Vector {
    return this.hold([get(x.local), 0x41, Math.abs(count), simd(count > 0 ? 0xcb : 0xcd)]);
  }

  /** The statements since the last call. */
  take(): Bytes {
    const taken = this.statements;
    this.statements = [];
    return taken;
  }

  private once(key: string, write: () => Vector): Vector {
    const result = this.known.get(key) ?? write();
    this.known.set(key, result);
    return result;
  }
}
