import { type Expr, postorder } from '../program/graph.js';
import type { Primitive } from '../program/primitives.js';
import type { Program } from '../program/program.js';

/**
 * Each GPU thread takes one particle and this many rows, and the host adds the blocks up in float64.
 * So a small swarm on a long table still fills the device, and no float32 sum is long enough to drift.
 */
const BLOCK_ROWS = 256;

export const rowBlocks = (program: Program): number => Math.ceil(program.rows / BLOCK_ROWS);

/** Shading languages have no literal for NaN or ∞, so both come in as arguments. */
function literal(value: number): string {
  const single = Math.fround(value);
  if (Number.isNaN(single)) return 'nan';
  // A driver takes 0 times anything, even ∞, for 0, unless it cannot see the 0.
  if (single === 0) return 'one - 1';
  if (!Number.isFinite(single)) return single > 0 ? 'infinity' : '-infinity';
  // gpu.js writes a whole number out as it prints, and one that prints with an exponent does not compile.
  // A product of two such literals would be taken in integers, so the factor is a variable.
  if (Math.abs(single) >= 1e15) return `${literal(single / 2 ** 40)} * large`;
  return String(single);
}

function operation(op: Primitive, [a, b, yes, no]: readonly string[]): string {
  const forms: Record<Primitive, string> = {
    neg: `-${a}`,
    abs: `Math.abs(${a})`,
    // The guards spell out what shading languages leave undefined.
    sqrt: `${a} >= 0 ? Math.sqrt(${a}) : nan`,
    exp2: `${a} < 128 ? (${a} < -125.5 ? 0 : Math.exp(${a} * ${Math.LN2})) : ${a} * infinity`,
    log2: `Math.log2(${a})`,
    round: `Math.floor(${a} + 0.5)`,
    add: `${a} + ${b}`,
    sub: `${a} - ${b}`,
    mul: `${a} * ${b}`,
    div: `${a} / ${b}`,
    // A driver turns a choice between the values compared into min or max, which drop a NaN. `one` hides that from it.
    ifLess: `${a} < ${[yes, no].includes(b) ? `${b} * one` : b} ? ${yes} : ${no}`,
  };
  return forms[op];
}

/** A gpu.js kernel for a lowered program. Thread `block * capacity + particle` scores one block of rows. */
export function kernelSource(program: Program, capacity: number): string {
  const nodes = postorder([program.term]);
  const names = new Map(nodes.map((node, index) => [node, `t${index}`]));
  const nameOf = (node: Expr): string => names.get(node) as string;
  const define = (node: Expr): string => {
    if (node.op === 'constant') return literal(node.value);
    if (node.op === 'parameter') return `positions[particle + ${node.value * capacity}]`;
    if (node.op === 'column') return `this.constants.table[row][${node.value}]`;
    return operation(node.op as Primitive, node.args.map(nameOf));
  };
  const definitions = (perRow: boolean): string[] =>
    nodes.filter((node) => node.usesData === perRow).map((node) => `const ${nameOf(node)} = ${define(node)};`);
  const term = nameOf(program.term);
  const isMax = program.reduce === 'max';
  return `function (positions, count, nan, infinity) {
  const block = Math.floor(this.thread.x * ${1 / capacity});
  const particle = this.thread.x - block * ${capacity};
  if (particle >= count) return 0;
  const one = Math.min(count, 1);
  const large = one * ${2 ** 40};
  ${definitions(false).join('\n  ')}
  let sum = 0;${isMax ? '\n  let largest = -infinity;' : ''}
  for (let turn = 0; turn < ${Math.min(BLOCK_ROWS, program.rows)}; turn++) {
    const row = block * ${BLOCK_ROWS} + turn;
    if (row >= ${program.rows}) break;
    ${definitions(true).join('\n    ')}
    sum += ${term};${isMax ? `\n    largest = Math.max(largest, ${term});` : ''}
  }
  return ${isMax ? 'Math.abs(sum) < infinity ? largest : infinity' : 'sum'};
}`;
}
