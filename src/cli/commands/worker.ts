import type { Command } from 'commander';
import { InputError } from '../../base/errors.js';
import { TEXT } from '../../options/kinds.js';
import type { MachineOptions } from '../../options/table/search.js';
import { MACHINE_OPTIONS } from '../../options/table/search.js';
import { counted } from '../../views/kit/numbers.js';
import { addExamples, addFlags, Flag, PRINT_FLAGS } from '../flags.js';
import { type OutputFlags, printNote, printResult, printWarnings } from '../output.js';
import { watched } from '../progress.js';

interface Flags extends MachineOptions, OutputFlags {
  queue?: string;
}

async function run(flags: Flags): Promise<void> {
  const { queue } = flags;
  if (queue === undefined) throw new InputError('A worker needs a queue. Add --queue redis://HOST:6379.');
  const { work } = await import('../../sweep/queue/worker.js');
  const runs = await watched(flags, async ({ signal }) => {
    const note = (text: string): void => printNote(flags, text);
    const made = await work(queue, flags, { signal, note, warn: (text) => printWarnings([text]) });
    // A service manager stops its workers with SIGTERM, which is no failure.
    if (signal.reason?.cause === 'SIGTERM') process.exitCode = 0;
    return made;
  });
  printResult(flags, { runs }, () => `Made ${counted(runs, 'run')}.`);
}

export function define(command: Command): void {
  command.description('take the work of sweeps from a queue').action(run);
  const help = 'redis:// or rediss://; SWARMFIT_REDIS_PASSWORD can hold the password';
  command.addOption(
    new Flag('queue', { kind: TEXT, argument: '<url>', help }).env('SWARMFIT_QUEUE').helpGroup('Queue:'),
  );
  addFlags(command, 'Machine', MACHINE_OPTIONS);
  addFlags(command, 'Output', PRINT_FLAGS);
  addExamples(
    command,
    'worker --queue redis://localhost:6379',
    'worker --queue rediss://queue.example.org:6380 --threads 8',
  );
}
