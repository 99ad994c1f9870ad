// Turns options into flags. A command's action gets their values checked, and under the library's keys.
import { type Command, Option as CommanderOption } from 'commander';
import { SWITCH, TEXT } from '../options/kinds.js';
import { checkedValue, type Option, type Options } from '../options/option.js';
import { PAGE_OPTIONS, TABLE_OPTIONS } from '../options/table/files.js';
import { MODEL_OPTIONS } from '../options/table/problem.js';
import { flagOf } from '../options/wording.js';

function helpOf({ help = '', kind, default: usual }: Option): string {
  const text = kind.choices ? help.replace('%', kind.choices.join(', ')) : help;
  return usual === undefined ? text : `${text} (default: ${usual})`;
}

export class Flag extends CommanderOption {
  /** What a shell may offer for its value. */
  readonly offers: readonly string[];

  constructor(
    private readonly key: string,
    described: Option,
  ) {
    const name = flagOf(key, described);
    const { kind, argument, conflicts } = described;
    super(argument ? `${name} ${argument}` : name, helpOf(described));
    this.offers = kind.choices ?? [];
    if (conflicts) this.conflicts(conflicts);
    if (argument) this.argParser((text, earlier) => checkedValue(kind, kind.fromText?.(text, name, earlier), name));
  }

  override attributeName(): string {
    return this.key;
  }
}

export function addFlags(command: Command, title: string, group: Options): Command {
  for (const [key, described] of Object.entries(group)) {
    if (described.help !== undefined) command.addOption(new Flag(key, described).helpGroup(`${title}:`));
  }
  return command;
}

export function addExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText('after', `\nExamples:\n${examples.map((example) => `  swarmfit ${example}`).join('\n')}`);
}

/** The table argument and the flags that choose a problem. */
export function addProblem(command: Command, model: Options = MODEL_OPTIONS): Command {
  command.argument(
    '[tables...]',
    'measurements as CSV, text, JSON or a workbook; several are joined; - reads standard input',
  );
  addFlags(command, 'Problem', model);
  return addFlags(command, 'Table', TABLE_OPTIONS);
}

export const PRINT_FLAGS = {
  json: { kind: SWITCH, help: 'print one JSON value' },
  quiet: { kind: SWITCH, help: 'no progress bar and no notes; results and warnings stay' },
} satisfies Options;

export const FORCE_FLAGS = {
  force: { kind: SWITCH, help: 'replace a file that this command did not write' },
} satisfies Options;

export const outFlag = (argument: string, help: string): Options => ({ out: { kind: TEXT, argument, help } });

/** The output flags of a command that can write a page, after those of its own. */
export function addOutput(command: Command, first: Options = {}): Command {
  return addFlags(command, 'Output', { ...first, ...PAGE_OPTIONS, ...FORCE_FLAGS, ...PRINT_FLAGS });
}
