// The back ends `webgpu` and `webgl`. A batch goes to the device in slices, each of which is scored in one dispatch.
import { positionRows } from '../../emit/gpujs/layout.js';
import { messageOf } from '../../graph/errors.js';
import type { Program } from '../../graph/program.js';
import { isYieldDue, stopsAfterYield } from '../../graph/yield.js';
import { type Backend, type Batch, plainBatch, shapeOf } from '../backend.js';
import type { GpuPlatform, KernelPlatform, ProbeOptions } from '../platform.js';
import type { Device, GpuName, Loaded, Probe } from './device.js';
import type { Launcher } from './launcher.js';
import { selfTest } from './self-test.js';
import { capacities } from './sizing.js';

/** Seconds for one launch. `upload` is a launch in which no thread computes, and `kernel` is what computing adds. */
export interface GpuProfile {
  readonly particles: number;
  readonly upload: number;
  readonly kernel: number;
  readonly readBack: number;
}

export interface GpuBackend extends Backend {
  profile(batch: Batch, count: number): Promise<GpuProfile>;
}

interface Slice {
  readonly capacity: number;
  /** One for each result. */
  readonly launchers: readonly Launcher[];
  readonly positions: Float32Array;
}

/** `wanted` chooses among WebGPU's adapters. */
export async function openDevice(host: GpuPlatform, name: GpuName, wanted?: string): Promise<Device> {
  return name === 'webgpu'
    ? (await import('./webgpu/device.js')).openWebGpu(host, wanted)
    : (await import('./webgl.js')).openWebGl(host);
}

/** What a probe reports. A `thorough` one runs the self-test too. */
export async function lookAt(
  host: GpuPlatform,
  name: GpuName,
  { device: wanted, thorough }: ProbeOptions = {},
): Promise<Probe> {
  try {
    const opened = await openDevice(host, name, wanted);
    try {
      if (thorough) await selfTest(name, opened);
    } finally {
      await opened.close();
    }
    return { device: opened.device, software: opened.software, adapters: opened.adapters };
  } catch (error) {
    return { reason: messageOf(error) };
  }
}

async function secondsOf(work: () => Promise<void>): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** `program` is lowered. */
export async function openGpu(
  platform: KernelPlatform,
  name: GpuName,
  program: Program,
  wanted?: string,
): Promise<GpuBackend> {
  const device = await openDevice(await platform.gpu(), name, wanted);
  try {
    await selfTest(name, device);
    const loaded: Loaded[] = [];
    for (const result of program.results) loaded.push(await device.load({ ...program, results: [result] }));
    return backendOn(name, device, loaded, program);
  } catch (error) {
    await device.close();
    throw error;
  }
}

function backendOn(name: GpuName, device: Device, loaded: readonly Loaded[], program: Program): GpuBackend {
  const dimensions = program.box.lower.length;
  const slices = new Map<number, Slice>();

  const createSlice = async (capacity: number): Promise<Slice> => {
    const launchers: Launcher[] = [];
    for (const result of loaded) launchers.push(await result.createLauncher(capacity));
    const slice = { capacity, launchers, positions: new Float32Array(positionRows(program) * capacity) };
    slices.set(capacity, slice);
    return slice;
  };

  const launch = ({ capacity, launchers, positions }: Slice, batch: Batch, first: number, count: number): void => {
    for (let d = 0; d < dimensions; d++) {
      const from = d * batch.stride + first;
      positions.set(batch.positions.subarray(from, from + count), d * capacity);
    }
    if (batch.ranges) positions.set(batch.ranges.subarray(first, first + count), dimensions * capacity);
    launchers[0].launch(positions, count);
  };

  const collect = async (
    { launchers, positions }: Slice,
    batch: Batch,
    first: number,
    count: number,
  ): Promise<void> => {
    for (const [result, launcher] of launchers.entries()) {
      // WebGL reads what was launched last, so each result is read before the next is launched.
      if (result > 0) launcher.launch(positions, count);
      await launcher.read((losses) => batch.losses.set(losses.subarray(0, count), result * batch.stride + first));
    }
  };

  const safeCapacity = capacities(program, async (capacity) => {
    const { launchers, positions } = slices.get(capacity) ?? (await createSlice(capacity));
    const [launcher] = launchers;
    const timeLaunch = (count: number): Promise<number> =>
      secondsOf(() => {
        launcher.launch(positions, count);
        return launcher.read(() => {});
      });
    // The first launch may compile.
    await timeLaunch(0);
    // An empty launch is all waiting, which is no work for the device. Some browsers answer only every 100 ms.
    const waiting = await timeLaunch(0);
    return Math.max(0, (await timeLaunch(capacity)) - waiting);
  });
  const capacityFor = (count: number): number | Promise<number> =>
    safeCapacity(Math.min(count, device.mostPoints ?? count));
  const sliceOf = async (sized: number | Promise<number>): Promise<Slice> => {
    const capacity = await sized;
    return slices.get(capacity) ?? createSlice(capacity);
  };

  return {
    info: { name, device: device.device, software: device.software, threads: 1 },
    precision: 'float32',
    gpu: loaded[0].asPass?.(async (count) => capacityFor(count)),
    createBatch: (capacity) => plainBatch('float32', shapeOf(program), capacity),
    async score(batch, count, interrupted) {
      if (count === 0) return;
      // No await before the launch: the caller counts on the device being at work when this call returns.
      const known = capacityFor(count);
      const slice = (typeof known === 'number' && slices.get(known)) || (await sliceOf(known));
      for (let first = 0; first < count; first += slice.capacity) {
        if (first > 0 && isYieldDue() && (await stopsAfterYield(interrupted))) {
          for (let row = 0; row < batch.losses.length; row += batch.stride) {
            batch.losses.fill(Infinity, row + first, row + count);
          }
          return;
        }
        const size = Math.min(slice.capacity, count - first);
        launch(slice, batch, first, size);
        await collect(slice, batch, first, size);
      }
    },
    async profile(batch, count) {
      const slice = await sliceOf(capacityFor(count));
      const particles = Math.min(slice.capacity, count);
      const timeLaunch = (size: number): Promise<number> =>
        secondsOf(() => {
          launch(slice, batch, 0, size);
          return slice.launchers[0].settle();
        });
      const upload = await timeLaunch(0);
      const kernel = Math.max(0, (await timeLaunch(particles)) - upload);
      return { particles, upload, kernel, readBack: await secondsOf(() => collect(slice, batch, 0, particles)) };
    },
    reset() {},
    close: () => device.close(),
  };
}
