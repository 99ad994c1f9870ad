// Cuts a table into the stages after which give-up.ts looks at the partial losses.
import { type Expr, postorder } from '../graph/graph.js';
import { costOf, costPerParticle } from '../graph/lower.js';
import type { Program } from '../graph/program.js';
import { isCompensated } from '../graph/row-groups.js';

/** More stages give a point up sooner, and pause more often. */
const MAX_STAGES = 16;
/** In vector instructions, to keep a paused sum and to close ranks. */
const PAUSE_COST = 32;
const PAUSE_COST_PER_DIMENSION = 4;
/** A stage does this many times the work of pausing and resuming, which is wasted where nobody is given up. */
const WORK_PER_PAUSE = 5;

/** True by the term's form alone, so that no rounding can make it false. */
function isNeverNegative({ results: [term], columns }: Program): boolean {
  const known = new Set<Expr>();
  const holds = ({ op, args, value }: Expr): boolean => {
    if (op === 'constant') return value >= 0;
    if (op === 'column') return columns[value].every((cell) => cell >= 0);
    if (op === 'abs' || op === 'sqrt' || (op === 'mul' && args[0] === args[1])) return true;
    if (op === 'ifLess') return known.has(args[2]) && known.has(args[3]);
    return (op === 'add' || op === 'mul' || op === 'div') && args.every((arg) => known.has(arg));
  };
  for (const node of postorder([term])) if (holds(node)) known.add(node);
  return known.has(term);
}

function stageCount(program: Program): number {
  if (program.results.length > 1) return 1;
  const perPoint = postorder(program.results).filter((node) => !node.usesData);
  const pause = costOf(perPoint) + PAUSE_COST_PER_DIMENSION * program.box.lower.length + PAUSE_COST;
  const count = Math.min(MAX_STAGES, program.rows, Math.floor(costPerParticle(program) / (WORK_PER_PAUSE * pause)));
  return count > 1 && program.reduce === 'sum' && isNeverNegative(program) ? count : 1;
}

/** Stages of about equal length. There is one only, unless the loss can only grow from row to row. */
export function intoStages(program: Program, groups: readonly Int32Array[], shared: ReadonlySet<Expr>): Int32Array[][] {
  const count = stageCount(program);
  const endOf = (stage: number): number => Math.round((program.rows * stage) / count);
  // A short table has one plain sum, which may be cut anywhere. In a longer one, a cut would change the rounding.
  if (!isCompensated(program) && shared.size === 0) {
    return Array.from({ length: count }, (_, stage) => [groups[0].subarray(endOf(stage), endOf(stage + 1))]);
  }
  const stages: Int32Array[][] = [[]];
  let done = 0;
  for (const rows of groups) {
    if (done > 0 && done + rows.length / 2 > endOf(stages.length)) stages.push([]);
    stages[stages.length - 1].push(rows);
    done += rows.length;
  }
  return stages;
}
