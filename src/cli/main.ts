import { Command, CommanderError } from 'commander';
import { platform } from '#platform';
import { InputError, unworded } from '../base/errors.js';
import { worded } from '../base/mentions.js';
import { printable, red } from '../views/kit/text.js';
import { withoutPasswords } from './output.js';
import { asFlag } from './wording.js';

interface CommandModule {
  define(command: Command): void;
}

// Only the command that runs is loaded, which keeps start-up short.
const COMMANDS = new Map<string, () => Promise<CommandModule>>([
  ['reproduce', () => import('./commands/reproduce.js')],
  ['fit', () => import('./commands/fit.js')],
  ['discover', () => import('./commands/discover.js')],
  ['minimize', () => import('./commands/minimize.js')],
  ['inspect', () => import('./commands/inspect.js')],
  ['sweep', () => import('./commands/sweep.js')],
  ['worker', () => import('./commands/worker.js')],
  ['sensitivity', () => import('./commands/sensitivity.js')],
  ['validate', () => import('./commands/validate.js')],
  ['report', () => import('./commands/report.js')],
  ['predict', () => import('./commands/predict.js')],
  ['design', () => import('./commands/design.js')],
  ['resonance', () => import('./commands/resonance.js')],
  ['antennas', () => import('./commands/antennas.js')],
  ['bench', () => import('./commands/bench.js')],
  ['devices', () => import('./commands/devices.js')],
  ['web', () => import('./commands/web.js')],
  ['completion', () => import('./commands/completion.js')],
]);

const EXAMPLES = `
Examples:
  swarmfit reproduce
  swarmfit fit --setup 4 --method pso --swarm 1000000
  swarmfit fit data.csv --formula 'y ~ a*exp(-k*x) + c'
  swarmfit discover data.csv --response y
  swarmfit minimize --problem rastrigin --dimensions 30
  swarmfit web
  swarmfit design --frequency 2.45GHz --height 1.6mm --eps 4.4

"swarmfit COMMAND --help" lists a command's flags.`;

async function run(): Promise<void> {
  const program = new Command('swarmfit')
    .description("Fit a formula to measurements with a particle swarm, on a GPU or on the CPU's vector units.")
    .version(platform.version())
    .addHelpText('after', EXAMPLES)
    .configureOutput({ outputError: (text, write) => write(withoutPasswords(text)) })
    .exitOverride();
  const asked = process.argv[2];
  for (const [name, load] of COMMANDS) {
    if (name === asked || !COMMANDS.has(asked) || asked === 'completion') (await load()).define(program.command(name));
  }
  await program.parseAsync();
}

// A reader that has seen enough, such as head, closes the pipe, and a terminal can close. Files are still written then.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE' || process.exitCode) return;
  console.error(`error: standard output could not be written: ${error.message}`);
  process.exitCode = 1;
});
process.stderr.on('error', () => {});

run().catch((error: unknown) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
    return;
  }
  if (error instanceof Error && error.name === 'AbortError') return void process.stderr.write('Interrupted.\n');
  const details = process.env.SWARMFIT_DEBUG && error instanceof Error ? error.stack : undefined;
  process.stderr.write(
    `${red('error:', 'stderr')} ${details ?? printable(withoutPasswords(worded(unworded(error), asFlag)))}\n`,
  );
  process.exitCode = error instanceof InputError ? 2 : 1;
});
