// Writes the nodes of a graph as vector code. It is the same for vectors of points and for vectors of rows: only the
// leaves differ, and the caller says how those are read.
import type { Precision } from '../graph/arrays.js';
import type { Expr } from '../graph/graph.js';
import { type Code, literal, type Value } from '../language/language.js';
import { operation } from '../language/maths.js';
import { FLOAT_TYPES } from '../language/types.js';

/** Each gives a variable for every copy. */
export interface Leaves {
  parameter(index: number): Value[];
  column(index: number): Value[];
}

/** It keeps several independent copies of every node, whose statements take turns, so that one runs while another waits. */
export class GraphWriter {
  private readonly values = new Map<Expr, Value[]>();
  private readonly copies: number[];

  constructor(
    private readonly code: Code,
    private readonly precision: Precision,
    copies: number,
  ) {
    this.copies = Array.from({ length: copies }, (_, copy) => copy);
  }

  copiesOf(node: Expr): Value[] {
    return this.values.get(node) as Value[];
  }

  /** For a node that the caller has computed in a way of its own. */
  define(node: Expr, copies: Value[]): void {
    this.values.set(node, copies);
  }

  /** The node's arguments have been written already. */
  write(node: Expr, leaves: Leaves): void {
    this.define(node, this.compute(node, leaves));
  }

  private compute(node: Expr, leaves: Leaves): Value[] {
    const { code, precision, copies } = this;
    if (node.op === 'constant') return copies.map(() => literal(FLOAT_TYPES[precision].vector, node.value));
    if (node.op === 'parameter' || node.op === 'column') return leaves[node.op](node.value);
    const name = `t${this.values.size}`;
    return code.interleave(copies, (copy) => {
      const args = node.args.map((arg) => this.copiesOf(arg)[copy]);
      return code.let(name, operation(code, precision, node, args));
    });
  }
}
