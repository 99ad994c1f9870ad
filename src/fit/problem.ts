import { column, leavesIn } from '../../kernels/graph/graph.js';
import type { Data } from '../../kernels/graph/program.js';
import { Tape } from '../../kernels/graph/tape.js';
import { InputError, option } from '../base/errors.js';
import { mapValues } from '../base/records.js';
import { type Constraint, parseConstraints } from '../model/constraints.js';
import { type ParsedFormula, parseEquations, parseFormula } from '../model/formula/formula.js';
import type { IsKnown } from '../model/formula/tokens.js';
import { lossOf } from '../model/losses.js';
import type { Parameter } from '../model/parameters.js';
import { isFree } from '../model/parameters.js';
import type { Derived, Regression } from '../model/regression.js';
import { createRegression, modelValues } from '../model/regression.js';
import type { Loss } from '../options/choices.js';
import { type Origins, originOf, originsAt, placeOfRow } from '../read/table/rows.js';
import type { WeightedPart } from './parts.js';
import { derivedIn, interleaved, partsOf } from './parts.js';
import { type Overload, type Refinements, refinementsIn } from './refinements.js';

export interface Place {
  readonly line: number;
  /** The row's file or stacked column, where there are several. */
  readonly origin?: string;
}

export const lineLabel = ({ line, origin }: Place): string =>
  origin === undefined ? String(line) : `${line} (${origin})`;

export interface Rows {
  readonly data: Readonly<Record<string, Float64Array>>;
  /** Where each row stands in its source. */
  readonly lines: ArrayLike<number>;
  readonly origins?: Origins;
}

/** A fitting problem as plain data, which can be stored and sent to other threads and machines. */
export interface ProblemSpec extends Rows, Refinements {
  /** Formulas that are fitted together have ";" between them. */
  readonly formula: string;
  readonly parameters: readonly Parameter[];
  readonly loss: Loss;
  readonly source: string;
  /** By column name, where they are known. */
  readonly units: Readonly<Record<string, string>>;
  /** For a circular patch: the effective radius that `formula` was built around. */
  readonly radiusFormula: string | null;
}

/** What a problem's texts are once they have been parsed. None of it depends on the rows. */
interface Model {
  readonly parsed: ParsedFormula;
  readonly parsedRadius: ParsedFormula | null;
  readonly parts: readonly WeightedPart[];
  readonly constraints: readonly Constraint[];
  readonly derived: readonly Derived[];
}

/** Each row of the table gives a row of the regression for each of its `parts`, one after another. */
export interface Problem extends Omit<ProblemSpec, 'lossScale'>, Omit<Regression, 'constraints' | 'derived'>, Model {}

function checkRows(problem: Problem): void {
  const { loss, parts, measuredValues, weightValues } = problem;
  const check = (
    values: Float64Array | null,
    isWrong: (value: number) => boolean,
    fault: (label: string, value: number) => string,
  ): void => {
    const row = values?.findIndex(isWrong) ?? -1;
    if (!values || row < 0) return;
    throw new InputError(`${placeIn(problem, row)}: ${fault(parts[row % parts.length].label, values[row])}`);
  };
  if (problem.trials !== undefined) {
    check(
      weightValues,
      (root) => !(root > 0 && root < Infinity),
      () => `${option('trials')} must be above 0. Correct the row, or leave it out with ${option('where')}.`,
    );
  }
  check(
    measuredValues,
    (value) => !Number.isFinite(value),
    (label, value) => `${label} is ${value} on this row. Correct the row, or change what stands left of "~".`,
  );
  check(
    weightValues,
    (value) => !(value > 0 && value < Infinity),
    (_, value) =>
      `${option('sigma')} is ${Number((1 / value).toPrecision(6))} on this row, and must be above 0. Correct the row, or leave it out with ${option('where')}.`,
  );
  const { refuses } = lossOf(loss).errors;
  if (!refuses) return;
  check(
    measuredValues,
    refuses.value,
    (label, value) =>
      `${label} is ${value}, and the ${loss} loss ${refuses.because}. Use ${option('loss', 'absolute')} or ${option('loss', 'squared')}.`,
  );
}

/** The measured values as one more column, in which the overloads have been replaced. */
function withReplacedReadings(
  rows: Data & Pick<Regression, 'measured'>,
  { overloads = [], lines }: ProblemSpec,
  parts: number,
): Pick<Regression, 'columns' | 'measured'> {
  const replacements = new Map(
    overloads.map(({ line, part, reading, value }) => [`${line} ${part} ${reading}`, value]),
  );
  const [readings] = new Tape([rows.measured], rows).values([]);
  const values = readings.map(
    (reading, row) => replacements.get(`${lines[Math.floor(row / parts)]} ${row % parts} ${reading}`) ?? reading,
  );
  return { columns: [...rows.columns, values], measured: column(rows.columns.length) };
}

