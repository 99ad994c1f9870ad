// From an operation of a graph to vector code, in either precision.

import type { Precision } from '../graph/arrays.js';
import type { Expr, Op } from '../graph/graph.js';
import type { Code, Value } from './language.js';
import { primitive } from './maths32.js';
import { FLOAT64_FUNCTIONS } from './maths64.js';

/** `node` is of a graph that was lowered for this precision. */
export function operation(code: Code, precision: Precision, node: Expr, args: readonly Value[]): Value {
  return precision === 'float32' ? primitive(code, node, args) : FLOAT64_FUNCTIONS[node.op as Op](code, ...args);
}
