import { type Expr, postorder } from './graph.js';
import { costOf } from './lower.js';
import { type Program, rowsPerPoint } from './program.js';

/** Few enough terms for a plain float32 sum. */
const MAX_GROUP_ROWS = 128;
const MAX_CANDIDATE_COLUMNS = 16;
/** What starting a group costs, in vector instructions. */
const GROUP_OVERHEAD = 4;

/** Whether a point has too many rows for one plain sum. */
export const isCompensated = (program: Program): boolean => rowsPerPoint(program) > MAX_GROUP_ROWS;

/** Rows arranged so that a term on repeated data (antennas on one substrate, say) is computed once for all of them. */
export interface RowGroups {
  readonly groups: readonly Int32Array[];
  /** The nodes that are the same on all rows of a group, but not on all rows. */
  readonly shared: ReadonlySet<Expr>;
}

function groupByValue(values: Float64Array): Int32Array[] | undefined {
  const rowsByValue = new Map<number, number[]>();
  for (let row = 0; row < values.length; row++) {
    const rows = rowsByValue.get(values[row]);
    if (rows) rows.push(row);
    else if (rowsByValue.set(values[row], [row]).size > values.length / 2) return undefined;
  }
  return [...rowsByValue.values()].map((rows) => Int32Array.from(rows));
}

function sharedNodes(program: Program, groups: readonly Int32Array[]): Set<Expr> {
  const isShared = (values: Float64Array): boolean =>
    groups.every((rows) => rows.every((row) => Object.is(values[row], values[rows[0]])));
  const shared = new Set<Expr>();
  for (const node of postorder(program.results).filter(({ usesData }) => usesData)) {
    const same =
      node.op === 'column'
        ? isShared(program.columns[node.value])
        : node.args.every((arg) => shared.has(arg) || !arg.usesData);
    if (same) shared.add(node);
  }
  return shared;
}

function splitLong(rows: Int32Array): Int32Array[] {
  return Array.from({ length: Math.ceil(rows.length / MAX_GROUP_ROWS) }, (_, i) =>
    rows.subarray(i * MAX_GROUP_ROWS, (i + 1) * MAX_GROUP_ROWS),
  );
}

export function groupRows(program: Program): RowGroups {
  let best: RowGroups = { groups: [new Int32Array(program.rows).map((_, row) => row)], shared: new Set() };
  let mostSaved = 0;
  for (const values of program.columns.slice(0, MAX_CANDIDATE_COLUMNS)) {
    const groups = groupByValue(values);
    if (!groups) continue;
    const shared = sharedNodes(program, groups);
    const saved = costOf([...shared]) * (program.rows - groups.length) - GROUP_OVERHEAD * groups.length;
    if (saved <= mostSaved) continue;
    best = { groups, shared };
    mostSaved = saved;
  }
  return { ...best, groups: best.groups.flatMap(splitLong) };
}

/** For each range, its rows in order. */
export function groupsOfRanges(ranges: Uint32Array): Int32Array[][] {
  const rows = new Int32Array(ranges[ranges.length - 1]).map((_, row) => row);
  return Array.from(ranges.subarray(1), (end, range) => splitLong(rows.subarray(ranges[range], end)));
}
