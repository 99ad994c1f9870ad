// What all the swarm's shaders begin with: the layout as named constants, and how a thread finds its particle.
// Every buffer holds 32-bit words, so a float is read and written through `bitcast`.
import { indented } from '../../../../emit/indent.js';
import { wgslConstants } from '../../../../emit/wgsl.js';
import { AXIS, DYNAMICS, SWARM } from '../../../../routines/swarm/population.js';
import type { Shader } from '../commands.js';
import { CONTROL, LIMIT, recordParts, STANDING, stateRows } from './layout.js';

/** Threads in a workgroup. */
export const WORKGROUP = 64;

/** The shard that a pass works on, and for `guide` the first lane of the shard that it reads. */
const JOB = ['capacity', 'firstLane', 'lanes', 'firstSwarm', 'swarms', 'sourceLane'];

export const MAIN = `@compute @workgroup_size(WORKGROUP)
fn main(
  @builtin(global_invocation_id) id: vec3u,
  @builtin(local_invocation_index) thread: u32,
  @builtin(workgroup_id) group: vec3u,
)`;

function prelude(dimensions: number): string {
  const parts = recordParts(dimensions);
  return indented`const WORKGROUP = ${WORKGROUP}u;
const DIMENSIONS = ${dimensions}u;
const NO_LOSS = 0x7f800000u;

// Words of a swarm's record.
const RECORD_LENGTH = ${parts.length}u;
${wgslConstants('SWARM', SWARM)}
${wgslConstants('DYNAMICS', DYNAMICS, parts.dynamics)}
${wgslConstants('AXIS', AXIS)}
${wgslConstants('LIMIT', LIMIT, parts.limits)}
${wgslConstants('STANDING', STANDING, parts.standing)}
const STANDING_WORDS = ${STANDING.point + dimensions}u;
${wgslConstants('CONTROL', CONTROL)}

// Rows of a shard's state, and those of the candidates that follow their coordinates.
${wgslConstants('ROW', stateRows(dimensions))}
const ROW_RANGE = DIMENSIONS;
const ROW_IS_SCORED = DIMENSIONS + 1u;

fn cell(row: u32, lane: u32) -> u32 { return row * job.capacity + lane; }

fn axisOf(record: u32, d: u32) -> u32 { return record + DYNAMICS_AXES + d * AXIS_LENGTH; }

// Losses compare as whole numbers, in the same order.
fn rank(word: u32) -> u32 { return select(word | 0x80000000u, ~word, word > 0x80000000u); }

struct Particle {
  // Its place in the shard.
  lane: u32,
  // Where its swarm's record begins.
  record: u32,
  // Its place in its swarm.
  index: u32,
  // False between two swarms, and in a swarm that has stopped.
  isLive: bool,
}

// Bisects the shard's swarms for the one that holds a lane.
fn particleAt(lane: u32) -> Particle {
  var low = job.firstSwarm;
  var high = low + job.swarms;
  while (high - low > 1u) {
    let middle = (low + high) / 2u;
    if (records[middle * RECORD_LENGTH + SWARM_FIRST_LANE] <= job.firstLane + lane) {
      low = middle;
    } else {
      high = middle;
    }
  }
  let record = low * RECORD_LENGTH;
  let index = job.firstLane + lane - records[record + SWARM_FIRST_LANE];
  let isLive = lane < job.lanes && records[record + SWARM_ACTIVE] != 0u && index < records[record + SWARM_SIZE];
  return Particle(lane, record, index, isLive);
}`;
}

/** Every pass has the buffer `records`. */
export function swarmShader(dimensions: number, buffers: readonly string[], code: string): Shader {
  return { job: JOB, buffers: ['records', ...buffers], code: `${prelude(dimensions)}\n\n${code}` };
}
