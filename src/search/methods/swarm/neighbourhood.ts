import { type Population, SWARM } from '../../../../kernels/routines/swarm/population.js';
import type { Topology } from '../../../options/choices.js';
import { bestBeats } from './violations.js';

/** The von Neumann grid is wound on a torus, row after row, so that it has no gap at any swarm size. */
export function reachOf(topology: Topology, size: number): number {
  return { global: 0, ring: 1, 'von-neumann': Math.round(Math.sqrt(size)) }[topology];
}

/** Gives each particle of a swarm the best position that it or a neighbour has found. The first of equals wins. */
export function chooseGuides(population: Population, swarm: number): void {
  const { swarms, best, guide, stride, dimensions } = population;
  const record = swarm * SWARM.length;
  const origin = swarms[record + SWARM.firstLane];
  const size = swarms[record + SWARM.size];
  const reach = swarms[record + SWARM.reach];
  if (reach === 0 || !swarms[record + SWARM.active]) return;
  const distances = [size - 1, 1, size - reach, reach];
  for (let particle = 0; particle < size; particle++) {
    let chosen = origin + particle;
    for (const distance of distances) {
      const other = origin + ((particle + distance) % size);
      if (bestBeats(population, other, chosen)) chosen = other;
    }
    for (let d = 0; d < dimensions; d++) guide[d * stride + origin + particle] = best[d * stride + chosen];
  }
}
