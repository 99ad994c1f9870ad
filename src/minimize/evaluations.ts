// The folder of a `--command` run: what it is a run of, and every evaluation as it finished.

import { z } from 'zod';
import { platform } from '#platform';
import { InputError } from '../base/errors.js';
import { option } from '../base/mentions.js';
import { pickKeys } from '../base/records.js';
import { listSome, quote } from '../base/wording.js';
import { checkFormat, parseJson, readSmallFile, validated, writeDocument } from '../read/documents.js';
import { takeFolder } from '../read/folders.js';
import { seedFrom } from '../search/options.js';

const FORMAT = 'swarmfit-evaluations';
/** Version 2 added the files that the command names. */
const VERSION = 2;
const MANIFEST = 'run.json';
const MOST_MANIFEST_BYTES = 2 ** 20;
const EVALUATIONS = 'evaluations.jsonl';

const manifestSchema = z.object({
  format: z.literal(FORMAT),
  version: z.literal([1, VERSION]),
  command: z.string(),
  parameters: z.array(z.string()),
  seed: z.int().min(0),
  /** The SHA-256 of each, by the name that the command gives it. */
  files: z.record(z.string(), z.string()).optional(),
});
type Manifest = z.output<typeof manifestSchema>;
const evaluationSchema = z.object({
  parameters: z.record(z.string(), z.number()),
  loss: z.number().nullable(),
  seconds: z.number(),
  error: z.string().optional(),
});

/** `loss` is null where the command failed, and `error` then says how. */
export type Evaluation = z.output<typeof evaluationSchema>;

export interface Store {
  readonly seed: number;
  readonly earlier: readonly Evaluation[];
  readonly warnings: readonly string[];
  add(evaluation: Evaluation): Promise<void>;
  close(): void;
}

function readEvaluations(path: string): { earlier: Evaluation[]; bytes: number } {
  const earlier: Evaluation[] = [];
  let line = 0;
  const read = (text: string): void => {
    const place = `${path}, line ${++line},`;
    if (text.trim() !== '')
      earlier.push(
        validated(evaluationSchema, parseJson(text.replace(/^\uFEFF/, ''), place), `${place} is no evaluation`),
      );
  };
  const bytes = platform.files.kindOf(path) ? platform.files.eachLine(path, read) : 0;
  return { earlier, bytes };
}

function readManifest(path: string): Manifest | undefined {
  if (!platform.files.kindOf(path)) return undefined;
  const document = parseJson(readSmallFile(path, MOST_MANIFEST_BYTES), path);
  checkFormat(document, FORMAT, VERSION, path);
  return validated(manifestSchema, document, `${path} is damaged`);
}

/** What may have made the stored losses differ from those that the command would give now. */
function changeSince(found: Manifest, { command, files = {} }: Manifest): string | undefined {
  if (found.command !== command) return `they are those of ${quote(found.command)}`;
  // A file that is not there cannot give other losses, so a folder can be read without its program.
  const changed = Object.entries(found.files ?? {}).filter(([name, hash]) => (files[name] ?? hash) !== hash);
  if (changed.length === 0) return undefined;
  return `${listSome(changed.map(([name]) => name))} ${changed.length > 1 ? 'have' : 'has'} changed since they were made`;
}

/** Throws unless the folder's evaluations may serve this run. Returns the warnings that go with that. */
function checkSameRun(folder: string, found: Manifest, wanted: Manifest, keeps: boolean | undefined): string[] {
  if (String(found.parameters) !== String(wanted.parameters)) {
    throw new InputError(
      `${folder} holds the evaluations of ${quote(found.command)}, with the parameters ${listSome(found.parameters)}. Nothing was changed. Choose another ${option('out')} folder.`,
    );
  }
  const change = changeSince(found, wanted);
  if (change === undefined) return [];
  if (keeps) return [`The evaluations in ${folder} were kept, although ${change}.`];
  throw new InputError(
    `${folder} holds evaluations that may be out of date: ${change}. Nothing was changed. Choose another ${option('out')} folder, or add ${option('keepEvaluations')} if the losses are still right.`,
  );
}

/** Without a seed, the run takes the folder's. It holds the folder until it is closed. */
export async function openStore(
  folder: string,
  parameters: string[],
  options: { command: string; seed?: number; keepEvaluations?: boolean },
): Promise<Store> {
  const { files } = platform;
  const { command } = options;
  if (folder === '-' || folder.trim() === '' || files.kindOf(folder) === 'file')
    throw new InputError(
      `With ${option('command')}, ${option('out')} is a folder, and ${quote(folder)} is none. Give another name.`,
    );
  const [manifestPath, path] = [MANIFEST, EVALUATIONS].map((name) => files.join(folder, name));
  const release = await takeFolder(folder);
  try {
    if (!files.kindOf(manifestPath) && files.kindOf(path))
      throw new InputError(
        `${folder} has an ${EVALUATIONS} and no ${MANIFEST}. Choose another ${option('out')} folder.`,
      );
    const found = readManifest(manifestPath);
    const { earlier, bytes } = readEvaluations(path);
    const seed = seedFrom(options.seed ?? found?.seed);
    const named = await platform.filesNamedIn(command);
    const wanted: Manifest = { format: FORMAT, version: VERSION, command, parameters, seed, files: named };
    // Where every evaluation failed, the command was broken, and is worth another try.
    const works = earlier.some(({ loss }) => loss !== null);
    const warnings = found && works ? checkSameRun(folder, found, wanted, options.keepEvaluations) : [];
    // A file that an earlier run of the command left, such as its log, is not watched from the second run on.
    const isNew = !works || !found?.files || found.command !== command;
    let watched = isNew
      ? named
      : { ...found.files, ...pickKeys(named, (name) => Object.hasOwn(found.files ?? {}, name)) };
    writeDocument(manifestPath, { ...wanted, files: watched });
    const file = files.openToAppend(path);
    file.truncate(works ? bytes : 0);
    let checking: Promise<void> | undefined;
    /** What changes during the first run is the command's own output. */
    const forgetOutputs = async (): Promise<void> => {
      const now = await platform.filesNamedIn(command);
      watched = pickKeys(watched, (name) => now[name] === named[name]);
      writeDocument(manifestPath, { ...wanted, files: watched });
    };
    return {
      seed,
      earlier: works ? earlier : [],
      warnings,
      async add(evaluation) {
        checking ??= forgetOutputs();
        await checking;
        file.append(`${JSON.stringify(evaluation)}\n`);
        file.sync();
      },
      close() {
        file.close();
        release();
      },
    };
  } catch (error) {
    release();
    throw error;
  }
}
