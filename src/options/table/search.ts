// How a search goes, and where it runs.

import { BACKEND_CHOICES } from '../../../kernels/devices/request.js';
import { parseNumber } from '../../base/checks.js';
import { InputError, option } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { BOUNDARIES, METHOD_DESCRIPTIONS, METHOD_NAMES, PRECISIONS, TOPOLOGIES, UPDATE_PLACES } from '../choices.js';
import { anything, between, CALLBACK, choice, NUMBER, orNull, POSITIVE, SWITCH, TEXT, whole } from '../kinds.js';
import { type Kind, mustBe, type Options, type Values } from '../option.js';
import * as z from '../zod.js';

export function parseInertia(text: string): [number, number] {
  const label = option('inertia');
  const ends = text.split('..');
  if (ends.length > 2)
    throw new InputError(`${label} was given "${text}". Write one value, or START..END as in 0.95..0.4.`);
  return [parseNumber(ends[0], label), parseNumber(ends[ends.length - 1], label)];
}

const WEIGHT = between(-2, 2);
const INERTIA: Kind<number | readonly [start: number, end: number]> = {
  schema: () => z.union([WEIGHT.schema(), z.tuple([WEIGHT.schema(), WEIGHT.schema()])]),
  refusal: mustBe('a number from -2 to 2, or two such for the start and the end'),
  fromText: parseInertia,
};
const PULL = between(0, 100);

export const SWARM_OPTIONS = {
  swarm: { kind: whole(1, LIMITS.particles), argument: '<n>', help: 'the size of the population (pso: 25)' },
  iterations: { kind: whole(1, LIMITS.iterations), argument: '<n>', help: 'times that it is scored (pso: 100)' },
  c1: { kind: PULL, argument: '<x>', help: "pull towards a particle's own best (1.494)" },
  c2: { kind: PULL, argument: '<x>', help: "pull towards its neighbourhood's best (1.494)" },
  /** A constant, or `[start, end]` for a linear schedule. */
  inertia: { kind: INERTIA, argument: '<w>', help: 'a constant, or START..END (pso: 0.95..0.4)' },
  /** It needs c1 + c2 > 4, and both default to 2.05. */
  constriction: { kind: SWITCH, help: "Clerc's constriction in place of inertia", conflicts: 'inertia' },
  speedLimit: {
    kind: orNull(POSITIVE),
    argument: '<share>',
    help: "the largest step, as a share of a parameter's range",
  },
  boundary: { kind: choice(BOUNDARIES), argument: '<wall>', help: '% (pso: reflecting)' },
  topology: { kind: choice(TOPOLOGIES), argument: '<name>', help: '% (global)' },
} satisfies Options;
export type SwarmOptions = Values<typeof SWARM_OPTIONS>;

export const METHOD_OPTIONS = {
  method: {
    kind: choice(METHOD_NAMES),
    argument: '<name>',
    help: METHOD_NAMES.map((name) => `${name}: ${METHOD_DESCRIPTIONS[name]}`).join('; '),
    default: 'auto' as const,
  },
  effort: {
    kind: between(0.01, 1000),
    argument: '<factor>',
    help: 'how long auto searches before it trusts its best',
    default: 1,
  },
} satisfies Options;

export const SEED_OPTIONS = {
  seed: { kind: whole(0), argument: '<n>', help: 'repeat an earlier result (default: drawn and reported)' },
} satisfies Options;

export const STOP_OPTIONS = {
  target: { kind: NUMBER, argument: '<loss>', help: 'stop at this loss' },
  stall: { kind: whole(1), argument: '<n>', help: 'stop a swarm after this many iterations without improvement' },
  timeLimit: { kind: POSITIVE, argument: '<seconds>', help: 'stop after this long' },
  evaluations: { kind: whole(1), argument: '<n>', help: 'score exactly this many points, polish included' },
} satisfies Options;

/** What one long search can keep. */
export const RECORD_OPTIONS = {
  checkpoint: { kind: TEXT, argument: '<file>', help: 'keep the state here, and go on from it if it exists' },
  swarmOut: { kind: TEXT, argument: '<file.csv>', help: 'write the last population and its losses' },
  /** Gives the result a `history` of how the population contracted. */
  history: { kind: SWITCH },
} satisfies Options;

export const SEARCH_OPTIONS = {
  ...METHOD_OPTIONS,
  ...SEED_OPTIONS,
  ...SWARM_OPTIONS,
  ...STOP_OPTIONS,
  ...RECORD_OPTIONS,
} satisfies Options;

/** Each function has its own type of progress, so these give no types. */
export const WATCH_OPTIONS = {
  signal: { kind: anything('an AbortSignal', (value) => typeof (value as AbortSignal | null)?.aborted === 'boolean') },
  onProgress: { kind: CALLBACK },
} satisfies Options;

export const MACHINE_OPTIONS = {
  backend: { kind: choice(BACKEND_CHOICES), argument: '<name>', help: '%', default: 'auto' },
  /** The result is always scored in float64. */
  precision: { kind: choice(PRECISIONS), argument: '<name>', help: 'of the search: %', default: 'auto' },
  /** It never changes a result. */
  threads: { kind: whole(1, LIMITS.threads), argument: '<n>', help: 'at most this many threads (default: one a core)' },
  update: {
    kind: choice(UPDATE_PLACES),
    argument: '<where>',
    help: 'where the swarm moves: % (default: vector on the CPU, device on webgpu)',
  },
  device: {
    kind: TEXT as Kind<string | number>,
    argument: '<name>',
    help: 'a WebGPU adapter, by its number in "swarmfit devices" or a part of its name',
  },
} satisfies Options;
export type MachineOptions = Values<typeof MACHINE_OPTIONS>;
