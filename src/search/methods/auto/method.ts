import type { Run, Search } from '../../method.js';
import type { Objective } from '../../objective.js';
import { checkSwarmFits } from '../swarm/room.js';

export async function start(objective: Objective, search: Search): Promise<Run> {
  const { regression } = objective;
  if (!regression) return (await import('../portfolio/method.js')).startPortfolio(objective, search);
  checkSwarmFits(regression.free.length, search.settings, search.machine);
  const { RegressionRun } = await import('./regression.js');
  return new RegressionRun(regression, search);
}
