// The page's Swarm and "GPU against CPU" views, on the engine's thread.

import { platform } from '#platform';
import { checkPositive } from '../../base/checks.js';
import { MINIMIZE } from '../../library/fitting.js';
import { runBench, runMinimize } from '../../library/runs.js';
import { ranks } from '../../numerics/statistics.js';
import type { Boundary, Topology } from '../../options/choices.js';
import { checked } from '../../options/option.js';
import { commandArguments } from '../../options/wording.js';
import type { Frame } from '../../search/history.js';
import { benchText } from '../../views/bench/text.js';
import { counted, significant } from '../../views/kit/numbers.js';
import { devicePhrase, shellCommand } from '../../views/kit/phrases.js';
import type { Call, Shown } from './call.js';
import { shown } from './call.js';

export interface FlightRequest {
  readonly formula: string;
  /** x and y both run from its negative up to it. */
  readonly reach: number;
  readonly inertia: number;
  readonly boundary: Boundary;
  readonly topology: Topology;
  readonly seed: number;
}

export interface Flight {
  readonly frames: readonly Frame[];
  /** A square of cells, row by row from the top: 1 at the lowest value, and 0 at the highest. */
  readonly depths: Float64Array;
  readonly reach: number;
  readonly finding: string;
  readonly command: string;
}

const CELLS = 160;
/** The history keeps every particle and every iteration up to these. */
const PARTICLES = 40;
const ITERATIONS = 64;

export async function fly({ formula, reach, ...settings }: FlightRequest): Promise<Flight> {
  const range = `${-checkPositive(reach, 'The reach')}..${reach}`;
  const given = {
    function: formula,
    parameters: { x: range, y: range },
    ...settings,
    method: 'pso',
    swarm: PARTICLES,
    iterations: ITERATIONS,
  } as const;
  const { result, lossAt } = await runMinimize(checked(MINIMIZE.options, { ...given, history: true }));
  const place = (cell: number): number => reach * ((2 * cell + 1) / CELLS - 1);
  const losses = new Float64Array(CELLS ** 2).map(
    (_, at) => lossAt?.([place(at % CELLS), -place(Math.floor(at / CELLS))]) ?? 0,
  );
  return {
    frames: result.history ?? [],
    depths: ranks(losses).map((rank) => 1 - Math.sqrt(rank / losses.length)),
    reach,
    finding: `The lowest value found is ${significant(result.loss, 4)}, at x = ${significant(result.parameters.x, 4)} and y = ${significant(result.parameters.y, 4)}.`,
    command: shellCommand(['minimize', ...commandArguments(given)]),
  };
}

/** What this machine offers, in words. */
export async function machine(): Promise<{ hasWebGpu: boolean; gpu: string; cpu: string }> {
  const probe = await (await platform.gpu()).probe('webgpu');
  const threads = platform.cores();
  const cpu = `WebAssembly on ${counted(threads, 'thread')}${typeof SharedArrayBuffer === 'undefined' ? ', since the page is not cross-origin isolated' : ''}`;
  if ('reason' in probe) return { hasWebGpu: false, cpu, gpu: `No GPU: ${probe.reason}` };
  return {
    hasWebGpu: true,
    cpu,
    gpu: probe.software ? `No GPU: WebGPU runs on ${probe.device}, a software adapter` : `GPU: ${probe.device}`,
  };
}

export async function bench(
  _: null,
  { signal, report }: Call<{ fraction: number }>,
): Promise<Shown & { adapter: string }> {
  const { result, page } = await runBench({ signal, onProgress: report });
  const adapter = result.devices
    .flatMap((device) => (device.name === 'webgpu' ? [`WebGPU: ${devicePhrase(device)}.`] : []))
    .join();
  const texts = [
    { label: 'JSON', name: 'bench.json', text: benchText(result, 'json') },
    { label: 'Markdown', name: 'bench.md', text: `${adapter}\n\n${benchText(result, 'markdown')}\n` },
  ];
  return { ...shown(await page('swarmfit bench'), ...texts), adapter };
}
