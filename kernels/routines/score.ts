// The scoring loop of the CPU back ends.
import { type Expr, postorder } from '../graph/graph.js';
import type { Loop } from '../graph/loops.js';
import type { Program } from '../graph/program.js';
import { isCompensated } from '../graph/row-groups.js';
import * as v from '../language/language.js';
import { Code, type Routine, type Value } from '../language/language.js';
import { primitive } from '../language/maths32.js';
import { ENTRY_PARAMETERS, header, SCORE_SPAN } from './layout.js';
import { columnsOf, type Schedule } from './schedule.js';

/** One vector's running reduction over the rows. */
interface Reduction {
  /** What a pause must keep. The first is the loss so far. */
  readonly state: readonly Value[];
  add(term: Value): void;
  endGroup(): void;
  result(): Value;
}

function startReduction(code: Code, program: Program): Reduction {
  const zero = v.literal('floats', 0);
  const sum = code.let('sum', zero);
  const ifFinite = (test: Value, loss: Value): Value => v.select(v.less(v.abs(test), Infinity), loss, Infinity);
  if (program.reduce === 'max') {
    // The maximum drops a NaN, and the sum keeps it.
    const largest = code.let('largest', v.literal('floats', -Infinity));
    const add = (term: Value): void => {
      code.increase(sum, term);
      code.set(largest, v.max(largest, term));
    };
    return { state: [largest, sum], add, endGroup() {}, result: () => ifFinite(sum, largest) };
  }
  const add = (term: Value): void => code.increase(sum, term);
  if (!isCompensated(program)) return { state: [sum], add, endGroup() {}, result: () => ifFinite(sum, sum) };
  // Kahan's summation: what the total cannot take stays in the sum, for the next group.
  const total = code.let('total', zero);
  const endGroup = (): void => {
    const next = code.let('next', v.add(total, sum));
    code.set(sum, v.sub(sum, v.sub(next, total)));
    code.set(total, next);
  };
  return { state: [total, sum], add, endGroup, result: () => ifFinite(total, total) };
}

/** How many vectors are scored at a time: independent chains keep the processor's units busy. */
export function vectorsAtOnce({ perParticle, perGroup, perRow, loops }: Schedule): number {
  // A long formula has independent chains of its own, and copies would only slow the compiler.
  const inLoops = postorder([...loops.values()].map(({ body }) => body)).length;
  return perParticle.length + perGroup.length + perRow.length + inLoops > 400 ? 1 : SCORE_SPAN / 16;
}

/**
 * Scores `count` points on the table from the address `from`, or from its start if that is 0, up to `to`.
 * Short of the table's end it pauses, and keeps its state in `losses` and in the row after that.
 */
export function scoreLanes(schedule: Schedule): Routine {
  const { program, stages, perParticle, perGroup, perRow, loops } = schedule;
  const unroll = vectorsAtOnce(schedule);
  const names = ['positions', 'stride', 'losses', 'count', 'from', 'to'];
  return Code.routine('scoreLanes', names, (code, positions, stride, losses, count, from, to) => {
    code.for('lane', 0, count, v.mul(v.lanes, unroll), (lane) => {
      const offsets = Array.from({ length: unroll }, (_, i) => v.add(lane, v.mul(v.lanes, i)));
      const cursor = code.let('cursor', header('table'));
      const values = new Map<Expr, Value[]>();
      const copiesOf = (node: Expr): Value[] => values.get(node) as Value[];

      const emitLoop = ({ op, turns, body, strides, tables }: Loop, start: Expr): Value[] => {
        const totals = copiesOf(start).map((value) => code.let('total', value));
        code.for('turn', 0, turns, 1, (turn) => {
          const rowOf = (slot: number): Value => v.add(v.mul(turn, strides[slot].step), strides[slot].first);
          for (const node of postorder([body])) values.set(node, emit(node, [...tables.keys()], rowOf));
          for (const [copy, total] of totals.entries())
            code.set(total, (op === 'add' ? v.add : v.mul)(total, copiesOf(body)[copy]));
          if (tables.length > 0) code.increase(cursor, 4 * tables.length);
        });
        return totals;
      };
      const emit = (node: Expr, columns: number[], rowOf = (index: number): v.Operand => index): Value[] => {
        const loop = loops.get(node);
        if (loop) return emitLoop(loop, node.args[0]);
        if (node.op === 'constant') return offsets.map(() => v.literal('floats', node.value));
        if (node.op === 'parameter') {
          const row = v.add(positions, v.mul(stride, rowOf(node.value)));
          return offsets.map((offset) => code.let(`x${node.value}`, v.load('floats', v.at(row, offset))));
        }
        if (node.op === 'column') {
          const address = v.at(cursor, columns.indexOf(node.value));
          const cell = code.let(`column${node.value}`, v.splat(v.load('float', address)));
          return offsets.map(() => cell);
        }
        const argsOf = (copy: number): Value[] => node.args.map((arg) => copiesOf(arg)[copy]);
        return code.interleave(offsets, (_, copy) => code.let(`t${values.size}`, primitive(code, node, argsOf(copy))));
      };
      const compute = (nodes: readonly Expr[]): void => {
        const columns = columnsOf(nodes);
        for (const node of nodes) values.set(node, emit(node, columns));
        if (columns.length > 0) code.increase(cursor, 4 * columns.length);
      };

      compute(perParticle);
      const reductions = offsets.map(() => startReduction(code, program));
      const kept = reductions.flatMap(({ state }, copy) =>
        state.map((value, row) => ({ value, address: v.at(v.add(losses, v.mul(stride, row)), offsets[copy]) })),
      );
      if (stages.length > 1) {
        code.if(from, () => {
          code.set(cursor, from);
          for (const { value, address } of kept) code.set(value, v.load('floats', address));
        });
      }
      code.while(v.less(cursor, to), () => {
        const rowsLeft = code.let('rowsLeft', v.load('int', cursor));
        code.increase(cursor, 4);
        compute(perGroup);
        code.while(rowsLeft, () => {
          compute(perRow);
          for (const [copy, reduction] of reductions.entries()) reduction.add(copiesOf(program.results[0])[copy]);
          code.set(rowsLeft, v.sub(rowsLeft, 1));
        });
        for (const reduction of reductions) reduction.endGroup();
      });
      for (const [copy, reduction] of reductions.entries()) code.store(v.at(losses, offsets[copy]), reduction.result());
      if (stages.length > 1) {
        code.if(v.less(to, header('tableEnd')), () => {
          for (const { value, address } of kept) code.store(address, value);
        });
      }
    });
  });
}

export function scoreTiles(): Routine {
  return Code.routine('scoreTiles', ENTRY_PARAMETERS, (code, first, end) => {
    const from = code.let('from', v.mul(first, header('tileSize')));
    const to = code.let('to', v.mul(end, header('tileSize')));
    code.if(v.less(header('batchCount'), to), () => code.set(to, header('batchCount')));
    const [positions, losses] = [header('batchPositions'), header('batchLosses')].map((array) => v.at(array, from));
    code.call('scoreLanes', positions, header('batchStride'), losses, v.sub(to, from), 0, header('tableEnd'));
  });
}
