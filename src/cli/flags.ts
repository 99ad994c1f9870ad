import { type Command, Option } from 'commander';
import { BACKEND_CHOICES } from '../../kernels/select.js';
import { parseNumber } from '../checks.js';
import { InputError } from '../errors.js';
import { LOSSES } from '../fit/losses.js';
import type { ProblemOptions } from '../load/options.js';
import { MODEL_NAMES } from '../patch/formulas.js';
import { TOPOLOGIES } from '../swarm/neighbourhood.js';
import { parseInertia } from '../swarm/settings.js';
import { BOUNDARIES } from '../swarm/walls.js';

// Flags that several commands share. Their values are checked where they are used, which the library also passes.

export function numberFlag(flags: string, description: string): Option {
  const option = new Option(flags, description);
  return option.argParser((text) => parseNumber(text.replace(/(?<=\d)_(?=\d)/g, ''), option.long as string));
}

export function listFlag(flags: string, description: string): Option {
  return new Option(flags, description).argParser((text, earlier: string[] = []) => [...earlier, text]);
}

export function addFlags(command: Command, title: string, options: readonly Option[]): Command {
  for (const option of options) command.addOption(option.helpGroup(`${title}:`));
  return command;
}

const problemFlags = (): Option[] => [
  numberFlag('--setup <1..4>', "one of the paper's setups: its rows, model, loss and constants"),
  new Option('--model <name>', `a patch model: ${MODEL_NAMES.join(', ')} (default: eq4)`),
  new Option('--radius-formula <text>', "a patch's effective radius, such as 'a + h*(b1 + b2/eps)'"),
  new Option('--formula <text>', "any formula, such as 'y ~ b1*(1-exp(-b2*x))'"),
  listFlag('--param <name=range>', 'b1=0..1000, b2=1e-3..1e4:log, or b3=2 to fix it; once for each'),
  new Option('--loss <name>', `${LOSSES.join(', ')} (default: relative for patches, else squared)`),
];

export const s11Flags = (): Option[] => [
  numberFlag('--port <n>', 'the port to read from S-parameter files (default: 1)'),
  new Option('--frequency-unit <unit>', 'for an S11 export that does not name it'),
  new Option('--values <kind>', 'for an S11 export that does not say: db, magnitude, return-loss, vswr'),
];

export const decimalFlag = (): Option =>
  new Option('--decimal <mark>', 'point or comma, where the file leaves it open');

export const tableFlags = (): Option[] => [
  listFlag('--where <column=value>', 'keep only these rows; != drops them'),
  listFlag('--column <role=header>', 'which column holds the radius, diameter, height, eps, frequency or s11'),
  listFlag('--unit <role=unit>', 'a unit that the table does not give, such as radius=mm or length=mil'),
  new Option('--sheet <name>', "a workbook's sheet, by name or number"),
  decimalFlag(),
  new Option('--encoding <name>', 'the code page of a file that is not Unicode'),
  new Option('--skip-incomplete', 'skip and count rows with an empty cell'),
];

export const swarmFlags = (): Option[] => [
  numberFlag('--swarm <n>', 'particles in a swarm (pso: 25)'),
  numberFlag('--iterations <n>', 'times that a swarm is scored (pso: 100)'),
  numberFlag('--c1 <x>', "pull towards a particle's own best (1.494)"),
  numberFlag('--c2 <x>', "pull towards its neighbourhood's best (1.494)"),
  new Option('--inertia <w>', 'a constant, or START..END (pso: 0.95..0.4)').argParser(parseInertia),
  new Option('--constriction', "Clerc's constriction in place of inertia").conflicts('inertia'),
  numberFlag('--speed-limit <share>', "the largest step, as a share of a parameter's range"),
  new Option('--boundary <wall>', `${BOUNDARIES.join(', ')} (pso: reflecting)`),
  new Option('--topology <name>', `${TOPOLOGIES.join(', ')} (global)`),
];

export const seedFlag = (): Option =>
  numberFlag('--seed <n>', 'repeat an earlier result (default: drawn and reported)');

export const methodFlags = (fallback = 'auto'): Option[] => [
  new Option('--method <name>', `auto: many swarms and a polish; pso: one plain swarm (default: ${fallback})`),
  numberFlag('--effort <factor>', 'how long auto searches before it trusts its best (1)'),
];

export const machineFlags = (): Option[] => [
  new Option('--backend <name>', `${BACKEND_CHOICES.join(', ')} (default: auto)`),
  numberFlag('--threads <n>', 'at most this many threads (default: one a core)'),
  new Option('--update <where>', 'move the swarm in vector code or on the TypeScript host (default: vector)'),
];

export const outputFlags = (): Option[] => [
  new Option('--json', 'print one JSON value'),
  new Option('--quiet', 'no progress bar and no notes; results and warnings stay'),
];

export const reportFlags = (): Option[] => [
  new Option('--report <page.html>', 'write a self-contained page of charts'),
  new Option('--charts <folder>', 'write each chart as an SVG file'),
];

/** The output flags of a command that can write a page, after its own. */
export function addOutput(command: Command, ...own: Option[]): Command {
  return addFlags(command, 'Output', [...own, ...reportFlags(), ...outputFlags()]);
}

/** The table argument and the flags that choose a problem. */
export function addProblem(command: Command): Command {
  command.argument('[table]', 'measurements as CSV, text or xlsx; - reads standard input');
  return addFlags(addFlags(command, 'Problem', problemFlags()), 'Table', [...tableFlags(), ...s11Flags()]);
}

export function addExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText('after', `\nExamples:\n${examples.map((example) => `  swarmfit ${example}`).join('\n')}`);
}

export type ProblemFlags = Omit<ProblemOptions, 'table' | 'parameters' | 'data'> & { param?: string[] };

export function parseParameters(flags: readonly string[] = []): Record<string, string> {
  const ranges = new Map<string, string>();
  for (const flag of flags) {
    const [, name, range] = /^\s*(.+?)\s*=(.*)$/s.exec(flag) ?? [];
    if (!name) throw new InputError(`--param "${flag}" needs a name and a range, as in b1=0..10.`);
    if (ranges.has(name)) throw new InputError(`--param ${name} is given twice. Keep one.`);
    ranges.set(name, range);
  }
  return Object.fromEntries(ranges);
}

export function problemOptions(table: string | undefined, flags: ProblemFlags): ProblemOptions {
  return { ...flags, table, parameters: parseParameters(flags.param) };
}
