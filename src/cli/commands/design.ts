import type { Command } from 'commander';
import { InputError } from '../../base/errors.js';
import { TEXT } from '../../options/kinds.js';
import { PATCH_OPTIONS } from '../../options/table/patch.js';
import { design } from '../../patch/predict.js';
import { parseTolerance, parseToleranced, type Toleranced } from '../../read/quantities.js';
import { addExamples } from '../flags.js';
import {
  addPatchFlags,
  type PatchFlags,
  quantityFlag,
  required,
  runOnTable,
  showPatch,
  substrateOptions,
} from '../patch.js';

interface Flags extends PatchFlags {
  frequencyHz?: Toleranced;
  radiusTolerance?: string;
}

function parseFrequency(text: string): Toleranced {
  const frequency = parseToleranced(text, '--frequency', 'frequency');
  if (frequency.tolerance === undefined) return frequency;
  throw new InputError(`--frequency is the one to design for. Give the frequencies that will do as --band ${text}.`);
}

async function run(args: string[], flags: Flags): Promise<void> {
  const { frequencyHz: frequency, radiusTolerance } = flags;
  if (args.length > 0) {
    if (radiusTolerance !== undefined)
      throw new InputError('--radius-tolerance is for one patch. Drop it or the table.');
    return runOnTable('design', args, flags, { f: frequency });
  }
  const options = { frequencyHz: required(frequency, '--frequency 2.45GHz').value, ...substrateOptions(flags) };
  // A tolerance in percent needs the radius first.
  const { radiusM } = await design({ ...options, tolerances: {}, bandHz: undefined });
  const etching =
    radiusTolerance === undefined
      ? undefined
      : parseTolerance(radiusTolerance.replace(/^(±|\+-)/, ''), radiusM, '--radius', 'length');
  const result = await design({ ...options, tolerances: { ...options.tolerances, radiusM: etching } });
  await showPatch(flags, result, 'radiusM');
}

export function define(command: Command): void {
  addPatchFlags(
    command.description("a circular patch's radius, from the frequency that it should have").action(run),
    {
      frequencyHz: quantityFlag(PATCH_OPTIONS.frequencyHz, parseFrequency),
      radiusTolerance: {
        kind: TEXT,
        argument: '<length>',
        help: 'how far the made radius may be off, either way: 0.05mm or 0.3%',
      },
    },
    'frequencies',
  );
  addExamples(
    command,
    'design --frequency 2.45GHz --height 1.6mm --eps 4.4',
    'design --frequency 2.45GHz --height 1.6mm±10% --eps 4.4±0.2 --band 2.4GHz..2.5GHz --report yield.html',
    'design channels.csv --height 1.6mm --eps 4.4 --model fit.json',
  );
}
