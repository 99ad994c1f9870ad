import type { Command } from 'commander';
import { InputError, unworded } from '../../base/errors.js';
import type { ResonanceOptions } from '../../options/table/files.js';
import { RESONANCE_OPTIONS } from '../../options/table/files.js';
import type { Resonance } from '../../read/sparameters/resonance.js';
import { counted } from '../../views/kit/numbers.js';
import { blocks } from '../../views/kit/text.js';
import { resonancesCsv, variablesPhrase } from '../../views/resonance/table.js';
import { resonanceText } from '../../views/resonance/text.js';
import { addExamples, addFlags, FORCE_FLAGS, outFlag, PRINT_FLAGS } from '../flags.js';
import { checkResultFile, printResult, printWarnings, type ResultFlags, saveOutput } from '../output.js';

interface Unreadable {
  file: string;
  kind: 'unreadable';
  frequencyHz: null;
  error: string;
  warnings: [];
}

const MOST_WARNINGS = 12;

/** What holds for every trace is said once. */
function warningsOf(traces: readonly Resonance[]): string[] {
  const isCommon = (warning: string): boolean => traces.every(({ warnings }) => warnings.includes(warning));
  const all = traces.flatMap((trace, at) =>
    trace.warnings.map(
      (warning) =>
        `${trace.file}${isCommon(warning) ? '' : `, ${variablesPhrase(trace) || `trace ${at + 1}`}`}: ${warning}`,
    ),
  );
  const distinct = [...new Set(all)].sort(
    (a, b) => Number(b.includes('different mode')) - Number(a.includes('different mode')),
  );
  const unsaid = distinct.splice(MOST_WARNINGS).length;
  return unsaid > 0
    ? [...distinct, `${traces[0].file}: ${unsaid} more warnings, which --json and --out give.`]
    : distinct;
}

async function run(files: string[], flags: ResonanceOptions & ResultFlags): Promise<void> {
  checkResultFile(flags, files, (start) => start.split('\n', 1)[0].endsWith('depth_dB,bandwidth_Hz,source,warnings'));
  const { readTraces } = await import('../../read/sparameters/resonance.js');
  const byFile: (Resonance[] | Unreadable)[] = [];
  for (const file of files) {
    try {
      byFile.push((await readTraces(file, flags)).map(({ resonance }) => resonance));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      byFile.push({ file, kind: 'unreadable', frequencyHz: null, error: unworded(error), warnings: [] });
    }
  }
  const read = byFile.filter((own) => Array.isArray(own));
  printWarnings(read.flatMap(warningsOf));
  if (read.length > 0) printResult(flags, byFile.flat(), () => blocks(...read.map(resonanceText)));
  // A wrong flag fails alike on every file.
  const errors = new Set(byFile.flatMap((own) => (Array.isArray(own) ? [] : [own.error])));
  if (errors.size > 0) throw new InputError([...errors].join('\n'));
  const traces = read.flat();
  const blank = traces.filter(({ frequencyHz }) => frequencyHz === null).length;
  if (flags.out !== undefined && blank > 0)
    printWarnings([
      `The frequency is left empty for ${counted(blank, 'trace')} without a resonance. Fit the table with --skip-incomplete.`,
    ]);
  await saveOutput(flags, () => resonancesCsv(traces), counted(traces.length, 'row'));
}

export function define(command: Command): void {
  command
    .description('the resonant frequency, depth and bandwidth in S11 files')
    .argument('<files...>', 'Touchstone, CITI or MDIF files, or CSV and text exports; - reads standard input')
    .action(run);
  addFlags(command, 'Files', RESONANCE_OPTIONS);
  addFlags(command, 'Output', {
    ...outFlag('<table.csv>', 'write a row for each trace, which fit takes'),
    ...FORCE_FLAGS,
    ...PRINT_FLAGS,
  });
  addExamples(
    command,
    'resonance patch.s1p',
    'resonance pair.s2p --port 2',
    'resonance sweep.csv --dip first --out patches.csv',
    'resonance trace.txt --frequency-unit MHz --values vswr',
  );
}
