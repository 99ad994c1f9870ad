// The vector language as WebAssembly, whose vectors have 128 bits.

import type { Operation, Routine, Statement, Type, Value } from '../../language/language.js';
import { context } from '../../language/language.js';
import { packedTrueLanes } from '../true-lanes.js';
import { Assembler, assembleModule, type WasmFunction } from './assembler.js';
import type { Instruction, ValueType } from './instructions.js';

/** Of 32 bits each. */
const LANES = 4;

// biome-ignore format: a table
const VALUE_TYPE_OF: Record<Type, ValueType> = {
  int: 'i32', float: 'f32', double: 'f64', ints: 'v128', longs: 'v128', floats: 'v128', doubles: 'v128',
};

const BITWISE = { and: ['v128.and'], or: ['v128.or'], xor: ['v128.xor'], fromBits: [] } as const;

/** By the type of the first argument. */
// biome-ignore format: a table
const INSTRUCTIONS: Record<Type, Partial<Record<Operation, readonly Instruction[]>>> = {
  int: {
    add: ['i32.add'], sub: ['i32.sub'], mul: ['i32.mul'], and: ['i32.and'], shl: ['i32.shl'], shr: ['i32.shr_u'],
    less: ['i32.lt_u'], equal: ['i32.eq'], splat: ['i32x4.splat'],
  },
  float: { less: ['f32.lt'], splat: ['f32x4.splat'] },
  double: { less: ['f64.lt'], splat: ['f64x2.splat'] },
  ints: {
    ...BITWISE, add: ['i32x4.add'], sub: ['i32x4.sub'], mul: ['i32x4.mul'],
    shl: ['i32x4.shl'], sar: ['i32x4.shr_s'], shr: ['i32x4.shr_u'],
    toFloats: ['f32x4.convert_i32x4_s'], countTrue: ['i32x4.bitmask', 'i32.popcnt'],
  },
  longs: { ...BITWISE, add: ['i64x2.add'], sub: ['i64x2.sub'], shl: ['i64x2.shl'], shr: ['i64x2.shr_u'] },
  floats: {
    add: ['f32x4.add'], sub: ['f32x4.sub'], mul: ['f32x4.mul'], div: ['f32x4.div'],
    min: ['f32x4.pmin'], max: ['f32x4.pmax'], abs: ['f32x4.abs'], neg: ['f32x4.neg'], sqrt: ['f32x4.sqrt'],
    equal: ['f32x4.eq'], less: ['f32x4.lt'], bits: [], permute: ['i8x16.swizzle'],
  },
  doubles: {
    add: ['f64x2.add'], sub: ['f64x2.sub'], mul: ['f64x2.mul'], div: ['f64x2.div'],
    min: ['f64x2.pmin'], max: ['f64x2.pmax'], abs: ['f64x2.abs'], neg: ['f64x2.neg'], sqrt: ['f64x2.sqrt'],
    equal: ['f64x2.eq'], less: ['f64x2.lt'], bits: [],
  },
};

/** For each mask of four lanes, the numbers of its true ones, in two bits each. */
const TRUE_LANES = Uint8Array.from({ length: 2 ** LANES }, (_, mask) => packedTrueLanes(mask, 2));

function filled(type: Type, number: number): ArrayBufferView {
  if (type === 'doubles') return Float64Array.of(number, number);
  if (type === 'longs') return BigInt64Array.of(BigInt(number), BigInt(number));
  return (type === 'floats' ? new Float32Array(LANES) : new Int32Array(LANES)).fill(number);
}

/** Translates one routine. */
class Translator {
  /** Puts each vector constant in a local, once. A constant takes 18 bytes, and reading a local two or three. */
  private readonly prologue = new Assembler();
  private readonly body = new Assembler();
  private readonly parameters: number;
  private readonly localTypes: ValueType[] = [];
  private readonly variables: Map<Value, number>;
  private readonly constants = new Map<string, number>();

  constructor(
    private readonly routine: Routine,
    private readonly callees: readonly string[],
  ) {
    const parameters = [context, ...routine.parameters];
    this.parameters = parameters.length;
    this.variables = new Map(parameters.map((parameter, index) => [parameter, index]));
  }

  translate(): WasmFunction {
    const { routine, parameters, localTypes, prologue, body } = this;
    this.statements(routine.body);
    return { name: routine.name, parameters, locals: localTypes, body: [prologue, body] };
  }

  private statements(lines: readonly Statement[]): void {
    for (const line of lines) this.statement(line);
  }

  private statement(line: Statement): void {
    const { body } = this;
    switch (line.kind) {
      case 'declare':
      case 'assign':
        if (line.kind === 'declare') this.variables.set(line.variable, this.newLocal(line.variable.type));
        this.expression(line.value);
        body.emit('local.set', this.variables.get(line.variable));
        break;
      case 'store':
        this.access(`${VALUE_TYPE_OF[line.value.type]}.store`, line.address, line.value);
        break;
      case 'prefetch':
        break;
      case 'call':
        for (const arg of [context, ...line.args]) this.expression(arg);
        body.emit('call', this.callees.indexOf(line.callee));
        break;
      case 'if':
        this.expression(line.condition);
        body.block('if', () => this.statements(line.body));
        break;
      case 'while':
        this.loop(line.condition, line.body);
    }
  }

