// The passes of one iteration on the device. The arithmetic of a move comes from kernels/routines/swarm/rule.ts.

import { emitWgsl, outer } from '../../../emit/wgsl.js';
import type { Program } from '../../../graph/program.js';
import type { Value } from '../../../language/language.js';
import { type Streams, seedStreams } from '../../../routines/random.js';
import { AXIS, DYNAMICS, SWARM, SWARM_ALIGNMENT } from '../../../routines/swarm/population.js';
import { moveCoordinate, startCoordinate } from '../../../routines/swarm/rule.js';
import type { Shader } from './commands.js';
import { lossFunction } from './scoring.js';
import { CONTROL, LIMIT, recordParts, STANDING, stateRows } from './swarm-layout.js';

/** Threads in a workgroup. */
export const GROUP = 64;
const JOB = ['capacity', 'firstLane', 'lanes', 'firstSwarm', 'swarms', 'sourceLane'];
const MAIN = `@compute @workgroup_size(${GROUP})
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) local: u32, @builtin(workgroup_id) group: vec3u)`;
const STREAMS = ['s0', 's1', 's2', 's3'].map((name) => outer('ints', name)) as unknown as Streams;

const field = (name: keyof typeof SWARM): string => `records[record + ${SWARM[name]}u]`;
const cell = (row: number | string, buffer = 'state'): string => `${buffer}[(${row}) * job.capacity + lane]`;
const float = (word: string): Value => outer('floats', `bitcast<f32>(${word})`);
const eachStream = (line: (word: number) => string): string => [0, 1, 2, 3].map(line).join(' ');

