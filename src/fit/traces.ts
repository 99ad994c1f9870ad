// A fit of one input as curves to draw: the rows, the formula on a fine grid with its band, and each of its terms.
import { apply, column, type Expr, leavesIn } from '../../kernels/graph/graph.js';
import { Tape } from '../../kernels/graph/tape.js';
import { InputError } from '../base/errors.js';
import { mapValues } from '../base/records.js';
import { listSome } from '../base/wording.js';
import { knownTo, type Resolve, realGraph } from '../model/formula/parse.js';
import { expressionTree } from '../model/formula/syntax.js';
import type { Tree } from '../model/formula/tree.js';
import { lossOf } from '../model/losses.js';
import { parameterExprs } from '../model/parameters.js';
import { countUpTo, sorted, spreadRows } from '../numerics/statistics.js';
import { peaksOf } from '../search/scout/peaks.js';
import { inputsOf, type Problem } from './problem.js';
import { type Predicted, predictRows } from './uncertainty/intervals.js';
import type { Spread } from './uncertainty/spread.js';

const GRID_POINTS = 500;
/** A formula with more terms, such as a long series, is drawn only as a whole. */
const MOST_TERMS = 48;

export interface Solution {
  readonly problem: Problem;
  readonly point: readonly number[];
  readonly spread: Spread | null;
  readonly excluded?: Problem['data'];
  readonly group?: string;
}

export interface Points {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

export interface Term {
  readonly name: string;
  readonly values: Float64Array;
  readonly isPeak: boolean;
}

/** One measured quantity of one fit. */
export interface Trace extends Points {
  readonly group?: string;
  /** Measured less computed. */
  readonly residuals: Float64Array;
  readonly sigma?: Float64Array;
  readonly sigmaX?: Float64Array;
  readonly excluded?: Points;
  readonly grid: Float64Array;
  readonly curve: Predicted;
  /** On the grid. There are none where the formula is no sum. */
  readonly terms: readonly Term[];
}

/** `what` names the option that needs it. */
export function onlyInput(problem: Problem, what: string): string {
  const inputs = inputsOf(problem, Object.keys(problem.data));
  if (inputs.length === 1) return inputs[0];
  throw new InputError(
    `${what} needs a formula with one input, and this has ${listSome(inputs) || 'none'}. A report has charts for any number.`,
  );
}

/** Every column on a fine grid of the input. The others, such as a sigma, are taken from the nearest row below. */
export function fineGrid({ data }: Problem, input: string, log: boolean): Record<string, Float64Array> {
  const order = [...data[input].keys()].sort((a, b) => data[input][a] - data[input][b]);
  const ascending = order.map((row) => data[input][row]);
  const low = (log && ascending.find((x) => x > 0)) || ascending[0];
  const high = ascending[order.length - 1];
  const even = Array.from({ length: GRID_POINTS }, (_, i) => i / (GRID_POINTS - 1)).map((share) =>
    log && low > 0 ? low * (high / low) ** share : low + (high - low) * share,
  );
  // Some of the rows' own places are among them, so that a narrow peak keeps its top.
  const grid = sorted([
    ...new Set([
      ...even.slice(1, -1),
      low,
      high,
      ...spreadRows(order.length, 4 * GRID_POINTS).map((at) => ascending[at]),
    ]),
  ]);
  return {
    ...mapValues(data, (values) => grid.map((x) => values[order[Math.max(0, countUpTo(ascending, x) - 1)]])),
    [input]: grid,
  };
}

function resolverOf({ parameters, data }: Problem): Resolve {
  const exprs = parameterExprs(parameters);
  const names = Object.keys(data);
  return (name) => exprs.get(name) ?? (names.includes(name) ? column(names.indexOf(name)) : `"${name}" is not known.`);
}

/** The terms of an equation's sum. One that has a name stays whole, and is called by it. */
function termsOf(problem: Problem, equation: number): { name: string; graph: Expr }[] {
  const { text, equations, definitions } = problem.parsed;
  const root = equations[equation].model;
  const resolve = resolverOf(problem);
  const pending: [Tree, boolean][] = [[root, false]];
  const terms: { name: string; graph: Expr }[] = [];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [tree, isNegated] = next;
    const isHere = (other: Tree): boolean => other.start === tree.start && other.end === tree.end;
    const named = tree === root ? undefined : definitions.find((definition) => isHere(definition.tree));
    // What a built-in function is made of has the span of its call.
    if (!named && tree.kind === 'call' && ['+', '-'].includes(tree.name) && !tree.args.some(isHere)) {
      pending.push(
        ...tree.args.map((arg, at): [Tree, boolean] => [arg, isNegated !== (tree.name === '-' && at === 1)]).reverse(),
      );
      continue;
    }
    const graph = realGraph(tree, text, { resolve });
    terms.push({
      name: named?.name ?? text.slice(tree.start, tree.end),
      graph: isNegated ? apply('neg', graph) : graph,
    });
  }
  return terms.length > 1 && terms.length <= MOST_TERMS ? terms : [];
}

