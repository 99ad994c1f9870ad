// The scoring loop of the CPU back ends. Each lane of a vector is a point, and all lanes walk through the packed table
// together: first the constants of the graph's loops, and then one group of rows after another.
import { type Expr, postorder } from '../graph/graph.js';
import type { Loop } from '../graph/loops.js';
import * as v from '../language/language.js';
import { Code, type Routine, type Value } from '../language/language.js';
import { FLOAT_TYPES, type FloatTypes } from '../language/types.js';
import { GraphWriter, type Leaves } from './graph-writer.js';
import { SCORING } from './layout.js';
import { type Reduction, startReduction } from './reduction.js';
import { columnsOf, type Schedule } from './schedule.js';

/** The arguments of `scoreLanes`. Strides are in bytes. */
export interface ScoreCall {
  readonly positions: v.Operand;
  readonly stride: v.Operand;
  /** A row for each result. */
  readonly losses: v.Operand;
  readonly lossStride: v.Operand;
  readonly count: v.Operand;
  /** Two of the table's marks. */
  readonly from: v.Operand;
  readonly to: v.Operand;
}

const PARAMETERS = ['positions', 'stride', 'losses', 'lossStride', 'count', 'from', 'to'] as const;

export function callScoring(code: Code, call: ScoreCall): void {
  code.call('scoreLanes', ...PARAMETERS.map((name) => call[name]));
}

/** The address at which a part of the table begins. */
export const markOf = (part: v.Operand): Value => v.load('int', v.at(SCORING.read('marks'), part));

export const wholeTable = (): Pick<ScoreCall, 'from' | 'to'> => ({ from: markOf(0), to: SCORING.read('tableEnd') });
export const rangeOfTable = (range: Value): Pick<ScoreCall, 'from' | 'to'> => ({
  from: markOf(range),
  to: markOf(v.add(range, 1)),
});

/** Writes the code that scores a few vectors of points at once. */
class SpanWriter {
  private readonly types: FloatTypes;
  private readonly graph: GraphWriter;
  /** The first lane of each vector. */
  private readonly offsets: Value[];
  /** The address of the next number in the table. */
  private readonly cursor: Value;

  constructor(
    private readonly code: Code,
    private readonly schedule: Schedule,
    private readonly call: Record<keyof ScoreCall, Value>,
    firstLane: Value,
  ) {
    const { precision, vectorsAtOnce } = schedule;
    this.types = FLOAT_TYPES[precision];
    this.graph = new GraphWriter(code, precision, vectorsAtOnce);
    this.offsets = Array.from({ length: vectorsAtOnce }, (_, i) => v.add(firstLane, v.mul(v.lanesIn(precision), i)));
    this.cursor = code.let('cursor', SCORING.read('table'));
  }

  write(): void {
    const { code, schedule, call, cursor } = this;
    this.compute(schedule.perPoint);
    const reductions = schedule.program.results.map(() => this.offsets.map(() => startReduction(code, schedule)));
    const paused = schedule.stages > 1 ? this.placesOfState(reductions[0]) : [];

    if (paused.length > 0) {
      code.if(v.less(markOf(0), call.from), () => {
        for (const { value, address } of paused) code.set(value, v.load(value.type, address));
      });
    }
    code.set(cursor, call.from);
    code.while(v.less(cursor, call.to), () => this.scoreGroup(reductions));
    for (const [result, copies] of reductions.entries()) {
      for (const [copy, reduction] of copies.entries()) code.store(this.lossAt(result, copy), reduction.result());
    }
    if (paused.length > 0) {
      code.if(v.less(call.to, SCORING.read('tableEnd')), () => {
        for (const { value, address } of paused) code.store(address, value);
      });
    }
  }

  private lossAt(row: number, copy: number): Value {
    const { losses, lossStride } = this.call;
    return v.numberAt(this.schedule.precision, v.add(losses, v.mul(lossStride, row)), this.offsets[copy]);
  }

  private placesOfState(copies: readonly Reduction[]): { value: Value; address: Value }[] {
    return copies.flatMap(({ state }, copy) => state.map((value, row) => ({ value, address: this.lossAt(row, copy) })));
  }

  private scoreGroup(reductions: readonly Reduction[][]): void {
    const { code, schedule, cursor } = this;
    const rowsLeft = code.let('rowsLeft', v.load('int', cursor));
    this.skip(1);
    this.compute(schedule.perGroup);
    code.while(rowsLeft, () => {
      this.compute(schedule.perRow);
      for (const [result, term] of schedule.program.results.entries()) {
        for (const [copy, value] of this.graph.copiesOf(term).entries()) reductions[result][copy].add(value);
      }
      code.set(rowsLeft, v.sub(rowsLeft, 1));
    });
    for (const reduction of reductions.flat()) reduction.endGroup?.();
  }

  /** Computes the nodes, whose columns are next in the table. */
  private compute(nodes: readonly Expr[]): void {
    const columns = columnsOf(nodes);
    const leaves = this.leaves(
      (index) => index,
      (index) => columns.indexOf(index),
    );
    for (const node of nodes) {
      const loop = this.schedule.loops.get(node);
      if (loop) this.graph.define(node, this.computeLoop(loop, node.args[0]));
      else this.graph.write(node, leaves);
    }
    this.skip(columns.length);
  }

  private computeLoop({ op, turns, body, strides, tables }: Loop, start: Expr): Value[] {
    const { code, graph } = this;
    const combine = op === 'add' ? v.add : v.mul;
    const totals = graph.copiesOf(start).map((value) => code.let('total', value));
    code.for('turn', 0, turns, 1, (turn) => {
      const leaves = this.leaves(
        (slot) => v.add(v.mul(turn, strides[slot].step), strides[slot].first),
        (slot) => slot,
      );
      for (const node of postorder([body])) graph.write(node, leaves);
      for (const [copy, total] of totals.entries()) code.set(total, combine(total, graph.copiesOf(body)[copy]));
      this.skip(tables.length);
    });
    return totals;
  }

  private leaves(dimensionOf: (index: number) => v.Operand, placeOf: (index: number) => number): Leaves {
    const { code, offsets, types, call } = this;
    const { precision } = this.schedule;
    return {
      parameter(index) {
        const row = v.add(call.positions, v.mul(call.stride, dimensionOf(index)));
        return offsets.map((lane) => code.let(`x${index}`, v.load(types.vector, v.numberAt(precision, row, lane))));
      },
      column: (index) => {
        const address = v.numberAt(precision, this.cursor, placeOf(index));
        const cell = code.let(`column${index}`, v.splat(v.load(types.scalar, address)));
        return offsets.map(() => cell);
      },
    };
  }

  private skip(numbers: number): void {
    if (numbers > 0) this.code.increase(this.cursor, numbers * this.types.bytes);
  }
}

/** How many lanes `scoreLanes` takes at a time. */
export const spanOf = ({ precision, vectorsAtOnce }: Schedule): Value => v.mul(v.lanesIn(precision), vectorsAtOnce);

/**
 * Scores `count` points on a part of the table. Where the table has stages, it pauses short of the table's end, and
 * keeps its state in the first two rows of `losses`.
 */
export function scoreLanes(schedule: Schedule): Routine {
  return Code.routine('scoreLanes', PARAMETERS, (code, positions, stride, losses, lossStride, count, from, to) => {
    const call = { positions, stride, losses, lossStride, count, from, to };
    code.for('lane', 0, count, spanOf(schedule), (lane) => new SpanWriter(code, schedule, call, lane).write());
  });
}
