// gpu.js's kernel as one pass among others, and the end of its sum over the rows.

import { rowBlocks, scalarsFor } from '../../../emit/gpujs/source.js';
import type { Program } from '../../../graph/program.js';
import type { Launcher } from '../gpujs.js';
import type { Commands, Dispatch } from './commands.js';
import { type CompiledKernel, KERNEL_WORKGROUP, uniformsFor } from './internals.js';

const MAX_WORKGROUPS = 32_768;
/** Blocks are added in runs of this many, and then the runs, so that no float32 sum is long. */
const RUN = 128;

/** WGSL for `lossOf(lane)`, the bits of a loss. It tests bits, since WGSL promises nothing of NaN and ∞. */
export function lossFunction(program: Program): string {
  const [blocks, isMax] = [rowBlocks(program), program.reduce === 'max'];
  const gather = (total: string, part: string): string =>
    `${total} = ${isMax ? `max(${total}, ${part})` : `${total} + ${part}`};`;
  return `const INFINITY = 0x7f800000u;
fn lossOf(lane: u32) -> u32 {
  var total = ${isMax ? 'bitcast<f32>(sums[lane])' : '0.0'};
  for (var first = 0u; first < ${blocks}u; first += ${RUN}u) {
    var run = ${isMax ? 'total' : '0.0'};
    for (var block = first; block < min(first + ${RUN}u, ${blocks}u); block++) {
      let word = sums[block * job.capacity + lane];
      if ((word & INFINITY) == INFINITY) { return INFINITY; }
      ${gather('run', 'bitcast<f32>(word)')}
    }
    ${gather('total', 'run')}
  }
  let word = bitcast<u32>(total);
  return select(word, INFINITY, (word & INFINITY) == INFINITY);
}`;
}

/** Room to score `capacity` points. `candidates` has a row for each dimension, and a spare one. */
export class Scoring {
  readonly candidates: GPUBuffer;
  readonly sums: GPUBuffer;

  constructor(
    private readonly commands: Commands,
    private readonly kernel: CompiledKernel,
    readonly program: Program,
    readonly capacity: number,
  ) {
    this.candidates = commands.storage((program.box.lower.length + 1) * capacity);
    this.sums = commands.storage(rowBlocks(program) * capacity);
  }

  /** For up to `count` points. `recount` lowers that for the submissions that follow. */
  dispatch(count: number): Dispatch & { recount(count: number): void } {
    const { commands, kernel, capacity } = this;
    const threads = (rowBlocks(this.program) - 1) * capacity + count;
    const groups = Math.ceil(threads / KERNEL_WORKGROUP);
    const across = Math.min(groups, MAX_WORKGROUPS);
    const words = (points: number): Uint32Array =>
      uniformsFor(threads, across * KERNEL_WORKGROUP, scalarsFor(points, capacity));
    const uniforms = commands.uniform(words(count));
    return {
      pipeline: kernel.pipeline,
      group: commands.bind(kernel.layout, [uniforms, this.candidates, this.sums, kernel.table]),
      workgroups: [across, Math.ceil(groups / across)],
      recount: (points) => commands.write(uniforms, 0, words(points)),
    };
  }
}

/** For points that come from the host. */
export function createLauncher(commands: Commands, scoring: Scoring): Launcher {
  const { capacity, program, candidates, sums } = scoring;
  const code = `${lossFunction(program)}
@compute @workgroup_size(64) fn main(@builtin(global_invocation_id) id: vec3u) {
  if (id.x < job.capacity) { losses[id.x] = lossOf(id.x); }
}`;
  const losses = commands.storage(capacity);
  const score = scoring.dispatch(capacity);
  const finish = commands.pass({ job: ['capacity'], buffers: ['sums', 'losses'], code })(
    { capacity },
    { sums, losses },
    Math.ceil(capacity / 64),
  );
  return {
    launch: (positions, count) =>
      commands.checked(() => {
        commands.write(candidates, 0, positions);
        score.recount(count);
        commands.submit([score, finish]);
      }),
    settle: () => commands.settle(),
    read: async (use) => use(new Float32Array((await commands.read([[losses, 0, capacity]])).buffer)),
  };
}
