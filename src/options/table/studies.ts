// The options of the studies that stand on a fit or a search.
import { LIMITS } from '../../base/limits.js';
import { DISCOVERY_FUNCTIONS, SENSITIVITY_PARTS } from '../choices.js';
import { between, choice, counts, percent, SWITCH, TEXT, texts, whole } from '../kinds.js';
import { type Kind, type Options, without } from '../option.js';
import * as z from '../zod.js';
import { MODEL_OPTIONS } from './problem.js';
import { MACHINE_OPTIONS, SEED_OPTIONS, STOP_OPTIONS } from './search.js';

export const SENSITIVITY_OPTIONS = {
  samples: {
    kind: whole(64, 1e10),
    argument: '<n>',
    help: 'for the Sobol indices (default: up to 2 million, fewer for a costly problem)',
  },
  around: {
    kind: percent(1e-6, 1000),
    argument: '<percent>',
    help: 'Sobol indices this near to the fit, and not over the whole ranges',
  },
  within: {
    kind: percent(1e-3, 1e6),
    argument: '<percent>',
    help: 'a loss this near to the best counts as near',
    default: 5,
  },
  upTo: { kind: choice(SENSITIVITY_PARTS), argument: '<part>', help: 'stop after %', default: 'cloud' },
} satisfies Options;

export const FEWEST_RESAMPLES = 20;
const RESAMPLES = whole(FEWEST_RESAMPLES, 100_000);
const BOOTSTRAP: Kind<number | boolean> = {
  ...(RESAMPLES as Kind<number | boolean>),
  schema: () => z.union([z.boolean(), z.literal(0), RESAMPLES.schema()]),
};

export const VALIDATION_OPTIONS = {
  /** Its formula, ranges and loss are taken, and never its values. */
  fit: { kind: TEXT, argument: '<fit.json>', help: 'validate the formula of a saved fit' },
  by: { kind: TEXT, argument: '<column>', help: 'leave out each group of rows in turn' },
  folds: { kind: whole(2), argument: '<k>', help: 'leave out each of k random folds (default past 100 rows: 10)' },
  leaveOneOut: { kind: SWITCH, help: 'leave out each row in turn (default up to 100 rows)' },
  /** How many resamples, or true for 200. There are none by default. */
  bootstrap: {
    kind: BOOTSTRAP,
    argument: '[resamples]',
    help: 'add intervals for the coefficients and the predictions',
  },
} satisfies Options;

const { model, radiusFormula } = MODEL_OPTIONS;

/** In a validation, each of these may be given several times. */
export const CONTENDER_OPTIONS = {
  ...MODEL_OPTIONS,
  model: {
    ...model,
    kind: { ...texts('eq4'), choices: model.kind.choices },
    help: `${model.help}; repeat it to compare`,
  },
  radiusFormula: { ...radiusFormula, kind: texts('a + b1*h'), help: `${radiusFormula.help}; repeat it to compare` },
  formula: { ...MODEL_OPTIONS.formula, help: "any formula, such as 'y ~ a*exp(-k*x) + c'; repeat it to compare" },
} satisfies Options;

export const FORM_OPTIONS = {
  response: { kind: TEXT, argument: '<column>', help: 'the column to explain; without it, the table holds patches' },
  inputs: {
    kind: texts('x,t'),
    argument: '<a,b,…>',
    help: 'the columns that may explain it (default: the other columns of numbers)',
  },
  /** Beside arithmetic and whole powers. `pow` stands for any other power. */
  functions: {
    kind: texts('exp,sin'),
    argument: '<f,g,…>',
    help: `which may be used, of ${DISCOVERY_FUNCTIONS.join(', ')}; or none`,
  },
  maxSize: { kind: whole(1, 200), argument: '<n>', help: 'the most numbers, names and operations', default: 50 },
  consistentUnits: { kind: SWITCH, help: "hold formulas to the dimensions of the columns' units" },
} satisfies Options;

/** In a discovery, the formula has a hole. */
export const HOLE_OPTIONS = {
  ...without(
    MODEL_OPTIONS,
    'model',
    'subjectTo',
    'constraintTolerance',
    'absoluteSigma',
    'x',
    'y',
    'implicit',
    'sigmaX',
    'trials',
  ),
  radiusFormula: { ...radiusFormula, help: "a patch's effective radius with a hole", default: 'a + h*?(h/a, eps)' },
  formula: { ...MODEL_OPTIONS.formula, help: "a formula with a hole, such as 'y ~ a*exp(-k*t) + ?(t, T)'" },
} satisfies Options;

export const FORM_SEARCH_OPTIONS = {
  /** In seconds. There is no default if `evaluations` is given. */
  timeLimit: { ...STOP_OPTIONS.timeLimit, default: 30 },
  evaluations: {
    ...STOP_OPTIONS.evaluations,
    help: 'stop after fitting this many forms, for a run that repeats from its seed',
  },
  ...SEED_OPTIONS,
  threads: MACHINE_OPTIONS.threads,
} satisfies Options;

export const BENCH_OPTIONS = {
  swarm: { kind: counts(1e9), argument: '<n,…>', help: 'swarm sizes', default: [25, 1024, 16_384, 262_144] },
  rows: {
    kind: counts(LIMITS.lines),
    argument: '<n,…>',
    help: "row counts, made by repeating or cutting the table (default: the table's own, and 1000)",
  },
  time: { kind: between(0.001, 60), argument: '<seconds>', help: 'for each figure', default: 0.1 },
} satisfies Options;

const MOST_SEEDS = 1e6;

export const REPRODUCE_OPTIONS = {
  seeds: {
    kind: whole(1, MOST_SEEDS),
    argument: '<n>',
    help: "runs of each setup with the paper's swarm",
    default: 1000,
  },
  seed: { kind: whole(0, Number.MAX_SAFE_INTEGER - MOST_SEEDS), argument: '<n>', help: 'the first seed', default: 0 },
} satisfies Options;
