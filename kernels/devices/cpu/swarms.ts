// Swarms in a CPU back end's memory, moved by the vector twin of the host's update.
import { POPULATION, POPULATION_ARRAYS } from '../../routines/swarm/layout.js';
import {
  allocatePopulation,
  type PopulationShape,
  packSegments,
  type Stepper,
} from '../../routines/swarm/population.js';
import { SWARM_UPDATE } from '../../routines/swarm/update.js';
import type { CpuKernel } from './kernel.js';

export const movesSwarms = (kernel: CpuKernel | undefined): kernel is CpuKernel => kernel?.update === SWARM_UPDATE;

export function createVectorStepper(kernel: CpuKernel, shape: PopulationShape): Stepper {
  const { memory, header, tileSize } = kernel;
  const population = allocatePopulation(shape, tileSize, memory);
  const starts = packSegments(population, tileSize);
  const tileStarts = memory.ints(starts.length);
  tileStarts.set(starts);
  const tiles = starts.length - 1;

  for (const name of POPULATION_ARRAYS) POPULATION.write(header, { [name]: population[name].byteOffset });
  POPULATION.write(header, {
    tiles: tileStarts.byteOffset,
    stride: population.stride * Float32Array.BYTES_PER_ELEMENT,
  });
  return {
    population,
    async step(phase, interrupted) {
      if (phase === 'move' && shape.guided) await kernel.run('guideTiles', tiles);
      await kernel.run(phase === 'start' ? 'startTiles' : 'moveTiles', tiles, interrupted);
    },
  };
}
