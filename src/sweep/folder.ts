import { platform } from '#platform';
import { InputError } from '../base/errors.js';
import { option } from '../base/mentions.js';
import { takeFolder } from '../read/folders.js';
import { Journal, RUNS, readRuns } from './journal.js';
import { checkSameSweep, hasManifest, MANIFEST, type Manifest, readManifest, writeManifest } from './manifest.js';
import { Results, SUMMARY, writeSummary } from './summary.js';

export const filesOf = (folder: string): string[] =>
  [MANIFEST, RUNS, SUMMARY].map((name) => platform.files.join(folder, name));

/** The manifest that a folder would have with this sweep in it. Seeds are never taken away. It changes nothing. */
export function mergedManifest(folder: string, wanted: Manifest): Manifest {
  if (folder === '-')
    throw new InputError(`A sweep writes a folder, which cannot be standard output. Give ${option('out')} a name.`);
  if (folder.trim() === '') throw new InputError(`${option('out')} needs the name of a folder.`);
  if (platform.files.kindOf(folder) === 'file')
    throw new InputError(`${option('out', folder)} is a file. Give a folder.`);
  if (!hasManifest(folder)) {
    const foreign = [RUNS, SUMMARY].find((name) => platform.files.kindOf(platform.files.join(folder, name)));
    if (foreign)
      throw new InputError(`${folder} has a ${foreign} and no ${MANIFEST}. Choose another ${option('out')} folder.`);
    return wanted;
  }
  const found = readManifest(folder);
  checkSameSweep(found, wanted, folder);
  return {
    ...(found.seeds > wanted.seeds ? found : wanted),
    revisions: found.revisions,
    target: wanted.target ?? found.target,
  };
}

/** Holds the folder while `work` adds runs to it, and then writes the summary if the sweep is whole. */
export async function fillFolder(
  folder: string,
  wanted: Manifest,
  work: (journal: Journal, manifest: Manifest) => Promise<void>,
  onAppend: (done: number, planned: number, before: number) => void,
): Promise<{ results: Results; newRuns: number }> {
  const release = await takeFolder(folder);
  try {
    const manifest = mergedManifest(folder, wanted);
    const recorded = readRuns(folder, manifest);
    const planned = recorded.losses.length;
    writeManifest(folder, manifest);
    if (recorded.done < planned) platform.files.remove(platform.files.join(folder, SUMMARY));
    const journal = new Journal(folder, recorded, (done) => onAppend(done, planned, recorded.done));
    try {
      if (journal.done < planned) await work(journal, manifest);
    } finally {
      journal.close();
    }
    const results = new Results(manifest, journal, folder);
    if (results.done === planned) writeSummary(folder, results);
    return { results, newRuns: journal.done - recorded.done };
  } finally {
    release();
  }
}

export function readResults(folder: string): Results {
  const manifest = readManifest(folder);
  const recorded = readRuns(folder, manifest);
  if (recorded.done === 0) throw new InputError(`${folder} has no runs yet. Run its sweep first.`);
  return new Results(manifest, recorded, folder);
}
