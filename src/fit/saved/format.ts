import { z } from 'zod';
import { INTERVAL_METHODS, LOSSES } from '../../options/choices.js';
import { only, storedShape } from '../../options/option.js';
import { METHOD_OPTIONS, SWARM_OPTIONS } from '../../options/table/search.js';
import type { Refinements } from '../refinements.js';

export const FIT_FORMAT = 'swarmfit-fit';
export const FIT_VERSION = 2;

/** JSON writes NaN and ∞ as null. */
const figure = z.number().nullable();
const real = figure.transform((value) => value ?? NaN);
const pair = z.tuple([z.number(), z.number()]);
const count = z.int().nonnegative();

/** A sweep stores them too. */
export const REFINEMENT_FIELDS = {
  sigma: z.array(z.string()).readonly().optional(),
  absoluteSigma: z.boolean().optional(),
  lossScale: z.number().positive().optional(),
  subjectTo: z.array(z.string()).readonly().optional(),
  constraintTolerance: z.number().positive().optional(),
  overloads: z
    .array(z.object({ line: z.int(), part: z.int().min(0), reading: z.number(), value: z.number() }))
    .readonly()
    .optional(),
  implicit: z.boolean().optional(),
  sigmaX: z.string().optional(),
  trials: z.string().optional(),
} satisfies Record<keyof Refinements, z.ZodType>;

/** docs/saved-fit.md describes each key. */
export const savedFitSchema = z.object({
  format: z.literal(FIT_FORMAT),
  version: z.literal([1, FIT_VERSION]),
  writtenBy: z.string(),
  command: z.string().nullable(),
  formula: z.string(),
  radiusFormula: z.string().nullable(),
  parameters: z.record(z.string(), z.number()),
  bounds: z.record(z.string(), z.tuple([figure, figure, z.enum(['linear', 'log', 'int'])])),
  units: z.record(z.string(), z.string()),
  lossName: z.enum(LOSSES),
  loss: z.number(),
  meanErrorPercent: figure,
  worstErrorPercent: figure,
  data: z.object({
    source: z.string(),
    rows: count,
    sha256: z.string().regex(/^[0-9a-f]{64}$/),
    ranges: z.record(z.string(), pair),
    lines: z.array(count).min(1),
    columns: z.record(z.string(), z.array(z.number())),
    excluded: z.record(z.string(), z.array(z.number())).optional(),
  }),
  settings: z.object({
    ...storedShape(only(METHOD_OPTIONS, 'method')),
    ...storedShape(SWARM_OPTIONS),
    // A budget can make more iterations than the option allows.
    iterations: count,
    inertia: pair,
    effort: z.number(),
    target: figure,
    stall: figure,
    timeLimit: figure,
    evaluations: figure.optional(),
  }),
  seed: count,
  backend: z.object({
    name: z.string(),
    device: z.string(),
    software: z.boolean(),
    threads: count,
    update: z.string(),
    polish: z.string().optional(),
  }),
  precision: z.enum(['float32', 'float64']),
  stopReason: z.string(),
  evaluations: count,
  seconds: z.number(),
  searches: z.object({ total: count, agreed: count, sameLoss: count.optional() }),
  warnings: z.array(z.string()),
  convergence: z.array(pair),
  // Version 1 has none of the rest.
  ...REFINEMENT_FIELDS,
  alternatives: z.array(z.object({ parameters: z.record(z.string(), z.number()), loss: real })).optional(),
  derived: z.record(z.string(), real).optional(),
  modelSelection: z
    .object({
      criterion: z.enum(['BIC', 'AICc']),
      chosen: z.string(),
      candidates: z.array(
        z.object({ model: z.string(), freeParameters: count, loss: real, score: real, delta: real, weight: real }),
      ),
    })
    .optional(),
  level: z.number().optional(),
  intervalMethod: z.enum(INTERVAL_METHODS).optional(),
  confidenceIntervals: z.record(z.string(), z.tuple([figure, figure]).readonly()).optional(),
  standardErrors: z.record(z.string(), figure).optional(),
  correlations: z.record(z.string(), z.record(z.string(), real)).optional(),
  errorMethod: z.string().optional(),
  undetermined: z.array(z.object({ name: z.string(), tiedTo: z.array(z.string()) })).optional(),
  statistics: z
    .object({
      chiSquare: real,
      reducedChiSquare: real,
      degreesOfFreedom: z.int(),
      rSquared: real,
      rmsError: real,
      aic: real,
      bic: real,
    })
    .optional(),
  spread: z
    .object({ root: z.array(z.array(real)), scatter: real, freedom: z.int().nullable() })
    .nullable()
    .optional(),
  history: z
    .array(
      z.object({ iteration: count, evaluations: count, diversity: z.number(), positions: z.array(pair).optional() }),
    )
    .optional(),
});

export type SavedFit = z.output<typeof savedFitSchema>;
