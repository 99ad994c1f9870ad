import { createHash, randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import type { WhenToCompile } from '../../../kernels/devices/platform.js';
import { messageOf, UnavailableError } from '../../../kernels/graph/errors.js';
import { cacheFolder } from './cache-folder.js';
import { CompileError, type Compiler, compile, findCompiler } from './compiler.js';
import { cpuIdentity } from './machine.js';

const MAX_CACHED_FILES = 1000;
/** What a compiler lacked may have been installed since. */
const FAILURE_KEPT_MS = 24 * 3600 * 1000;
const EXTENSION = process.platform === 'win32' ? 'dll' : 'so';

const sha256 = (content: string | Buffer): string => createHash('sha256').update(content).digest('hex');

/** Loading a damaged library can crash the process, so each has a checksum beside it. */
function isIntact(library: string): boolean {
  try {
    return fs.readFileSync(`${library}.sha256`, 'utf8') === sha256(fs.readFileSync(library));
  } catch {
    return false;
  }
}

function removeOldest(folder: string): void {
  const paths = fs.readdirSync(folder).map((name) => join(folder, name));
  if (paths.length <= MAX_CACHED_FILES) return;
  const dated = paths.map((path) => ({ path, time: fs.statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0 }));
  for (const { path } of dated.sort((a, b) => b.time - a.time).slice(MAX_CACHED_FILES / 2)) {
    try {
      fs.rmSync(path, { force: true });
    } catch {
      // Windows keeps a library that some process has loaded.
    }
  }
}

function install(draft: string, draftChecksum: string, library: string): void {
  fs.writeFileSync(draftChecksum, sha256(fs.readFileSync(draft)));
  try {
    fs.renameSync(draft, library);
  } catch (error) {
    // Windows does not let a loaded library be replaced. It was made from the same source.
    if (isIntact(library)) return;
    throw error;
  }
  fs.renameSync(draftChecksum, `${library}.sha256`);
}

const keyOf = ({ identity }: Compiler, source: string): string =>
  sha256([source, identity, cpuIdentity()].join('\0')).slice(0, 32);

function throwEarlierFailure(record: string): void {
  const time = fs.statSync(record, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  if (Date.now() - time > FAILURE_KEPT_MS) return;
  const reason = fs.readFileSync(record, 'utf8');
  throw new UnavailableError(`${reason}. That was on an earlier run, and "swarmfit devices" tries it again`);
}

/** The path of `source` as a shared library. */
export async function libraryFor(source: string, when: WhenToCompile): Promise<string> {
  const compiler = findCompiler();
  const drafts: string[] = [];
  try {
    const folder = cacheFolder();
    const library = join(folder, `${keyOf(compiler, source)}.${EXTENSION}`);
    if (when !== 'always' && isIntact(library)) return library;
    if (when === 'never') throw new UnavailableError('the job is too small to repay a compile');
    const failure = join(folder, `${keyOf(compiler, '')}.failed`);
    if (when !== 'always') throwEarlierFailure(failure);
    const [draft, draftChecksum] = [0, 1].map(() => join(folder, `${randomUUID()}.tmp`));
    for (const path of [draft, draftChecksum]) {
      fs.writeFileSync(path, '');
      drafts.push(path);
    }
    await compile(compiler, source, draft).catch((error: unknown) => {
      if (error instanceof CompileError) fs.writeFileSync(failure, error.message);
      throw error;
    });
    fs.rmSync(failure, { force: true });
    install(draft, draftChecksum, library);
    removeOldest(folder);
    return library;
  } catch (error) {
    if (error instanceof UnavailableError) throw error;
    throw new UnavailableError(
      `the kernel cache cannot be used (${messageOf(error)}). Set XDG_CACHE_HOME to a writable folder of your own`,
    );
  } finally {
    for (const path of drafts) fs.rmSync(path, { force: true });
  }
}
