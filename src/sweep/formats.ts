import { z } from 'zod';
import { LIMITS } from '../base/limits.js';
import { PROBLEM_NAMES } from '../minimize/problems.js';
import { LOSSES } from '../model/losses.js';
import { METHOD_NAMES } from '../options/choices.js';
import { TOPOLOGIES } from '../search/methods/swarm/neighbourhood.js';
import { BOUNDARIES } from '../search/methods/swarm/walls.js';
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
  method: z.enum(METHOD_NAMES),
  effort: z.number().min(0.01).max(1000),
  fixed: z.object({
    swarm: z.int(),
    iterations: z.int(),
    c1: z.number(),
    c2: z.number(),
    inertia: z.tuple([z.number(), z.number()]),
    constriction: z.boolean(),
    speedLimit: z.number().nullable(),
    boundary: z.enum(BOUNDARIES),
    topology: z.enum(TOPOLOGIES),
  }),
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
  sigma: z.array(z.string()).readonly().optional(),
  absoluteSigma: z.boolean().optional(),
  lossScale: z.number().positive().optional(),
  subjectTo: z.array(z.string()).readonly().optional(),
};
