// Buffers, passes and submissions on one device. Every call is checked, since WebGPU leaves zeros where work has failed.
import { roundUp } from '../../../graph/arrays.js';

// WebGPU's flags, whose global names Node does not have.
const MAP_READ = 0x01;
const COPY_SOURCE = 0x04;
const COPY_DESTINATION = 0x08;
const UNIFORM = 0x40;
const STORAGE = 0x80;
const COMPUTE = 0x04;

const SCOPES = ['internal', 'out-of-memory', 'validation'] as const;

/** A pass with its buffers and its size. */
export interface Dispatch {
  readonly pipeline: GPUComputePipeline;
  readonly group: GPUBindGroup;
  readonly workgroups: readonly [x: number, y?: number, z?: number];
}

/** Words of a buffer. */
export type Stretch = readonly [buffer: GPUBuffer, first: number, count: number];

/** Binding 0 is a uniform block of whole numbers, called `job`. The others are arrays of words. */
export interface Shader {
  readonly job: readonly string[];
  readonly buffers: readonly string[];
  /** Those of the buffers that several threads write at once. */
  readonly atomic?: readonly string[];
  readonly code: string;
}

export type Pass = (
  job: Readonly<Record<string, number>>,
  buffers: Readonly<Record<string, GPUBuffer>>,
  workgroups: number,
) => Dispatch;

export class Commands {
  /** The host's own time in making and submitting work. */
  hostSeconds = 0;
  private readonly owned = new Set<GPUBuffer>();
  private readonly pipelines = new Map<string, { pipeline: GPUComputePipeline; layout: GPUBindGroupLayout }>();
  private checks: Promise<GPUError | null>[] = [];
  private staging: GPUBuffer | undefined;
  private failure: Error | undefined;
  private emptyWait: Promise<number> | undefined;

  constructor(
    readonly device: GPUDevice,
    private readonly lossOfDevice: () => string | undefined,
  ) {}

  /** Whatever goes wrong inside is thrown by the next wait, and by every one after it. */
  checked<Result>(work: () => Result): Result {
    const started = performance.now();
    for (const scope of SCOPES) this.device.pushErrorScope(scope);
    try {
      return work();
    } finally {
      for (const _ of SCOPES) this.checks.push(this.device.popErrorScope().catch((error) => error));
      this.hostSeconds += (performance.now() - started) / 1000;
    }
  }

  storage(words: number): GPUBuffer {
    return this.buffer(Math.max(1, words), STORAGE | COPY_SOURCE | COPY_DESTINATION);
  }

  uniform(words: Uint32Array): GPUBuffer {
    const buffer = this.buffer(roundUp(words.length, 4), UNIFORM | COPY_DESTINATION);
    this.write(buffer, 0, words);
    return buffer;
  }

  write(buffer: GPUBuffer, first: number, words: Uint32Array | Int32Array | Float32Array): void {
    this.device.queue.writeBuffer(buffer, 4 * first, words as Uint32Array<ArrayBuffer>);
  }

  bind(layout: GPUBindGroupLayout, buffers: readonly GPUBuffer[]): GPUBindGroup {
    return this.device.createBindGroup({
      layout,
      entries: buffers.map((buffer, binding) => ({ binding, resource: { buffer } })),
    });
  }

  pass(shader: Shader): Pass {
    const { pipeline, layout } = this.pipelines.get(shader.code) ?? this.compile(shader);
    return (job, buffers, workgroups) => ({
      pipeline,
      group: this.bind(layout, [
        this.uniform(Uint32Array.from(shader.job, (name) => job[name])),
        ...shader.buffers.map((name) => buffers[name]),
      ]),
      workgroups: [workgroups],
    });
  }

