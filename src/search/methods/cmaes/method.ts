// `--method cmaes`: each run that has converged is followed by one with twice the population (IPOP: Auger and Hansen, CEC 2005).
import type { Box } from '../../../../kernels/graph/program.js';
import type { Random } from '../../../numerics/sampling/random.js';
import type { Search, Steps } from '../../method.js';
import type { Objective } from '../../objective.js';
import type { Strategy } from '../strategy.js';
import { generationSteps } from '../strategy.js';
import { Cma } from './cma.js';

const LARGEST_GROWTH = 512;

export function steps(objective: Objective, search: Search): Steps {
  const { swarm } = search.settings;
  const create = (box: Box, random: Random): Strategy => {
    const cma = new Cma(box, swarm, random);
    return {
      state: cma.state,
      ask() {
        if (cma.hasConverged) cma.restart(Math.min(2 * cma.state.size, LARGEST_GROWTH * swarm));
        return cma.ask();
      },
      tell: (losses) => cma.tell(losses),
    };
  };
  return generationSteps(objective, search, create, 'wanted');
}
