import { Option } from 'commander';
import { InputError } from '../../base/errors.js';
import { METHOD_NAMES } from '../../options/choices.js';
import { METHODS } from '../../search/methods/index.js';
import { TOPOLOGIES } from '../../search/methods/swarm/neighbourhood.js';
import { parseInertia } from '../../search/methods/swarm/settings.js';
import { BOUNDARIES } from '../../search/methods/swarm/walls.js';
import { checkOutput, type IsOwn } from '../files.js';
import { choiceFlag, numberFlag } from './kit.js';

export const swarmFlags = (): Option[] => [
  numberFlag('--swarm <n>', 'the size of the population (pso: 25)'),
  numberFlag('--iterations <n>', 'times that it is scored (pso: 100)'),
  numberFlag('--c1 <x>', "pull towards a particle's own best (1.494)"),
  numberFlag('--c2 <x>', "pull towards its neighbourhood's best (1.494)"),
  new Option('--inertia <w>', 'a constant, or START..END (pso: 0.95..0.4)').argParser(parseInertia),
  new Option('--constriction', "Clerc's constriction in place of inertia").conflicts('inertia'),
  numberFlag('--speed-limit <share>', "the largest step, as a share of a parameter's range"),
  choiceFlag('--boundary <wall>', BOUNDARIES, '% (pso: reflecting)'),
  choiceFlag('--topology <name>', TOPOLOGIES, '% (global)'),
];

export const seedFlag = (): Option =>
  numberFlag('--seed <n>', 'repeat an earlier result (default: drawn and reported)');

export const methodFlags = (fallback = 'auto'): Option[] => [
  choiceFlag(
    '--method <name>',
    METHOD_NAMES,
    `${METHOD_NAMES.map((name) => `${name}: ${METHODS[name].description}`).join('; ')} (default: ${fallback})`,
  ),
  numberFlag('--effort <factor>', 'how long auto searches before it trusts its best (1)'),
];

export const evaluationsFlag = (): Option =>
  numberFlag('--evaluations <n>', 'score exactly this many points, polish included');

/** What one long search can keep. */
export const recordFlags = (): Option[] => [
  new Option('--checkpoint <file>', 'keep the state here, and go on from it if it exists'),
  new Option('--swarm-out <file.csv>', 'write the last population and its losses'),
];

/** All the flags of one search. */
export const searchFlags = (): Option[] => [
  ...methodFlags(),
  seedFlag(),
  ...swarmFlags(),
  numberFlag('--target <loss>', 'stop at this loss'),
  numberFlag('--stall <n>', 'stop a swarm after this many iterations without improvement'),
  numberFlag('--time-limit <seconds>', 'stop after this long'),
  evaluationsFlag(),
  ...recordFlags(),
];

/** `others` are the other files that the command reads or writes. */
export function checkRecords(
  { checkpoint, swarmOut, force }: { checkpoint?: string; swarmOut?: string; force?: boolean },
  others: readonly (string | undefined)[],
): void {
  if (checkpoint === '-' || swarmOut === '-') {
    throw new InputError(`${checkpoint === '-' ? '--checkpoint' : '--swarm-out'} needs a file, and cannot be "-".`);
  }
  // The search itself refuses a file that is no checkpoint, and --force does not change that.
  if (checkpoint !== undefined) checkOutput(checkpoint, '--checkpoint', { isOwn: () => true, others });
  if (swarmOut === undefined) return;
  const isOwn: IsOwn = (start) => /^[^\n]+,_*loss(,_*feasible)?\r?\n/.test(start);
  checkOutput(swarmOut, '--swarm-out', { isOwn, force, others: [...others, checkpoint] });
}
