// What the commands `predict` and `design` share.

import type { Command } from 'commander';
import { platform } from '#platform';
import { InputError } from '../base/errors.js';
import { option } from '../base/mentions.js';
import type { Quantity } from '../fit/patch/measurements.js';
import type { TablePrediction } from '../fit/saved/predict-table.js';
import { wantsPage } from '../library/report.js';
import { anything, TEXT } from '../options/kinds.js';
import type { Option, Options } from '../options/option.js';
import type { TableOptions } from '../options/table/files.js';
import { TABLE_OPTIONS } from '../options/table/files.js';
import { PATCH_OPTIONS } from '../options/table/patch.js';
import type { TaskName } from '../patch/answer-table.js';
import { builtInModels } from '../patch/models/catalogue.js';
import type { ModelOptions, Prediction, PredictOptions } from '../patch/predict.js';
import { parseBand, parseToleranced, type Toleranced } from '../read/quantities.js';
import type { Table } from '../read/table/rows.js';
import { counted } from '../views/kit/numbers.js';
import { predictionText } from '../views/patch/text.js';
import { tablesOf, writeStandardOutput } from './files.js';
import { addFlags, addOutput, outFlag } from './flags.js';
import {
  checkResultFile,
  commandLine,
  jsonPieces,
  printNote,
  printResult,
  printWarnings,
  saveOutput,
} from './output.js';
import { checkPage, type PageFlags, writePage } from './page.js';

export interface PatchFlags extends ModelOptions, TableOptions, PageFlags {
  heightM?: Toleranced;
  eps?: Toleranced;
  bandHz?: [number, number];
  fit?: string;
  level?: number;
  out?: string;
}

/** The flag of a quantity, whose reader is its whole check. */
export function quantityFlag(
  described: Omit<Option, 'kind'>,
  fromText: (text: string, label: string) => unknown,
): Option {
  return { ...described, kind: { ...anything('a quantity', () => true), fromText } };
}

export const parseLength = (text: string, label: string): Toleranced => parseToleranced(text, label, 'length');

function parseEps(text: string): Toleranced {
  const eps = parseToleranced(text, '--eps');
  if (eps.value >= 1) return eps;
  throw new InputError(`--eps is the relative permittivity, which is at least 1, and was given "${text}".`);
}

export function addPatchFlags(command: Command, first: Options, tableHelp: string): void {
  const names = builtInModels().map(({ name }) => name);
  command.argument(
    '[tables...]',
    `${tableHelp} as CSV, text or xlsx, to write back with the answers; - reads standard input`,
  );
  const { heightM, eps, bandHz, model, mode } = PATCH_OPTIONS;
  addFlags(command, 'Patch', {
    ...first,
    heightM: quantityFlag(heightM, parseLength),
    eps: quantityFlag(eps, parseEps),
    bandHz: quantityFlag(bandHz, parseBand),
  });
  addFlags(command, 'Model', {
    model: { ...model, help: model.help.replace('%', names.join(', ')) },
    fit: { kind: TEXT, argument: '<fit.json>', help: 'a saved fit, as with --model', conflicts: 'model' },
    mode,
  });
  addFlags(command, 'Table', TABLE_OPTIONS);
  addOutput(command, outFlag('<table.csv>', 'write the table to this file, and not to standard output'));
}

export function required<Value>(value: Value | undefined, example: string): Value {
  if (value !== undefined) return value;
  throw new InputError(`${example.split(' ')[0]} is missing. Add it, as in ${example}, or give a table.`);
}

/** For one patch: all but the radius or the frequency. */
export function substrateOptions(flags: PatchFlags): Omit<PredictOptions, 'radiusM'> {
  const stray = [...Object.keys(TABLE_OPTIONS), 'out'].find((key) => key in flags);
  if (stray) throw new InputError(`${option(stray)} is for a table, and none was given. Add one, or drop the flag.`);
  const height = required(flags.heightM, '--height 1.6mm');
  const eps = required(flags.eps, '--eps 4.4');
  return {
    heightM: height.value,
    eps: eps.value,
    model: flags.fit ?? flags.model,
    mode: flags.mode,
    tolerances: { heightM: height.tolerance, eps: eps.tolerance },
    bandHz: flags.bandHz,
  };
}

async function answersFor(
  task: TaskName,
  table: Table,
  shared: Record<string, number | undefined>,
  flags: PatchFlags,
): Promise<TablePrediction> {
  const isFile =
    task === 'predict' &&
    flags.model !== undefined &&
    !builtInModels().some(({ name }) => name === flags.model) &&
    platform.files.kindOf(flags.model);
  const saved = isFile ? (await import('../fit/saved/document.js')).readSavedFit(flags.model as string) : undefined;
  if (saved?.radiusFormula !== null) {
    if (flags.level !== undefined) throw new InputError('--level is for a fit that was made with --formula. Drop it.');
    return (await import('../patch/answer-table.js')).answerTable(task, table, shared, flags);
  }
  if (flags.mode || Object.values(shared).some((value) => value !== undefined)) {
    throw new InputError(
      `${flags.model} is not a fit of patches, so its inputs all come from the table. Drop the patch's flags.`,
    );
  }
  return (await import('../fit/saved/predict-table.js')).predictTable(saved, table, flags);
}

export async function runOnTable(
  task: TaskName,
  args: readonly string[],
  flags: PatchFlags,
  own: Partial<Record<Quantity, Toleranced>>,
): Promise<void> {
  const given = Object.entries({ ...own, h: flags.heightM, eps: flags.eps });
  if (flags.bandHz || given.some(([, quantity]) => quantity?.tolerance !== undefined)) {
    throw new InputError('Tolerances and --band are for one patch. Drop them, or give the patch by flags alone.');
  }
  if (wantsPage(flags))
    throw new InputError('--report and --charts are for one patch with tolerances. Drop them, or the table.');
  const model = flags.fit ?? flags.model;
  const tables = tablesOf(args);
  checkResultFile(flags, [...tables.paths, model], (start) =>
    /(expected_error_percent|prediction_high)\b.*warnings/.test(start.split('\n', 1)[0]),
  );
  const { sourceTable } = await import('../fit/load/sources.js');

  const shared = Object.fromEntries(given.map(([name, quantity]) => [name, quantity?.value]));
  const table = await sourceTable({ ...flags, model: undefined, table: tables.table });
  const { answers, rows, skippedRows, warnings, csv } = await answersFor(task, table, shared, { ...flags, model });
  printWarnings(warnings);
  if (skippedRows > 0) printNote(flags, `Left out ${counted(skippedRows, 'incomplete row')}.`);
  await saveOutput(flags, csv, counted(rows, 'row'));
  if (flags.json) await writeStandardOutput(jsonPieces(answers()));
  else if (flags.out === undefined) await writeStandardOutput(csv());
}

/** Prints one patch, and draws its page if that was asked for. */
export async function showPatch(
  flags: PatchFlags,
  result: Prediction,
  asked: 'frequencyHz' | 'radiusM',
): Promise<void> {
  checkPage(flags, [flags.fit ?? flags.model]);
  printWarnings(result.warnings);
  printResult(flags, result, () => predictionText(result, asked));
  await writePage(flags, async () => (await import('../views/patch/page.js')).patchPage(result, commandLine()));
}
