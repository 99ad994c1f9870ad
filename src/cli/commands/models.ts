import type { Command } from 'commander';
import { InputError } from '../../base/errors.js';
import { listedModels } from '../../model/named/listing.js';
import { termsIn } from '../../model/named/sum.js';
import { modelsText } from '../../views/fit/models.js';
import { addExamples, addFlags, PRINT_FLAGS } from '../flags.js';
import { type OutputFlags, printResult } from '../output.js';

function run(name: string | undefined, flags: OutputFlags): void {
  if (name === 'auto')
    throw new InputError('auto is no model of its own. "swarmfit models" lists those that it tries.');
  const wanted = name === undefined ? undefined : termsIn(name).map((term) => term.name);
  const models = listedModels().filter((model) => wanted?.includes(model.name) ?? true);
  printResult(flags, models, () => modelsText(models));
}

export function define(command: Command): void {
  command
    .description('list the named models, with their formulas')
    .argument('[name]', 'show only this one')
    .action(run);
  addFlags(command, 'Output', PRINT_FLAGS);
  addExamples(command, 'models', 'models voigt', "fit spectrum.txt --model 'voigt*auto + line' --figure fit.svg");
}
