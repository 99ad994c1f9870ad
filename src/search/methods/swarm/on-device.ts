// Steps swarms that live on a device. It runs them in bursts, and then tells of each iteration from the device's log.

import type { GpuKernel } from '../../../../kernels/devices/gpu/webgpu/kernel.js';
import type { SwarmLimits } from '../../../../kernels/devices/gpu/webgpu/swarm/layout.js';
import { LONGEST_BURST, SwarmsOnDevice } from '../../../../kernels/devices/gpu/webgpu/swarm/swarms.js';
import type { Interrupted } from '../../../../kernels/graph/yield.js';
import {
  dynamicsLength,
  lanesOf,
  type ParticleArray,
  type Particles,
  type Records,
  type Standing,
  SWARM,
} from '../../../../kernels/routines/swarm/population.js';
import { type RunControl, shapeOf } from './control.js';
import { inertiaAt, type SwarmSettings } from './settings.js';
import { type ParticleStore, Swarm, type SwarmPlan, type SwarmState } from './swarm.js';

/** A longer burst waits for the device less often, and answers an interruption later. */
const BURST_SECONDS = 0.1;
/** Where the device is slow to answer, a burst lasts as long as so many waits. */
const WAITS_PER_BURST = 8;
/** A burst moves at least this many particles or iterations, if that takes under a second, so that waits stay rare. */
const BURST_PARTICLES = 2 ** 19;
const BURST_ITERATIONS = 48;
/** Where the CPU stands by, the state is fetched this seldom. */
const SNAPSHOT_MS = 60_000;

/** A kernel's last swarms. They can be read until its next job. */
const lastSwarms = new WeakMap<GpuKernel, SwarmsOnDevice>();

function burstLength({ secondsPerIteration }: SwarmsOnDevice, particles: number, secondsOfWait: number): number {
  if (secondsPerIteration === undefined) return 1;
  const least = Math.min(BURST_PARTICLES / particles, BURST_ITERATIONS, 1 / secondsPerIteration);
  const seconds = Math.max(BURST_SECONDS, WAITS_PER_BURST * secondsOfWait);
  return Math.min(LONGEST_BURST, Math.ceil(Math.max(least, seconds / secondsPerIteration)));
}

/** Swarms whose inertias are the same share a schedule. */
function schedulesOf(plans: readonly SwarmPlan[]): { schedules: SwarmSettings[]; limits: SwarmLimits[] } {
  const known = new Map<string, number>();
  const schedules: SwarmSettings[] = [];
  const limits = plans.map(({ settings, evaluations = Infinity }) => {
    const { inertia, iterations } = settings;
    const key = `${inertiaAt(settings, 1)} ${inertiaAt(settings, iterations)} ${inertia} ${iterations}`;
    if (!known.has(key)) known.set(key, schedules.push(settings) - 1);
    return { iterations, evaluations, schedule: known.get(key) as number };
  });
  return { schedules, limits };
}

class DeviceRun implements ParticleStore {
  readonly swarms: Swarm[];
  /** The iterations of a single swarm that the device has run, and that have not been told yet. */
  log: Standing[] = [];
  /** How many iterations the device has run. */
  done = 0;
  private readonly schedules: SwarmSettings[];
  private readonly limits: SwarmLimits[];
  private readonly particles: number;

  constructor(
    readonly device: SwarmsOnDevice,
    private readonly plans: readonly SwarmPlan[],
    private readonly control: RunControl,
    private readonly secondsOfWait: number,
  ) {
    const { schedules, limits } = schedulesOf(plans);
    this.schedules = schedules;
    this.limits = limits;
    this.particles = lanesOf(shapeOf(plans).sizes);
    this.swarms = this.load();
  }

  isAhead(): boolean {
    return this.log.length > 0;
  }

