import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { memo } from '../kernels/graph/memo.js';
import type { Case } from './problems.js';

export const scratch = mkdtempSync(join(tmpdir(), 'swarmfit-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** The ways to start a peer, of which the first that works is taken. */
interface Peer {
  readonly advice: string;
  find(): string[] | undefined;
}

const source = (name: string): string => fileURLToPath(new URL(`../../bench/peers/${name}`, import.meta.url));
const works = (program: string, args: string[]): boolean => spawnSync(program, args, { cwd: scratch }).status === 0;
const TUNING = ['-O3', '-march=native', ...(process.arch === 'x64' ? ['-mprefer-vector-width=512'] : [])];

function compiled(compiler: string, file: string, flags: string[], tuning = TUNING): string[] | undefined {
  const program = join(scratch, `${file}.out`);
  return works(compiler, [...tuning, source(file), '-o', program, ...flags]) ? [program] : undefined;
}

export const PAGMO: Peer = {
  advice: 'pagmo is missing (Debian: libpagmo-dev and g++)',
  find: () =>
    compiled('c++', 'pagmo.cpp', [
      '-std=c++17',
      '-ffast-math',
      '-I/usr/include/eigen3',
      '-lpagmo',
      '-lboost_serialization',
    ]),
};
/** `PYTHON` names an interpreter to try first. */
function inPython(module: string, file: string): Peer['find'] {
  return () => {
    const python = [process.env.PYTHON ?? 'python3', 'python3', '/usr/bin/python3'].find((program) =>
      works(program, ['-c', `import ${module}`]),
    );
    return python === undefined ? undefined : [python, source(file)];
  };
}

export const PYSWARMS: Peer = {
  advice: 'pyswarms is missing (Debian: python3-pyswarms)',
  find: inPython('pyswarms', 'with_pyswarms.py'),
};
export const JAX: Peer = {
  advice: 'JAX is missing (conda-forge: jax; name its interpreter in PYTHON)',
  find: inPython('jax', 'with_jax.py'),
};
export const SCIPY: Peer = {
  advice: 'SciPy is missing (Debian: python3-scipy)',
  find: inPython('scipy.optimize', 'scipy_many.py'),
};
export const MINPACK: Peer = {
  advice: 'MINPACK is missing (Debian: libcminpack-dev and g++)',
  find: () => compiled('c++', 'minpack_many.cpp', ['-std=c++17', '-I/usr/include/cminpack-1', '-lcminpack']),
};

/** Built for any processor, since Debian's CMA-ES crashes beside code with another alignment. */
export const PAGMO_METHODS: Peer = {
  advice: PAGMO.advice,
  find: () =>
    compiled(
      'c++',
      'pagmo_functions.cpp',
      ['-std=c++17', '-I/usr/include/eigen3', '-lpagmo', '-lboost_serialization'],
      ['-O3'],
    ),
};
export const BY_HAND: Peer = {
  advice: 'the hand-written C needs a C compiler',
  find: () => compiled('cc', 'by_hand.c', ['-fno-trapping-math', '-ffp-contract=fast', '-lm']),
};

const commandOf = memo((peer: Peer): string[] => {
  const command = peer.find();
  if (!command) console.log(`Not compared: ${peer.advice}.\n`);
  return command ?? [];
});

/** Particles a second, or NaN if the peer is missing. */
export function peerRate(peer: Peer, { name, rows }: Case, swarm = 0, iterations = 0, runs = 1): number {
  const [program, ...args] = commandOf(peer);
  if (program === undefined) return NaN;
  return Number(
    execFileSync(program, [...args, name, ...[swarm, iterations, runs].map(String)], { input: rows, cwd: scratch }),
  );
}

/** The figures that a peer prints as JSON, and how long its process took. It is empty if the peer is missing. */
export function peerFigures(peer: Peer, ...own: (string | number)[]): Partial<Record<string, number>> {
  const [program, ...args] = commandOf(peer);
  if (program === undefined) return {};
  const started = performance.now();
  const output = execFileSync(program, [...args, ...own.map(String)], {
    cwd: scratch,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  return { ...JSON.parse(output), seconds: (performance.now() - started) / 1000 };
}
