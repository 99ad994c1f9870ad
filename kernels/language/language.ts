/**
 * A small vector language. The CPU kernels are written in it once, and emitted as WebAssembly and as C.
 * Every operation is exactly specified in IEEE 754 or in whole numbers, so both give the same bits.
 */

import type { Precision } from '../graph/arrays.js';
import { FLOAT_TYPES, MASK_OF, type ScalarType, type Type, VECTOR_OF } from './types.js';

export type { Type };

type Arithmetic = 'add' | 'sub' | 'mul' | 'div' | 'and' | 'or' | 'xor' | 'shl' | 'shr' | 'sar' | 'min' | 'max';
type Unary = 'neg' | 'abs' | 'sqrt';
type Conversion = 'splat' | 'bits' | 'fromBits' | 'toFloats' | 'sumLanes';
type Packing = 'countTrue' | 'trueLanesFirst' | 'permute';
type Source = 'literal' | 'variable' | 'context' | 'lanes' | 'laneIndices' | 'load';
export type Operation = Arithmetic | Unary | Conversion | Packing | Source | 'less' | 'equal' | 'select';

export interface Value {
  readonly type: Type;
  readonly op: Operation;
  readonly args: readonly Value[];
  readonly literal?: number;
  readonly name?: string;
}

export type Statement =
  | { readonly kind: 'declare' | 'assign'; readonly variable: Value; readonly value: Value }
  | { readonly kind: 'store'; readonly address: Value; readonly value: Value }
  | { readonly kind: 'prefetch'; readonly address: Value }
  | { readonly kind: 'while' | 'if'; readonly condition: Value; readonly body: readonly Statement[] }
  | { readonly kind: 'call'; readonly callee: string; readonly args: readonly Value[] };

/**
 * Takes integers and returns nothing. Addresses are byte offsets in the kernels' memory.
 * Before its own parameters, every routine is passed `context`, and passes it on to those that it calls.
 */
export interface Routine {
  readonly name: string;
  readonly parameters: readonly Value[];
  readonly body: readonly Statement[];
  /** Whether the host calls it. */
  readonly isEntry?: boolean;
}

export type Operand = Value | number;

const value = (type: Type, op: Operation, ...args: Value[]): Value => ({ type, op, args });

export const literal = (type: Type, number: number): Value => ({ type, op: 'literal', args: [], literal: number });
const lift = (operand: Operand, type: Type): Value => (typeof operand === 'number' ? literal(type, operand) : operand);

/** A plain number takes the type of the value beside it. */
function pair(a: Operand, b: Operand): [Value, Value] {
  const type = [a, b].find((operand) => typeof operand !== 'number')?.type ?? 'int';
  return [lift(a, type), lift(b, type)];
}

const binary =
  (op: Arithmetic) =>
  (a: Operand, b: Operand): Value => {
    const [left, right] = pair(a, b);
    return value(left.type, op, left, right);
  };
const shift =
  (op: Arithmetic) =>
  (a: Value, count: number): Value =>
    value(a.type, op, a, literal('int', count));
const comparison =
  (op: 'less' | 'equal') =>
  (a: Operand, b: Operand): Value => {
    const [left, right] = pair(a, b);
    return value(MASK_OF[left.type], op, left, right);
  };

export const add = binary('add');
export const sub = binary('sub');
export const mul = binary('mul');
export const div = binary('div');
export const and = binary('and');
export const or = binary('or');
export const xor = binary('xor');
/** `b < a ? b : a` and `a < b ? b : a`: with a NaN on either side, both give `a`. */
export const min = binary('min');
export const max = binary('max');
export const shl = shift('shl');
export const shr = shift('shr');
export const sar = shift('sar');
/** Integers compare as unsigned, since addresses pass 2 GiB. */
export const less = comparison('less');
export const equal = comparison('equal');
export const neg = (a: Value): Value => value(a.type, 'neg', a);
export const abs = (a: Value): Value => value(a.type, 'abs', a);
export const sqrt = (a: Value): Value => value(a.type, 'sqrt', a);
export const splat = (a: Value): Value => value(VECTOR_OF[a.type as ScalarType], 'splat', a);
export const bits = (a: Value): Value => value(MASK_OF[a.type], 'bits', a);
export const fromBits = (a: Value): Value => value(a.type === 'ints' ? 'floats' : 'doubles', 'fromBits', a);
/** From signed integers. */
export const toFloats = (a: Value): Value => value('floats', 'toFloats', a);
export const sumLanes = (a: Value): Value => value('int', 'sumLanes', a);
export const countTrue = (mask: Value): Value => value('int', 'countTrue', mask);
/** The order for `permute` that brings a mask's true lanes to the front. What follows them is not specified. */
export const trueLanesFirst = (mask: Value): Value => value('ints', 'trueLanesFirst', mask);
export const permute = (a: Value, order: Value): Value => value('floats', 'permute', a, order);
export const load = (type: Type, address: Operand): Value => value(type, 'load', lift(address, 'int'));
/** The address of the running kernel's header, which tells where everything else is. */
export const context = value('int', 'context');
/** How many 32-bit numbers a vector holds. */
export const lanes = value('int', 'lanes');
export const lanesIn = (precision: Precision): Value => (precision === 'float32' ? lanes : shr(lanes, 1));
export const laneIndices = value('ints', 'laneIndices');

