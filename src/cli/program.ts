import { Command, CommanderError } from 'commander';
import { platform } from '#platform';
import { InputError, unworded } from '../base/errors.js';
import { worded } from '../base/mentions.js';
import { asFlag } from '../options/wording.js';
import { printable, red } from '../views/kit/text.js';
import { withoutPasswords } from './output.js';
import { begin, current, type Terminal } from './terminal.js';

interface CommandModule {
  define(command: Command): void;
}

// Only the command that runs is loaded, which keeps start-up short.
const COMMANDS = new Map<string, () => Promise<CommandModule>>([
  ['reproduce', () => import('./commands/reproduce.js')],
  ['fit', () => import('./commands/fit.js')],
  ['models', () => import('./commands/models.js')],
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
    .configureOutput({
      writeOut: (text) => current.stdout.write(text),
      writeErr: (text) => current.stderr.write(text),
      outputError: (text, write) => write(withoutPasswords(text)),
    })
    .exitOverride();
  const asked = current.args[0];
  for (const [name, load] of COMMANDS) {
    if (name === asked || !COMMANDS.has(asked) || asked === 'completion') (await load()).define(program.command(name));
  }
  await program.parseAsync(current.args, { from: 'user' });
}

/** Gives the exit status, unless that is 0 or a signal has set it. */
export async function runCommandLine(terminal: Terminal): Promise<number | undefined> {
  begin(terminal);
  try {
    await run();
    return process.exitCode && current.status ? undefined : current.status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    if (error instanceof Error && error.name === 'AbortError') return void current.stderr.write('Interrupted.\n');
    const details = process.env.SWARMFIT_DEBUG && error instanceof Error ? error.stack : undefined;
    const message = printable(withoutPasswords(worded(unworded(error), asFlag)));
    current.stderr.write(`${red('error:', 'stderr')} ${details ?? message}\n`);
    return error instanceof InputError ? 2 : 1;
  }
}
