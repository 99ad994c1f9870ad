import { extname } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../base/errors.js';
import type { BenchOptions } from '../../bench/bench.js';
import { runBench } from '../../library/runs.js';
import { choice } from '../../options/kinds.js';
import { without } from '../../options/option.js';
import { FUNCTION_OPTIONS } from '../../options/table/problem.js';
import { MACHINE_OPTIONS } from '../../options/table/search.js';
import { BENCH_OPTIONS } from '../../options/table/studies.js';
import { benchText, FORMATS, type Format } from '../../views/bench/text.js';
import { tablesOf } from '../files.js';
import { addExamples, addFlags, addOutput, addProblem, outFlag } from '../flags.js';
import {
  checkResultFile,
  commandLine,
  mayReplace,
  printResult,
  printWarnings,
  type ResultFlags,
  saveOutput,
} from '../output.js';
import { checkPage, type PageFlags, writePage } from '../page.js';
import { reportingTo, watched } from '../progress.js';

interface Flags extends BenchOptions, ResultFlags, PageFlags {
  format?: Format;
}

const BY_EXTENSION: Record<string, Format> = { '.json': 'json', '.csv': 'csv', '.md': 'markdown' };

async function run(args: string[], flags: Flags): Promise<void> {
  const { table, paths } = tablesOf(args);
  const format = flags.json ? 'json' : (flags.format ?? 'table');
  const { out } = flags;
  const fileFormat = out === '-' ? format : BY_EXTENSION[extname(out ?? '').toLowerCase()];
  if (out !== undefined && !fileFormat) throw new InputError(`--out ${out} must end in .json, .csv or .md.`);
  checkResultFile(flags, paths, (start) => /\breference\b/.test(start) && /largest.?error/i.test(start), true);
  checkPage(flags, [...paths, out]);
  const { result, page } = await watched(flags, (watch) => runBench({ ...flags, table, ...reportingTo(watch) }));
  printWarnings(result.warnings);
  printResult({}, result, () => benchText(result, format));
  if (mayReplace(out, result.partial)) await saveOutput(flags, () => `${benchText(result, fileFormat)}\n`);
  await writePage(flags, () => page(commandLine()));
}

export function define(command: Command): void {
  addProblem(command.description('time every back end, GPU against CPU, on Setup 4 or on your problem').action(run));
  addFlags(command, 'Cases', BENCH_OPTIONS);
  addFlags(command, 'A function in place of a table', FUNCTION_OPTIONS);
  addFlags(command, 'Machine', without(MACHINE_OPTIONS, 'update', 'precision'));
  addOutput(command, {
    format: { kind: choice(FORMATS), argument: '<name>', help: '%', default: 'table', conflicts: 'json' },
    ...outFlag('<file>', 'also write the figures as .json, .csv or .md'),
  });
  addExamples(
    command,
    'bench --report bench.html',
    'bench --swarm 4096,1000000 --rows 36,100000 --format markdown',
    "bench data.csv --formula 'y ~ b1*sin(b2*x)' --param b1=0..10 --param b2=0..50",
  );
}
