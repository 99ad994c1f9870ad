// Decides where in the scoring kernel's loops each node is computed, and lays the table out to match.
import { type Expr, postorder } from '../graph/graph.js';
import { type Rolled, rollLoops } from '../graph/loops.js';
import { costPerParticle } from '../graph/lower.js';
import type { Program } from '../graph/program.js';
import { groupRows } from '../graph/row-groups.js';
import { intoStages } from './stages.js';

/** A lowered program, with each node placed in the outermost loop that can compute it. */
export interface Schedule {
  readonly program: Program;
  /** The groups of rows, in stages. Between two stages, a swarm may give a particle up. */
  readonly stages: readonly (readonly Int32Array[])[];
  readonly perParticle: readonly Expr[];
  readonly perGroup: readonly Expr[];
  readonly perRow: readonly Expr[];
  readonly loops: Rolled['loops'];
  /** In vector instructions for a particle. */
  readonly cost: number;
}

export function schedule(whole: Program): Schedule {
  const { term, loops } = rollLoops(whole.results[0], true);
  const program = term === whole.results[0] ? whole : { ...whole, results: [term] };
  const { groups, shared } = groupRows(program);
  const nodes = postorder([program.results[0]]);

  return {
    program,
    loops,
    stages: intoStages(program, groups, shared),
    cost: costPerParticle(whole),
    perParticle: nodes.filter((node) => !node.usesData),
    perGroup: nodes.filter((node) => shared.has(node)),
    perRow: nodes.filter((node) => node.usesData && !shared.has(node)),
  };
}

export const columnsOf = (nodes: readonly Expr[]): number[] =>
  nodes.filter((n) => n.op === 'column').map((n) => n.value);

export interface PackedTable {
  /** The loops' constants, and for each group its size, its shared values, and its rows. */
  readonly words: Int32Array;
  /** The number of words up to the end of each stage. */
  readonly stageEnds: readonly number[];
}

/** The data in the order in which the kernel reads it. */
export function packTable({ program, stages, perParticle, perGroup, perRow, loops }: Schedule): PackedTable {
  const constants = perParticle.flatMap((node) => {
    const tables = loops.get(node)?.tables ?? [];
    return tables[0]?.flatMap((_, turn) => tables.map((values) => values[turn])) ?? [];
  });
  const [shared, own] = [perGroup, perRow].map((nodes) => columnsOf(nodes).map((index) => program.columns[index]));
  const words = new Int32Array(
    constants.length + stages.flat().length * (1 + shared.length) + program.rows * own.length,
  );
  const floats = new Float32Array(words.buffer);
  floats.set(constants);
  let next = constants.length;
  const stageEnds = stages.map((groups) => {
    for (const rows of groups) {
      words[next++] = rows.length;
      for (const values of shared) floats[next++] = values[rows[0]];
      for (const row of rows) for (const values of own) floats[next++] = values[row];
    }
    return next;
  });
  return { words, stageEnds };
}
