// `--method de`.

import { CROSSOVER_UPDATE } from '../../../../kernels/routines/crossover.js';
import type { Run, Search } from '../../method.js';
import type { Objective } from '../../objective.js';
import { generationLimits, startStrategy } from '../strategy.js';
import { Shade, type ShadeState } from './shade.js';

export const start = (objective: Objective, search: Search): Promise<Run> =>
  startStrategy<ShadeState>(objective, search, {
    ...generationLimits(search),
    create: (setting) => new Shade(setting, search.settings.swarm),
    float64: 'preferred',
    update: CROSSOVER_UPDATE,
  });