  /** A device that is ahead has lost the particles of this iteration, so it runs up to here again. */
  async read(swarm: number, arrays: readonly ParticleArray[], count: number): Promise<Particles> {
    if (this.isAhead()) {
      const { iterations } = this.swarms[0];
      this.log = [];
      this.load();
      while (this.done < iterations) await this.burst(iterations);
    }
    return this.device.particles(swarm, arrays, count);
  }

  /** It ends at iteration `end` at the latest, and at the first whose particles will be read. */
  async burst(end: number, interrupted?: Interrupted): ReturnType<SwarmsOnDevice['run']> {
    const { done, schedules } = this;
    const most = Math.min(end - done, burstLength(this.device, this.particles, this.secondsOfWait));
    let iterations = 1;
    while (iterations < most && !this.control.readsAfter?.(done + iterations)) iterations++;
    const inertias = new Float32Array(iterations * schedules.length).map((_, at) => {
      const turn = Math.floor(at / schedules.length);
      return inertiaAt(schedules[at % schedules.length], done + 1 + turn);
    });
    const ran = await this.device.run({ done, iterations, inertias, interrupted });
    this.done += iterations;
    return ran;
  }

  /** Puts the swarms on the device as they are at the start of this run, and gives the host's view of them. */
  private load(): Swarm[] {
    const { plans } = this;
    const { stall, from } = this.control;
    const dimensions = plans[0].box.lower.length;
    const records: Records = {
      dimensions,
      swarms: new Int32Array(plans.length * SWARM.length),
      dynamics: new Float32Array(plans.length * dynamicsLength(dimensions)),
    };
    const swarms = plans.map((plan, index) => new Swarm(records, index, plan, this));
    for (const [index, state] of from?.entries() ?? []) {
      swarms[index].adopt(state);
      swarms[index].settle(stall);
    }
    this.device.load(records, this.limits, stall ?? Infinity, from);
    this.done = swarms.reduce((most, { iterations }) => Math.max(most, iterations), 0);
    return swarms;
  }
}

/** `onSnapshot` is given a state now and then, from which another back end could go on. */
export async function* iterateOnDevice(
  kernel: GpuKernel,
  plans: readonly SwarmPlan[],
  control: RunControl,
  onSnapshot?: (from: SwarmState[]) => void,
): AsyncGenerator<Swarm[], void> {
  const { stall, interrupted, readsAfter } = control;
  const shape = shapeOf(plans);
  const secondsOfWait = await kernel.commands.secondsOfWait();
  const device = new SwarmsOnDevice(kernel, await kernel.capacityFor(lanesOf(shape.sizes)), shape);
  lastSwarms.get(kernel)?.close();
  lastSwarms.set(kernel, device);

  const run = new DeviceRun(device, plans, control, secondsOfWait);
  const { swarms } = run;
  const longest = plans.reduce((most, { settings }) => Math.max(most, settings.iterations), 0);
  const isRunning = (): boolean => swarms.some((swarm) => swarm.isRunning);
  const tell = (swarm: Swarm, standing: Standing): void => {
    swarm.adopt(standing);
    swarm.settle(stall);
  };

  if (!isRunning()) yield swarms;
  let nextSnapshot = performance.now() + SNAPSHOT_MS;
  while (isRunning()) {
    const { log, running } = await run.burst(longest, interrupted);
    if (swarms.length > 1) {
      // The standings of many swarms are fetched only when somebody needs them.
      if (running && !interrupted?.() && !readsAfter?.(run.done)) continue;
      for (const [index, standing] of (await device.standings()).entries()) {
        if (swarms[index].isRunning) tell(swarms[index], standing);
      }
      yield swarms;
      continue;
    }
    run.log = log;
    while (run.isAhead()) {
      tell(swarms[0], run.log.shift() as Standing);
      yield swarms;
    }
    if (onSnapshot && isRunning() && performance.now() > nextSnapshot) {
      onSnapshot([await swarms[0].state()]);
      nextSnapshot = performance.now() + SNAPSHOT_MS;
    }
  }
}
