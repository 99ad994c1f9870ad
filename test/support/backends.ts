import { onTestFinished } from 'vitest';
import { listDevices } from '#kernels/devices/list';
import { openBackend } from '#kernels/devices/select';
import { SWARM_UPDATE } from '#kernels/routines/swarm/update';
import { platform } from '#platform';
import { describeNeeding } from './system';

const devices = await listDevices(platform);

/** Why a back end cannot run here, if it cannot. */
export const missing = (name) => devices.find((device) => device.name === name).reason;

export function describeBackends(names, suite) {
  for (const name of names) describeNeeding(name, missing(name), () => suite(name));
}

/** As for a job that repays everything. It closes when the running test ends. */
export async function opened(program, backend, threads = 2, precision = undefined) {
  const result = await openBackend(program, {
    platform,
    backend,
    threads,
    precision,
    update: SWARM_UPDATE,
    evaluations: 1e15,
    batchSize: 1e9,
    warn() {},
  });
  onTestFinished(() => result.close());
  return result;
}

export async function lossesOf(backend, points) {
  const batch = backend.createBatch(points.length);
  for (const [i, point] of points.entries())
    for (const [d, x] of point.entries()) batch.positions[d * batch.stride + i] = x;
  await backend.score(batch, points.length);
  return Array.from(batch.losses.subarray(0, points.length));
}
