// What is to be fitted or minimised.
import { LIMITS } from '../../base/limits.js';
import { INTERVAL_METHODS, LANGUAGES, LOSSES, MODEL_NAMES, PROBLEM_NAMES } from '../choices.js';
import {
  anything,
  assignments,
  between,
  CALLBACK,
  choice,
  choiceInAnyCase,
  POSITIVE,
  SWITCH,
  TEXT,
  texts,
  whole,
} from '../kinds.js';
import type { Kind, Options, Values } from '../option.js';
import { FILES, TABLE_OPTIONS } from './files.js';

/**
 * A fixed value, `[lower, upper]`, `[lower, upper, 'log']`, or text as on the command line: `'1e-3..1e4:log'`, `'0..'`.
 * An open end is ±Infinity, or `null`, which is what JSON makes of it.
 */
export type Range =
  number | string | readonly [lower: number | null, upper: number | null, scale?: 'linear' | 'log' | 'int'];

/** The range of a parameter that has no bounds. */
export const UNBOUNDED = '..';

export const PARAMETER_OPTIONS = {
  /** A name in a fitted formula that is neither here nor a column is a parameter with no bounds. */
  parameters: {
    kind: assignments<Range>({ example: '{ k: [0, 10] }', needs: 'a range, as in b1=0..10', bare: UNBOUNDED }),
    flag: 'param',
    argument: '<name=range>',
    help: 'k=0..10, k=0.., k=1e-3..1e4:log, n=1..20:int, x[30]=-5..5, or k=2 to fix it',
  },
  start: {
    kind: assignments<number | string>({ example: '{ k: 3 }', needs: 'a value, as in k=3' }),
    argument: '<name=value>',
    help: 'a guess, which is never needed; it decides between equal optima',
  },
  subjectTo: {
    kind: texts('a + b <= 1'),
    argument: '<comparison>',
    help: "a constraint on the parameters, such as 'a + b <= 1'",
  },
  constraintTolerance: {
    kind: POSITIVE,
    argument: '<size>',
    help: 'by how much the two sides may miss (default: only by rounding, 1e-12 of their size)',
  },
} satisfies Options;

export const MODEL_OPTIONS = {
  setup: {
    kind: whole(1, 4),
    argument: '<1..4>',
    help: "one of the paper's setups: its rows, model, loss and constants",
  },
  model: {
    kind: { ...TEXT, choices: MODEL_NAMES },
    argument: '<name>',
    help: `a sum of named parts such as 'gaussian*3 + line', or auto: see "swarmfit models"; or a patch model: %`,
    default: 'eq4' as const,
  },
  x: { kind: TEXT, argument: '<column>', help: "a named model's input (default: the first column of numbers)" },
  y: { kind: TEXT, argument: '<column>', help: 'what it explains (default: the next column of numbers)' },
  radiusFormula: { kind: TEXT, argument: '<text>', help: "a patch's effective radius, such as 'a + h*(b1 + b2/eps)'" },
  /** `measured ~ model`. Several are fitted together, and share the parameters that have one name. */
  formula: {
    kind: texts('y ~ a*x + b'),
    argument: '<text>',
    help: "any formula, such as 'y ~ a*exp(-k*x) + c'; several are fitted together",
  },
  formulaFile: { kind: TEXT, argument: '<file>', help: 'read the formula and its definitions from a text file' },
  implicit: { kind: SWITCH, help: 'solve an equation that has the measured column on both sides' },
  ...PARAMETER_OPTIONS,
  /** One for all formulas, or one for each. */
  sigma: {
    kind: texts('dy'),
    argument: '<expression>',
    help: "each row's standard deviation: a column, or an expression, which may hold parameters",
  },
  sigmaX: {
    kind: TEXT,
    argument: '<expression>',
    help: "the input's standard deviation, for orthogonal distance regression",
  },
  trials: { kind: TEXT, argument: '<expression>', help: "each row's number of trials, for --loss binomial" },
  absoluteSigma: { kind: SWITCH, help: 'take --sigma as it stands, and do not scale it by the scatter' },
  loss: { kind: choice(LOSSES), argument: '<name>', help: '% (default: relative for patches, else squared)' },
  lossScale: {
    kind: POSITIVE,
    argument: '<size>',
    help: 'where a robust loss stops being a square (default: estimated)',
  },
} satisfies Options;

export type MemoryData = Readonly<Record<string, ArrayLike<number> | readonly string[]>> | readonly object[];

