import type { Command } from 'commander';
import { NUMBER } from '../../options/kinds.js';
import { PATCH_OPTIONS } from '../../options/table/patch.js';
import { predict } from '../../patch/predict.js';
import type { Toleranced } from '../../read/quantities.js';
import { addExamples, addFlags } from '../flags.js';
import {
  addPatchFlags,
  type PatchFlags,
  parseLength,
  quantityFlag,
  required,
  runOnTable,
  showPatch,
  substrateOptions,
} from '../patch.js';

interface Flags extends PatchFlags {
  radiusM?: Toleranced;
  diameter?: Toleranced;
}

const halved = ({ value, tolerance }: Toleranced): Toleranced => ({
  value: value / 2,
  tolerance: tolerance && tolerance / 2,
});

async function run(args: string[], flags: Flags): Promise<void> {
  const radius = flags.diameter ? halved(flags.diameter) : flags.radiusM;
  if (args.length > 0) return runOnTable('predict', args, flags, { a: radius });
  const { value, tolerance } = required(radius, '--radius 17mm or --diameter 34mm');
  const options = substrateOptions(flags);
  const result = await predict({
    ...options,
    radiusM: value,
    tolerances: { ...options.tolerances, radiusM: tolerance },
  });
  await showPatch(flags, result, 'frequencyHz');
}

export function define(command: Command): void {
  addPatchFlags(
    command.description("a saved fit on new rows, or a circular patch's resonant frequency from its size").action(run),
    {
      radiusM: quantityFlag(PATCH_OPTIONS.radiusM, parseLength),
      diameter: quantityFlag(
        { argument: '<length>', help: 'in place of the radius', conflicts: 'radiusM' },
        parseLength,
      ),
    },
    'patches',
  );
  addFlags(command, 'Output', {
    level: { kind: NUMBER, argument: '<share>', help: 'what the intervals of a --formula fit hold (0.95)' },
  });
  addExamples(
    command,
    'predict new.csv --fit fit.json',
    'predict --radius 17mm --height 1.4mm --eps 4.4',
    'predict --radius 17mm --height 1.6mm±10% --eps 4.4±0.2 --band 2.4GHz..2.5GHz',
    'predict patches.csv --model fit.json --out predicted.csv',
  );
}
