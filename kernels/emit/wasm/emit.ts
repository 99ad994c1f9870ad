import type { Operation, Routine, Statement, Type, Value } from '../../language/language.js';
import { packedTrueLanes } from '../true-lanes.js';
import { type Bytes, flatten, list, littleEndian, section, signed, sized, text, unsigned } from './encoding.js';

export const MAX_PAGES = 65_536;

const simd = (opcode: number): Bytes => [0xfd, unsigned(opcode)];
const VALUE_TYPES: Record<Type, number> = { int: 0x7f, float: 0x7d, floats: 0x7b, ints: 0x7b };
const LOADS: Record<Type, Bytes> = { int: 0x28, float: 0x2a, floats: simd(0x00), ints: simd(0x00) };
const STORES: Record<Type, Bytes> = { int: 0x36, float: 0x38, floats: simd(0x0b), ints: simd(0x0b) };
const [LOOP, IF, END, BRANCH_IF, CALL, SELECT] = [0x03, 0x04, 0x0b, 0x0d, 0x10, 0x1b];
const [NO_RESULT, LOCAL_GET, LOCAL_SET, I32_CONST, F32_CONST] = [0x40, 0x20, 0x21, 0x41, 0x43];
const [V128_CONST, LOAD_SPLAT, BIT_SELECT, EXTRACT_LANE] = [simd(0x0c), simd(0x09), simd(0x52), simd(0x1b)];
const [SWIZZLE, SPLAT_BYTE, MASK_BITS, POPULATION_COUNT] = [simd(0x0e), simd(0x0f), simd(0xa4), 0x69];
const WORD_ALIGNED = 2;

/** By the type of the first argument. */
// biome-ignore format: a table
const OPCODES: Record<Type, Partial<Record<Operation, Bytes>>> = {
  int: { add: 0x6a, sub: 0x6b, mul: 0x6c, and: 0x71, shl: 0x74, shr: 0x76, less: 0x49, splat: simd(0x11) },
  float: { less: 0x5d, splat: simd(0x13) },
  floats: {
    add: simd(0xe4), sub: simd(0xe5), mul: simd(0xe6), div: simd(0xe7), min: simd(0xea), max: simd(0xeb),
    abs: simd(0xe0), neg: simd(0xe1), sqrt: simd(0xe3), equal: simd(0x41), less: simd(0x43), bits: [],
    permute: SWIZZLE,
  },
  ints: {
    add: simd(0xae), sub: simd(0xb1), mul: simd(0xb5), and: simd(0x4e), or: simd(0x50), xor: simd(0x51),
    shl: simd(0xab), sar: simd(0xac), shr: simd(0xad), toFloats: simd(0xfa), fromBits: [],
    countTrue: [MASK_BITS, POPULATION_COUNT],
  },
};

function literal(type: Type, number: number): Bytes {
  if (type === 'int') return [I32_CONST, signed(number | 0)];
  const lane = littleEndian(type === 'ints' ? 'int' : 'float', number);
  return type === 'float' ? [F32_CONST, lane] : [V128_CONST, lane, lane, lane, lane];
}

/** The byte indices of a mask's true lanes, from a table of their numbers in two bits each. */
function trueLanesFirst(mask: Bytes): Bytes {
  const { add = [], and = [], mul = [], shr = [] } = OPCODES.ints;
  const table = Array.from({ length: 16 }, (_, bits) => packedTrueLanes(bits, 2));
  // No shift differs by lane, so a product brings each lane's two bits to one place.
  const alignment = [V128_CONST, [64, 16, 4, 1].map((factor) => littleEndian('int', factor))];
  const lanes = [V128_CONST, table, mask, MASK_BITS, SPLAT_BYTE, SWIZZLE, alignment, mul, literal('int', 6), shr];
  return [lanes, literal('ints', 3), and, literal('ints', 0x04040404), mul, literal('ints', 0x03020100), add];
}

function functionBody({ parameters, body }: Routine, routines: readonly Routine[]): Bytes {
  const locals = new Map(parameters.map((parameter, index) => [parameter, index]));
  const local = (variable: Value): Bytes => unsigned(locals.get(variable) as number);

  /** A constant offset goes into the instruction. */
  const access = (opcode: Bytes, address: Value, stored: Bytes = []): Bytes => {
    const offset = address.op === 'add' ? address.args[1].literal : undefined;
    const base = offset === undefined ? address : address.args[0];
    return [expression(base), stored, opcode, WORD_ALIGNED, unsigned(offset ?? 0)];
  };

  const expression = (value: Value): Bytes => {
    const [a, b, c] = value.args;
    if (value.op === 'splat' && a.op === 'load') return access(LOAD_SPLAT, a.args[0]);
    switch (value.op) {
      case 'literal':
        return literal(value.type, value.literal as number);
      case 'variable':
        return [LOCAL_GET, local(value)];
      case 'lanes':
        return literal('int', 4);
      case 'laneIndices':
        return [V128_CONST, [0, 1, 2, 3].map((lane) => littleEndian('int', lane))];
      case 'load':
        return access(LOADS[value.type], a);
      case 'select':
        return [expression(b), expression(c), expression(a), a.type === 'int' ? SELECT : BIT_SELECT];
      case 'trueLanesFirst':
        return trueLanesFirst(expression(a));
      case 'sumLanes':
        return [0, 1, 2, 3].map((lane) => [expression(a), EXTRACT_LANE, lane, lane > 0 ? (OPCODES.int.add ?? []) : []]);
    }
    const opcode = OPCODES[a.type][value.op];
    if (opcode === undefined) throw new Error(`The vector language has no ${value.op} on ${a.type}.`);
    return [value.args.map(expression), opcode];
  };

  const statement = (line: Statement): Bytes => {
    switch (line.kind) {
      case 'declare':
        locals.set(line.variable, locals.size);
        return [expression(line.value), LOCAL_SET, local(line.variable)];
      case 'assign':
        return [expression(line.value), LOCAL_SET, local(line.variable)];
      case 'store':
        return access(STORES[line.value.type], line.address, expression(line.value));
      case 'prefetch':
        return [];
      case 'call':
        return [line.args.map(expression), CALL, unsigned(routines.findIndex(({ name }) => name === line.callee))];
      case 'if':
        return [expression(line.condition), IF, NO_RESULT, line.body.map(statement), END];
      case 'while': {
        // V8 moves constants out of a loop only when the test is at its end.
        const test = expression(line.condition);
        return [test, IF, NO_RESULT, LOOP, NO_RESULT, line.body.map(statement), test, BRANCH_IF, 0, END, END];
      }
    }
  };

  const instructions = body.map(statement);
  const declared = [...locals.keys()].slice(parameters.length).map(({ type }) => [1, VALUE_TYPES[type]]);
  return sized([list(declared), instructions, END]);
}

/** A module that imports one shared memory, calls nothing outside itself, and exports every routine. */
export function emitWasm(routines: readonly Routine[]): Uint8Array {
  const sharedMemory = [0x02, 0x03, 0, unsigned(MAX_PAGES)];
  const signatures = routines.map(({ parameters }) => [0x60, list(parameters.map(() => VALUE_TYPES.int)), 0]);
  const indices = routines.map((_, index) => unsigned(index));
  const exported = routines.map(({ name }, index) => [text(name), 0x00, indices[index]]);
  const bodies = routines.map((routine) => functionBody(routine, routines));
  return flatten([
    [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    section(1, signatures),
    section(2, [[text('host'), text('memory'), sharedMemory]]),
    section(3, indices),
    section(7, exported),
    section(10, bodies),
  ]);
}
