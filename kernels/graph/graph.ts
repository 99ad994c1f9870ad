export type UnaryOp =
  'hold' | 'neg' | 'abs' | 'sqrt' | 'round' | 'exp' | 'exp2' | 'log' | 'log2' | 'log10' | TrigonometricOp;
type TrigonometricOp = 'sin' | 'cos' | 'tan' | 'atan' | 'tanh';
export type BinaryOp = 'add' | 'sub' | 'mul' | 'div' | 'pow' | 'min' | 'max';
/** `ifLess(a, b, x, y)` is `a < b ? x : y`. */
export type Op = UnaryOp | BinaryOp | 'ifLess';

export interface Expr {
  readonly op: Op | 'constant' | 'column' | 'parameter';
  readonly args: readonly Expr[];
  /** A constant's value, or the index of a column or a parameter. */
  readonly value: number;
  readonly usesData: boolean;
  readonly usesParameters: boolean;
}

type Operand = Expr | number;

function leaf(op: 'constant' | 'column' | 'parameter', value: number): Expr {
  return { op, args: [], value, usesData: op === 'column', usesParameters: op === 'parameter' };
}

export const constant = (value: number): Expr => leaf('constant', value);
export const column = (index: number): Expr => leaf('column', index);
export const parameter = (index: number): Expr => leaf('parameter', index);

export function apply(op: Op, ...operands: Operand[]): Expr {
  const args = operands.map((operand) => (typeof operand === 'number' ? constant(operand) : operand));
  return {
    op,
    args,
    value: 0,
    usesData: args.some((arg) => arg.usesData),
    usesParameters: args.some((arg) => arg.usesParameters),
  };
}

export const add = (a: Operand, b: Operand): Expr => apply('add', a, b);
export const sub = (a: Operand, b: Operand): Expr => apply('sub', a, b);
export const mul = (a: Operand, b: Operand): Expr => apply('mul', a, b);
export const div = (a: Operand, b: Operand): Expr => apply('div', a, b);
export const ifLess = (a: Operand, b: Operand, yes: Operand, no: Operand): Expr => apply('ifLess', a, b, yes, no);
/** The same value, which counts as a constant when a derivative is taken. */
export const hold = (x: Expr): Expr => (x.usesParameters ? apply('hold', x) : x);
/** Both let a NaN in `x` through. */
export const atLeast = (x: Expr, floor: Expr): Expr => ifLess(x, floor, floor, x);
export const atMost = (x: Expr, ceiling: Expr): Expr => ifLess(ceiling, x, ceiling, x);

export const isLeaf = (node: Expr): boolean => node.args.length === 0;
export const isConstant = (node: Expr, value: number): boolean => node.op === 'constant' && node.value === value;

/** Every node once, arguments before their users. */
export function postorder(roots: readonly Expr[]): Expr[] {
  const seen = new Set<Expr>();
  // A stack of its own, since a long sum is as deep as it is long.
  const pending = [...roots].reverse();
  while (pending.length > 0) {
    const node = pending[pending.length - 1];
    const next = seen.has(node) ? undefined : node.args.find((arg) => !seen.has(arg));
    if (next) pending.push(next);
    else seen.add(pending.pop() as Expr);
  }
  return [...seen];
}

export function withArgs(node: Expr, args: readonly Expr[]): Expr {
  return args.every((arg, i) => arg === node.args[i]) ? node : apply(node.op as Op, ...args);
}

/** Rebuilds a graph from its leaves up. `change` gets each node with its new arguments, and the node as it was. */
export function rewriteAll(roots: readonly Expr[], change: (node: Expr, original: Expr) => Expr): Expr[] {
  const rewritten = new Map<Expr, Expr>();
  const lookUp = (node: Expr): Expr => rewritten.get(node) as Expr;
  for (const node of postorder(roots)) rewritten.set(node, change(withArgs(node, node.args.map(lookUp)), node));
  return roots.map(lookUp);
}

export function rewrite(root: Expr, change: (node: Expr, original: Expr) => Expr): Expr {
  return rewriteAll([root], change)[0];
}

export function substituteParameters(root: Expr, replacements: readonly Expr[]): Expr {
  return rewrite(root, (node) => (node.op === 'parameter' ? replacements[node.value] : node));
}

export const substituteColumn = (roots: readonly Expr[], index: number, replacement: Expr): Expr[] =>
  rewriteAll(roots, (node) => (node.op === 'column' && node.value === index ? replacement : node));

/** The indices of the columns, or of the parameters, that some graphs use. */
export const leavesIn = (roots: readonly Expr[], kind: 'column' | 'parameter'): number[] => [
  ...new Set(postorder(roots).flatMap(({ op, value }) => (op === kind ? [value] : []))),
];

/** Text that is the same only for the same graphs. */
export function graphKey(roots: readonly Expr[]): string {
  const places = new Map(postorder(roots).map((node, place) => [node, place]));
  return [...places.keys()]
    .map(({ op, value, args }) => `${op} ${value} ${args.map((arg) => places.get(arg))}`)
    .join(';');
}