function problemOf(spec: ProblemSpec, { parsed, parsedRadius, parts, constraints, derived }: Model): Problem {
  if (spec.lines.length === 0) throw new InputError(`${spec.source} has no rows to fit.`);
  const { loss, lossScale, parameters } = spec;
  const rows = interleaved(parts, { columns: Object.values(spec.data), rows: spec.lines.length }, loss);
  const regression = createRegression({
    ...rows,
    ...(spec.overloads && withReplacedReadings(rows, spec, parts.length)),
    free: parameters.filter(isFree),
    loss,
    lossScale,
  });
  const problem = { ...spec, ...regression, parsed, parsedRadius, parts, constraints, derived };
  checkRows(problem);
  return problem;
}

/** `parsed` is the spec's formula, where its reader has parsed it already. */
export function createProblem(spec: ProblemSpec, parsed = parseEquations(spec.formula, knownIn(spec))): Problem {
  return problemOf(spec, {
    parsed,
    parsedRadius: spec.radiusFormula === null ? null : parseFormula(spec.radiusFormula, knownIn(spec)),
    parts: partsOf({ ...spec, parsed }, Object.keys(spec.data)),
    constraints: parseConstraints(spec, spec.parameters, parsed.preamble),
    derived: derivedIn(parsed, spec.parameters),
  });
}

/** The same model on other rows, with the same columns. */
export const withRows = (problem: Problem, { data, lines, origins }: Rows): Problem =>
  problemOf({ ...specOf(problem), data, lines, origins }, problem);

export const withOverloads = (problem: Problem, overloads: readonly Overload[]): Problem =>
  problemOf({ ...specOf(problem), overloads }, problem);

/** The same names with other ranges or guesses. */
export const withParameters = (problem: Problem, parameters: readonly Parameter[]): Problem =>
  createProblem({ ...specOf(problem), parameters }, problem.parsed);

/** What was not asked for is left out, so that stored forms of the same problem stay the same. */
export function specOf(problem: ProblemSpec): ProblemSpec {
  const { formula, parameters, loss, source, units, radiusFormula, data, lines, origins, lossScale } = problem;
  return {
    ...{ formula, parameters, loss, source, units, radiusFormula, data, lines },
    ...refinementsIn({ ...problem, lossScale: lossOf(loss).robust ? lossScale : undefined }),
    ...(origins && { origins }),
  };
}

export function pickRows({ data, lines, origins }: Rows, rows: ArrayLike<number>): Rows {
  const pick = (values: ArrayLike<number>): Float64Array =>
    new Float64Array(rows.length).map((_, at) => values[rows[at]]);
  return {
    data: mapValues(data, pick),
    lines: pick(lines),
    origins: originsAt(origins, rows),
  };
}

export const onRows = (problem: Problem, rows: ArrayLike<number>): Problem =>
  withRows(problem, pickRows(problem, rows));

/** The values of the free parameters in order, given every parameter's by name. */
export const pointOf = ({ free }: Problem, parameters: Readonly<Record<string, number>>): number[] =>
  free.map(({ name }) => parameters[name]);

/** Percentages mean little where the measured values reach or cross 0. */
export const suitsPercent = ({ loss, measuredValues }: Problem): boolean =>
  lossOf(loss).errors.isRelative ||
  measuredValues.every((value) => Math.sign(value) * Math.sign(measuredValues[0]) > 0);

/** Whether a name in the problem's formula is one of its columns or parameters. */
export const knownIn =
  ({ data, parameters }: ProblemSpec): IsKnown =>
  (name) =>
    Object.hasOwn(data, name) || parameters.some((own) => own.name === name);

export const lineOf = ({ lines, parts }: Problem, row: number): number => lines[Math.floor(row / parts.length)];

/** For a message about a row of the regression. */
export const placeIn = (problem: Problem, row: number): string =>
  placeOfRow(problem, Math.floor(row / problem.parts.length));

/** For a result: the line of a row of the regression, and its file or stacked column where there are several. */
export function whereIs(problem: Problem, row: number): Place {
  const origin = originOf(problem, Math.floor(row / problem.parts.length));
  return { line: lineOf(problem, row), ...(origin !== undefined && { origin }) };
}

/** The names of the columns that the model reads. */
export function inputsOf({ parts }: Pick<Problem, 'parts'>, names: readonly string[]): string[] {
  const used = parts.flatMap(({ model, solving }) =>
    leavesIn([model], 'column').filter((at) => at !== solving?.column),
  );
  return names.filter((_, index) => used.includes(index));
}

/** The formula on each row. With errors in x, the search compares something else: the distance from the curve. */
export function curveValues(problem: Problem, point: readonly number[]): Float64Array {
  const { sigmaX, guide } = problem;
  return guide && sigmaX !== undefined
    ? new Tape([guide.model], problem).values(point)[0]
    : modelValues(problem, point);
}
