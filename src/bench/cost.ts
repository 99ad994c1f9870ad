// What one pass of scoring costs on a back end: a fixed part, which on a GPU is the round trip, and a part for each particle.
import type { Backend } from '../../kernels/devices/backend.js';
import type { Box } from '../../kernels/graph/program.js';
import { scoring } from './timing.js';

export interface PassCost {
  readonly fixedSeconds: number;
  /** Where even the largest swarm is lost in the fixed part, this is only an upper limit. */
  readonly secondsPerParticle: number;
}

/** From one size that is tried to the next. More needs fewer passes, and risks a longer one. */
const GROWTH = 8;
/** The particles' share of a pass counts as measured once it is this long, and as long as the fixed part. */
const CLEAR_SECONDS = 0.02;
/** The first pass of a size may allocate and compile, and any other may be held up. */
const REPEATS = 4;
/** A difference below this share of the fixed part is lost in its noise. */
const NOISE_SHARE = 0.1;

/** The fastest of several, since other work on the machine can only add to a time. */
async function secondsOfPass(backend: Backend, box: Box, particles: number): Promise<number> {
  const { run } = scoring(backend, box, particles);
  let fastest = Infinity;
  for (let repeat = 0; repeat < REPEATS; repeat++) {
    const started = performance.now();
    await run();
    fastest = Math.min(fastest, (performance.now() - started) / 1000);
  }
  return fastest;
}

/** A small swarm says nothing about a large one, so the size grows until the particles' own time shows, or to `largest`. */
export async function passCost(backend: Backend, box: Box, largest: number): Promise<PassCost> {
  const fixedSeconds = await secondsOfPass(backend, box, 1);
  for (let particles = Math.min(GROWTH, largest); ; particles = Math.min(GROWTH * particles, largest)) {
    const ofParticles = Math.max(0, (await secondsOfPass(backend, box, particles)) - fixedSeconds);
    const isClear = ofParticles >= Math.max(CLEAR_SECONDS, fixedSeconds);
    if (!isClear && particles < largest) continue;
    return { fixedSeconds, secondsPerParticle: Math.max(ofParticles, NOISE_SHARE * fixedSeconds) / particles };
  }
}
