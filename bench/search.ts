import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { BackendChoice } from '../kernels/devices/request.js';
import { searching, timed } from '../src/bench/timing.js';
import { antennasCsv } from '../src/fit/patch/antennas.js';
import { whole } from '../src/views/kit/numbers.js';
import { printTable, sideBySide } from './compare.js';
import { JAX, PAGMO, PYSWARMS, peerFigures, peerRate, scratch } from './peers.js';
import { type Case, onBackend, setup4, wave } from './problems.js';

const SWARM = 65_536;

/** `effort` scales every run, to keep it near half a second. */
async function compareSearches(title: string, own: Case, effort: number): Promise<void> {
  const scaled = (count: number): number => Math.max(2, Math.round(count * effort));
  const ours = (backend: BackendChoice, threads: number) => (): Promise<number> =>
    onBackend(
      own.problem,
      backend,
      threads,
      async (opened, { box }) => (await timed(searching(opened, box, SWARM, scaled(100)), 0.6)).rate,
    );
  const antennas = join(scratch, 'antennas.csv');
  writeFileSync(antennas, antennasCsv());
  const jax = (swarm: number) => (): number =>
    peerFigures(JAX, antennas, swarm, Math.ceil(5e6 / swarm)).evalsPerSecond ?? NaN;
  const rates = await sideBySide<string>(5, {
    'native, 2 threads': ours('native', 2),
    'native, 1 thread': ours('native', 1),
    'wasm, 2 threads': ours('wasm', 2),
    'wasm, 1 thread': ours('wasm', 1),
    ...Object.fromEntries(
      (own.name === 'patch' ? [4096, 16_384] : []).map((swarm) => [`JAX, ${whole(swarm)} particles`, jax(swarm)]),
    ),
    'pagmo, 65 536 particles': () => peerRate(PAGMO, own, SWARM, scaled(15)),
    'pagmo, 25 particles': () => peerRate(PAGMO, own, 25, 100, scaled(400)),
    'pyswarms, 512 particles': () => peerRate(PYSWARMS, own, 512, 20, scaled(20)),
    'pyswarms, 25 particles': () => peerRate(PYSWARMS, own, 25, 100, scaled(20)),
  });
  const bestOf = (peer: string): number =>
    Math.max(...Object.entries(rates).flatMap(([name, rate]) => (name.startsWith(peer) ? [rate] : [])));
  const peers = [...(own.name === 'patch' ? ['JAX'] : []), 'pagmo', 'pyswarms'];
  printTable(
    title,
    ['search', 'million particles a second', ...peers.map((peer) => `times the best of ${peer}`)],
    Object.entries(rates).map(([name, rate]) => [name, rate / 1e6, ...peers.map((peer) => rate / bestOf(peer))]),
  );
}

export async function search(): Promise<void> {
  await compareSearches('The whole search on Setup 4', await setup4(), 1);
}

export async function general(): Promise<void> {
  await compareSearches('The whole search on a damped sine over 1000 rows', await wave(1000), 0.04);
}
