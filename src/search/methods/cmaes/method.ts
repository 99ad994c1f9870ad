// `--method cmaes`: each run that has converged is followed by one with twice the population (IPOP: Auger and Hansen, CEC 2005).
import type { Run, Search } from '../../method.js';
import type { Objective } from '../../objective.js';
import type { Setting, Strategy } from '../proposal.js';
import { generationLimits, startStrategy } from '../strategy.js';
import { Cma, type CmaState } from './cma.js';

/** The population stops doubling at this multiple of the first. A larger one seldom finds more, and takes its memory. */
const LARGEST_GROWTH = 512;

function withRestarts(setting: Setting<CmaState>, firstLambda: number): Strategy<CmaState> {
  let cma = new Cma(setting, firstLambda);
  return {
    get state() {
      return cma.state;
    },
    ask() {
      if (cma.hasConverged) {
        const lambda = Math.min(2 * cma.state.lambda, LARGEST_GROWTH * firstLambda);
        cma = new Cma({ ...setting, saved: undefined }, lambda);
      }
      return cma.ask();
    },
    tell: (scores) => cma.tell(scores),
  };
}

export const start = (objective: Objective, search: Search): Promise<Run> =>
  startStrategy<CmaState>(objective, search, {
    ...generationLimits(search),
    create: (setting) => withRestarts(setting, search.settings.swarm),
    float64: 'preferred',
  });