export function swarmShaders(
  program: Program,
): Record<'seed' | 'move' | 'guide' | 'keep' | 'elect' | 'settle', Shader> {
  const dimensions = program.box.lower.length;
  const [rows, parts] = [stateRows(dimensions), recordParts(dimensions)];
  const dynamic = (name: keyof typeof DYNAMICS): string => `records[record + ${parts.dynamics + DYNAMICS[name]}u]`;
  const axis = (name: keyof typeof AXIS): string =>
    `records[record + ${parts.dynamics + DYNAMICS.axes + AXIS[name]}u + d * ${AXIS.length}u]`;
  const standing = (name: keyof typeof STANDING, offset = '0u'): string =>
    `records[record + ${parts.standing + STANDING[name]}u + ${offset}]`;
  const limit = (name: keyof typeof LIMIT, word = 0): string =>
    `records[record + ${parts.limits + LIMIT[name] + word}u]`;
  const eachAxis = `for (var d = 0u; d < ${dimensions}u; d++)`;
  const bounds = { lower: float(axis('lower')), upper: float(axis('upper')) };
  const prelude = `// Losses compare as whole numbers, in the same order.
fn rank(word: u32) -> u32 { return select(word | 0x80000000u, ~word, word > 0x80000000u); }
fn recordOf(lane: u32) -> u32 {
  var low = job.firstSwarm;
  for (var high = low + job.swarms; high - low > 1u; ) {
    let middle = (low + high) / 2u;
    if (records[middle * ${parts.length}u + ${SWARM.firstLane}u] <= job.firstLane + lane) { low = middle; } else { high = middle; }
  }
  return low * ${parts.length}u;
}`;
  const particle = `let lane = id.x;
  let record = recordOf(lane);
  let particle = job.firstLane + lane - ${field('firstLane')};
  let isLive = lane < job.lanes && ${field('active')} != 0u && particle < ${field('size')};`;
  const placed = `${eachStream((word) => `${cell(rows.random + word)} = s${word};`)}
  ${cell(dimensions, 'candidates')} = u32(inside && particle < ${field('quota')});`;
  // Leaves in the first of each `width` threads their lowest rank, its lane, and the sum of their counts.
  const reduce = (width: number): string => `
  for (var reach = 1u; reach < ${width}u; reach *= 2u) {
    workgroupBarrier();
    if (local % (2u * reach) == 0u) { found[local] = better(found[local], found[local + reach]); }
  }`;
  const reducing = `var<workgroup> found: array<vec3u, ${GROUP}>;
fn better(a: vec3u, b: vec3u) -> vec3u { return vec3u(select(a.xy, b.xy, b.x < a.x || (b.x == a.x && b.y < a.y)), a.z + b.z); }`;
  const shader = (buffers: string[], code: string): Shader => ({
    job: JOB,
    buffers: ['records', ...buffers],
    code: `${prelude}\n${code}`,
  });
  return {
    seed: shader(
      ['state', 'candidates'],
      `${MAIN} {
  ${particle}
  if (!isLive) { return; }
  ${eachStream((word) => `var s${word} = 0u;`)}
  ${emitWgsl((code) => {
    const seeded = seedStreams(
      code,
      (word) => outer('int', `records[record + ${SWARM.key + word}u]`),
      outer('ints', 'particle'),
    );
    for (const [word, stream] of STREAMS.entries()) code.set(stream, seeded[word]);
  })}
  ${eachAxis} {
    var start = 0.0;
    ${emitWgsl((code) => code.set(outer('floats', 'start'), startCoordinate(code, STREAMS, bounds)))}
    let word = bitcast<u32>(start);
    ${cell('d')} = word; ${cell(`${rows.velocity}u + d`)} = 0u; ${cell(`${rows.best}u + d`)} = word; ${cell('d', 'candidates')} = word;
  }
  ${cell(rows.bestLoss)} = 0x7f800000u;
  let inside = true;
  ${placed}
}`,
    ),
    move: shader(
      ['state', 'candidates', 'guides'],
      `${MAIN} {
  ${particle}
  if (!isLive) { return; }
  ${eachStream((word) => `var s${word} = ${cell(rows.random + word)};`)}
  var inside = true;
  ${eachAxis} {
    var social = ${axis('leader')};
    if (${field('reach')} != 0u) { social = ${cell('d', 'guides')}; }
    var moved = vec3f();
    ${emitWgsl((code) => {
      const [inertia, c1, c2, bounce] = (['inertia', 'c1', 'c2', 'bounce'] as const).map((name) =>
        float(dynamic(name)),
      );
      const rule = {
        inertia,
        c1,
        c2,
        bounce,
        clamps: outer('int', field('clamps')),
        damps: outer('int', field('damps')),
      };
      const [position, velocity, best] = [rows.position, rows.velocity, rows.best].map((row) =>
        float(cell(`${row}u + d`)),
      );
      const moved = moveCoordinate(code, STREAMS, rule, {
        ...bounds,
        position,
        velocity,
        best,
        guide: float('social'),
        speedLimit: float(axis('speedLimit')),
      });
      for (const [at, value] of [moved.position, moved.velocity, moved.onWall].entries())
        code.set(outer('floats', `moved[${at}]`), value);
    })}
    let words = bitcast<vec3u>(moved);
    ${cell('d')} = words.x; ${cell(`${rows.velocity}u + d`)} = words.y; ${cell('d', 'candidates')} = words.z;
    inside = inside && moved.x == moved.z;
  }
  ${placed}
}`,
    ),
    // Run once for each shard that holds neighbours, the particle's own first. Of equal losses, the earlier turn wins.
    guide: shader(
      ['source', 'guides'],
      `${MAIN} {
  ${particle}
  let size = ${field('size')};
  let reach = ${field('reach')};
  if (!isLive || reach == 0u) { return; }
  var lowest = vec2u(0xffffffffu);
  if (job.sourceLane != job.firstLane) { lowest = vec2u(${cell(dimensions, 'guides')}, ${cell(dimensions + 1, 'guides')}); }
  var distances = array(0u, size - 1u, 1u, size - reach, reach);
  var chosen = job.capacity;
  for (var turn = 0u; turn < 5u; turn++) {
    let other = ${field('firstLane')} + (particle + distances[turn]) % size - job.sourceLane;
    if (other >= job.capacity) { continue; }
    let own = rank(source[${rows.bestLoss}u * job.capacity + other]);
    if (own < lowest.x || (own == lowest.x && turn < lowest.y)) { lowest = vec2u(own, turn); chosen = other; }
  }
  if (chosen == job.capacity) { return; }
  ${eachAxis} { ${cell('d', 'guides')} = source[(${rows.best}u + d) * job.capacity + chosen]; }
  ${cell(dimensions, 'guides')} = lowest.x; ${cell(dimensions + 1, 'guides')} = lowest.y;
}`,
    ),
    // Personal bests, and the best of each run of lanes that lies within one swarm.
    keep: shader(
      ['state', 'candidates', 'sums', 'segments'],
      `${lossFunction(program)}
${reducing}
${MAIN} {
  ${particle}
  found[local] = vec3u(0xffffffffu, lane, 0u);
  if (isLive) {
    let isScored = ${cell(dimensions, 'candidates')};
    let loss = lossOf(lane);
    if (isScored != 0u && rank(loss) < rank(${cell(rows.bestLoss)})) {
      ${cell(rows.bestLoss)} = loss;
      ${eachAxis} { ${cell(`${rows.best}u + d`)} = ${cell('d', 'candidates')}; }
    }
    found[local] = vec3u(rank(${cell(rows.bestLoss)}), lane, isScored);
  }${reduce(SWARM_ALIGNMENT)}
  if (lane % ${SWARM_ALIGNMENT}u == 0u && lane < job.lanes) {
    for (var word = 0u; word < 3u; word++) { segments[word * job.capacity / ${SWARM_ALIGNMENT}u + lane / ${SWARM_ALIGNMENT}u] = found[local][word]; }
  }
}`,
    ),
    // A workgroup for each swarm. The other shards have yet to move, so the new leader waits in the standing.
    elect: shader(
      ['state', 'segments'],
      `${reducing}
${MAIN} {
  let record = (job.firstSwarm + group.x) * ${parts.length}u;
  let first = max(${field('firstLane')}, job.firstLane) - job.firstLane;
  let end = min(${field('firstLane')} + ${field('size')} - job.firstLane, job.lanes);
  let stride = job.capacity / ${SWARM_ALIGNMENT}u;
  var own = vec3u(0xffffffffu, 0xffffffffu, 0u);
  for (var at = first / ${SWARM_ALIGNMENT}u + local; at * ${SWARM_ALIGNMENT}u < end; at += ${GROUP}u) {
    own = better(own, vec3u(segments[at], segments[stride + at], segments[2u * stride + at]));
  }
  found[local] = own;${reduce(GROUP)}
  if (local != 0u || ${field('active')} == 0u) { return; }
  ${standing('evaluations')} += found[0].z;
  ${standing('evaluations', '1u')} += u32(${standing('evaluations')} < found[0].z);
  let isFirst = ${standing('iterations')} == 0u && ${field('firstLane')} >= job.firstLane;
  if (!isFirst && found[0].x >= rank(${standing('loss')})) { return; }
  let lane = found[0].y;
  ${standing('loss')} = ${cell(rows.bestLoss)};
  ${standing('lastImprovement')} = ${standing('iterations')};
  ${eachAxis} { ${standing('point', 'd')} = ${cell(`${rows.best}u + d`)}; }
}`,
    ),
    // A thread for each swarm: the twin of Swarm.settle, on the limits and the inertias that the host has sent.
    settle: shader(
      ['control', 'standings', 'history'],
      `${MAIN} {
  if (id.x >= job.swarms) { return; }
  let record = id.x * ${parts.length}u;
  let isActive = ${field('active')} != 0u;
  let iterations = ${standing('iterations')} + u32(isActive);
  ${standing('iterations')} = iterations;
  if (iterations == 1u && ${standing('loss')} == 0x7f800000u) { ${standing('lastImprovement')} = 1u; }
  let turn = iterations - 1u - control[${CONTROL.done}];
  for (var word = 0u; word < ${STANDING.point + dimensions}u; word++) {
    standings[id.x * ${STANDING.point + dimensions}u + word] = ${standing('iterations', 'word')};
    if (id.x == 0u && isActive) { history[turn * ${STANDING.point + dimensions}u + word] = ${standing('iterations', 'word')}; }
  }
  if (!isActive) { return; }
  ${dynamic('leaderLoss')} = ${standing('loss')};
  ${eachAxis} { ${axis('leader')} = ${standing('point', 'd')}; }
  ${dynamic('inertia')} = control[${CONTROL.length}u + turn * control[${CONTROL.schedules}] + ${limit('schedule')}];
  let hasMany = ${limit('evaluations', 1)} - ${standing('evaluations', '1u')} > u32(${limit('evaluations')} < ${standing('evaluations')});
  let quota = select(min(${field('size')}, ${limit('evaluations')} - ${standing('evaluations')}), ${field('size')}, hasMany);
  ${field('quota')} = quota;
  let hasStalled = iterations > control[${CONTROL.stall}] + ${standing('lastImprovement')};
  if (quota == 0u || iterations >= ${limit('iterations')} || hasStalled) { ${field('active')} = 0u; }
  else { control[${CONTROL.running}] = iterations; }
}`,
    ),
  };
}
