// Saltelli's design, drawn and summed on the device. It is the twin of src/numerics/sampling/sobol.ts and sobol-sums.ts.

import { roundUp } from '../../../graph/arrays.js';
import type { Program } from '../../../graph/program.js';
import type { DeviceSobol, SobolDesign } from '../resident.js';
import { MAX_BUFFER_FLOATS } from '../sizing.js';
import type { Commands, Shader } from './commands.js';
import { Pacer, type Stage } from './pacing.js';
import { lossFunction, type Scoring } from './scoring.js';

/** A workgroup sums this many samples, and those sums are then added in order. So the cut into dispatches changes no bit. */
const SAMPLES = 64;
const DIRECTIONS = 31;
const JOB = ['capacity', 'offset', 'count'];
/** The fields of `round`, which the host writes. The box follows. */
const [FIRST, COUNT, CENTRE, SCALE, REPLICATE, BOX] = [0, 1, 2, 3, 4, 5];
const MAIN = `fn number(at: u32) -> f32 { return bitcast<f32>(round[at]); }
@compute @workgroup_size(${SAMPLES})
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) local: u32)`;

function shadersFor(program: Program): Record<'draw' | 'sum' | 'total', Shader> {
  const inputs = program.box.lower.length;
  const sums = 3 + 2 * inputs;
  const draw = `fn coordinate(dimension: u32, index: u32) -> u32 {
  let directions = (round[${REPLICATE}] * ${2 * inputs}u + dimension) * ${DIRECTIONS}u;
  var bits = table[directions + ${DIRECTIONS - 1}u];
  for (var gray = index ^ (index >> 1u); gray != 0u; gray &= gray - 1u) { bits ^= table[directions + firstTrailingBit(gray)]; }
  let lower = number(${BOX}u + dimension / 2u);
  let upper = number(${BOX + inputs}u + dimension / 2u);
  return bitcast<u32>(min(upper, lower + (upper - lower) * ((f32(bits) + 0.5) * ${2 ** -30})));
}
${MAIN} {
  for (var d = 0u; d < ${inputs}u; d++) {
    let index = round[${FIRST}] + job.offset + id.x;
    let pair = vec2u(coordinate(2u * d, index), coordinate(2u * d + 1u, index));
    for (var part = 0u; part < ${inputs + 2}u; part++) {
      candidates[d * job.capacity + part * job.count + id.x] = pair[u32(part == 1u || part == 2u + d)];
    }
  }
}`;
  const sum = `${lossFunction(program)}
var<workgroup> terms: array<f32, ${SAMPLES}>;
fn addUp(local: u32, at: u32, term: f32) {
  workgroupBarrier();
  terms[local] = term;
  for (var reach = ${SAMPLES / 2}u; reach > 0u; reach /= 2u) {
    workgroupBarrier();
    if (local < reach) { terms[local] += terms[local + reach]; }
  }
  if (local == 0u) { partials[at] = bitcast<u32>(terms[0]); }
}
fn valueOf(lane: u32, isKept: bool) -> f32 { return bitcast<f32>(select(round[${CENTRE}], lossOf(lane), isKept)); }
${MAIN} {
  var isKept = job.offset + id.x < round[${COUNT}];
  for (var part = 0u; part < ${inputs + 2}u; part++) { isKept = isKept && lossOf(part * job.count + id.x) != INFINITY; }
  let plain = vec2f(valueOf(id.x, isKept), valueOf(job.count + id.x, isKept));
  let centred = (plain - number(${CENTRE}u)) * number(${SCALE}u);
  let at = (job.offset + id.x) / ${SAMPLES}u * ${sums}u;
  addUp(local, at, f32(isKept));
  addUp(local, at + 1u, centred.x + centred.y);
  addUp(local, at + 2u, dot(centred, centred));
  for (var input = 0u; input < ${inputs}u; input++) {
    let change = (valueOf((2u + input) * job.count + id.x, isKept) - plain.x) * number(${SCALE}u);
    addUp(local, at + 3u + 2u * input, centred.y * change);
    addUp(local, at + 4u + 2u * input, change * change);
  }
}`;
  const total = `${MAIN} {
  let replicate = round[${REPLICATE}];
  for (var which = local; which < ${sums}u; which += ${SAMPLES}u) {
    var sum = 0.0;
    for (var at = 0u; at * ${SAMPLES}u < round[${COUNT}]; at++) { sum += bitcast<f32>(partials[at * ${sums}u + which]); }
    totals[replicate * ${sums}u + which] = bitcast<u32>(sum);
  }
  storageBarrier();
  if (local == 0u) { round[${REPLICATE}] = replicate + 1u; }
}`;
  return {
    draw: { job: JOB, buffers: ['round', 'table', 'candidates'], code: draw },
    sum: { job: JOB, buffers: ['round', 'sums', 'partials'], code: sum },
    total: { job: JOB, buffers: ['round', 'partials', 'totals'], code: total },
  };
}

export function sobolOnDevice(
  commands: Commands,
  scoringFor: (capacity: number) => Scoring,
  safe: number,
  design: SobolDesign,
): DeviceSobol | undefined {
  const { inputs, box, block, directions, centre, scale } = design;
  const least = 2 ** Math.ceil(Math.log2(SAMPLES * (inputs + 2)));
  if (least * inputs > MAX_BUFFER_FLOATS) return undefined;
  const capacity = Math.max(safe, least);
  const count = SAMPLES * Math.floor(capacity / (inputs + 2) / SAMPLES);
  const replicates = directions.length / (2 * inputs * DIRECTIONS);
  const [{ buffers, pieces, total }, close] = commands.owning(() => {
    const scoring = scoringFor(capacity);
    const shaders = shadersFor(scoring.program);
    const own = {
      round: commands.storage(BOX + 2 * inputs),
      table: commands.storage(directions.length),
      partials: commands.storage(Math.ceil(block / SAMPLES) * (3 + 2 * inputs)),
      totals: commands.storage(replicates * (3 + 2 * inputs)),
      candidates: scoring.candidates,
      sums: scoring.sums,
    };
    commands.write(own.table, 0, directions);
    const pieceAt = (offset: number): Stage => {
      const job = { capacity, offset, count: Math.min(count, roundUp(block - offset, SAMPLES)) };
      const [draw, sum] = [shaders.draw, shaders.sum].map((shader) =>
        commands.pass(shader)(job, own, job.count / SAMPLES),
      );
      return { dispatches: [draw, scoring.dispatch(job.count * (inputs + 2)), sum], points: job.count * (inputs + 2) };
    };
    return {
      buffers: own,
      pieces: Array.from({ length: Math.ceil(block / count) }, (_, at) => pieceAt(at * count)),
      total: { dispatches: [commands.pass(shaders.total)({}, own, 1)], points: 0 },
    };
  });
  const pacer = new Pacer(commands, capacity);
  return {
    async round(first, samples, interrupted) {
      const floats = Float32Array.of(0, 0, centre, scale, 0, ...box.lower, ...box.upper);
      new Uint32Array(floats.buffer).set([first, samples]);
      commands.write(buffers.round, 0, floats);
      const stages = Array.from({ length: replicates }, () => [
        ...pieces.slice(0, Math.ceil(samples / count)),
        total,
      ]).flat();
      const { words, isWhole } = await pacer.run(stages, [[buffers.totals, 0, buffers.totals.size / 4]], interrupted);
      return isWhole ? new Float32Array(words.buffer) : undefined;
    },
    close,
  };
}
