// The passes that place particles, a thread for each. The arithmetic of a start and of a move is generated from
// kernels/routines/swarm/rule.ts, as the CPU's is.
import { indented } from '../../../../emit/indent.js';
import { emitWgsl, outer } from '../../../../emit/wgsl.js';
import type { Value } from '../../../../language/language.js';
import { type Streams, seedStreams } from '../../../../routines/random.js';
import { moveCoordinate, startCoordinate } from '../../../../routines/swarm/rule.js';
import type { Shader } from '../commands.js';
import { MAIN, swarmShader } from './prelude.js';

const float = (word: string): Value => outer('floats', `bitcast<f32>(${word})`);
const whole = (word: string): Value => outer('int', word);

/** The four words of the particle's random stream, in the shader's variable `stream`. */
const STREAMS: Streams = [
  outer('ints', 'stream.x'),
  outer('ints', 'stream.y'),
  outer('ints', 'stream.z'),
  outer('ints', 'stream.w'),
];
const BOUNDS = { lower: float('records[axis + AXIS_LOWER]'), upper: float('records[axis + AXIS_UPPER]') };

const HAND_OVER = `// Keeps the particle's random stream, and tells the scoring what to do with its candidate.
fn handOver(particle: Particle, stream: vec4u, isInside: bool) {
  for (var word = 0u; word < 4u; word++) { state[cell(ROW_RANDOM + word, particle.lane)] = stream[word]; }
  let isInQuota = particle.index < records[particle.record + SWARM_QUOTA];
  candidates[cell(ROW_IS_SCORED, particle.lane)] = u32(isInside && isInQuota);
  candidates[cell(ROW_RANGE, particle.lane)] = bitcast<u32>(f32(records[particle.record + SWARM_RANGE]));
}`;

function seed(): string {
  const seedStream = emitWgsl((code) => {
    const key = (word: number): Value => whole(`records[particle.record + SWARM_KEY + ${word}u]`);
    const seeded = seedStreams(code, key, outer('ints', 'particle.index'));
    for (const [word, stream] of STREAMS.entries()) code.set(stream, seeded[word]);
  });
  const drawStart = emitWgsl((code) => code.set(outer('floats', 'start'), startCoordinate(code, STREAMS, BOUNDS)));
  return indented`${HAND_OVER}

${MAIN} {
  let particle = particleAt(id.x);
  if (!particle.isLive) { return; }
  let lane = particle.lane;
  var stream = vec4u();
  ${seedStream}
  for (var d = 0u; d < DIMENSIONS; d++) {
    let axis = axisOf(particle.record, d);
    var start = 0.0;
    ${drawStart}
    state[cell(ROW_POSITION + d, lane)] = bitcast<u32>(start);
    state[cell(ROW_VELOCITY + d, lane)] = 0u;
    state[cell(ROW_BEST + d, lane)] = bitcast<u32>(start);
    candidates[cell(d, lane)] = bitcast<u32>(start);
  }
  state[cell(ROW_BEST_LOSS, lane)] = NO_LOSS;
  handOver(particle, stream, true);
}`;
}

