// The vector language as C, whose vectors are as wide as the processor's.

import { memo } from '../../graph/memo.js';
import type { Operation, Routine, Statement, Type, Value } from '../../language/language.js';
import { PRELUDE } from './prelude.js';

// biome-ignore format: a table
const TYPES: Record<Type, string> = {
  int: 'word', float: 'single', double: 'real', ints: 'ints', longs: 'longs', floats: 'floats', doubles: 'doubles',
};
// biome-ignore format: a table
const INFIX: Partial<Record<Operation, string>> = {
  add: '+', sub: '-', mul: '*', div: '/', and: '&', or: '|', xor: '^', shl: '<<', shr: '>>', less: '<', equal: '==',
};
/** The prelude's functions. */
// biome-ignore format: a table
const FUNCTIONS: Partial<Record<Operation, string>> = {
  sumLanes: 'sum_lanes', countTrue: 'count_true', trueLanesFirst: 'true_lanes_first', permute: 'permute',
};
/** Those of which the prelude has one for each type, whose name follows theirs. */
// biome-ignore format: a table
const TYPED_FUNCTIONS: Partial<Record<Operation, string>> = {
  min: 'min', max: 'max', sqrt: 'sqrt', abs: 'abs', splat: 'splat', select: 'blend',
};

/** So many digits after the point tell any two numbers of the type apart. */
const DECIMALS = { float: 8, double: 16 } as const;

function floatLiteral(type: 'float' | 'double', number: number): string {
  const suffix = type === 'float' ? 'f' : '';
  const rounded = type === 'float' ? Math.fround(number) : number;
  if (Number.isNaN(rounded)) return `__builtin_nan${suffix}("")`;
  const sign = rounded < 0 || Object.is(rounded, -0) ? '-' : '';
  if (!Number.isFinite(rounded)) return `${sign}__builtin_inf${suffix}()`;
  return `${sign}${Math.abs(rounded).toExponential(DECIMALS[type])}${suffix}`;
}

function literal(type: Type, number: number): string {
  switch (type) {
    case 'int':
      return `${number >>> 0}u`;
    case 'float':
    case 'double':
      return floatLiteral(type, number);
    case 'ints':
      return `splat_ints(${literal('int', number)})`;
    case 'longs':
      return `splat_longs(${number}ll)`;
    case 'floats':
      return `splat_floats(${floatLiteral('float', number)})`;
    case 'doubles':
      return `splat_doubles(${floatLiteral('double', number)})`;
  }
}

const place = (type: Type, address: Value): string => `*(${TYPES[type]} *)(memory + ${expression(address)})`;

function expression(value: Value): string {
  const { op, type } = value;
  if (op === 'load') return `(${place(type, value.args[0])})`;
  const args = value.args.map(expression);
  const [a, b, c] = args;
  switch (op) {
    case 'literal':
      return literal(type, value.literal as number);
    case 'variable':
      return value.name as string;
    case 'context':
      return 'context';
    case 'lanes':
      return 'LANES';
    case 'laneIndices':
      return '(*(const ints *)LANE_INDICES)';
    case 'neg':
      return `(-(${a}))`;
    case 'bits':
    case 'fromBits':
      return `((${TYPES[type]})${a})`;
    case 'sar':
      return `(ints)((signed_ints)${a} >> ${b})`;
    case 'toFloats':
      return `__builtin_convertvector((signed_ints)${a}, floats)`;
  }
  if (op === 'select' && value.args[0].type === 'int') return `(${a} ? ${b} : ${c})`;
  if (op in TYPED_FUNCTIONS) return `${TYPED_FUNCTIONS[op]}_${type}(${args.join(', ')})`;
  if (op in FUNCTIONS) return `${FUNCTIONS[op]}(${args.join(', ')})`;
  // C's own mask is signed, and the language's is not.
  const isMask = (op === 'less' || op === 'equal') && type !== 'int';
  return `${isMask ? `(${type})` : ''}(${a} ${INFIX[op]} ${b})`;
}

function lines(statement: Statement): string[] {
  switch (statement.kind) {
    case 'declare':
      return [`${TYPES[statement.variable.type]} ${statement.variable.name} = ${expression(statement.value)};`];
    case 'assign':
      return [`${statement.variable.name} = ${expression(statement.value)};`];
    case 'store':
      return [`${place(statement.value.type, statement.address)} = ${expression(statement.value)};`];
    case 'prefetch':
      return [`__builtin_prefetch(memory + ${expression(statement.address)}, 1, 2);`];
    case 'call':
      return [`${statement.callee}(${['memory', 'context', ...statement.args.map(expression)].join(', ')});`];
    default:
      return block(`${statement.kind} (${expression(statement.condition)})`, statement.body);
  }
}

function block(opening: string, body: readonly Statement[]): string[] {
  return [`${opening} {`, ...body.flatMap(lines).map((line) => `  ${line}`), '}'];
}

const definition = memo(({ name, parameters, body }: Routine): string => {
  const signature = ['char *memory', 'word context', ...parameters.map((parameter) => `word ${parameter.name}`)].join(
    ', ',
  );
  return block(`ROUTINE void ${name}(${signature})`, body).join('\n');
});

/** C for GCC and Clang. The text holds only numbers and names that this project generates. */
export function emitC(routines: readonly Routine[]): string {
  return `${PRELUDE}\n${routines.map(definition).join('\n\n')}\n`;
}
