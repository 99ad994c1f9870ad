// Scoring with rows in the lanes: one point at a time, in float64. The polish gets its losses and normal equations so.
//
// The order of a sum must not depend on how wide the machine's vectors are. So the rows are dealt out to a fixed number
// of logical lanes, the `width`. Each logical lane has a sum of its own, and the host adds those up in order. A machine
// with narrower vectors goes over the rows several times, for a few of the lanes each time.
import { type Expr, postorder } from '../graph/graph.js';
import type { Code, Routine, Value } from '../language/language.js';
import * as v from '../language/language.js';
import { FLOAT64_FUNCTIONS } from '../language/maths64.js';
import { GraphWriter, type Leaves } from './graph-writer.js';
import { entryPoint, Header } from './layout.js';

/** What becomes of each result's values. `max` is for values that are not negative. */
export type RowReduction = 'sum' | 'max' | 'none';

/** The most float64 numbers in any machine's vector. A kernel may read this many rows past the last. */
export const WIDEST = 8;
/** With no reduction, a call takes at most this many rows, and result k is written from `k * BLOCK_ROWS` on. */
export const BLOCK_ROWS = 256;

/** `width` is a power of two, no less than the machine's own. `masks` has WIDEST numbers of all ones, then of all zeros. */
export const ROWS = new Header(['inputs', 'columns', 'columnStride', 'width', 'masks']);

const BYTES = Float64Array.BYTES_PER_ELEMENT;
const LANES = v.lanesIn('float64');
const numberAt = (array: Value, index: v.Operand): Value => v.numberAt('float64', array, index);

/** Computes the nodes of the point alone, and gives what computes the results at an address in the first column. */
function beginResults(code: Code, results: readonly Expr[]): (row: Value) => Value[] {
  const graph = new GraphWriter(code, 'float64', 1);
  const nodes = postorder(results);
  const inputs = code.let('inputs', ROWS.read('inputs'));
  const stride = code.let('columnStride', ROWS.read('columnStride'));
  const leavesAt = (row: Value): Leaves => ({
    parameter: (index) => [code.let(`x${index}`, v.splat(v.load('double', numberAt(inputs, index))))],
    column: (index) => [code.let(`column${index}`, v.load('doubles', v.add(row, v.mul(stride, index))))],
  });
  const write = (usesData: boolean, leaves: Leaves): void => {
    for (const node of nodes) if (node.usesData === usesData) graph.write(node, leaves);
  };
  write(false, leavesAt(inputs));
  return (row) => {
    write(true, leavesAt(row));
    return results.map((result) => graph.copiesOf(result)[0]);
  };
}

function writeEachRow(code: Code, results: readonly Expr[], first: Value, end: Value, outputs: Value): void {
  const resultsAt = beginResults(code, results);
  const step = v.mul(LANES, BYTES);
  const stop = code.let('stop', numberAt(ROWS.read('columns'), end));
  code.for('row', numberAt(ROWS.read('columns'), first), stop, step, (row) => {
    for (const [k, value] of resultsAt(row).entries()) code.store(numberAt(outputs, k * BLOCK_ROWS), value);
    code.increase(outputs, step);
  });
}

/**
 * The rows that do not fill a whole width go first, and what the lanes past the end gathered is then dropped. So the
 * loop's body needs no mask, and is written only once.
 */
function reduceRows(
  code: Code,
  results: readonly Expr[],
  combine: (total: Value, term: Value) => Value,
  { first, end, outputs }: Record<'first' | 'end' | 'outputs', Value>,
): void {
  const resultsAt = beginResults(code, results);
  const width = code.let('width', ROWS.read('width'));
  const leftOver = code.let('leftOver', v.and(v.sub(end, first), v.sub(width, 1)));
  const firstRow = code.let('firstRow', numberAt(ROWS.read('columns'), first));
  const firstLeftOver = code.let('firstLeftOver', numberAt(ROWS.read('columns'), v.sub(end, leftOver)));
  const step = code.let('step', v.mul(width, BYTES));

  code.for('lane', 0, width, LANES, (lane) => {
    const totals = results.map(() => code.let('total', v.literal('doubles', 0)));
    const hasLeftOver = v.less(lane, leftOver);
    code.for('pass', v.select(hasLeftOver, 0, 1), 2, 1, (pass) => {
      const from = numberAt(v.select(pass, firstRow, firstLeftOver), lane);
      const stop = code.let('stop', v.select(pass, firstLeftOver, v.add(firstLeftOver, step)));
      code.for('row', from, stop, step, (row) => {
        for (const [k, term] of resultsAt(row).entries()) code.set(totals[k], combine(totals[k], term));
      });
      code.if(v.equal(pass, 0), () => {
        const maskAt = numberAt(ROWS.read('masks'), v.sub(WIDEST, v.sub(leftOver, lane)));
        const isRow = code.let('isRow', v.load('longs', maskAt));
        for (const total of totals) code.set(total, v.fromBits(v.and(v.bits(total), isRow)));
      });
    });
    const place = code.let('place', numberAt(outputs, lane));
    for (const [k, total] of totals.entries()) code.store(numberAt(place, k * WIDEST), total);
  });
}

/** Its tiles are rows, and it writes to its scratch. With a reduction, logical lane j of result k is at `k * WIDEST + j`. */
export function rowsRoutine(results: readonly Expr[], reduction: RowReduction): Routine {
  return entryPoint('scoreRows', (code, first, end, outputs) => {
    if (reduction === 'none') {
      writeEachRow(code, results, first, end, outputs);
      return;
    }
    const combine = reduction === 'sum' ? FLOAT64_FUNCTIONS.add : FLOAT64_FUNCTIONS.max;
    reduceRows(code, results, (total, term) => combine(code, total, term), { first, end, outputs });
  });
}
