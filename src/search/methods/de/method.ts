// `--method de`.

import type { Search, Steps } from '../../method.js';
import type { Objective } from '../../objective.js';
import { generationSteps } from '../strategy.js';
import { Shade } from './shade.js';

export const steps = (objective: Objective, search: Search): Steps =>
  generationSteps(objective, search, (box, random) => new Shade(box, search.settings.swarm, random), 'wanted');
