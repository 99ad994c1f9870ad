// The passes that follow the scoring. `keep` keeps each particle's best, and sums up every run of lanes that lies
// within one swarm. `elect` finds each swarm's leader among those summaries. `settle` ends the iteration.
import type { Program } from '../../../../graph/program.js';
import { SWARM_ALIGNMENT } from '../../../../routines/swarm/population.js';
import type { Shader } from '../commands.js';
import { lossFunction } from '../scoring.js';
import { MAIN, swarmShader } from './prelude.js';

export const SUMMARY_WORDS = 3;

const SUMMARIES = `const RUN = ${SWARM_ALIGNMENT}u;
const WORST = 0xffffffffu;

// Of some lanes: the rank of their lowest loss, the first lane that has it, and how many were scored.
struct Summary { lowest: u32, lane: u32, scored: u32 }
var<workgroup> found: array<Summary, WORKGROUP>;

fn merged(a: Summary, b: Summary) -> Summary {
  if (b.lowest < a.lowest || (b.lowest == a.lowest && b.lane < a.lane)) {
    return Summary(b.lowest, b.lane, a.scored + b.scored);
  }
  return Summary(a.lowest, a.lane, a.scored + b.scored);
}

// Leaves the summary of every so many threads with the first of them.
fn mergeAcross(width: u32, thread: u32) {
  for (var reach = 1u; reach < width; reach *= 2u) {
    workgroupBarrier();
    if (thread % (2u * reach) == 0u) { found[thread] = merged(found[thread], found[thread + reach]); }
  }
}

fn summaryWord(word: u32, run: u32) -> u32 { return word * job.capacity / RUN + run; }`;

const KEEP = `${MAIN} {
  let particle = particleAt(id.x);
  let lane = particle.lane;
  found[thread] = Summary(WORST, lane, 0u);
  if (particle.isLive) {
    let isScored = candidates[cell(ROW_IS_SCORED, lane)];
    let loss = lossOf(lane);
    if (isScored != 0u && rank(loss) < rank(state[cell(ROW_BEST_LOSS, lane)])) {
      state[cell(ROW_BEST_LOSS, lane)] = loss;
      for (var d = 0u; d < DIMENSIONS; d++) { state[cell(ROW_BEST + d, lane)] = candidates[cell(d, lane)]; }
    }
    found[thread] = Summary(rank(state[cell(ROW_BEST_LOSS, lane)]), lane, isScored);
  }
  mergeAcross(RUN, thread);
  if (lane % RUN == 0u && lane < job.lanes) {
    summaries[summaryWord(0u, lane / RUN)] = found[thread].lowest;
    summaries[summaryWord(1u, lane / RUN)] = found[thread].lane;
    summaries[summaryWord(2u, lane / RUN)] = found[thread].scored;
  }
}`;

const ELECT = `// A workgroup for each swarm. The other shards have yet to move, so the new leader waits in the standing.
${MAIN} {
  let record = (job.firstSwarm + group.x) * RECORD_LENGTH;
  let origin = records[record + SWARM_FIRST_LANE];
  let first = max(origin, job.firstLane) - job.firstLane;
  let end = min(origin + records[record + SWARM_SIZE] - job.firstLane, job.lanes);
  var summary = Summary(WORST, WORST, 0u);
  for (var run = first / RUN + thread; run * RUN < end; run += WORKGROUP) {
    let lowest = summaries[summaryWord(0u, run)];
    summary = merged(summary, Summary(lowest, summaries[summaryWord(1u, run)], summaries[summaryWord(2u, run)]));
  }
  found[thread] = summary;
  mergeAcross(WORKGROUP, thread);
  if (thread != 0u || records[record + SWARM_ACTIVE] == 0u) { return; }
  let all = found[0];

  // The count has two words, so the first carries into the second.
  records[record + STANDING_EVALUATIONS] += all.scored;
  records[record + STANDING_EVALUATIONS + 1u] += u32(records[record + STANDING_EVALUATIONS] < all.scored);

  // With no finite loss yet, a swarm still needs somewhere to fly to.
  let hasNoLeader = records[record + STANDING_ITERATIONS] == 0u && origin >= job.firstLane;
  if (!hasNoLeader && all.lowest >= rank(records[record + STANDING_LOSS])) { return; }
  records[record + STANDING_LOSS] = state[cell(ROW_BEST_LOSS, all.lane)];
  records[record + STANDING_LAST_IMPROVEMENT] = records[record + STANDING_ITERATIONS];
  for (var d = 0u; d < DIMENSIONS; d++) {
    records[record + STANDING_POINT + d] = state[cell(ROW_BEST + d, all.lane)];
  }
}`;

