import { z } from 'zod';
import { platform } from '#platform';
import { InputError } from '../base/errors.js';
import { option } from '../base/mentions.js';
import { mapValues } from '../base/records.js';
import { dataHash } from '../fit/fingerprint.js';
import { checkFormat, parseJson, readSmallFile, validated, writeDocument } from '../read/documents.js';
import { METHODS } from '../search/methods/index.js';
import { planSchema, problemFields } from './formats.js';
import { Combinations, checkSize } from './plan.js';
import { methodsIn } from './repeats.js';
import type { Study, Subject } from './study.js';
import { refinementsIn } from './study.js';

export const MANIFEST = 'manifest.json';
const FORMAT = 'swarmfit-sweep';
/** Version 2 added functions, budgets, further methods and losses, weights, constraints and open ranges. */
const VERSION = 2;
/** A longer table is known by its hash alone. */
const MAX_STORED_CELLS = 20_000;
const MAX_BYTES = 256 * 2 ** 20;

const manifestSchema = z.object({
  format: z.literal(FORMAT),
  version: z.literal([1, VERSION]),
  writtenBy: z.string(),
  command: z.string().nullable(),
  plan: planSchema,
  /** Of each method in the plan: the earliest revision that has made runs here. Without it, that is the first. */
  revisions: z.record(z.string(), z.int().min(1)).optional(),
  seeds: z.int().min(1),
  target: z.number().nullable(),
  problems: z.array(
    z.object({
      ...problemFields,
      data: z.object({
        rows: z.int(),
        sha256: z.string(),
        columns: z.record(z.string(), z.array(z.number())).nullable(),
      }),
    }),
  ),
});

export type Manifest = z.output<typeof manifestSchema>;

function stored({ data, lines, ...problem }: Subject): unknown {
  const isShort = Object.keys(data).length * lines.length <= MAX_STORED_CELLS;
  const columns = isShort ? mapValues(data, (values) => Array.from(values)) : null;
  return { ...problem, data: { rows: lines.length, sha256: dataHash({ data }), columns } };
}

/** A warning if the folder was begun with methods whose seeds gave other results than they do now. */
export function changedMethods({ plan, revisions = {} }: Manifest, folder: string): string[] {
  const changed = methodsIn(plan).filter((name) => (revisions[name] ?? 1) !== METHODS[name].revision);
  if (changed.length === 0) return [];
  return [
    `The method has changed since ${folder} was begun: a seed of ${changed.join(', ')} now gives another result. ` +
      `The finished runs are kept, so the folder may hold both kinds. For runs of one kind, choose another ${option('out')} folder.`,
  ];
}

export function toManifest({ plan, seeds, problems }: Study, target: number | null, command: string | null): Manifest {
  const header = { format: FORMAT, version: VERSION, writtenBy: `swarmfit ${platform.version()}`, command };
  const revisions = Object.fromEntries(methodsIn(plan).map((name) => [name, METHODS[name].revision]));
  // Through JSON, so that it compares equal with what is read back.
  return manifestSchema.parse(
    JSON.parse(JSON.stringify({ ...header, plan, revisions, seeds, target, problems: problems.map(stored) })),
  );
}

export function writeManifest(folder: string, manifest: Manifest): void {
  writeDocument(platform.files.join(folder, MANIFEST), manifest);
}

export const hasManifest = (folder: string): boolean =>
  platform.files.kindOf(platform.files.join(folder, MANIFEST)) !== undefined;

export function readManifest(folder: string): Manifest {
  const path = platform.files.join(folder, MANIFEST);
  if (!hasManifest(folder))
    throw new InputError(`${folder} has no ${MANIFEST}. Give a folder that "swarmfit sweep" wrote.`);
  const document = parseJson(readSmallFile(path, MAX_BYTES), path);
  checkFormat(document, FORMAT, VERSION, path);
  const manifest = validated(manifestSchema, document, `${path} is damaged`);
  const combinations = new Combinations(manifest.plan);
  checkSize(combinations, manifest.seeds);
  if (combinations.count === 0 || combinations.problems !== manifest.problems.length) {
    throw new InputError(`${path} is damaged: its problems do not match its plan.`);
  }
  return manifest;
}

/** What decides the runs, by the words for it. The number of seeds and the target may change. */
function identity({ plan, problems }: Manifest): Record<string, unknown> {
  const { fixed, variations, given, evaluations, ...rest } = plan;
  return {
    [option('vary')]: variations,
    [option('evaluations')]: evaluations,
    ...Object.fromEntries(Object.entries({ ...rest, ...fixed }).map(([name, value]) => [option(name), value])),
    'the formula': problems.map(({ formula }) => formula.replace(/\s/g, '')),
    'the parameters': problems.map(({ parameters }) => parameters),
    'the loss': problems.map(({ loss }) => loss),
    'the settings that were given': given,
    'the weights, the constraints or the instance': problems.map(refinementsIn),
    'the data': problems.map(({ data }) => data.sha256),
  };
}

/** Both have been through the schema, which puts keys in one order. */
export function checkSameSweep(found: Manifest, wanted: Manifest, folder: string): void {
  const was = identity(found);
  const is = identity(wanted);
  const changed = Object.keys(is).find((key) => JSON.stringify(was[key]) !== JSON.stringify(is[key]));
  if (changed === undefined) return;
  throw new InputError(
    `${folder} holds a different sweep: this one differs in ${changed}. Nothing was changed. Choose another ${option('out')} folder` +
      (found.command === null ? '.' : `, or go on with that sweep:\n  ${found.command}`),
  );
}
