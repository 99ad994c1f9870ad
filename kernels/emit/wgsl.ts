// The vector language as WGSL statements. A thread is one lane, so a vector is a single number.
import { Code, type Operation, type Statement, type Type, type Value } from '../language/language.js';
import { indented } from './indent.js';

const isFloat = (type: Type): boolean => type === 'float' || type === 'floats';
// biome-ignore format: a table
const INFIX: Partial<Record<Operation, string>> = {
  add: '+', sub: '-', mul: '*', div: '/', and: '&', or: '|', xor: '^', shl: '<<', shr: '>>',
};

function expression(value: Value): string {
  const [a, b, c] = value.args.map(expression);
  const number = value.literal as number;
  const forms: Partial<Record<Operation, () => string>> = {
    literal: () => (isFloat(value.type) ? `(${Math.fround(number).toExponential(8)}f)` : `${number >>> 0}u`),
    variable: () => value.name as string,
    splat: () => a,
    neg: () => `(-${a})`,
    abs: () => `abs(${a})`,
    toFloats: () => `f32(i32(${a}))`,
    min: () => `min(${a}, ${b})`,
    max: () => `max(${a}, ${b})`,
    less: () => `select(0u, 0xffffffffu, ${a} < ${b})`,
    select: () => `select(${c}, ${b}, ${a} != 0u)`,
  };
  if (value.op in INFIX) return `(${a} ${INFIX[value.op]} ${b})`;
  const form = forms[value.op];
  if (!form) throw new Error(`The vector language's ${value.op} has no WGSL form.`);
  return form();
}

function lines(statement: Statement): string[] {
  if (statement.kind === 'if')
    return [
      `if (${expression(statement.condition)} != 0u) {`,
      ...statement.body.flatMap(lines).map((line) => `  ${line}`),
      '}',
    ];
  if (!('variable' in statement)) throw new Error(`The vector language's ${statement.kind} has no WGSL form.`);
  return [`${statement.kind === 'declare' ? 'var ' : ''}${statement.variable.name} = ${expression(statement.value)};`];
}

/** Something that the surrounding WGSL can read or assign, by its text there. */
export const outer = (type: Type, name: string): Value => ({ type, op: 'variable', args: [], name });

/** A block with its own scope. */
export function emitWgsl(write: (code: Code) => void): string {
  return indented`{
  ${Code.routine('', [], write).body.flatMap(lines)}
}`;
}

/** Declares each field as a whole number, such as SWARM_FIRST_LANE for `firstLane`. `offset` is added to each. */
export function wgslConstants(prefix: string, fields: Readonly<Record<string, number>>, offset = 0): string[] {
  return Object.entries(fields).map(([name, value]) => {
    const words = name.replace(/[A-Z]/g, (letter) => `_${letter}`).toUpperCase();
    return `const ${prefix}_${words} = ${offset + value}u;`;
  });
}
