// Decides where in the scoring kernel's loops each node is computed, and lays the table out to match.
import { floatsOf, type Precision } from '../graph/arrays.js';
import { type Expr, postorder } from '../graph/graph.js';
import { type Rolled, rollLoops } from '../graph/loops.js';
import { costPerParticle } from '../graph/lower.js';
import type { Program } from '../graph/program.js';
import { groupRows, groupsOfRanges, isCompensated } from '../graph/row-groups.js';
import { FLOAT_TYPES } from '../language/types.js';
import { intoStages } from './stages.js';

/** Independent chains keep the processor's units busy. More of them spill registers, and pad a short batch further. */
const VECTORS_AT_ONCE = { float32: 4, float64: 2 } as const;
/** The points on one range of rows are often a single small swarm. */
const VECTORS_ON_A_RANGE = 2;
/** A longer formula has independent chains of its own, and copies would only slow the compiler. */
const MOST_COPIED_NODES = 400;

/** A lowered program, with each node placed in the outermost loop that can compute it. */
export interface Schedule {
  readonly program: Program;
  readonly precision: Precision;
  /** The groups of rows, in parts. The parts are the program's ranges, or else its stages. */
  readonly parts: readonly (readonly Int32Array[])[];
  /** Between two stages, a search may give a point up. */
  readonly stages: number;
  readonly isCompensated: boolean;
  readonly perPoint: readonly Expr[];
  readonly perGroup: readonly Expr[];
  readonly perRow: readonly Expr[];
  readonly loops: Rolled['loops'];
  readonly vectorsAtOnce: number;
  /** In vector instructions for a point. */
  readonly cost: number;
}

function vectorsAtOnce(program: Program, precision: Precision, loops: Rolled['loops']): number {
  const bodies = [...loops.values()].map(({ body }) => body);
  if (postorder(program.results).length + postorder(bodies).length > MOST_COPIED_NODES) return 1;
  return program.ranges ? VECTORS_ON_A_RANGE : VECTORS_AT_ONCE[precision];
}

export function schedule(lowered: Program, precision: Precision = 'float32'): Schedule {
  const rolled = lowered.results.map((result) => rollLoops(result));
  const loops = new Map(rolled.flatMap(({ loops: found }) => [...found]));
  const program = { ...lowered, results: rolled.map(({ term }) => term) };
  const { ranges } = program;
  const { groups, shared } = ranges ? { groups: [], shared: new Set<Expr>() } : groupRows(program);
  const parts = ranges ? groupsOfRanges(ranges) : intoStages(program, groups, shared);
  const nodes = postorder(program.results);
  return {
    program,
    precision,
    parts,
    stages: ranges ? 1 : parts.length,
    isCompensated: isCompensated(program),
    perPoint: nodes.filter((node) => !node.usesData),
    perGroup: nodes.filter((node) => shared.has(node)),
    perRow: nodes.filter((node) => node.usesData && !shared.has(node)),
    loops,
    vectorsAtOnce: vectorsAtOnce(program, precision, loops),
    cost: costPerParticle(lowered),
  };
}

export const columnsOf = (nodes: readonly Expr[]): number[] =>
  nodes.filter((node) => node.op === 'column').map((node) => node.value);

export interface PackedTable {
  /** The loops' constants, and for each group its size, its shared values, and its rows. */
  readonly words: Int32Array;
  /** In bytes: where each part begins, and where the last one ends. */
  readonly marks: readonly number[];
}

/** The constants that differ from turn to turn, for one loop after another. */
function loopConstants({ perPoint, loops }: Schedule): number[] {
  return perPoint.flatMap((node) => {
    const tables = loops.get(node)?.tables ?? [];
    return tables[0]?.flatMap((_, turn) => tables.map((values) => values[turn])) ?? [];
  });
}

/** The data in the order in which the kernel reads it. */
export function packTable(plan: Schedule): PackedTable {
  const { program, precision, parts } = plan;
  const { bytes } = FLOAT_TYPES[precision];
  const constants = loopConstants(plan);
  const groupColumns = columnsOf(plan.perGroup).map((index) => program.columns[index]);
  const rowColumns = columnsOf(plan.perRow).map((index) => program.columns[index]);
  const groups = parts.reduce((count, part) => count + part.length, 0);
  const length = constants.length + groups * (1 + groupColumns.length) + program.rows * rowColumns.length;
  const numbers = floatsOf(precision, length);
  const words = new Int32Array(numbers.buffer);

  numbers.set(constants);
  let next = constants.length;
  const marks = [next * bytes];
  for (const part of parts) {
    for (const rows of part) {
      words[(next++ * bytes) / Int32Array.BYTES_PER_ELEMENT] = rows.length;
      for (const values of groupColumns) numbers[next++] = values[rows[0]];
      for (const row of rows) for (const values of rowColumns) numbers[next++] = values[row];
    }
    marks.push(next * bytes);
  }
  return { words, marks };
}
