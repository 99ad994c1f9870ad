import { memo } from '../../graph/memo.js';
import type { Operation, Routine, Statement, Type, Value } from '../../language/language.js';
import { PRELUDE } from './prelude.js';

const TYPES: Record<Type, string> = { int: 'word', float: 'single', floats: 'floats', ints: 'ints' };
// biome-ignore format: a table
const INFIX: Partial<Record<Operation, string>> = {
  add: '+', sub: '-', mul: '*', div: '/', and: '&', or: '|', xor: '^', shl: '<<', shr: '>>', less: '<', equal: '==',
};
// biome-ignore format: a table
const CALLS: Partial<Record<Operation, string>> = {
  min: 'minimum', max: 'maximum', sqrt: 'root', abs: 'absolute', sumLanes: 'sum_lanes',
  countTrue: 'count_true', trueLanesFirst: 'true_lanes_first', permute: 'permute',
  neg: '-', bits: '(ints)', fromBits: '(floats)',
};

function floatLiteral(number: number): string {
  const single = Math.fround(number);
  if (Number.isNaN(single)) return '__builtin_nanf("")';
  const sign = single < 0 || Object.is(single, -0) ? '-' : '';
  return sign + (Number.isFinite(single) ? `${Math.abs(single).toExponential(8)}f` : '__builtin_inff()');
}

function literal(type: Type, number: number): string {
  const scalar = type === 'int' || type === 'ints' ? `${number >>> 0}u` : floatLiteral(number);
  return type === 'int' || type === 'float' ? scalar : `splat_${type}(${scalar})`;
}

const place = (type: Type, address: Value): string => `*(${TYPES[type]} *)(memory + ${expression(address)})`;

function expression(value: Value): string {
  if (value.op === 'load') return `(${place(value.type, value.args[0])})`;
  const args = value.args.map(expression);
  const [a, b, c] = args;
  switch (value.op) {
    case 'literal':
      return literal(value.type, value.literal as number);
    case 'variable':
      return value.name as string;
    case 'lanes':
      return 'LANES';
    case 'laneIndices':
      return '(*(const ints *)LANE_INDICES)';
    case 'splat':
      return `splat_${value.type}(${a})`;
    case 'sar':
      return `(ints)((signed_ints)${a} >> ${b})`;
    case 'toFloats':
      return `__builtin_convertvector((signed_ints)${a}, floats)`;
    case 'select':
      return value.args[0].type === 'int' ? `(${a} ? ${b} : ${c})` : `blend(${args.join(', ')})`;
  }
  if (value.op in CALLS) return `(${CALLS[value.op]}(${args.join(', ')}))`;
  const isMask = value.type === 'ints' && value.args[0].type === 'floats';
  return `${isMask ? '(ints)' : ''}(${a} ${INFIX[value.op]} ${b})`;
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
      return [`${statement.callee}(memory, ${statement.args.map(expression).join(', ')});`];
    default:
      return block(`${statement.kind} (${expression(statement.condition)})`, statement.body);
  }
}

function block(opening: string, body: readonly Statement[]): string[] {
  return [`${opening} {`, ...body.flatMap(lines).map((line) => `  ${line}`), '}'];
}

const definition = memo(({ name, parameters, body }: Routine): string => {
  const signature = ['char *memory', ...parameters.map((parameter) => `word ${parameter.name}`)].join(', ');
  return block(`ROUTINE void ${name}(${signature})`, body).join('\n');
});

/** C for GCC and Clang. The text holds only numbers and names that this project generates. */
export function emitC(routines: readonly Routine[]): string {
  return `${PRELUDE}\n${routines.map(definition).join('\n\n')}\n`;
}
