// The passes of a Sobol analysis. A sample is a point A, a point B, and for each input the point A with that input
// taken from B. Part p of sample s is in lane `p * job.count + s`.
import { indented } from '../../../emit/indent.js';
import { wgslConstants } from '../../../emit/wgsl.js';
import type { Program } from '../../../graph/program.js';
import type { Shader } from './commands.js';
import { lossFunction } from './scoring.js';

/** A workgroup sums this many samples, and those sums are then added in order. So the cut into dispatches changes no bit. */
export const SAMPLES = 64;
const BITS = 30;
/** A dimension has a direction number for each bit, and a shift. */
export const DIRECTIONS = BITS + 1;
/** The fields of the buffer `round`, which the host writes. The box's lower and then upper ends follow from `box` on. */
export const ROUND = { first: 0, count: 1, centre: 2, scale: 3, replicate: 4, box: 5 } as const;

/** The count, the sum and the squares of the values, and two sums for each input. */
export const sumCount = (inputs: number): number => 3 + 2 * inputs;

const JOB = ['capacity', 'offset', 'count'];

const MAIN = `@compute @workgroup_size(SAMPLES)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) thread: u32)`;

const prelude = (inputs: number): string => indented`const INPUTS = ${inputs}u;
const PARTS = INPUTS + 2u;
const SUMS = ${sumCount(inputs)}u;
const SAMPLES = ${SAMPLES}u;
${wgslConstants('ROUND', ROUND)}

fn number(at: u32) -> f32 { return bitcast<f32>(round[at]); }`;

const DRAW = `// Dimensions 2d and 2d + 1 of the sequence are input d of A and of B.
fn coordinate(dimension: u32, index: u32) -> u32 {
  let first = (round[ROUND_REPLICATE] * 2u * INPUTS + dimension) * ${DIRECTIONS}u;
  var bits = directions[first + ${BITS}u];
  for (var gray = index ^ (index >> 1u); gray != 0u; gray &= gray - 1u) {
    bits ^= directions[first + firstTrailingBit(gray)];
  }
  let lower = number(ROUND_BOX + dimension / 2u);
  let upper = number(ROUND_BOX + INPUTS + dimension / 2u);
  let share = (f32(bits) + 0.5) * ${2 ** -BITS};
  return bitcast<u32>(min(upper, lower + (upper - lower) * share));
}

${MAIN} {
  let index = round[ROUND_FIRST] + job.offset + id.x;
  for (var input = 0u; input < INPUTS; input++) {
    let ofA = coordinate(2u * input, index);
    let ofB = coordinate(2u * input + 1u, index);
    for (var part = 0u; part < PARTS; part++) {
      let takesB = part == 1u || part == 2u + input;
      candidates[input * job.capacity + part * job.count + id.x] = select(ofA, ofB, takesB);
    }
  }
}`;

const SUM = `var<workgroup> terms: array<f32, SAMPLES>;

// Adds the terms of all the workgroup's threads, as a tree.
fn addUp(thread: u32, at: u32, term: f32) {
  workgroupBarrier();
  terms[thread] = term;
  for (var reach = SAMPLES / 2u; reach > 0u; reach /= 2u) {
    workgroupBarrier();
    if (thread < reach) { terms[thread] += terms[thread + reach]; }
  }
  if (thread == 0u) { partials[at] = bitcast<u32>(terms[0]); }
}

// A sample that is not kept has the centre for every value, and so adds nothing.
fn valueOf(part: u32, sample: u32, isKept: bool) -> f32 {
  return bitcast<f32>(select(round[ROUND_CENTRE], lossOf(part * job.count + sample), isKept));
}

${MAIN} {
  let sample = id.x;
  var isKept = job.offset + sample < round[ROUND_COUNT];
  for (var part = 0u; part < PARTS; part++) {
    isKept = isKept && lossOf(part * job.count + sample) != INFINITY;
  }
  let plain = vec2f(valueOf(0u, sample, isKept), valueOf(1u, sample, isKept));
  let centred = (plain - number(ROUND_CENTRE)) * number(ROUND_SCALE);
  let at = (job.offset + sample) / SAMPLES * SUMS;
  addUp(thread, at, f32(isKept));
  addUp(thread, at + 1u, centred.x + centred.y);
  addUp(thread, at + 2u, dot(centred, centred));
  for (var input = 0u; input < INPUTS; input++) {
    let change = (valueOf(2u + input, sample, isKept) - plain.x) * number(ROUND_SCALE);
    addUp(thread, at + 3u + 2u * input, centred.y * change);
    addUp(thread, at + 4u + 2u * input, change * change);
  }
}`;

const TOTAL = `// One workgroup adds up a replicate's partial sums, and moves on to the next replicate.
${MAIN} {
  let replicate = round[ROUND_REPLICATE];
  for (var which = thread; which < SUMS; which += SAMPLES) {
    var sum = 0.0;
    for (var group = 0u; group * SAMPLES < round[ROUND_COUNT]; group++) {
      sum += bitcast<f32>(partials[group * SUMS + which]);
    }
    totals[replicate * SUMS + which] = bitcast<u32>(sum);
  }
  storageBarrier();
  if (thread == 0u) { round[ROUND_REPLICATE] = replicate + 1u; }
}`;

export function sobolShaders(program: Program): Record<'draw' | 'sum' | 'total', Shader> {
  const shader = (buffers: readonly string[], code: string): Shader => ({
    job: JOB,
    buffers: ['round', ...buffers],
    code: `${prelude(program.box.lower.length)}\n\n${code}`,
  });
  return {
    draw: shader(['directions', 'candidates'], DRAW),
    sum: shader(['sums', 'partials'], `${lossFunction(program)}\n\n${SUM}`),
    total: shader(['partials', 'totals'], TOTAL),
  };
}
