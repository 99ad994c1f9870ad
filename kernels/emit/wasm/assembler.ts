// Assembles WebAssembly modules of one shape: they import a shared memory, call nothing outside themselves,
// and export all their functions, which take 32-bit integers and return nothing.

import { ByteWriter } from './bytes.js';
import {
  type Instruction,
  SCALAR_OPCODES,
  VALUE_TYPES,
  type ValueType,
  VECTOR_OPCODES,
  VECTOR_PREFIX,
} from './instructions.js';

/** Of 64 KiB each, which makes all that a 32-bit address can reach. */
export const MAX_PAGES = 65_536;

const MAGIC_AND_VERSION = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTIONS = { type: 1, import: 2, function: 3, export: 7, code: 10 } as const;
const KINDS = { function: 0x00, memory: 0x02 } as const;
const FUNCTION_TYPE = 0x60;
const NO_RESULT = 0x40;
const SHARED_WITH_MAXIMUM = 0x03;
/** The logarithm of the alignment that every access promises. */
const WORD_ALIGNED = 2;

const scalarOpcodes: Partial<Record<Instruction, number>> = SCALAR_OPCODES;
const vectorOpcodes: Partial<Record<Instruction, number>> = VECTOR_OPCODES;

/** A list of instructions. */
export class Assembler {
  readonly code = new ByteWriter();

  /** `index` is the local, label, function or lane, for the instructions that name one. */
  emit(instruction: Instruction, index?: number): void {
    const scalar = scalarOpcodes[instruction];
    if (scalar !== undefined) {
      this.code.byte(scalar);
    } else {
      this.code.byte(VECTOR_PREFIX);
      this.code.unsigned(vectorOpcodes[instruction] as number);
    }
    if (index !== undefined) this.code.unsigned(index);
  }

  /** A load or a store, `offset` bytes past the address on the stack. */
  access(instruction: Instruction, offset: number): void {
    this.emit(instruction);
    this.code.unsigned(WORD_ALIGNED);
    this.code.unsigned(offset);
  }

  block(kind: 'if' | 'loop', write: () => void): void {
    this.emit(kind);
    this.code.byte(NO_RESULT);
    write();
    this.emit('end');
  }

  i32Const(value: number): void {
    this.emit('i32.const');
    this.code.signed(value | 0);
  }

  f32Const(value: number): void {
    this.emit('f32.const');
    this.code.float32(value);
  }

  /** `lanes` are 16 bytes in all. */
  v128Const(lanes: ArrayBufferView): void {
    this.emit('v128.const');
    this.code.bytes(new Uint8Array(lanes.buffer, lanes.byteOffset, lanes.byteLength));
  }
}

export interface WasmFunction {
  readonly name: string;
  readonly parameters: number;
  /** They are numbered after the parameters. */
  readonly locals: readonly ValueType[];
  /** Run one after another. */
  readonly body: readonly Assembler[];
}

function writeBody(out: ByteWriter, { locals, body }: WasmFunction): void {
  out.list(locals, (type) => {
    out.unsigned(1);
    out.byte(VALUE_TYPES[type]);
  });
  for (const { code } of body) out.bytes(code.written);
  out.byte(SCALAR_OPCODES.end);
}

/** The memory is imported as `host.memory`. */
export function assembleModule(functions: readonly WasmFunction[]): Uint8Array {
  const module = new ByteWriter();
  const section = <Item>(
    name: keyof typeof SECTIONS,
    items: readonly Item[],
    write: (out: ByteWriter, item: Item, index: number) => void,
  ): void => {
    module.byte(SECTIONS[name]);
    module.sized((out) => out.list(items, (item, index) => write(out, item, index)));
  };

  module.bytes(MAGIC_AND_VERSION);
  section('type', functions, (out, { parameters }) => {
    const results = 0;
    out.byte(FUNCTION_TYPE);
    out.list(Array.from({ length: parameters }), () => out.byte(VALUE_TYPES.i32));
    out.unsigned(results);
  });
  section('import', ['memory'], (out, name) => {
    const fewestPages = 0;
    out.name('host');
    out.name(name);
    out.byte(KINDS.memory);
    out.byte(SHARED_WITH_MAXIMUM);
    out.unsigned(fewestPages);
    out.unsigned(MAX_PAGES);
  });
  section('function', functions, (out, _, index) => out.unsigned(index));
  section('export', functions, (out, { name }, index) => {
    out.name(name);
    out.byte(KINDS.function);
    out.unsigned(index);
  });
  section('code', functions, (out, wasmFunction) => out.sized((inner) => writeBody(inner, wasmFunction)));
  return module.written;
}
