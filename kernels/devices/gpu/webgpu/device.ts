// Opens WebGPU through gpu.js, which has one device for the whole process.

import { UnavailableError } from '../../../graph/errors.js';
import type { GpuPlatform } from '../../platform.js';
import type { Adapter, Device } from '../device.js';
import type { GpuJs } from '../gpujs.js';
import { chooseAdapter, describeAdapter, findAdapters } from './adapters.js';
import { Commands } from './commands.js';
import { acquireOn, type CompiledKernel, compileKernel } from './internals.js';
import { createLauncher, Scoring } from './scoring.js';

interface Shared {
  readonly adapters: readonly Adapter[];
  readonly adapter: Adapter;
  readonly device: GPUDevice;
  loss?: string;
}

let users = 0;
let shared: Promise<Shared> | undefined;

async function acquire(gpuJs: GpuJs, wanted?: string): Promise<Shared> {
  const gpu = (globalThis as { navigator?: { gpu?: GPU } }).navigator?.gpu;
  const found = gpu ? await findAdapters(gpu) : [];
  const adapters = found.map(describeAdapter);
  const at = chooseAdapter(adapters, wanted);
  const { device } = await acquireOn(gpuJs, gpu as GPU, found[at]);
  const opened: Shared = { adapters, adapter: adapters[at], device };
  device.lost.then(({ message }) => {
    opened.loss = `the device was lost${message ? ` (${message.trim().split('\n')[0]})` : ''}`;
  });
  return opened;
}

export async function openWebGpu(host: GpuPlatform, wanted?: string): Promise<Device> {
  const withdraw = await host.provideWebGpu();
  const gpuJs = await host.loadGpuJs();
  users++;
  // Dawn keeps Node alive until its device is destroyed.
  const release = async (): Promise<void> => {
    if (--users === 0) shared = undefined;
    const destroyed = users === 0 && gpuJs.WebGPUContext.destroy();
    withdraw();
    await destroyed;
  };
  const join = async (): Promise<Shared> => {
    shared ??= acquire(gpuJs, wanted);
    const opened = await shared;
    if (opened.adapters[chooseAdapter(opened.adapters, wanted)] === opened.adapter) return opened;
    throw new UnavailableError(`this process is using ${opened.adapter.device}, and can use one device at a time`);
  };
  const opened = await join().catch(async (error) => {
    await release();
    throw error;
  });
  const commands = new Commands(opened.device, () => opened.loss);
  const kernels: CompiledKernel[] = [];
  return {
    ...opened.adapter,
    adapters: opened.adapters,
    async load(program) {
      const kernel = await compileKernel(gpuJs, program, commands.storage(1));
      kernels.push(kernel);
      const scoringFor = (capacity: number): Scoring => new Scoring(commands, kernel, program, capacity);
      return {
        createLauncher: async (capacity) => commands.checked(() => createLauncher(commands, scoringFor(capacity))),
        asPass: (capacityFor) => ({ commands, program, capacityFor, createScoring: scoringFor }),
      };
    },
    async close() {
      await commands.close();
      for (const kernel of kernels) kernel.destroy();
      await release();
    },
  };
}
