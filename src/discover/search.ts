// The search for a formula: rounds of trips, shared among threads. A round depends only on those before it.

import { Random } from '../numerics/sampling/random.js';
import { correlation, ranks } from '../numerics/statistics.js';
import { Team } from '../platform/pool/team.js';
import type { StopReason } from '../search/stopping.js';
import { Archive } from './archive.js';
import type { Find, Haul, Trip } from './explorer.js';
import { Explorer, TASK_MODULE } from './explorer.js';
import type { FormFitter } from './fitter.js';
import type { Model, Product } from './form.js';
import { freeCount } from './form.js';
import { descriptionLength, weightScale } from './length.js';
import { SEED_KINDS } from './seeds.js';
import type { Task } from './task.js';

const TRIPS_PER_ROUND = 12;
/** Rounds that look for a shorter spelling of an exact formula. */
const ROUNDS_AFTER_EXACT = 4;
/** Once only noise is left, it goes on for this many rounds, and for three times as long as its best took to find. */
const ROUNDS_IN_NOISE = 60;
/** A search that has not gained for this many rounds sets its forms aside, and starts again. */
const ROUNDS_BEFORE_RESTART = 40;

export type DiscoveryStop = 'exact' | 'noise' | 'time-limit' | 'evaluations' | 'interrupted';

export interface Searching {
  readonly seed: number;
  readonly threads: number;
  readonly evaluations: number;
  readonly externalStop: () => StopReason | undefined;
  onRound(evaluations: number, front: () => Find[]): void;
}

/** Whether a row's residual says nothing about that of its nearest neighbour. */
function leavesOnlyNoise(fitter: FormFitter, model: Model, neighbours: Int32Array): boolean {
  [fitter.weighing, fitter.rows] = [fitter.task.weights.length - 1, fitter.allRows];
  const own = ranks(fitter.linearise(model).residuals);
  return !(
    correlation(
      own,
      own.map((_, row) => own[neighbours[row]]),
    ) >
    2.5 / Math.sqrt(own.length)
  );
}

function nearestRows({ inputs, measured }: Task): Int32Array {
  const places = inputs.map(ranks);
  return Int32Array.from(measured, (_, row) => {
    let [nearest, least] = [row, Infinity];
    for (let other = 0; other < measured.length; other++) {
      let distance = 0;
      for (const place of places) distance += (place[row] - place[other]) ** 2;
      if (other !== row && distance < least) [nearest, least] = [other, distance];
    }
    return nearest;
  });
}

export async function searchForms(
  task: Task,
  { seed, threads, evaluations: budget, externalStop, onRound }: Searching,
): Promise<{ finds: Find[]; evaluations: number; stopReason: DiscoveryStop; threads: number }> {
  let explorer: Explorer | undefined;
  const team = new Team<readonly Trip[], Haul>((trips, index) => (explorer as Explorer).explore(trips, index), {
    module: TASK_MODULE,
    setup: () => task,
  });
  team.grow(threads);
  try {
    explorer = new Explorer(task);
    const random = Random.fromSeed(seed, 1);
    const fresh = (): Archive[] => task.floors.map((floor, weighing) => new Archive(weighing, floor));
    const kept = fresh().at(-1) as Archive;
    const rows = task.measured.length;
    const lengthOf = (find: Find): number => descriptionLength(kept.lossOf(find), rows, find.cost, 0);
    const scales = task.weights.map((weights) => weightScale(weights) ** 2);
    // Under whichever weights suit the noise best.
    const shortestOf = ({ losses, cost }: Find): number =>
      descriptionLength(Math.min(...losses.map((loss, at) => loss * scales[at])), rows, cost, 0);
    const neighbours = nearestRows(task);
    let [shortest, lastShortest] = [undefined as Find | undefined, 0];
    let [archives, evaluations, best] = [fresh(), 0, undefined as Find | undefined];
    let [lastBest, lastGain, lowest, firstSeeds] = [0, 0, Infinity, [] as Find[]];
    let trips = archives.flatMap(({ weighing }) =>
      Array.from({ length: SEED_KINDS }, (_, kind): Trip => ({ weighing, kind, seed })),
    );
    for (let round = 0; ; round++) {
      const hauls = await team.map(trips, trips.length, { hasEnough: () => externalStop() !== undefined });
      for (const { finds, fits } of hauls) {
        if (evaluations >= budget) break;
        evaluations = Math.min(budget, evaluations + fits);
        for (const find of finds) {
          for (const archive of [...archives, kept]) archive.add(find);
          const gain = shortest ? shortestOf(shortest) - shortestOf(find) : Infinity;
          if (gain > 0) [shortest, lastShortest] = [find, gain > 1 ? round : lastShortest];
          if (best && lengthOf(find) >= lengthOf(best)) continue;
          if (!best || lengthOf(find) < lengthOf(best) - 1) lastBest = round;
          best = find;
        }
        if (round === 0) firstSeeds.push(...finds);
      }
      onRound(evaluations, () => kept.front());
      const isExact = best && kept.lossOf(best) <= task.floors[kept.weighing];
      const stopReason =
        (isExact &&
          round >= lastBest + ROUNDS_AFTER_EXACT + 4 * Math.max(0, freeCount(best?.model.root as Product) - 2) &&
          'exact') ||
        (externalStop() as DiscoveryStop | undefined) ||
        (evaluations >= budget && 'evaluations') ||
        (!best && 'noise') ||
        (round > ROUNDS_IN_NOISE + 3 * lastShortest &&
          round % 8 === 0 &&
          shortest &&
          leavesOnlyNoise(explorer.fitter, shortest.model, neighbours) &&
          'noise');
      if (stopReason) return { finds: kept.front(1.15), evaluations, stopReason, threads: team.threads };
      const score = Math.min(
        ...archives[0].front().map((find) => Math.log(archives[0].lossOf(find)) + 0.1 * find.cost),
      );
      if (score < lowest - 0.2) [lowest, lastGain] = [score, round];
      if (round > lastGain + ROUNDS_BEFORE_RESTART && !isExact) {
        [archives, lowest] = [fresh(), Infinity];
        for (const find of random.shuffled(firstSeeds).slice(0, 4)) for (const archive of archives) archive.add(find);
      }
      trips = Array.from({ length: TRIPS_PER_ROUND }, (_, at): Trip => {
        const archive = at === 0 ? kept : archives[at % archives.length];
        const parent = isExact && at % 2 === 0 ? best : archive.draw(random);
        return { weighing: archive.weighing, seed: random.seed(), parent: parent?.model, kind: 0 };
      });
    }
  } finally {
    explorer?.close();
    await team.close();
  }
}
