import { z } from 'zod';
import { LIMITS } from '../base/limits.js';
import { REFINEMENT_FIELDS } from '../fit/saved/format.js';
import { LOSSES, PROBLEM_NAMES } from '../options/choices.js';
import { storedShape } from '../options/option.js';
import { METHOD_OPTIONS, SWARM_OPTIONS } from '../options/table/search.js';
import { NAMES } from './variation.js';

// The parts that a folder's manifest and a queue's jobs share.

const name = z.enum(NAMES);
/** JSON writes an open end as null. */
const openAs = (end: number) =>
  z
    .number()
    .nullable()
    .transform((value) => value ?? end);

export const planSchema = z.object({
  ...storedShape(METHOD_OPTIONS),
  fixed: z.object({ ...storedShape(SWARM_OPTIONS), inertia: z.tuple([z.number(), z.number()]) }),
  variations: z
    .array(
      z.union([
        z.object({ name, values: z.array(z.union([z.number(), z.string(), z.null()])).min(1) }),
        z.object({ name, from: z.number(), to: z.number(), count: z.int().min(2).nullable(), log: z.boolean() }),
      ]),
    )
    .max(NAMES.length),
  samples: z.int().min(1).nullable(),
  firstSeed: z.int().min(0),
  evaluations: z.int().min(1).optional(),
  given: z.array(z.string()).readonly().optional(),
});

export const problemFields = {
  formula: z.string().max(2 * LIMITS.formulaLength),
  radiusFormula: z.string().nullable(),
  parameters: z.array(
    z.object({
      name: z.string(),
      lower: openAs(-Infinity),
      upper: openAs(Infinity),
      scale: z.enum(['linear', 'log', 'int']),
      start: z.number().optional(),
    }),
  ),
  loss: z.enum([...LOSSES, 'value']),
  instance: z.object({ problem: z.enum(PROBLEM_NAMES), number: z.int().min(0), rotates: z.boolean() }).optional(),
  units: z.record(z.string(), z.string()),
  source: z.string(),
  ...REFINEMENT_FIELDS,
};
