// Whether swarms fit in memory.
import { platform } from '#platform';
import { type PopulationShape, populationBytes } from '../../../../kernels/routines/swarm/population.js';
import { InputError } from '../../../base/errors.js';
import type { MachineOptions } from '../../machine.js';
import type { SwarmSettings } from './settings.js';

/** The kernels address 4 GiB. This leaves room for the table and the records. */
const MAX_VECTOR_BYTES = 3.75 * 2 ** 30;
const MAX_ARRAY_LENGTH = 2 ** 31 - 1;

/** Refuses a population that cannot fit, before anything is allocated or started. */
export function checkRoom(shape: PopulationShape, bytesPerFloat: number, inKernelMemory: boolean): void {
  const bytes = populationBytes(shape, bytesPerFloat);
  const particles = shape.sizes.reduce((sum, size) => sum + size, 0);
  const machineRoom = 0.8 * platform.memory();
  const arrayRoom = (bytes / particles) * (MAX_ARRAY_LENGTH / Math.max(4, shape.dimensions));
  const room = Math.min(machineRoom, arrayRoom, inKernelMemory ? MAX_VECTOR_BYTES : Infinity);
  if (bytes <= room) return;
  const gibibytes = (amount: number): string => `${(amount / 2 ** 30).toFixed(1)} GiB`;
  const fitting = Number(((0.95 * particles * room) / bytes).toPrecision(2));
  const advice = room === MAX_VECTOR_BYTES ? ', or --update host, which can use all of the memory' : '';
  throw new InputError(
    `A swarm of ${particles} particles needs ${gibibytes(bytes)} of memory, and ${gibibytes(room)} can be used. ` +
      `Use --swarm ${fitting} or less${advice}.`,
  );
}

export function checkSwarmFits(dimensions: number, settings: SwarmSettings, machine: MachineOptions): void {
  const shape = { dimensions, sizes: [settings.swarm], guided: settings.topology !== 'global' };
  const onTwin = machine.update !== 'host' && ['auto', 'cpu', 'native', 'wasm'].includes(machine.backend ?? 'auto');
  checkRoom(shape, machine.backend === 'reference' ? 8 : 4, onTwin);
}