export const SOURCE_OPTIONS = {
  table: { kind: FILES },
  /** Columns by name, or an array of rows. For patches they are a, h, eps and f, in metres and hertz. */
  data: {
    kind: anything<MemoryData>(
      'columns, as in { x: [1, 2], y: [3, 4] }, or rows, as in [{ x: 1, y: 3 }]',
      (value) => typeof value === 'object' && value !== null,
    ),
  },
} satisfies Options;

export const PROBLEM_OPTIONS = { ...SOURCE_OPTIONS, ...MODEL_OPTIONS, ...TABLE_OPTIONS } satisfies Options;
/** What to fit: rows from `table`, `data` or the paper, and one of `formula`, `radiusFormula` and `model`. */
export type ProblemOptions = Values<typeof PROBLEM_OPTIONS>;

export const GROUP_OPTIONS = {
  by: { kind: TEXT, argument: '<column>', help: 'fit the rows with each value of this column on their own' },
  shared: { kind: texts('tau'), argument: '<name>', help: 'a parameter that is common to all groups' },
} satisfies Options;

export const INTERVAL_OPTIONS = {
  level: { kind: between(0.01, 0.999999), argument: '<share>', help: 'of the confidence intervals', default: 0.95 },
  intervals: {
    kind: choice(INTERVAL_METHODS),
    argument: '<method>',
    help: 'linear, from the standard errors, or profile, by the F test',
    default: 'linear',
  },
} satisfies Options;
export type IntervalOptions = Values<typeof INTERVAL_OPTIONS>;

export const FIGURE_OPTIONS = {
  figure: {
    kind: TEXT,
    argument: '<figure.svg>',
    help: 'draw the data, the curve, its parts and the residuals, for print',
  },
  xLabel: { kind: TEXT, argument: '<text>', help: "with its unit (default: the column's header)" },
  yLabel: { kind: TEXT, argument: '<text>', help: 'likewise' },
  logX: { kind: SWITCH, help: 'a logarithmic x axis' },
  logY: { kind: SWITCH, help: 'a logarithmic y axis' },
  figureSize: { kind: TEXT, argument: '<WxH>', help: 'in millimetres', default: '120x90' },
  curve: { kind: TEXT, argument: '<curve.csv>', help: 'write the curve, its band and its parts on a fine grid' },
} satisfies Options;
export type FigureOptions = Values<typeof FIGURE_OPTIONS>;

export const EXPORT_OPTIONS = {
  /** Gives the result the fitted formula in this language, as `exported`. */
  export: { kind: choiceInAnyCase(LANGUAGES), argument: '<language>', help: 'also print the fitted formula as %' },
} satisfies Options;

export const FUNCTION_OPTIONS = {
  function: { kind: TEXT, argument: '<text>', help: "a formula of the parameters, such as 'sum(i=1..30, x[i]^2)'" },
  problem: { kind: choiceInAnyCase(PROBLEM_NAMES), argument: '<name>', help: 'a built-in function: %' },
  dimensions: { kind: whole(1, LIMITS.parameters), argument: '<n>', help: 'its number of parameters', default: 10 },
  instance: { kind: whole(0), argument: '<n>', help: 'shift and rotate it' },
  shiftOnly: { kind: SWITCH, help: 'do not rotate it' },
} satisfies Options;
export type FunctionOptions = Values<typeof FUNCTION_OPTIONS & typeof PARAMETER_OPTIONS>;

export const MAXIMIZE_OPTIONS = {
  /** `loss` is still the function's own value. */
  maximize: { kind: SWITCH, help: 'find the highest point' },
} satisfies Options;

export const COMMAND_OPTIONS = {
  command: {
    kind: TEXT,
    argument: '<text>',
    help: 'it gets a JSON object of parameters on standard input, and prints the loss last',
  },
  jobs: { kind: whole(1, 1024), argument: '<n>', help: 'how many run at a time', default: 1 },
  timeout: { kind: POSITIVE, argument: '<seconds>', help: 'a run that takes longer ranks worst' },
  jobFolders: { kind: SWITCH, help: 'run each in a folder of its own, under --out' },
  keepEvaluations: {
    kind: SWITCH,
    help: 'use those in --out, although the command or a file that it names has changed',
  },
  /** A folder in which every evaluation is stored. The same call again repeats none of them. */
  out: { kind: TEXT },
  /** Hears of each evaluation that failed. */
  onFailure: { kind: CALLBACK as Kind<(message: string) => void> },
} satisfies Options;
export type CommandOptions = Values<typeof COMMAND_OPTIONS>;