  submit(dispatches: readonly Dispatch[]): void {
    const encoder = this.device.createCommandEncoder();
    const pass = encoder.beginComputePass();
    for (const { pipeline, group, workgroups } of dispatches) {
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, group);
      pass.dispatchWorkgroups(...workgroups);
    }
    pass.end();
    this.device.queue.submit([encoder.finish()]);
  }

  /** Does `work`, waits for all that was submitted, and gives the stretches one after another. */
  async read(stretches: readonly Stretch[], work?: () => void): Promise<Uint32Array> {
    const bytes = 4 * stretches.reduce((sum, [, , count]) => sum + count, 0);
    const staging = this.checked(() => {
      work?.();
      if (!this.staging || this.staging.size < bytes) {
        if (this.staging && this.owned.delete(this.staging)) this.staging.destroy();
        this.staging = this.buffer(bytes / 4, MAP_READ | COPY_DESTINATION);
      }
      const encoder = this.device.createCommandEncoder();
      let at = 0;
      for (const [buffer, first, count] of stretches) {
        encoder.copyBufferToBuffer(buffer, 4 * first, this.staging, 4 * at, 4 * count);
        at += count;
      }
      this.device.queue.submit([encoder.finish()]);
      return this.staging;
    });
    await this.after(staging.mapAsync(MAP_READ, 0, bytes));
    const words = new Uint32Array(staging.getMappedRange(0, bytes).slice(0));
    staging.unmap();
    return words;
  }

  /** How long an answer takes when there is no work. Some browsers answer only every 100 ms. It is measured once. */
  secondsOfWait(): Promise<number> {
    const timeEmptyRead = async (): Promise<number> => {
      const word: Stretch = [this.checked(() => this.storage(1)), 0, 1];
      // The first read also waits for what was submitted before.
      await this.read([word]);
      const started = performance.now();
      await this.read([word]);
      return (performance.now() - started) / 1000;
    };
    this.emptyWait ??= timeEmptyRead();
    return this.emptyWait;
  }

  settle(): Promise<void> {
    return this.after(this.device.queue.onSubmittedWorkDone());
  }

  /** Gives the result, and a function that destroys the buffers that were made for it. */
  owning<Result>(make: () => Result): [Result, () => void] {
    const before = new Set(this.owned);
    const result = this.checked(make);
    const made = [...this.owned].filter((buffer) => !before.has(buffer));
    const release = (): void => {
      for (const buffer of made) if (this.owned.delete(buffer)) buffer.destroy();
    };
    return [result, release];
  }

  async close(): Promise<void> {
    await Promise.all(this.checks);
    for (const buffer of this.owned) buffer.destroy();
  }

  private async after(waiting: Promise<unknown>): Promise<void> {
    const [waitError, ...errors] = await Promise.all([
      waiting.then(
        () => null,
        (error) => error,
      ),
      ...this.checks.splice(0),
    ]);
    const message = this.lossOfDevice() ?? (errors.find(Boolean) ?? waitError)?.message;
    if (message !== undefined) this.failure ??= new Error(`WebGPU failed: ${message.trim().split('\n')[0]}`);
    if (this.failure) throw this.failure;
  }

  private buffer(words: number, usage: number): GPUBuffer {
    const buffer = this.device.createBuffer({ size: 4 * words, usage });
    this.owned.add(buffer);
    return buffer;
  }

  private compile({ job, buffers, atomic, code }: Shader): {
    pipeline: GPUComputePipeline;
    layout: GPUBindGroupLayout;
  } {
    const { device } = this;
    const wordOf = (buffer: string): string => (atomic?.includes(buffer) ? 'atomic<u32>' : 'u32');
    const declarations = [
      `struct Job { ${job.map((name) => `${name}: u32`).join(', ')} }`,
      '@group(0) @binding(0) var<uniform> job: Job;',
      ...buffers.map(
        (name, at) => `@group(0) @binding(${at + 1}) var<storage, read_write> ${name}: array<${wordOf(name)}>;`,
      ),
    ];
    const types = ['uniform', ...buffers.map(() => 'storage')] as GPUBufferBindingType[];
    const layout = device.createBindGroupLayout({
      entries: types.map((type, binding) => ({ binding, visibility: COMPUTE, buffer: { type } })),
    });
    const pipeline = device.createComputePipeline({
      layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
      compute: {
        module: device.createShaderModule({ code: `${declarations.join('\n')}\n${code}` }),
        entryPoint: 'main',
      },
    });
    this.pipelines.set(code, { pipeline, layout });
    return { pipeline, layout };
  }
}
