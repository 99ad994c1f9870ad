// A WebAssembly module that evaluates graphs on rows in float64, two rows at a time.
import { type Bytes, flatten, list, section, signed, sized, text, unsigned } from '../emit/wasm/encoding.js';
import { type Expr, isLeaf, type Op, postorder } from '../graph/graph.js';
import { INLINE } from './maths.js';
import { float64Bytes, get, instruction, set, simd, type Vector, VectorCode } from './vectors.js';

/** What becomes of each root's values. `max` is for values that are not negative. */
export type Reduction = 'sum' | 'max' | 'none';

/** All are byte offsets. Parameters are read from `inputs`, and column c from `row + c * stride` on. */
export type Kernel = (inputs: number, outputs: number, row: number, end: number, stride: number) => void;
const [INPUTS, OUTPUTS, ROW, END, STRIDE, STOP] = [0, 1, 2, 3, 4, 5];

/** With no reduction, a call takes at most this many rows, and root k is written from `outputs[k * BLOCK_ROWS]` on. */
export const BLOCK_ROWS = 256;

const [I32, F64, V128] = [0x7f, 0x7c, 0x7b];
const [LOOP, IF, CLOSE, BRANCH_IF, CALL, SELECT, NO_RESULT] = [0x03, 0x04, 0x0b, 0x0d, 0x10, 0x1b, 0x40];
const [I32_ADD, I32_SUB, I32_MUL, I32_AND, I32_BELOW, F64_CONST] = [0x6a, 0x6b, 0x6c, 0x71, 0x49, 0x44];
const [F64_STORE, F64_ADD, F64_MAX] = [0x39, 0xa0, 0xa5];
const [LOAD, LOAD_SPLAT, STORE, SPLAT, EXTRACT, REPLACE] = [0x00, 0x0a, 0x0b, 0x14, 0x21, 0x22].map(simd);

const int = (value: number): Bytes => [0x41, signed(value)];
const at = (index: number): Bytes => [3, unsigned(8 * index)];
const lane = ({ local }: Vector, index: number): Bytes => [get(local), EXTRACT, index];
const advance = (local: number, bytes: number): Bytes => [get(local), int(bytes), I32_ADD, set(local)];
const isBefore = (limit: number): Bytes => [get(ROW), get(limit), I32_BELOW];
const ZERO: Bytes = [F64_CONST, float64Bytes(0)];

/** The operations that the module imports, in order, each as a function of four numbers. */
export const importsOf = (roots: readonly Expr[]): Op[] => [
  ...new Set(postorder(roots).flatMap((node) => (isLeaf(node) || INLINE[node.op] ? [] : [node.op as Op]))),
];

function writeNode(code: VectorCode, node: Expr, args: Vector[], imports: readonly Op[]): Vector {
  if (node.op === 'constant') return code.lift(node.value);
  if (node.op === 'parameter') return code.hold([get(INPUTS), LOAD_SPLAT, at(node.value)]);
  if (node.op === 'column') return code.hold([get(ROW), get(STRIDE), int(node.value), I32_MUL, I32_ADD, LOAD, at(0)]);
  const inline = INLINE[node.op];
  if (inline) return inline(code, ...args);
  const call = (index: number): Bytes => [
    [0, 1, 2, 3].map((i) => (args[i] ? lane(args[i], index) : ZERO)),
    [CALL, unsigned(imports.indexOf(node.op as Op))],
  ];
  return code.hold([call(0), SPLAT, node.usesData ? [call(1), REPLACE, 1] : []]);
}

const overRows = (body: Bytes, limit: number): Bytes => [
  [LOOP, NO_RESULT, body, advance(ROW, 16)],
  [isBefore(limit), BRANCH_IF, 0, CLOSE],
];

/** Of an odd number of rows, the first goes through the loop alone, and what its second lane gathered is dropped. */
function overEachRowOnce(body: Bytes, totals: readonly Vector[]): Bytes {
  const isOdd = [get(END), get(ROW), I32_SUB, int(8), I32_AND];
  const dropSecondLane = totals.map(({ local }) => [get(local), ZERO, REPLACE, 1, set(local)]);
  return [
    [LOOP, NO_RESULT, get(ROW), get(END), isOdd, SELECT, set(STOP), overRows(body, STOP)],
    [isOdd, IF, NO_RESULT, dropSecondLane, advance(ROW, -8), CLOSE],
    [isBefore(END), BRANCH_IF, 0, CLOSE],
  ];
}

function kernelBody(roots: readonly Expr[], reduction: Reduction, imports: readonly Op[]): Bytes {
  const code = new VectorCode(STOP + 1);
  const values = new Map<Expr, Vector>();
  const vectorOf = (node: Expr): Vector => values.get(node) as Vector;
  const nodes = postorder(roots);
  const totals = roots.map(() => code.variable());
  const [oncePerPoint, perRow] = [false, true].map((usesData) => {
    for (const node of nodes.filter((candidate) => candidate.usesData === usesData)) {
      values.set(node, writeNode(code, node, node.args.map(vectorOf), imports));
    }
    return code.take();
  });
  const results = roots.map((root) => get(vectorOf(root).local));
  let rows: Bytes;
  if (reduction === 'none') {
    const stores = results.map((result, k) => [get(OUTPUTS), result, STORE, at(k * BLOCK_ROWS)]);
    rows = overRows([perRow, stores, advance(OUTPUTS, 16)], END);
  } else {
    const [combine, combineLanes] = reduction === 'sum' ? [instruction('add'), F64_ADD] : [instruction('max'), F64_MAX];
    const gather = totals.map(({ local }, k) => [get(local), results[k], combine, set(local)]);
    const stores = totals.map((total, k) => [
      get(OUTPUTS),
      lane(total, 0),
      lane(total, 1),
      combineLanes,
      F64_STORE,
      at(k),
    ]);
    rows = [overEachRowOnce([perRow, gather], totals), stores];
  }
  const locals = list([
    [1, I32],
    [unsigned(code.nextLocal - STOP - 1), V128],
  ]);
  return sized([locals, code.constants, oncePerPoint, rows, CLOSE]);
}

/** It exports a `Kernel` as `run`, for at least one row, and may read one row past the last. */
export function emitKernel(roots: readonly Expr[], reduction: Reduction): Uint8Array {
  const imports = importsOf(roots);
  const signature = (takes: number[], gives: number[]): Bytes => [0x60, list(takes), list(gives)];
  return flatten([
    [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    section(1, [signature([I32, I32, I32, I32, I32], []), signature([F64, F64, F64, F64], [F64])]),
    section(2, [[text('host'), text('memory'), 0x02, 0, 0], ...imports.map((op) => [text('host'), text(op), 0x00, 1])]),
    section(3, [0]),
    section(7, [[text('run'), 0x00, unsigned(imports.length)]]),
    section(10, [kernelBody(roots, reduction, imports)]),
  ]);
}
