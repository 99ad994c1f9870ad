// The folder of a `--command` run: what it is a run of, and every evaluation as it finished.

import { z } from 'zod';
import { platform } from '#platform';
import { InputError } from '../base/errors.js';
import { option } from '../base/mentions.js';
import { listSome, quote } from '../base/wording.js';
import { checkFormat, parseJson, readSmallFile, validated, writeDocument } from '../read/documents.js';
import { takeFolder } from '../read/folders.js';
import { seedFrom } from '../search/options.js';

const FORMAT = 'swarmfit-evaluations';
const VERSION = 1;
const MANIFEST = 'run.json';
const EVALUATIONS = 'evaluations.jsonl';

const manifestSchema = z.object({
  format: z.literal(FORMAT),
  version: z.literal(VERSION),
  command: z.string(),
  parameters: z.array(z.string()),
  seed: z.int().min(0),
});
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
  add(evaluation: Evaluation): void;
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

/** Without a seed, the run takes the folder's. It holds the folder until it is closed. */
export async function openStore(
  folder: string,
  command: string,
  parameters: string[],
  given: number | undefined,
): Promise<Store> {
  const { files } = platform;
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
    const document = files.kindOf(manifestPath) && parseJson(readSmallFile(manifestPath, 2 ** 20), manifestPath);
    if (document !== undefined) checkFormat(document, FORMAT, VERSION, manifestPath);
    const found =
      document === undefined ? undefined : validated(manifestSchema, document, `${manifestPath} is damaged`);
    const { earlier, bytes } = readEvaluations(path);
    // Where every evaluation failed, the command was broken, and is worth another try.
    const works = earlier.some(({ loss }) => loss !== null);
    if (found && works && (found.command !== command || String(found.parameters) !== String(parameters))) {
      throw new InputError(
        `${folder} holds the evaluations of ${quote(found.command)}, with the parameters ${listSome(found.parameters)}. Nothing was changed. Choose another ${option('out')} folder.`,
      );
    }
    const seed = seedFrom(given ?? found?.seed);
    writeDocument(manifestPath, { format: FORMAT, version: VERSION, command, parameters, seed });
    const file = files.openToAppend(path);
    file.truncate(works ? bytes : 0);
    return {
      seed,
      earlier: works ? earlier : [],
      add(evaluation) {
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
