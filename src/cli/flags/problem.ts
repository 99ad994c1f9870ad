import { type Command, Option } from 'commander';
import { InputError } from '../../base/errors.js';
import type { ProblemOptions } from '../../fit/options.js';
import { MODEL_NAMES } from '../../fit/patch/formulas.js';
import { LOSSES } from '../../model/losses.js';
import { UNBOUNDED } from '../../model/parameters.js';
import { addFlags, choiceFlag, listFlag, numberFlag } from './kit.js';
import { s11Flags } from './sparameters.js';
import { tableFlags } from './table.js';

export const parameterFlags = (): Option[] => [
  listFlag('--param <name=range>', 'k=0..10, k=0.., k=1e-3..1e4:log, n=1..20:int, x[30]=-5..5, or k=2 to fix it'),
  listFlag('--start <name=value>', 'a guess, which is never needed'),
  listFlag('--subject-to <comparison>', "a constraint on the parameters, such as 'a + b <= 1'"),
];

const problemFlags = (): Option[] => [
  numberFlag('--setup <1..4>', "one of the paper's setups: its rows, model, loss and constants"),
  choiceFlag('--model <name>', MODEL_NAMES, 'a patch model: % (default: eq4)'),
  new Option('--radius-formula <text>', "a patch's effective radius, such as 'a + h*(b1 + b2/eps)'"),
  listFlag('--formula <text>', "any formula, such as 'y ~ a*exp(-k*x) + c'; several are fitted together"),
  ...parameterFlags(),
  listFlag('--sigma <expression>', "each row's standard deviation: a column, or an expression of columns"),
  new Option('--absolute-sigma', 'take --sigma as it stands, and do not scale it by the scatter'),
  choiceFlag('--loss <name>', LOSSES, '% (default: relative for patches, else squared)'),
  numberFlag('--loss-scale <size>', 'where a robust loss stops being a square (default: estimated)'),
];

/** The table argument and the flags that choose a problem. */
export function addProblem(command: Command, without: readonly string[] = []): Command {
  command.argument('[table]', 'measurements as CSV, text, JSON or a workbook; - reads standard input');
  return addFlags(
    addFlags(
      command,
      'Problem',
      problemFlags().filter(({ long }) => !without.includes(long as string)),
    ),
    'Table',
    [...tableFlags(), ...s11Flags()],
  );
}

export type ProblemFlags = Omit<ProblemOptions, 'table' | 'parameters' | 'data' | 'start'> & {
  param?: string[];
  start?: string[];
};

function assignments(texts: readonly string[], flag: string, example: string, bare?: string): Record<string, string> {
  const values = new Map<string, string>();
  for (const text of texts) {
    const [, name, value = bare] = /^\s*([^=]+?)\s*(?:=(.*))?$/s.exec(text) ?? [];
    const isBare = !text.includes('=');
    if (!name || value === undefined || (isBare && /\s|\.\./.test(name)))
      throw new InputError(`${flag} "${text}" needs a name and ${example}.`);
    if (values.has(name)) throw new InputError(`${flag} ${name} is given twice. Keep one.`);
    values.set(name, value);
  }
  return Object.fromEntries(values);
}

/** The flags as the library takes them. */
export function problemOptions<Flags extends { param?: string[]; start?: string[] }>(
  table: string | undefined,
  { param = [], start, ...flags }: Flags,
): Omit<Flags, 'param' | 'start'> &
  Pick<ProblemOptions, 'start'> & { table?: string; parameters: Record<string, string> } {
  const parameters = assignments(param, '--param', 'a range, as in b1=0..10', UNBOUNDED);
  return { ...flags, table, parameters, start: start && assignments(start, '--start', 'a value, as in k=3') };
}