export function select(condition: Value, yes: Operand, no: Operand): Value {
  const isOfNumbers = typeof yes === 'number' && typeof no === 'number';
  const [a, b] = pair(isOfNumbers && condition.type === 'longs' ? literal('doubles', yes) : yes, no);
  return value(a.type, 'select', condition, a, b);
}

/** The address of a 32-bit word in an array. */
export const at = (array: Value, index: Operand): Value =>
  add(array, typeof index === 'number' ? 4 * index : shl(index, 2));

/** The address of a number in an array of one precision. */
export function numberAt(precision: Precision, array: Value, index: Operand): Value {
  const { bytes } = FLOAT_TYPES[precision];
  return add(array, typeof index === 'number' ? bytes * index : shl(index, Math.log2(bytes)));
}

/** Collects the statements of a routine. */
export class Code {
  private statements: Statement[] = [];
  private readonly namesTaken = new Map<string, number>();

  static routine(
    name: string,
    parameterNames: readonly string[],
    write: (code: Code, ...args: Value[]) => void,
  ): Routine {
    const code = new Code();
    const parameters = parameterNames.map((parameterName) => code.variable(parameterName, 'int'));
    write(code, ...parameters);
    return { name, parameters, body: code.statements };
  }

  let(name: string, initial: Operand): Value {
    const start = lift(initial, 'int');
    const variable = this.variable(name, start.type);
    this.statements.push({ kind: 'declare', variable, value: start });
    return variable;
  }

  set(variable: Value, next: Operand): void {
    this.statements.push({ kind: 'assign', variable, value: lift(next, variable.type) });
  }

  increase(variable: Value, step: Operand): void {
    this.set(variable, add(variable, step));
  }

  store(address: Value, stored: Operand): void {
    this.statements.push({ kind: 'store', address, value: lift(stored, 'int') });
  }

  /** A hint that this memory is needed soon. */
  prefetch(address: Value): void {
    this.statements.push({ kind: 'prefetch', address });
  }

  /** Writes one independent computation for each item, taking a statement from each in turn. */
  interleave<Item, Result>(items: readonly Item[], write: (item: Item, index: number) => Result): Result[] {
    const results: Result[] = [];
    const copies = items.map((item, index) => this.collect(() => results.push(write(item, index))));
    for (const line of copies[0].keys()) for (const copy of copies) this.statements.push(copy[line]);
    return results;
  }

  call(callee: string, ...args: Operand[]): void {
    this.statements.push({ kind: 'call', callee, args: args.map((arg) => lift(arg, 'int')) });
  }

  if(condition: Value, write: () => void): void {
    this.block('if', condition, write);
  }

  while(condition: Value, write: () => void): void {
    this.block('while', condition, write);
  }

  for(name: string, from: Operand, below: Operand, step: Operand, write: (counter: Value) => void): void {
    const counter = this.let(name, from);
    this.while(less(counter, below), () => {
      write(counter);
      this.increase(counter, step);
    });
  }

  private block(kind: 'if' | 'while', condition: Value, write: () => void): void {
    const body = this.collect(write);
    this.statements.push({ kind, condition, body });
  }

  private collect(write: () => void): Statement[] {
    const outer = this.statements;
    const inner: Statement[] = [];
    this.statements = inner;
    write();
    this.statements = outer;
    return inner;
  }

  private variable(name: string, type: Type): Value {
    const taken = this.namesTaken.get(name) ?? 0;
    this.namesTaken.set(name, taken + 1);
    return { type, op: 'variable', args: [], name: taken === 0 ? name : `${name}_${taken}` };
  }
}
