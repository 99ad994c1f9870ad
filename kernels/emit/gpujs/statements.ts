// Turns the nodes of a lowered graph into statements of a gpu.js kernel.
//
// WebKit refuses a function with more than 2048 variables, and a formula may have far more nodes than that. So a value
// that is used once is written where it is used, and a temporary is taken again after the last use of its value.

import { type Expr, postorder } from '../../graph/graph.js';
import type { Loop, Rolled } from '../../graph/loops.js';
import { indented } from '../indent.js';
import { isCall, isChoice, literal, operation, repeatsArgument } from './operations.js';

/** Deeper expressions need fewer statements, but are harder to read, and gpu.js is slow to find their types. */
const DEEPEST_EXPRESSION = 4;

/** How a graph's leaves are read, as gpu.js text. */
export interface Inputs {
  parameter(index: number): string;
  column(index: number): string;
}

interface Temporary {
  readonly name: string;
  /** How many reads of its value are yet to be written into a statement. */
  readsLeft: number;
}

/** Text that can stand as an operand. */
interface Operand {
  readonly text: string;
  /** The same without its outer brackets. */
  readonly bare: string;
  readonly depth: number;
  readonly reads: readonly Temporary[];
}

const atom = (text: string, reads: readonly Temporary[] = []): Operand => ({ text, bare: text, depth: 0, reads });

/** How often each node is read. A read that the text repeats counts twice, so that its node gets a temporary. */
function countReads(roots: readonly Expr[], nodes: readonly Expr[]): Map<Expr, number> {
  const counts = new Map<Expr, number>();
  const args = nodes.flatMap((node) => (repeatsArgument(node) ? [...node.args, ...node.args] : node.args));
  for (const node of [...roots, ...args]) counts.set(node, (counts.get(node) ?? 0) + 1);
  return counts;
}

/** Writes the statements of one kernel. */
export class StatementWriter {
  /** The names of all temporaries, for the kernel to declare. */
  readonly temporaries: string[] = [];
  /** The constants that differ between the turns of a loop. The kernel reads them as `this.constants.series`. */
  readonly series: number[] = [];
  private readonly free: string[] = [];
  /** Values that are computed before the loop over rows, and have a name of their own. */
  private readonly named = new Map<Expr, Operand>();

  /** `position` reads a coordinate of the point, by an index that is gpu.js text. */
  constructor(
    private readonly loops: Rolled['loops'],
    private readonly position: (index: string) => string,
  ) {}

  /** Computes these values of the point alone, and names them for all later statements. */
  define(nodes: readonly Expr[]): string[] {
    const names = nodes.map((node, index) => (node.op === 'parameter' ? `p${node.value}` : `k${index}`));
    const inputs = { parameter: (index: number) => this.position(String(index)), column: () => 'nan' };
    const lines = this.write(nodes, inputs, (text, index) => [`const ${names[index]} = ${text};`]);
    for (const [index, node] of nodes.entries()) this.named.set(node, atom(names[index]));
    return lines;
  }

  /** Computes the roots. `use` gives the statements that take one of them, and may have its text only once. */
  write(roots: readonly Expr[], inputs: Inputs, use: (text: string, index: number) => string[]): string[] {
    const nodes = this.nodesToCompute(roots);
    const reads = countReads(roots, nodes);
    const operands = new Map<Expr, Operand>();
    const operandOf = (node: Expr): Operand => this.named.get(node) ?? (operands.get(node) as Operand);
    const lines: string[] = [];
    for (const node of nodes) {
      const args = node.args.map(operandOf);
      const readCount = reads.get(node) as number;
      const loop = this.loops.get(node);
      if (loop) {
        operands.set(node, this.writeLoop(loop, args[0], readCount, lines));
        continue;
      }
      const operand = expression(node, args, inputs);
      const isInline = readCount === 1 && operand.depth < DEEPEST_EXPRESSION && !isChoice(node);
      operands.set(node, isInline || node.op === 'constant' ? operand : this.store(operand, readCount, lines));
    }
    for (const [index, root] of roots.entries()) {
      lines.push(...use(operandOf(root).bare, index));
      this.release(operandOf(root));
    }
    return lines;
  }

  private nodesToCompute(roots: readonly Expr[]): Expr[] {
    const nodes = postorder(roots);
    const needed = new Set(roots.filter((root) => !this.named.has(root)));
    for (const node of nodes.toReversed()) {
      if (!needed.has(node)) continue;
      for (const arg of node.args) if (!this.named.has(arg)) needed.add(arg);
    }
    return nodes.filter((node) => needed.has(node));
  }

  private writeLoop(loop: Loop, start: Operand, readCount: number, lines: string[]): Operand {
    const total = this.store(start, readCount, lines);
    const firstConstant = this.series.length;
    for (let turn = 0; turn < loop.turns; turn++) this.series.push(...loop.tables.map((values) => values[turn]));
    const inputs: Inputs = {
      parameter: (slot) => this.position(`${loop.strides[slot].first} + term * ${loop.strides[slot].step}`),
      column: (slot) => `this.constants.series[${firstConstant + slot} + term * ${loop.tables.length}]`,
    };
    const body = this.write([loop.body], inputs, (text) => [
      `${total.text} ${loop.op === 'add' ? '+=' : '*='} ${text};`,
    ]);
    lines.push(indented`for (let term = 0; term < ${loop.turns}; term++) {
  ${body}
}`);
    return total;
  }

  private store(operand: Operand, readCount: number, lines: string[]): Operand {
    this.release(operand);
    const name = this.free.pop() ?? this.newTemporary();
    if (name !== operand.bare) lines.push(`${name} = ${operand.bare};`);
    return atom(name, [{ name, readsLeft: readCount }]);
  }

  private newTemporary(): string {
    const name = `t${this.temporaries.length}`;
    this.temporaries.push(name);
    return name;
  }

  /** The operand has been written into a statement. */
  private release({ reads }: Operand): void {
    for (const temporary of reads) {
      temporary.readsLeft--;
      if (temporary.readsLeft === 0) this.free.push(temporary.name);
    }
  }
}

function expression(node: Expr, args: readonly Operand[], inputs: Inputs): Operand {
  if (node.op === 'constant') return atom(literal(node.value));
  if (node.op === 'parameter' || node.op === 'column') return atom(inputs[node.op](node.value));
  const bare = operation(
    node,
    args.map(({ text }) => text),
  );
  const reads = args.flatMap((arg) => arg.reads);
  return {
    text: isCall(node) ? bare : `(${bare})`,
    bare,
    depth: 1 + Math.max(...args.map(({ depth }) => depth)),
    reads: repeatsArgument(node) ? [...reads, ...reads] : reads,
  };
}
