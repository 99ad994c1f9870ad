// The figures of docs/performance.md. usage: npm run bench -- [PART…]

import { availableParallelism } from 'node:os';
import { cpuName } from '../src/platform/node/machine.js';
import { groups, single } from './fitting.js';
import { methods, reach, solver } from './functions.js';
import { peaks } from './peaks.js';
import { huge, optimum, start, sweep } from './processes.js';
import { queue } from './queue.js';
import { constraints, linear, predict } from './scale.js';
import { rows, score, sobol } from './scoring.js';
import { general, search } from './search.js';

const PARTS = new Map(
  Object.entries({
    search,
    general,
    score,
    rows,
    huge,
    start,
    sweep,
    sobol,
    optimum,
    queue,
    groups,
    single,
    peaks,
    linear,
    predict,
    constraints,
    reach,
    methods,
    solver,
  }),
);

const asked = process.argv.length > 2 ? process.argv.slice(2) : [...PARTS.keys()];
const unknown = asked.find((name) => !PARTS.has(name));
if (unknown) {
  console.error(`There is no part "${unknown}". The parts are ${[...PARTS.keys()].join(', ')}.`);
  process.exit(2);
}
console.log(`${cpuName()}, ${availableParallelism()} cores, Node ${process.versions.node}\n`);
for (const name of asked) await PARTS.get(name)?.();
