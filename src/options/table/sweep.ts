// The options of a sweep.
import { LIMITS } from '../../base/limits.js';
import { anything, CALLBACK, isRecord, NUMBER, SWITCH, TEXT, texts, whole } from '../kinds.js';
import { type Kind, type Options, without } from '../option.js';
import { hyphenated } from '../wording.js';
import { FUNCTION_OPTIONS, PROBLEM_OPTIONS } from './problem.js';
import { METHOD_OPTIONS, STOP_OPTIONS, SWARM_OPTIONS } from './search.js';

/** What a sweep can vary, in the order of its grid: the last changes fastest. Those that choose the problem lead. */
export const VARIABLES = {
  setup: 'whole',
  model: 'word',
  loss: 'word',
  problem: 'word',
  dimensions: 'whole',
  instance: 'whole',
  method: 'word',
  c1: 'real',
  c2: 'real',
  inertia: 'real',
  inertiaStart: 'real',
  inertiaEnd: 'real',
  swarm: 'whole',
  iterations: 'whole',
  speedLimit: 'real',
  boundary: 'word',
  topology: 'word',
} as const;

/** A pair is a schedule of inertia. */
export type Listed = number | string | null | readonly [start: number, end: number];
export type Varying = string | readonly string[] | Readonly<Record<string, number | string | readonly Listed[]>>;

const isText = (value: unknown): boolean => typeof value === 'string';
const isValues = (value: unknown): boolean =>
  isText(value) || typeof value === 'number' || (Array.isArray(value) && value.length > 0);

const VARYING: Kind<Varying> = {
  ...anything("lists or ranges by name, as in { c1: [1, 2], c2: '0.5..2.5:9' }", (value) =>
    isRecord(value) ? Object.values(value).every(isValues) : [value].flat().every(isText),
  ),
  fromText: texts('').fromText as Kind<Varying>['fromText'],
};

export const PLAN_OPTIONS = {
  /** `['c1=1,1.494,2']` as on the command line, or `{ c1: [1, 1.494, 2] }`. */
  vary: {
    kind: VARYING,
    argument: '<name=values>',
    help: `a list 1,1.494,2 or a range 0.5..2.5:9[:log], for ${Object.keys(VARIABLES).map(hyphenated).join(', ')}`,
  },
  seeds: { kind: whole(1), argument: '<n>', help: 'runs of each combination', default: 10 },
  firstSeed: {
    kind: whole(0, Number.MAX_SAFE_INTEGER - LIMITS.runs),
    argument: '<n>',
    help: 'to confirm a result on other seeds',
    default: 0,
  },
  samples: { kind: whole(1), argument: '<n>', help: 'draw this many combinations evenly, in place of the grid' },
  /** It stops no run. */
  target: { kind: NUMBER, argument: '<loss>', help: 'report the share of seeds that reach this loss' },
} satisfies Options;

/** What each run of a sweep is given. */
export const RUN_OPTIONS = {
  ...METHOD_OPTIONS,
  method: { ...METHOD_OPTIONS.method, default: 'pso' as const },
  evaluations: STOP_OPTIONS.evaluations,
  ...SWARM_OPTIONS,
} satisfies Options;

export const CONTROL_OPTIONS = {
  /** The other options win over it. */
  spec: { kind: TEXT, argument: '<sweep.yaml>', help: 'read the sweep from a YAML or JSON file' },
  dryRun: { kind: SWITCH, help: 'count the runs and estimate their time' },
  /** Hears each warning at once, and notes such as that a queue has no worker yet. */
  onMessage: { kind: CALLBACK as Kind<(text: string, kind: 'warning' | 'note') => void> },
} satisfies Options;

export const QUEUE_OPTIONS = {
  queue: {
    kind: TEXT,
    argument: '[url]',
    help: 'let workers make the runs: redis:// or rediss:// (default: SWARMFIT_QUEUE)',
  },
  chunk: { kind: whole(1, LIMITS.chunkRuns), argument: '<n>', help: 'runs in a job (default: by their size)' },
  window: {
    kind: whole(1, LIMITS.queuedJobs),
    argument: '<n>',
    help: 'jobs queued at a time (default: 64, and more as workers join)',
  },
} satisfies Options;

export const FOLDER_OPTIONS = {
  out: { kind: TEXT, argument: '<folder>', help: 'where the runs go; the same command again resumes' },
  top: { kind: whole(1, 10_000), argument: '<n>', help: 'combinations to print for each problem', default: 10 },
} satisfies Options;

/** The keys of a sweep file: all that says which runs there are, and where they go. */
export const SWEEP_FILE_OPTIONS = {
  ...without(PROBLEM_OPTIONS, 'data'),
  ...FUNCTION_OPTIONS,
  ...PLAN_OPTIONS,
  ...RUN_OPTIONS,
  out: FOLDER_OPTIONS.out,
} satisfies Options;
