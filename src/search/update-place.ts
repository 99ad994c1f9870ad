// Where a swarm is moved: in vector code on the CPU, on the WebGPU device, or in TypeScript.
import type { Backend } from '../../kernels/devices/backend.js';
import { movesSwarms } from '../../kernels/devices/cpu/swarms.js';
import type { UpdatePlace } from '../options/choices.js';

export function updateOn(backend: Backend, wanted?: UpdatePlace): UpdatePlace {
  if (backend.gpu) return wanted === undefined || wanted === 'device' ? 'device' : 'host';
  return movesSwarms(backend.cpu) && wanted !== 'host' ? 'vector' : 'host';
}
