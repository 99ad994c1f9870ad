// `figure` and `curve`, for the command line and the library alike.
import { InputError, option } from '../base/errors.js';
import type { Fit } from '../fit/fit.js';
import type { Grouping } from '../fit/groups/grouping.js';
import { groupProblem } from '../fit/groups/grouping.js';
import type { GroupsResult } from '../fit/groups/result.js';
import { type Problem, pointOf } from '../fit/problem.js';
import { onlyInput, type Solution, type Trace, tracesOf } from '../fit/traces.js';
import { infer } from '../fit/uncertainty/inference.js';
import { FIGURE_OPTIONS, type FigureOptions, type IntervalOptions } from '../options/table/problem.js';
import { type Cell, csvPieces } from '../read/table/write.js';
import { withUnit } from '../views/fit/tables.js';

type Run =
  | ({ readonly kind: 'single' } & Fit)
  | { readonly kind: 'groups'; readonly result: GroupsResult; readonly problem: Problem; readonly grouping: Grouping };
type Options = FigureOptions & IntervalOptions;

interface Content {
  readonly content: string;
  readonly warnings: readonly string[];
}

/** The palette tells so many apart. */
const MOST_DRAWN_GROUPS = 8;
const MOST_WRITTEN_GROUPS = 2000;
const MILLIMETRES = { least: 40, most: 1000 } as const;

function sizeOf({ figureSize = FIGURE_OPTIONS.figureSize.default }: FigureOptions): [number, number] {
  const [, width, height] =
    /^\s*([\d.]+)\s*(?:mm)?\s*[x×,*]\s*([\d.]+)\s*(?:mm)?\s*$/i.exec(figureSize)?.map(Number) ?? [];
  if ([width, height].every((length) => length >= MILLIMETRES.least && length <= MILLIMETRES.most))
    return [width, height];
  throw new InputError(
    `${option('figureSize')} takes a width and a height from ${MILLIMETRES.least} to ${MILLIMETRES.most} millimetres, as in 85x65.`,
  );
}

export function checkFigureOptions(options: FigureOptions): void {
  const { figure } = options;
  const stray = (['xLabel', 'yLabel', 'logY', 'figureSize'] as const).find((key) => options[key] !== undefined);
  if (figure === undefined && stray)
    throw new InputError(`${option(stray)} is for ${option('figure')}. Add that, or drop it.`);
  if (figure !== undefined && /\.(?:png|pdf|eps|jpe?g|tiff?)$/i.test(figure))
    throw new InputError(
      `${option('figure')} writes SVG. Give it a name that ends in .svg, and convert that file with a program such as Inkscape.`,
    );
  sizeOf(options);
}

/** Before the search, so that no work is wasted. */
export function checkIsDrawable(problem: Problem, { figure, curve }: FigureOptions): void {
  if ((figure ?? curve) !== undefined) onlyInput(problem, option(figure === undefined ? 'curve' : 'figure'));
}

function solutionsOf(run: Run, most: number): Solution[] {
  if (run.kind === 'single') return [{ ...run, point: pointOf(run.problem, run.result.parameters) }];
  const { result, grouping } = run;
  const sharesSome = run.problem.free.some(({ name }) => name in result.parameters);
  const fitted = [...result.groups.entries()].filter(([, { parameters }]) => parameters);
  return fitted.slice(0, most).map(([at, { parameters, group }]) => {
    const problem = groupProblem(grouping, at);
    const point = pointOf(problem, { ...result.parameters, ...parameters });
    // A group's own rows do not give the covariance of a joint fit.
    return { problem, point, group, spread: sharesSome ? null : infer(problem, point).spread };
  });
}

function tracesIn(
  run: Run,
  { logX = false, level }: Options,
  most: number,
): { input: string; traces: Trace[][]; warnings: string[] } {
  const input = onlyInput(run.problem, option('figure'));
  const count = run.kind === 'groups' ? run.result.groups.length - run.result.failedGroups : 1;
  return {
    input,
    traces: solutionsOf(run, most).map((solution) => tracesOf(solution, input, logX, level)),
    warnings:
      count > most
        ? [`Only the first ${most} of the ${count} groups have their curves. Pick others with ${option('where')}.`]
        : [],
  };
}

async function figureOf(run: Run, options: Options): Promise<Content> {
  const { figureSvg } = await import('../views/fit/figure.js');
  const { units, parts } = run.problem;
  const { input, traces, warnings } = tracesIn(run, options, MOST_DRAWN_GROUPS);
  const { logX = false, logY = false, xLabel = withUnit(input, units), yLabel } = options;
  const panels = parts.map(({ label }, part) => ({
    label: yLabel ?? withUnit(label, units),
    traces: traces.map((own) => own[part]),
  }));
  const hidden = traces
    .flat()
    .reduce((sum, { x, y }) => sum + x.filter((own, row) => (logX && own <= 0) || (logY && y[row] <= 0)).length, 0);
  if (hidden > 0)
    warnings.push(
      `A logarithmic axis has no place for values of 0 or less, so the figure lacks ${hidden} of the rows. They were fitted all the same.`,
    );
  return { content: figureSvg({ panels, xLabel, logX, logY, millimetres: sizeOf(options) }), warnings };
}

/** A row for each point of the grid, and for each group. */
function curveOf(run: Run, options: Options): Content {
  const { input, traces, warnings } = tracesIn(run, options, MOST_WRITTEN_GROUPS);
  const columnsOf = (own: readonly Trace[]): [string, Float64Array][] => [
    [withUnit(input, run.problem.units), own[0].grid],
    ...own.flatMap(({ curve, terms }): [string, Float64Array][] => {
      const prefix = own.length > 1 ? `${curve.label}_` : '';
      return [
        [`${prefix}fitted`, curve.value],
        [`${prefix}confidence_low`, curve.confidenceLow],
        [`${prefix}confidence_high`, curve.confidenceHigh],
        ...terms.map(({ name, values }): [string, Float64Array] => [prefix + name, values]),
      ];
    }),
  ];
  function* rows(): Generator<Cell[]> {
    for (const own of traces) {
      const columns = columnsOf(own);
      const label = own[0].group === undefined ? [] : [own[0].group];
      for (const at of own[0].grid.keys()) yield [...label, ...columns.map(([, values]) => values[at])];
    }
  }
  const headers = [...(run.kind === 'groups' ? [run.result.by] : []), ...columnsOf(traces[0]).map(([name]) => name)];
  return { content: [...csvPieces(headers, rows())].join(''), warnings };
}

/** Those that the options ask for. */
export async function filesOf(run: Run, options: Options): Promise<(Content & { path: string; what: string })[]> {
  const { figure, curve } = options;
  return [
    ...(figure === undefined ? [] : [{ path: figure, what: 'figure', ...(await figureOf(run, options)) }]),
    ...(curve === undefined ? [] : [{ path: curve, what: 'curve', ...curveOf(run, options) }]),
  ];
}
