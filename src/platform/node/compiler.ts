import { spawn } from 'node:child_process';
import { accessSync, constants, realpathSync, statSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { UnavailableError } from '../../../kernels/graph/errors.js';

const COMPILE_TIMEOUT_MS = 120_000;

export interface Compiler {
  readonly path: string;
  readonly flags: readonly string[];
  /** Changes when the compiler or its flags do. */
  readonly identity: string;
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

interface System {
  readonly platform: string;
  readonly arch: string;
  readonly env: Record<string, string | undefined>;
}

function locate(name: string, { platform, env }: System): string | undefined {
  const file = platform === 'win32' && !/\.exe$/i.test(name) ? `${name}.exe` : name;
  const folders = (env.PATH ?? '').split(delimiter).filter(Boolean);
  return (/[\\/]/.test(name) ? [resolve(file)] : folders.map((folder) => join(folder, file))).find(isProgram);
}

/** A program, and flags for it. A path may have spaces in it, as under "Program Files". */
function candidates(system: System): string[][] {
  const given = system.env.CC?.trim();
  if (!given) return system.platform === 'win32' ? [['clang'], ['gcc']] : [['cc'], ['clang'], ['gcc']];
  const words = [...given.matchAll(/"([^"]*)"|\S+/g)].map(([word, quoted]) => quoted ?? word);
  return [[given], words];
}

function flagsFor(path: string, own: readonly string[], { platform, arch }: System): string[] {
  const tunes = arch === 'x64' && !own.some((flag) => flag.startsWith('-march='));
  const tuning = tunes ? ['-march=native', '-mprefer-vector-width=512'] : [];
  // No contraction: a fused multiply-add rounds once, where WebAssembly rounds twice.
  const exact = ['-ffp-contract=off', '-fno-fast-math', '-fno-math-errno'];
  // Windows has no -fPIC, and GCC there does not align its stack for AVX (GCC bug 54412).
  const onWindows = /clang[^\\/]*$/i.test(path) || arch !== 'x64' ? [] : ['-Wa,-muse-unaligned-vector-move'];
  const linking = platform === 'win32' ? onWindows : ['-fPIC'];
  // GCC would otherwise undo the interleaving of independent chains. Clang ignores the flag.
  return [...own, '-O2', '-fno-tree-ter', ...tuning, ...exact, ...linking, '-shared', '-pipe'];
}

/** The compiler in `CC`, or else one by a usual name. Finding it starts no process. */
export function findCompiler(system: System = process): Compiler {
  const tried = candidates(system);
  for (const [name, ...own] of tried) {
    const path = locate(name, system);
    if (!path) continue;
    const flags = flagsFor(path, own, system);
    const { size, mtimeMs } = statSync(path);
    return { path, flags, identity: [realpathSync(path), size, mtimeMs, ...flags].join(' ') };
  }
  throw new UnavailableError(`no C compiler: "${tried[0][0]}" was not found. Install GCC or Clang, or set CC`);
}

/** The compiler ran to its end and failed, as it will the next time. One that was killed may not. */
export class CompileError extends UnavailableError {}

export function compile({ path, flags }: Compiler, source: string, output: string): Promise<void> {
  return new Promise((done, fail) => {
    const child = spawn(path, [...flags, '-o', output, '-x', 'c', '-'], {
      stdio: ['pipe', 'ignore', 'pipe'],
      windowsHide: true,
    });
    const timer = setTimeout(() => child.kill(), COMPILE_TIMEOUT_MS).unref();
    let complaints = '';
    child.stderr.on('data', (text) => {
      complaints += text;
    });
    // A compiler that exits early closes its input. Its exit status tells the story.
    child.stdin.on('error', () => {}).end(source);
    child.on('error', (error) => fail(new CompileError(`${path} did not start: ${error.message}`)));
    child.on('close', (status, signal) => {
      clearTimeout(timer);
      const lines = complaints.trim().split('\n');
      const reason = lines.find((line) => line.includes('error')) || lines[0] || `it ended with ${signal ?? status}`;
      if (status === 0) done();
      else fail(new (signal ? UnavailableError : CompileError)(`${path} could not compile the kernel: ${reason}`));
    });
  });
}
