// The studies, as the library offers them.

import { platform } from '#platform';
import type { SensitivityOptions as Analysis, Sensitivity } from '../analysis/sensitivity/sensitivity.js';
import type { ValidateOptions as Validating, Validation } from '../analysis/validate/validate.js';
import { worded } from '../base/mentions.js';
import type { Benchmark, BenchOptions as Timing } from '../bench/bench.js';
import type { DiscoverOptions as Discovering, Discovery } from '../discover/discover.js';
import { TEXT } from '../options/kinds.js';
import type { Options } from '../options/option.js';
import { PAGE_OPTIONS, type PageOptions, READ_OPTIONS, TABLE_OPTIONS } from '../options/table/files.js';
import { FUNCTION_OPTIONS, PROBLEM_OPTIONS, SOURCE_OPTIONS } from '../options/table/problem.js';
import { MACHINE_OPTIONS, SEARCH_OPTIONS, WATCH_OPTIONS } from '../options/table/search.js';
import {
  BENCH_OPTIONS,
  CONTENDER_OPTIONS,
  FORM_OPTIONS,
  FORM_SEARCH_OPTIONS,
  HOLE_OPTIONS,
  SENSITIVITY_OPTIONS,
  VALIDATION_OPTIONS,
} from '../options/table/studies.js';
import { CONTROL_OPTIONS, FOLDER_OPTIONS, PLAN_OPTIONS, QUEUE_OPTIONS, RUN_OPTIONS } from '../options/table/sweep.js';
import { writeDocument } from '../read/documents.js';
import type { Inspection, InspectOptions } from '../read/table/inspect.js';
import type { SweepOptions as Sweeping } from '../sweep/options.js';
import type { DryRun, SweepResult } from '../sweep/result.js';
import type { SweepSensitivity } from '../sweep/sensitivity.js';
import { called, type Signature } from './boundary.js';
import { withPage } from './report.js';
import { runBench, runDiscover, runSensitivity, runSweep, runSweepSensitivity, runValidate } from './runs.js';

export interface SweepOptions extends Sweeping, PageOptions {}
export interface SensitivityOptions extends Analysis, PageOptions {}
export interface BenchOptions extends Timing, PageOptions {}
export interface ValidateOptions extends Validating, PageOptions {}
export interface DiscoverOptions extends Discovering, PageOptions {
  /** Where to save the recommended formula, as a fit. */
  out?: string;
}

const study = (name: string, ...groups: Options[]): Signature => ({
  name,
  options: Object.assign({}, ...groups, WATCH_OPTIONS, PAGE_OPTIONS),
});

const ANY_SUBJECT = { ...PROBLEM_OPTIONS, ...FUNCTION_OPTIONS, ...MACHINE_OPTIONS };
const SWEEP = study('sweep', ANY_SUBJECT, PLAN_OPTIONS, RUN_OPTIONS, CONTROL_OPTIONS, QUEUE_OPTIONS, FOLDER_OPTIONS);
const SENSITIVITY = study('sensitivity', ANY_SUBJECT, SEARCH_OPTIONS, SENSITIVITY_OPTIONS);
const SWEEP_SENSITIVITY: Signature = {
  name: 'sensitivity',
  options: { sweep: { kind: TEXT }, table: { kind: TEXT }, ...PAGE_OPTIONS },
};
const VALIDATE = study(
  'validate',
  PROBLEM_OPTIONS,
  CONTENDER_OPTIONS,
  VALIDATION_OPTIONS,
  SEARCH_OPTIONS,
  MACHINE_OPTIONS,
);
const BENCH = study('bench', ANY_SUBJECT, BENCH_OPTIONS);
const INSPECT: Signature = { name: 'inspect', options: { table: SOURCE_OPTIONS.table, ...READ_OPTIONS } };
export const DISCOVER = study(
  'discover',
  SOURCE_OPTIONS,
  HOLE_OPTIONS,
  TABLE_OPTIONS,
  FORM_OPTIONS,
  FORM_SEARCH_OPTIONS,
  {
    out: { kind: TEXT },
  },
);

/** Many fits: every combination of settings, times seeds. The runs go into the folder `out`, and the same call resumes. */
export function sweep(options: SweepOptions & { dryRun: true }): Promise<DryRun>;
export function sweep(options: SweepOptions): Promise<SweepResult>;
export function sweep(given: SweepOptions): Promise<SweepResult | DryRun> {
  return called(SWEEP, given, async (options) => {
    const onMessage: SweepOptions['onMessage'] = (text, kind) => options.onMessage?.(worded(text), kind);
    const whole = await (await import('../sweep/options.js')).withSpec({ ...options, onMessage });
    if (whole.dryRun) return (await import('../sweep/sweep.js')).dryRun(whole);
    const run = await runSweep(whole, null);
    return withPage(run.result, run.result.complete ? options : {}, run);
  });
}

/** Where the spread in a finished sweep's results comes from. */
export function sensitivity(options: { sweep: string } & PageOptions): Promise<SweepSensitivity>;
/** Which coefficients matter, and how well the data fix them. */
export function sensitivity(options: SensitivityOptions): Promise<Sensitivity>;
export function sensitivity(given: SensitivityOptions & { sweep?: string }): Promise<Sensitivity | SweepSensitivity> {
  const { sweep: named, table } = given ?? {};
  const isFolder = typeof table === 'string' && platform.files.kindOf(table) === 'folder';
  const folder = named ?? (isFolder ? table : undefined);
  return called(folder === undefined ? SENSITIVITY : SWEEP_SENSITIVITY, given, async (options) => {
    const run = await (folder === undefined ? runSensitivity(options) : runSweepSensitivity(folder));
    return withPage(run.result, options, run);
  });
}

/** The error on rows that the fit did not see. Several models are compared on the same folds. */
export function validate(given: ValidateOptions): Promise<Validation> {
  return called(VALIDATE, given, async (options) => {
    const run = await runValidate(options);
    return withPage(run.result, options, run);
  });
}

/** Times every back end, GPU against CPU, on the paper's Setup 4 or on your problem. */
export function bench(given: BenchOptions = {}): Promise<Benchmark> {
  return called(BENCH, given, async (options) => {
    const run = await runBench(options);
    return withPage(run.result, options, run);
  });
}

/** How a table is read: its header, its columns, and every line left out. */
export function inspect(given: InspectOptions): Promise<Inspection> {
  return called(INSPECT, given, async (options) => (await import('../read/table/inspect.js')).inspect(options));
}

/** The few formulas worth knowing for a table, from the simplest to the most exact. */
export function discover(given: DiscoverOptions): Promise<Discovery> {
  return called(DISCOVER, given, async (options) => {
    const run = await runDiscover(options);
    if (options.out !== undefined) writeDocument(options.out, await run.saved(null));
    return withPage(run.result, options, run);
  });
}