const SETTLE = `// How many particles the swarm may score in its next iteration. The counts have two words each.
fn quotaOf(record: u32) -> u32 {
  let size = records[record + SWARM_SIZE];
  let limit = vec2u(records[record + LIMIT_EVALUATIONS], records[record + LIMIT_EVALUATIONS + 1u]);
  let spent = vec2u(records[record + STANDING_EVALUATIONS], records[record + STANDING_EVALUATIONS + 1u]);
  let borrow = u32(limit.x < spent.x);
  if (limit.y - spent.y > borrow) { return size; }
  return min(size, limit.x - spent.x);
}

// A thread for each swarm: the twin of Swarm.settle, on the limits and the inertias that the host has sent.
${MAIN} {
  let swarm = id.x;
  if (swarm >= job.swarms) { return; }
  let record = swarm * RECORD_LENGTH;
  let isActive = records[record + SWARM_ACTIVE] != 0u;
  let iterations = records[record + STANDING_ITERATIONS] + u32(isActive);
  records[record + STANDING_ITERATIONS] = iterations;
  if (iterations == 1u && records[record + STANDING_LOSS] == NO_LOSS) {
    records[record + STANDING_LAST_IMPROVEMENT] = 1u;
  }

  // The host reads every swarm's last standing, and the first swarm's after each turn of the burst.
  let turn = iterations - 1u - control[CONTROL_DONE];
  for (var word = 0u; word < STANDING_WORDS; word++) {
    let value = records[record + STANDING_ITERATIONS + word];
    standings[swarm * STANDING_WORDS + word] = value;
    if (swarm == 0u && isActive) { history[turn * STANDING_WORDS + word] = value; }
  }
  if (!isActive) { return; }

  records[record + DYNAMICS_LEADER_LOSS] = records[record + STANDING_LOSS];
  for (var d = 0u; d < DIMENSIONS; d++) {
    records[axisOf(record, d) + AXIS_LEADER] = records[record + STANDING_POINT + d];
  }
  let inertias = CONTROL_LENGTH + turn * control[CONTROL_SCHEDULES];
  records[record + DYNAMICS_INERTIA] = control[inertias + records[record + LIMIT_SCHEDULE]];
  let quota = quotaOf(record);
  records[record + SWARM_QUOTA] = quota;

  let hasStalled = iterations > control[CONTROL_STALL] + records[record + STANDING_LAST_IMPROVEMENT];
  if (quota == 0u || iterations >= records[record + LIMIT_ITERATIONS] || hasStalled) {
    records[record + SWARM_ACTIVE] = 0u;
  } else {
    // The last iteration after which any swarm went on.
    atomicMax(&running[0], iterations);
  }
}`;

export function rankShaders(program: Program): Record<'keep' | 'elect' | 'settle', Shader> {
  const dimensions = program.box.lower.length;
  const keep = `${lossFunction(program)}\n\n${SUMMARIES}\n\n${KEEP}`;
  return {
    keep: swarmShader(dimensions, ['state', 'candidates', 'sums', 'summaries'], keep),
    elect: swarmShader(dimensions, ['state', 'summaries'], `${SUMMARIES}\n\n${ELECT}`),
    settle: { ...swarmShader(dimensions, ['control', 'standings', 'history', 'running'], SETTLE), atomic: ['running'] },
  };
}
