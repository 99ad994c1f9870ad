// Drives swarms that live on a device. It runs them in bursts, and then tells of each iteration from the device's log.

import {
  type DeviceSwarms,
  LONGEST_BURST,
  type Resident,
  type SwarmLimits,
} from '../../../../kernels/devices/gpu/resident.js';
import { type Interrupted, isYieldDue, yieldNow } from '../../../../kernels/graph/yield.js';
import type { Standing } from '../../../../kernels/routines/swarm/population.js';
import { dynamicsLength, lanesOf, type Records, SWARM } from '../../../../kernels/routines/swarm/population.js';
import type { StopReason } from '../../stopping.js';
import { type RunControl, shapeOf } from './control.js';
import { inertiaAt, type SwarmSettings } from './settings.js';
import { type ParticleStore, Swarm, type SwarmPlan, type SwarmState } from './swarm.js';

const BURST_SECONDS = 0.1;
/** A burst moves at least this many particles or iterations, if that takes under a second, so that waits stay rare. */
const [BURST_PARTICLES, BURST_ITERATIONS] = [2 ** 19, 48];
/** Where the CPU stands by, the state is fetched this seldom. */
const SNAPSHOT_MS = 60_000;

const opened = new WeakMap<Resident, DeviceSwarms>();

function burstLength({ secondsPerIteration }: DeviceSwarms, particles: number): number {
  if (secondsPerIteration === undefined) return 1;
  const least = Math.min(BURST_PARTICLES / particles, BURST_ITERATIONS, 1 / secondsPerIteration);
  return Math.min(LONGEST_BURST, Math.ceil(Math.max(least, BURST_SECONDS / secondsPerIteration)));
}

/** Swarms whose inertias are the same share a schedule. */
function schedulesOf(plans: readonly SwarmPlan[]): { schedules: SwarmSettings[]; limits: SwarmLimits[] } {
  const [known, schedules] = [new Map<string, number>(), [] as SwarmSettings[]];
  const limits = plans.map(({ settings, evaluations = Infinity }) => {
    const key = `${inertiaAt(settings, 1)} ${inertiaAt(settings, settings.iterations)} ${settings.inertia} ${settings.iterations}`;
    if (!known.has(key)) known.set(key, schedules.push(settings) - 1);
    return { iterations: settings.iterations, evaluations, schedule: known.get(key) as number };
  });
  return { schedules, limits };
}

function swarmsAt(
  plans: readonly SwarmPlan[],
  store: ParticleStore,
  stall: number,
  from?: readonly SwarmState[],
): { records: Records; swarms: Swarm[] } {
  const dimensions = plans[0].box.lower.length;
  const records = {
    dimensions,
    swarms: new Int32Array(plans.length * SWARM.length),
    dynamics: new Float32Array(plans.length * dynamicsLength(dimensions)),
  };
  const swarms = plans.map((plan, index) => new Swarm(records, index, plan, store));
  for (const [index, state] of from?.entries() ?? []) {
    swarms[index].adopt(state);
    swarms[index].settle(stall);
  }
  return { records, swarms };
}

/** `onSnapshot` is given a state now and then, from which another back end could go on. */
export async function* iterateOnDevice(
  resident: Resident,
  plans: readonly SwarmPlan[],
  control: RunControl,
  onSnapshot?: (from: SwarmState[]) => void,
): AsyncGenerator<Swarm[], void> {
  const { stall = Infinity, externalStop, readsAfter, from } = control;
  const shape = shapeOf(plans);
  const { schedules, limits } = schedulesOf(plans);
  const [particles, longest] = [
    lanesOf(shape.sizes),
    limits.reduce((most, { iterations }) => Math.max(most, iterations), 0),
  ];
  const device = await resident.createSwarms(shape);
  /** How many iterations the device has run, and how many of them have been told. */
  let [done, told] = [0, 0];
  const load = (): void => {
    device.load(swarmsAt(plans, store, stall, from).records, limits, stall, from);
    done = from?.reduce((most, { iterations }) => Math.max(most, iterations), 0) ?? 0;
  };
  const burst = async (end: number, interrupted?: Interrupted): ReturnType<DeviceSwarms['run']> => {
    let iterations = 1;
    const most = Math.min(end - done, burstLength(device, particles));
    while (iterations < most && !readsAfter?.(done + iterations)) iterations++;
    const inertias = new Float32Array(iterations * schedules.length).map((_, at) =>
      inertiaAt(schedules[at % schedules.length], done + 1 + Math.floor(at / schedules.length)),
    );
    const ran = await device.run({ done, iterations, inertias, interrupted });
    done += iterations;
    return ran;
  };
  let log: Standing[] = [];
  const store: ParticleStore = {
    isAhead: () => log.length > 0,
    async read(swarm, arrays, count) {
      if (log.splice(0).length > 0) for (load(); done < told; ) await burst(told);
      return device.particles(swarm, arrays, count);
    },
  };
  const { swarms } = swarmsAt(plans, store, stall, from);
  const isRunning = (): boolean => swarms.some(({ stopReason }) => !stopReason);
  // The last swarms can be read until the back end's next job.
  opened.get(resident)?.close();
  opened.set(resident, device);
  load();
  if (!isRunning()) yield swarms;
  for (let nextSnapshot = performance.now() + SNAPSHOT_MS; isRunning(); ) {
    const ran = await burst(longest, () => externalStop?.() !== undefined);
    if (isYieldDue()) await yieldNow();
    const outside = externalStop?.();
    const tell = (swarm: Swarm, standing: Standing, reason?: StopReason): void => {
      swarm.adopt(standing);
      if (swarm.settle(stall) && reason) swarm.settle(stall, reason);
    };
    if (swarms.length > 1) {
      if (ran.running && !outside && !readsAfter?.(done)) continue;
      for (const [index, standing] of (await device.standings()).entries())
        if (!swarms[index].stopReason) tell(swarms[index], standing, outside);
      yield swarms;
      continue;
    }
    for (log = [...ran.log]; log.length > 0; ) {
      const standing = log.shift() as Standing;
      told = standing.iterations;
      tell(swarms[0], standing, log.length === 0 ? outside : undefined);
      yield swarms;
    }
    if (onSnapshot && isRunning() && performance.now() > nextSnapshot) {
      onSnapshot([await swarms[0].state()]);
      nextSnapshot = performance.now() + SNAPSHOT_MS;
    }
  }
}
