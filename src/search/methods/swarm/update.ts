// Where a swarm is moved.
import type { Backend } from '../../../../kernels/devices/backend.js';

export const UPDATES = ['vector', 'device', 'host'] as const;
export type Update = (typeof UPDATES)[number];

export function updateOn(backend: Backend, wanted?: Update): Update {
  if (backend.resident) return wanted === undefined || wanted === 'device' ? 'device' : 'host';
  return backend.createStepper && wanted !== 'host' ? 'vector' : 'host';
}