  /** V8 moves constants out of a loop only when the test is at its end. */
  private loop(condition: Value, lines: readonly Statement[]): void {
    const { body } = this;
    const innermostLabel = 0;
    this.expression(condition);
    body.block('if', () =>
      body.block('loop', () => {
        this.statements(lines);
        this.expression(condition);
        body.emit('br_if', innermostLabel);
      }),
    );
  }

  private expression(value: Value): void {
    const { body } = this;
    const { op, args, type } = value;
    const first = args[0];
    if (op === 'variable' || op === 'context') body.emit('local.get', this.variables.get(value));
    else if (op === 'literal') this.literal(type, value.literal as number);
    else if (op === 'lanes') body.i32Const(LANES);
    else if (op === 'laneIndices') body.v128Const(Int32Array.of(0, 1, 2, 3));
    else if (op === 'load') this.access(`${VALUE_TYPE_OF[type]}.load`, first);
    else if (op === 'splat' && first.op === 'load') this.loadIntoAllLanes(first);
    else if (op === 'select') this.select(first, args[1], args[2]);
    else if (op === 'trueLanesFirst') this.trueLanesFirst(first);
    else if (op === 'sumLanes') this.sumLanes(first);
    else this.plainOperation(value);
  }

  private plainOperation({ op, args }: Value): void {
    const instructions = INSTRUCTIONS[args[0].type][op];
    if (!instructions) throw new Error(`The vector language has no ${op} on ${args[0].type}.`);
    for (let i = 0; i < args.length; i++) this.expression(args[i]);
    for (let i = 0; i < instructions.length; i++) this.body.emit(instructions[i]);
  }

  private literal(type: Type, number: number): void {
    if (type === 'int') this.body.i32Const(number);
    else if (type === 'float') this.body.f32Const(number);
    else this.body.emit('local.get', this.vectorConstant(type, number));
  }

  private vectorConstant(type: Type, number: number): number {
    const key = `${type} ${Object.is(number, -0) ? '-0' : number}`;
    let local = this.constants.get(key);
    if (local === undefined) {
      local = this.newLocal(type);
      this.constants.set(key, local);
      this.prologue.v128Const(filled(type, number));
      this.prologue.emit('local.set', local);
    }
    return local;
  }

  /** A constant offset goes into the instruction. */
  private access(instruction: Instruction, address: Value, stored?: Value): void {
    const offset = address.op === 'add' ? address.args[1].literal : undefined;
    this.expression(offset === undefined ? address : address.args[0]);
    if (stored) this.expression(stored);
    this.body.access(instruction, offset ?? 0);
  }

  private loadIntoAllLanes(load: Value): void {
    this.access(load.type === 'double' ? 'v128.load64_splat' : 'v128.load32_splat', load.args[0]);
  }

  private select(condition: Value, yes: Value, no: Value): void {
    this.expression(yes);
    this.expression(no);
    this.expression(condition);
    this.body.emit(condition.type === 'int' ? 'select' : 'v128.bitselect');
  }

  private sumLanes(vector: Value): void {
    for (let lane = 0; lane < LANES; lane++) {
      this.expression(vector);
      this.body.emit('i32x4.extract_lane', lane);
      if (lane > 0) this.body.emit('i32.add');
    }
  }

  /** The indices of the bytes of a mask's true lanes, as a swizzle takes them. */
  private trueLanesFirst(mask: Value): void {
    const { body } = this;
    const combine = (instruction: Instruction, operand: number): void => {
      this.literal('ints', operand);
      body.emit(instruction);
    };
    // Every lane looks up the mask's entry.
    body.v128Const(TRUE_LANES);
    this.expression(mask);
    body.emit('i32x4.bitmask');
    body.emit('i8x16.splat');
    body.emit('i8x16.swizzle');
    // No shift differs by lane, so a product brings each lane's own two bits to the top of its first byte.
    body.v128Const(Int32Array.of(64, 16, 4, 1));
    body.emit('i32x4.mul');
    body.i32Const(6);
    body.emit('i32x4.shr_u');
    combine('v128.and', 0b11);
    // Lane n has the bytes 4n to 4n + 3.
    combine('i32x4.mul', 0x04040404);
    combine('i32x4.add', 0x03020100);
  }

  private newLocal(type: Type): number {
    this.localTypes.push(VALUE_TYPE_OF[type]);
    return this.parameters + this.localTypes.length - 1;
  }
}

export function emitWasm(routines: readonly Routine[]): Uint8Array {
  const names = routines.map(({ name }) => name);
  return assembleModule(routines.map((routine) => new Translator(routine, names).translate()));
}
