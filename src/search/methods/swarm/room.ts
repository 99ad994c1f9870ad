// Whether swarms fit in memory.

import { platform } from '#platform';
import { isGpu } from '../../../../kernels/devices/backend.js';
import { FLOAT_TYPES } from '../../../../kernels/language/types.js';
import { type PopulationShape, populationBytes } from '../../../../kernels/routines/swarm/population.js';
import { InputError } from '../../../base/errors.js';
import { option } from '../../../base/mentions.js';
import type { MachineOptions } from '../../../options/table/search.js';
import { precisionOf } from '../../machine.js';
import type { SwarmSettings } from './settings.js';

/** The kernels address 4 GiB. This leaves room for the table and the records. */
const MAX_VECTOR_BYTES = 3.75 * 2 ** 30;
/** Node and the table need the rest of the memory. */
const USABLE_SHARE = 0.8;
/** The size that is advised stays this far below the limit, so that its rounding still fits. */
const ADVISED_SHARE = 0.95;
const MAX_ARRAY_LENGTH = 2 ** 31 - 1;

/** Refuses a population that cannot fit, before anything is allocated or started. */
export function checkRoom(shape: PopulationShape, bytesPerFloat: number, inKernelMemory: boolean): void {
  const bytes = populationBytes(shape, bytesPerFloat);
  const particles = shape.sizes.reduce((sum, size) => sum + size, 0);
  const machineRoom = USABLE_SHARE * platform.memory();
  const arrayRoom = (bytes / particles) * (MAX_ARRAY_LENGTH / Math.max(4, shape.dimensions));
  const room = Math.min(machineRoom, arrayRoom, inKernelMemory ? MAX_VECTOR_BYTES : Infinity);
  if (bytes <= room) return;
  const gibibytes = (amount: number): string => `${(amount / 2 ** 30).toFixed(1)} GiB`;
  const fitting = Number(((ADVISED_SHARE * particles * room) / bytes).toPrecision(2));
  const advice = room === MAX_VECTOR_BYTES ? `, or ${option('update', 'host')}, which can use all of the memory` : '';
  throw new InputError(
    `A swarm of ${particles} particles needs ${gibibytes(bytes)} of memory, and ${gibibytes(room)} can be used. ` +
      `Use ${option('swarm', fitting)} or less${advice}.`,
  );
}

export function checkSwarmFits(dimensions: number, settings: SwarmSettings, machine: MachineOptions): void {
  const shape = { dimensions, sizes: [settings.swarm], guided: settings.topology !== 'global' };
  const precision = precisionOf(machine);
  const onTwin = precision === 'float32' && machine.update !== 'host' && !isGpu(machine.backend ?? 'auto');
  checkRoom(shape, FLOAT_TYPES[precision].bytes, onTwin);
}
