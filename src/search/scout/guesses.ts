// Guesses at a parameter that has no range, from the formula and the rows. A parameter matters only where it brings
// some operation into its sensitive stretch: a difference near 0, an exponent near 1, two terms of a like size.
// So a guess picks such an operation and a row, and solves backwards for the parameter.
import { type Expr, postorder } from '../../../kernels/graph/graph.js';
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

/** Functions that do all their changing where the argument is near 1 in size. */
const OF_ORDER_ONE = ['exp', 'exp2', 'tanh', 'atan', 'round'];
const WAVES = ['sin', 'cos', 'tan'];
/** Operations that feel an argument where it is like the other. */
const COMPARING = ['add', 'sub', 'min', 'max', 'ifLess'];

/** A random number: its size lies between two powers of ten, and it is positive with some chance. */
interface Spread {
  readonly from: number;
  readonly to: number;
  readonly positive?: number;
}

/** What a guess aims at. Wider spreads reach odder models, and hit common ones less often. */
const TARGETS = {
  /** The whole model, as a multiple of a measured value. */
  model: { from: -0.5, to: 0.5 },
  /** The argument of a function of order one, and the same for a sharp step or a fast decay. */
  argument: { from: -1.3, to: 1 },
  steepArgument: { from: 1, to: 4 },
  exponent: { from: -1, to: 0.8, positive: 0.6 },
  /** Under an exponent that is searched too. */
  base: { from: -1, to: 1 },
  /** The distance from the value that cancels the other term, as a multiple of how much that varies. */
  nearBalance: { from: -3, to: 0.5, positive: 0.5 },
  /** A multiple of the other term. */
  likeOther: { from: -1.5, to: 2, positive: 0.7 },
} as const satisfies Record<string, Spread>;

const CHANCES = {
  /** That a guess looks no further than the next sensitive operation above its parameter. */
  nearest: 0.7,
  gentleArgument: 0.75,
  /** Most exponentials decay. */
  growingExponential: 0.25,
  /** That the target is the argument's value on one row, and not its change between two. */
  valueOnRow: 0.7,
  /** That a term cancels the other: where it is a place among the data, such as a peak's centre, and elsewhere. */
  balancedPlace: 0.7,
  balancedTerm: 0.35,
  positiveRoot: 0.8,
  /** That a frequency is drawn evenly, and not by orders of magnitude. */
  evenFrequency: 0.5,
} as const;

function draw({ from, to, positive }: Spread, random: Random): number {
  const size = random.decades(from, to);
  return positive === undefined ? size : size * random.sign(positive);
}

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
      return args[0] === args[1] ? Math.sqrt(size) * random.sign(CHANCES.positiveRoot) : target / other;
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

/** The nodes from a parameter up to the one whose value is aimed at. */
type Path = Node[];
const endOf = (path: Path): Node => path[path.length - 1];

/** Takes the offsets off the end of the path, and gives what makes the rest differ by `change` between the two rows. */
function targetOfChange(path: Path, change: number): number {
  while (path.length > 1 && ['add', 'sub'].includes(endOf(path).expr.op)) path.pop();
  const [here, there] = endOf(path).values;
  return here === there ? change : (here * change) / Math.abs(here - there);
}

/** A phase, or a frequency from a tenth of a period up to what the rows can show. */
function angleTarget(path: Path, rows: number, random: Random): number {
  const mostTurns = rows / 2;
  const turns = random.chance(CHANCES.evenFrequency)
    ? (mostTurns / 2) * random.uniform()
    : random.decades(-1, Math.log10(mostTurns));
  const frequency = targetOfChange(path, 2 * Math.PI * turns);
  return endOf(path).expr.usesData ? frequency : Math.PI * (2 * random.uniform() - 1);
}

function argumentTarget({ op }: Expr, path: Path, random: Random): number {
  const size = draw(random.chance(CHANCES.gentleArgument) ? TARGETS.argument : TARGETS.steepArgument, random);
  const target = size * (op === 'exp' ? random.sign(CHANCES.growingExponential) : random.sign());
  return random.chance(CHANCES.valueOnRow) ? target : targetOfChange(path, target);
}

function comparedTarget({ op }: Expr, term: Node, other: Node, random: Random): number {
  const [otherHere, otherThere] = other.values;
  const otherSize = Math.abs(otherHere);
  const isPlace = !term.expr.usesData && other.expr.usesData;
  const balances = op === 'ifLess' || random.chance(isPlace ? CHANCES.balancedPlace : CHANCES.balancedTerm);
  if (!balances) return (otherSize || 1) * draw(TARGETS.likeOther, random);

  const termVariation = Math.min(1, Math.abs(1 - term.values[1] / term.values[0]) || 0);
  const variation = Math.max(Math.abs(otherHere - otherThere), otherSize * termVariation);
  const balance = op === 'add' ? -otherHere : otherHere;
  return balance + (variation || otherSize || 1) * draw(TARGETS.nearBalance, random);
}

/** A value for the end of the path at which its user feels it, or NaN where any value is as good. It may shorten the path. */
function sensitiveTarget({ expr, args }: Node, path: Path, random: Random): number {
  const place = args.indexOf(endOf(path));
  if (OF_ORDER_ONE.includes(expr.op)) return argumentTarget(expr, path, random);
  if (expr.op === 'pow' && place === 1) return draw(TARGETS.exponent, random);
  if (expr.op === 'pow' && args[1].expr.op !== 'constant') return draw(TARGETS.base, random);
  return COMPARING.includes(expr.op) && place < 2 ? comparedTarget(expr, args[place], args[1 - place], random) : NaN;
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
    this.hasWaves = this.nodes.some(({ expr }) => WAVES.includes(expr.op) && expr.usesData && expr.usesParameters);
  }

  /** A value for parameter `d`, given the others. It may be out of range, or not finite. `rows` is how many the table has. */
  guess(point: Float64Array, d: number, row: number, otherRow: number, rows: number, random: Random): number {
    const leaf = this.leaves[d];
    if (!leaf) return NaN;
    this.evaluate(point, row, otherRow);
    const path = [leaf];
    let target = this.climb(path, row, rows, random);
    for (let i = path.length - 1; i > 0; i--) target = inverted(path[i], path[i - 1], target, random);
    return target;
  }

  /** Extends the path up to a sensitive operation, and gives the value that its end should have. */
  private climb(path: Path, row: number, rows: number, random: Random): number {
    for (;;) {
      const user: Node | undefined = random.pick(endOf(path).users);
      if (!user) return this.problem.measuredValues[row] * draw(TARGETS.model, random);
      if (WAVES.includes(user.expr.op)) return angleTarget(path, rows, random);
      const looks = random.chance(CHANCES.nearest) || OF_ORDER_ONE.includes(user.expr.op);
      const target = looks ? sensitiveTarget(user, path, random) : NaN;
      if (!Number.isNaN(target)) return target;
      path.push(user);
    }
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