function move(): string {
  const rule = {
    inertia: float('records[record + DYNAMICS_INERTIA]'),
    c1: float('records[record + DYNAMICS_C1]'),
    c2: float('records[record + DYNAMICS_C2]'),
    bounce: float('records[record + DYNAMICS_BOUNCE]'),
    clamps: whole('records[record + SWARM_CLAMPS]'),
    damps: whole('records[record + SWARM_DAMPS]'),
  };
  const coordinate = {
    ...BOUNDS,
    position: float('state[cell(ROW_POSITION + d, lane)]'),
    velocity: float('state[cell(ROW_VELOCITY + d, lane)]'),
    best: float('state[cell(ROW_BEST + d, lane)]'),
    guide: float('guide'),
    speedLimit: float('records[axis + AXIS_SPEED_LIMIT]'),
  };
  const moveOne = emitWgsl((code) => {
    const moved = moveCoordinate(code, STREAMS, rule, coordinate);
    code.set(outer('floats', 'newPosition'), moved.position);
    code.set(outer('floats', 'newVelocity'), moved.velocity);
    code.set(outer('floats', 'candidate'), moved.onWall);
  });
  return indented`${HAND_OVER}

${MAIN} {
  let particle = particleAt(id.x);
  if (!particle.isLive) { return; }
  let lane = particle.lane;
  let record = particle.record;
  var stream = vec4u();
  for (var word = 0u; word < 4u; word++) { stream[word] = state[cell(ROW_RANDOM + word, lane)]; }
  var isInside = true;
  for (var d = 0u; d < DIMENSIONS; d++) {
    let axis = axisOf(record, d);
    var guide = records[axis + AXIS_LEADER];
    if (records[record + SWARM_REACH] != 0u) { guide = guides[cell(d, lane)]; }
    var newPosition = 0.0;
    var newVelocity = 0.0;
    var candidate = 0.0;
    ${moveOne}
    state[cell(ROW_POSITION + d, lane)] = bitcast<u32>(newPosition);
    state[cell(ROW_VELOCITY + d, lane)] = bitcast<u32>(newVelocity);
    candidates[cell(d, lane)] = bitcast<u32>(candidate);
    isInside = isInside && newPosition == candidate;
  }
  handOver(particle, stream, isInside);
}`;
}

const GUIDE = `// A guide's coordinates are followed by the rank of its loss, and by the turn on which it was chosen.
const ROW_GUIDE_RANK = DIMENSIONS;
const ROW_GUIDE_TURN = DIMENSIONS + 1u;
const NOBODY = 0xffffffffu;

// Gives each particle the best position that it or a neighbour has found. It runs once for each shard that holds
// neighbours, the particle's own first. Of equal losses, the earlier turn wins.
${MAIN} {
  let particle = particleAt(id.x);
  let lane = particle.lane;
  let size = records[particle.record + SWARM_SIZE];
  let reach = records[particle.record + SWARM_REACH];
  if (!particle.isLive || reach == 0u) { return; }

  var lowestRank = NOBODY;
  var lowestTurn = NOBODY;
  if (job.sourceLane != job.firstLane) {
    lowestRank = guides[cell(ROW_GUIDE_RANK, lane)];
    lowestTurn = guides[cell(ROW_GUIDE_TURN, lane)];
  }
  var distances = array(0u, size - 1u, 1u, size - reach, reach);
  var chosen = NOBODY;
  for (var turn = 0u; turn < 5u; turn++) {
    let inSwarm = (particle.index + distances[turn]) % size;
    let neighbour = records[particle.record + SWARM_FIRST_LANE] + inSwarm - job.sourceLane;
    if (neighbour >= job.capacity) { continue; }
    let itsRank = rank(source[cell(ROW_BEST_LOSS, neighbour)]);
    if (itsRank < lowestRank || (itsRank == lowestRank && turn < lowestTurn)) {
      lowestRank = itsRank;
      lowestTurn = turn;
      chosen = neighbour;
    }
  }
  if (chosen == NOBODY) { return; }

  for (var d = 0u; d < DIMENSIONS; d++) { guides[cell(d, lane)] = source[cell(ROW_BEST + d, chosen)]; }
  guides[cell(ROW_GUIDE_RANK, lane)] = lowestRank;
  guides[cell(ROW_GUIDE_TURN, lane)] = lowestTurn;
}`;

export const moveShaders = (dimensions: number): Record<'seed' | 'move' | 'guide', Shader> => ({
  seed: swarmShader(dimensions, ['state', 'candidates'], seed()),
  move: swarmShader(dimensions, ['state', 'candidates', 'guides'], move()),
  guide: swarmShader(dimensions, ['source', 'guides'], GUIDE),
});
