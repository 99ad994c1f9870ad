// gpu.js's kernel as one pass among others, and the end of its sum over the rows.

import { positionRows, rowBlocks } from '../../../emit/gpujs/layout.js';
import { indented } from '../../../emit/indent.js';
import { UnavailableError } from '../../../graph/errors.js';
import type { Program } from '../../../graph/program.js';
import type { Launcher } from '../launcher.js';
import type { Commands, Dispatch, Shader } from './commands.js';
import { type CompiledKernel, KERNEL_WORKGROUP, uniformsFor } from './internals.js';

/** Every device takes this many workgroups along one dimension. */
const MOST_WORKGROUPS = 65_535;
const WORKGROUP = 64;
/** Up to this many blocks of rows, one thread adds them. More are shared among a workgroup, at the price of a pass. */
const MOST_SERIAL_BLOCKS = 16;

/** WGSL to combine the blocks of a loss. It tests bits, since WGSL promises nothing of NaN and ∞. */
const combining = ({ reduce }: Program): string => `const INFINITY = 0x7f800000u;
fn finiteOrInfinity(word: u32) -> u32 {
  return select(word, INFINITY, (word & INFINITY) == INFINITY);
}
fn combined(first: u32, second: u32) -> u32 {
  if (finiteOrInfinity(first) == INFINITY || finiteOrInfinity(second) == INFINITY) { return INFINITY; }
  let a = bitcast<f32>(first);
  let b = bitcast<f32>(second);
  return bitcast<u32>(${reduce === 'max' ? 'max(a, b)' : 'a + b'});
}`;

const isGathered = (program: Program): boolean => rowBlocks(program) > MOST_SERIAL_BLOCKS;

/** WGSL for `lossOf(lane)`, the bits of a loss. It reads the buffer `sums` and `job.capacity`. */
export const lossFunction = (program: Program): string => `${combining(program)}
fn lossOf(lane: u32) -> u32 {
  var loss = sums[lane];
  for (var block = 1u; block < ${isGathered(program) ? 1 : rowBlocks(program)}u; block++) {
    loss = combined(loss, sums[block * job.capacity + lane]);
  }
  return finiteOrInfinity(loss);
}`;

/** A workgroup for each point combines all its blocks into the first, as a tree. So no float32 sum is long. */
const gatherShader = (program: Program): Shader => ({
  job: ['capacity'],
  buffers: ['sums'],
  code: indented`${combining(program)}
const BLOCKS = ${rowBlocks(program)}u;
const THREADS = ${WORKGROUP}u;
var<workgroup> parts: array<u32, THREADS>;

@compute @workgroup_size(THREADS)
fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
  let lane = group.x + ${WORKGROUP}u * group.y;
  if (thread < BLOCKS) {
    var part = sums[thread * job.capacity + lane];
    for (var block = thread + THREADS; block < BLOCKS; block += THREADS) {
      part = combined(part, sums[block * job.capacity + lane]);
    }
    parts[thread] = part;
  }
  for (var reach = THREADS / 2u; reach > 0u; reach /= 2u) {
    workgroupBarrier();
    if (thread < reach && thread + reach < BLOCKS) { parts[thread] = combined(parts[thread], parts[thread + reach]); }
  }
  if (thread == 0u) { sums[lane] = parts[0]; }
}`,
});

/** Room to score `capacity` points. `candidates` has the rows of the kernel's positions, and a spare one. */
export class Scoring {
  readonly candidates: GPUBuffer;
  readonly sums: GPUBuffer;

  constructor(
    private readonly commands: Commands,
    private readonly kernel: CompiledKernel,
    readonly program: Program,
    readonly capacity: number,
  ) {
    if (rowBlocks(program) > MOST_WORKGROUPS) throw new UnavailableError('a GPU takes up to 16 million rows');
    this.candidates = commands.storage((positionRows(program) + 1) * capacity);
    this.sums = commands.storage(rowBlocks(program) * capacity);
  }

  uniformsFor(count: number): Uint32Array {
    return uniformsFor(this.program, this.capacity, count);
  }

  /** For up to `count` points. A caller that will lower that count keeps the `uniforms`, and writes them again. */
  dispatches(count: number, uniforms = this.commands.uniform(this.uniformsFor(count))): Dispatch[] {
    const { commands, kernel, program, capacity, candidates, sums } = this;
    const score: Dispatch = {
      pipeline: kernel.pipeline,
      group: commands.bind(kernel.layout, [uniforms, candidates, sums, ...kernel.constants]),
      workgroups: [1, Math.ceil(count / KERNEL_WORKGROUP), rowBlocks(program)],
    };
    if (!isGathered(program)) return [score];
    const gather = commands.pass(gatherShader(program))({ capacity }, { sums }, 1);
    return [score, { ...gather, workgroups: [Math.min(capacity, WORKGROUP), Math.ceil(count / WORKGROUP)] }];
  }
}

const finishShader = (program: Program): Shader => ({
  job: ['capacity'],
  buffers: ['sums', 'losses'],
  code: `${lossFunction(program)}
@compute @workgroup_size(${WORKGROUP})
fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x < job.capacity) { losses[id.x] = lossOf(id.x); }
}`,
});

/** For points that come from the host. */
export function createLauncher(commands: Commands, scoring: Scoring): Launcher {
  const { capacity, program, candidates, sums } = scoring;
  const losses = commands.storage(capacity);
  const uniforms = commands.uniform(scoring.uniformsFor(capacity));
  const finish = commands.pass(finishShader(program))({ capacity }, { sums, losses }, Math.ceil(capacity / WORKGROUP));
  const dispatches = [...scoring.dispatches(capacity, uniforms), finish];
  return {
    launch: (positions, count) =>
      commands.checked(() => {
        commands.write(candidates, 0, positions);
        commands.write(uniforms, 0, scoring.uniformsFor(count));
        commands.submit(dispatches);
      }),
    settle: () => commands.settle(),
    read: async (use) => use(new Float32Array((await commands.read([[losses, 0, capacity]])).buffer)),
  };
}
