// The page's Fit and Discover views, on the engine's thread. They call what the command line calls.

import type { BackendChoice } from '../../../kernels/devices/request.js';
import { InputError } from '../../base/errors.js';
import { wordedThroughout } from '../../base/mentions.js';
import { mapValues } from '../../base/records.js';
import type { DiscoverProgress, Discovery } from '../../discover/discover.js';
import type { Formula } from '../../discover/front.js';
import { loadProblem } from '../../fit/load/load.js';
import { sortNames } from '../../fit/load/names.js';
import { partsOf } from '../../fit/parts.js';
import type { Problem } from '../../fit/problem.js';
import { onRows } from '../../fit/problem.js';
import { FIT } from '../../library/fitting.js';
import { runDiscover, runFit, type SingleFitRun } from '../../library/runs.js';
import { DISCOVER } from '../../library/studies.js';
import { parseEquations } from '../../model/formula/formula.js';
import { DEFAULT_LOSS } from '../../model/losses.js';
import { toParameters } from '../../model/parameters.js';
import { modelValues } from '../../model/regression.js';
import { spreadRows } from '../../numerics/statistics.js';
import type { Loss } from '../../options/choices.js';
import { checked } from '../../options/option.js';
import { UNBOUNDED } from '../../options/table/problem.js';
import { commandArguments } from '../../options/wording.js';
import { documentText } from '../../read/documents.js';
import type { Inspection } from '../../read/table/inspect.js';
import { inspect } from '../../read/table/inspect.js';
import { findColumn } from '../../read/table/table.js';
import type { Progress } from '../../search/options.js';
import { STOP_EXPLANATIONS } from '../../search/stopping.js';
import { frontChart } from '../../views/discover/page.js';
import { briefFormula, discoveryFacts } from '../../views/discover/tables.js';
import { agreementChart, curveCharts } from '../../views/fit/curves.js';
import { firstRowsGrid, readingFacts } from '../../views/inspect/tables.js';
import type { Grid } from '../../views/kit/grid.js';
import type { Chart } from '../../views/kit/page.js';
import { shellCommand } from '../../views/kit/phrases.js';
import type { Call, Shown } from './call.js';
import { shown } from './call.js';
import { asControl } from './wording.js';

export interface Reading {
  readonly inspection: Inspection;
  readonly facts: [string, string][];
  readonly firstRows: Grid;
}

export interface FitRequest {
  readonly file: File;
  readonly formula: string;
  /** As `--param` takes them. */
  readonly parameters: Record<string, string>;
  readonly loss: Loss;
  readonly sigma: string;
  readonly backend: BackendChoice;
}

const REDRAW_MS = 200;
const DRAWN_ROWS = 1000;

/** Passes on at most a few calls a second, and spends at most a fifth of the time on them. */
function paced<Args extends unknown[]>(draw: (...args: Args) => void): (...args: Args) => void {
  let next = 0;
  return (...args) => {
    const started = performance.now();
    if (started < next) return;
    draw(...args);
    next = performance.now() + Math.max(REDRAW_MS, 4 * (performance.now() - started));
  };
}

export async function read(file: File): Promise<Reading> {
  const inspection = await inspect({ table: file });
  return { inspection, facts: readingFacts(inspection), firstRows: firstRowsGrid(inspection) };
}

/** The parameters of a formula, without reading the rows. It throws what `fit` would throw. */
export async function check({
  headers,
  formula,
  parameters,
}: { headers: string[] } & Pick<FitRequest, 'formula' | 'parameters'>): Promise<string[]> {
  const used = parseEquations(formula, (name) => headers.includes(name)).names;
  const declared = Object.fromEntries(
    Object.entries(parameters).filter(([name]) => used.includes(name) && !headers.includes(name)),
  );
  const find = (name: string): string | undefined => headers[findColumn({ headers, source: 'The table' }, name) ?? -1];
  const { parsed, ranges, columns } = sortNames(
    formula,
    mapValues(declared, () => UNBOUNDED),
    { all: headers, find },
  );
  partsOf({ parsed, parameters: toParameters(ranges) }, [...columns.keys()]);
  return used.filter((name) => !columns.has(name));
}

function previewOf(problem: Problem, point: readonly number[]): Chart {
  return curveCharts(problem, point, null)[0] ?? agreementChart(problem, Array.from(modelValues(problem, point)));
}

export async function fit(
  request: FitRequest,
  { signal, report }: Call<{ fraction: number; chart?: Chart }>,
): Promise<Shown> {
  const { file, formula, parameters, loss, sigma, backend } = request;
  const given = {
    formula,
    parameters,
    loss: loss === DEFAULT_LOSS ? undefined : loss,
    sigma: sigma || undefined,
    backend: backend === 'auto' ? undefined : backend,
  };
  let sample: Problem;
  const onProgress = paced(({ fraction, loss: best, point }: Progress) =>
    report({ fraction, chart: point && best < Infinity ? previewOf(sample, point()) : undefined }),
  );
  const run = await runFit(checked(FIT.options, { ...given, table: file, signal, onProgress }), ({ problem }) => {
    sample = onRows(problem, spreadRows(problem.lines.length, DRAWN_ROWS));
  });
  const { result, saved, page: pageFor } = run as SingleFitRun;
  if (result.loss === Infinity) throw new InputError(`There is no fit: ${STOP_EXPLANATIONS[result.stopReason]}.`);
  wordedThroughout(result.warnings, asControl);
  const command = shellCommand(['fit', file.name, ...commandArguments({ ...given, seed: result.seed })]);
  const page = await pageFor(command);
  const stopped = result.stopReason === 'interrupted' ? ['Stopped. This is the best so far.'] : [];
  return shown(
    { ...page, warnings: [...stopped, ...(page.warnings ?? [])] },
    { label: 'Saved fit', name: 'fit.json', text: documentText(await saved(command)) },
  );
}

export interface Front {
  readonly formulas: readonly (Formula & { readonly brief: string; readonly isBest: boolean })[];
  readonly chart: Chart;
}

const frontOf = (found: Pick<Discovery, 'front' | 'best'>): Front => ({
  formulas: found.front.map((own) => ({ ...own, brief: briefFormula(own), isBest: own === found.best })),
  chart: frontChart(found),
});

export async function find(
  { file, response, timeLimit }: { file: File; response: string; timeLimit: number },
  { signal, report }: Call<{ fraction: number; front: Front }>,
): Promise<Shown & { front: Front; facts: [string, string][] }> {
  const onProgress = paced(({ fraction, front }: DiscoverProgress) => report({ fraction, front: frontOf(front()) }));
  const found = await runDiscover(checked(DISCOVER.options, { table: file, response, timeLimit, signal, onProgress }));
  const command = shellCommand([
    'discover',
    file.name,
    ...commandArguments({ response, timeLimit, seed: found.result.seed }),
  ]);
  const saved = { label: 'Saved fit', name: 'fit.json', text: documentText(await found.saved(command)) };
  return {
    ...shown(await found.page(command), saved),
    front: frontOf(found.result),
    facts: discoveryFacts(found.result),
  };
}

/** A formula that has its numbers in it, over the data. */
export async function draw({ file, formula }: { file: File; formula: string }): Promise<Chart> {
  const { problem } = await loadProblem({ table: file, formula });
  return previewOf(onRows(problem, spreadRows(problem.lines.length, DRAWN_ROWS)), []);
}
