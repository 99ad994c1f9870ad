// Guesses at a parameter that has no range, from the formula and the rows. A parameter matters only where it brings
// some operation into its sensitive stretch: a difference near 0, an exponent near 1, two terms of a like size.
// So a guess picks such an operation and a row, and solves backwards for the parameter.
import type { Expr } from '../../../kernels/graph/graph.js';
import { postorder } from '../../../kernels/graph/graph.js';
import { LOOPS } from '../../../kernels/graph/operations.js';
import { simplify } from '../../../kernels/graph/simplify.js';
import type { Regression } from '../../model/regression.js';
import type { Random } from '../../numerics/sampling/random.js';

interface Node {
  readonly expr: Expr;
  /** On two rows. */
  readonly values: Float64Array;
  readonly args: Node[];
  readonly users: Node[];
}

const OF_ORDER_ONE = ['exp', 'exp2', 'tanh', 'atan', 'round'];
const WAVES = ['sin', 'cos', 'tan'];
/** The chance that a guess looks no further than the next sensitive operation above its parameter. */
const NEAREST = 0.7;

export const decades = (random: Random, from: number, to: number): number =>
  10 ** (from + (to - from) * random.uniform());
const signOf = (random: Random, positive = 0.5): number => (random.uniform() < positive ? 1 : -1);

/** What `child` must be for `node` to be `target`, on the first row. */
function inverted({ expr, args }: Node, child: Node, target: number, random: Random): number {
  const isFirst = args[0] === child;
  const other = args[isFirst ? args.length - 1 : 0].values[0];
  const size = Math.abs(target);
  switch (expr.op) {
    case 'add':
      return target - other;
    case 'sub':
      return isFirst ? target + other : other - target;
    case 'mul':
      return args[0] === args[1] ? Math.sqrt(size) * signOf(random, 0.8) : target / other;
    case 'div':
      return isFirst ? target * other : other / target;
    case 'neg':
      return -target;
    case 'sqrt':
      return target * target;
    case 'exp':
      return Math.log(size);
    case 'log':
      return Math.exp(target);
    case 'pow':
      return isFirst ? size ** (1 / other) : Math.log(size) / Math.log(Math.abs(other));
    default:
      return target;
  }
}

export class Guesses {
  readonly hasWaves: boolean;
  private readonly nodes: Node[];
  private readonly leaves: (Node | undefined)[] = [];

  constructor(private readonly problem: Regression) {
    const made = new Map<Expr, Node>();
    for (const expr of postorder([simplify(problem.model)])) {
      const args = expr.args.map((arg) => made.get(arg) as Node);
      const node = { expr, values: new Float64Array(2).fill(expr.value), args, users: [] };
      for (const arg of args) arg.users.push(node);
      if (expr.op === 'parameter') this.leaves[expr.value] = node;
      made.set(expr, node);
    }
    this.nodes = [...made.values()];
    this.hasWaves = this.nodes.some(
      ({ expr, args }) => WAVES.includes(expr.op) && expr.usesData && args[0].expr.usesParameters,
    );
  }

  /** A value for parameter `d`, given the others. It may be out of range, or not finite. `rows` is how many the table has. */
  guess(point: Float64Array, d: number, row: number, otherRow: number, rows: number, random: Random): number {
    const leaf = this.leaves[d];
    if (!leaf) return NaN;
    this.evaluate(point, row, otherRow);
    const path = [leaf];
    let target = NaN;
    for (let child = leaf; Number.isNaN(target); child = path[path.length - 1]) {
      const node = child.users[random.below(child.users.length)];
      if (!node) target = this.problem.measuredValues[row] * decades(random, -0.5, 0.5);
      else if (WAVES.includes(node.expr.op)) target = this.angle(path, rows, random);
      else if (random.uniform() < NEAREST || OF_ORDER_ONE.includes(node.expr.op))
        target = this.sensitive(node, path, random);
      if (!node || WAVES.includes(node.expr.op)) break;
      if (Number.isNaN(target)) path.push(node);
    }
    for (let i = path.length - 1; i > 0; i--) target = inverted(path[i], path[i - 1], target, random);
    return target;
  }

  /** A value for the end of the path at which `node` feels it, or NaN where any value is as good. It may shorten the path. */
  private sensitive({ expr, args }: Node, path: Node[], random: Random): number {
    const child = path[path.length - 1];
    const place = args.indexOf(child);
    if (OF_ORDER_ONE.includes(expr.op)) {
      const size = random.uniform() < 0.75 ? decades(random, -1.3, 1) : decades(random, 1, 4);
      const target = size * signOf(random, expr.op === 'exp' ? 0.25 : 0.5);
      return random.uniform() < 0.7 ? target : this.spreading(path, target);
    }
    if (expr.op === 'pow' && place === 1) return decades(random, -1, 0.8) * signOf(random, 0.6);
    if (expr.op === 'pow' && args[1].expr.op !== 'constant') return decades(random, -1, 1);
    if (!['add', 'sub', 'min', 'max', 'ifLess'].includes(expr.op) || place > 1) return NaN;
    const [own, [other, otherThere]] = [child.values, args[1 - place].values];
    const balance = expr.op === 'add' ? -other : other;
    const isPlace = !child.expr.usesData && args[1 - place].expr.usesData;
    const ownSpread = Math.min(1, Math.abs(1 - own[1] / own[0]) || 0);
    const spread = Math.max(Math.abs(other - otherThere), Math.abs(other) * ownSpread);
    if (expr.op === 'ifLess' || random.uniform() < (isPlace ? 0.7 : 0.35)) {
      return balance + signOf(random) * (spread || Math.abs(other) || 1) * decades(random, -3, 0.5);
    }
    return (Math.abs(other) || 1) * decades(random, -1.5, 2) * signOf(random, 0.7);
  }

  /** A phase, or a frequency from a fraction of a period up to what the rows can show. */
  private angle(path: Node[], rows: number, random: Random): number {
    const turns = random.uniform() < 0.5 ? (rows / 4) * random.uniform() : decades(random, -1, Math.log10(rows / 2));
    const target = this.spreading(path, 2 * Math.PI * turns);
    return path[path.length - 1].expr.usesData ? target : Math.PI * (2 * random.uniform() - 1);
  }

  /** Passes over offsets, and gives what makes the rest differ by `spread` between the two rows. */
  private spreading(path: Node[], spread: number): number {
    const isOffset = (at: number): boolean => at > 0 && ['add', 'sub'].includes(path[at].expr.op);
    while (isOffset(path.length - 1)) path.pop();
    const [here, there] = path[path.length - 1].values;
    return here === there ? spread : (here * spread) / Math.abs(here - there);
  }

  private evaluate(point: Float64Array, row: number, otherRow: number): void {
    for (const { expr, values, args } of this.nodes) {
      if (expr.op === 'parameter') {
        values[0] = point[expr.value];
        values[1] = point[expr.value];
      } else if (expr.op === 'column') {
        values[0] = this.problem.columns[expr.value][row];
        values[1] = this.problem.columns[expr.value][otherRow];
      } else if (expr.op !== 'constant') {
        LOOPS[expr.op](2, values, args[0].values, args[1]?.values, args[2]?.values, args[3]?.values);
      }
    }
  }
}