const valuesOn = (columns: Problem['data'], graphs: readonly Expr[], point: readonly number[]): Float64Array[] => {
  const all = Object.values(columns);
  return new Tape(graphs, { columns: all, rows: all[0].length }).values(point);
};

/** The rows that `where` has left out, for one of the measured quantities. */
export function excludedPoints(
  { problem, excluded }: Pick<Solution, 'problem' | 'excluded'>,
  input: string,
  part: number,
): Points | undefined {
  const names = Object.keys(problem.data);
  if (!excluded || !names.every((name) => excluded[name]?.length === excluded[input]?.length && excluded[name]))
    return undefined;
  const inOrder = Object.fromEntries(names.map((name) => [name, excluded[name]]));
  return { x: excluded[input], y: valuesOn(inOrder, [problem.parts[part].measured], [])[0] };
}

/** One for each measured quantity. */
export function tracesOf(solution: Solution, input: string, log: boolean, level?: number): Trace[] {
  const { problem, point, spread, group } = solution;
  const { data, parts, parsed, sigmaX } = problem;
  const grid = fineGrid(problem, input, log);
  const curves = predictRows(problem, point, spread, grid, grid[input].length, level);
  const places = peaksOf({ problem }).map(({ place }) => place);
  const resolve = resolverOf(problem);
  const ofX = sigmaX === undefined ? undefined : parsed.preamble + sigmaX;
  const deviationInX =
    ofX === undefined ? undefined : realGraph(expressionTree(ofX, knownTo(resolve)), ofX, { resolve });
  return parts.map(({ measured, model, weight, equation, solving }, part): Trace => {
    const [y, computed, weights] = valuesOn(data, [measured, model, ...(weight ? [weight] : [])], point);
    const isPlain = !solving && parts.filter((other) => other.equation === equation).length === 1;
    const terms = isPlain ? termsOf(problem, equation) : [];
    const values = valuesOn(
      grid,
      terms.map(({ graph }) => graph),
      point,
    );
    const scatterOf = (row: number): number =>
      lossOf(problem.loss).errors.takesTrials ? Math.sqrt(computed[row] * (1 - computed[row])) : 1;
    return {
      group,
      x: data[input],
      y,
      residuals: y.map((value, row) => value - computed[row]),
      sigma: weights?.map((own, row) => scatterOf(row) / own),
      sigmaX: deviationInX && valuesOn(data, [deviationInX], point)[0],
      excluded: excludedPoints(solution, input, part),
      grid: grid[input],
      curve: curves[part],
      terms: terms.map(({ name, graph }, at) => ({
        name,
        values: values[at],
        isPeak: leavesIn([graph], 'parameter').some((d) => places.includes(d)),
      })),
    };
  });
}
