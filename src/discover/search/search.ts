// The search for a formula. It goes in rounds, whose explorations are shared among threads. The first round makes seeds,
// and each later one varies forms that are drawn from archives. A round depends only on those before it, so a seed
// gives the same forms at any thread count.

import { Random } from '../../numerics/sampling/random.js';
import { Team } from '../../platform/pool/team.js';
import type { ExternalStop } from '../../search/driver/clock.js';
import { driveOne } from '../../search/driver/drive.js';
import type { Status } from '../../search/driver/rules.js';
import type { FormFitter } from '../fitting/fitter.js';
import { freeCount } from '../form/complexity.js';
import { descriptionLength, weightScale } from '../length.js';
import { SEED_KINDS } from '../seeds/seeds.js';
import type { Task } from '../task.js';
import { Archive } from './archive.js';
import { type Candidate, type Exploration, type Explored, Explorer, TASK_MODULE } from './explorer.js';
import { leavesOnlyNoise, nearestRows } from './noise.js';

/** More keeps more threads busy, and fewer lets a gain be built on sooner. */
const EXPLORATIONS_PER_ROUND = 12;
/** Rounds that look for a shorter spelling of an exact formula. */
const ROUNDS_AFTER_EXACT = 4;
/** A formula with more constants can be exact by imitation, so each further one buys rounds in which to find a shorter. */
const TRUSTED_CONSTANTS = 2;
const ROUNDS_PER_CONSTANT = 4;
/** Once only noise is left, it goes on for so many rounds, and for so many times as long as its best took to find. */
const IN_NOISE = { rounds: 60, timesAsLong: 3 };
const ROUNDS_BETWEEN_NOISE_TESTS = 8;
/** In nats. A description that is shorter by less is the same formula, better fitted. */
const LEAST_GAIN = 1;
/** A search that has not gained for so many rounds sets its forms aside, and starts again from a few of its seeds. */
const RESTART = { afterRounds: 40, seeds: 4 };
/** Such a gain is so much in the logarithm of the loss, with each unit of cost at this price. */
const RESTART_GAIN = { least: 0.2, price: 0.1 };
/** Near misses of the front are handed on too, since plain constants and held-out rows may change their order. */
const NEAR_FRONT = { slack: 1.15, perCost: 2 };

export type DiscoveryStop = 'exact' | 'noise' | 'time-limit' | 'evaluations' | 'interrupted';

/** The candidate with the shortest description so far. */
class Leader {
  candidate: Candidate | undefined;
  /** The last round that shortened it clearly. */
  gainedIn = 0;
  private length = Infinity;

  constructor(private readonly lengthOf: (candidate: Candidate) => number) {}

  consider(candidate: Candidate, round: number): void {
    const length = this.lengthOf(candidate);
    if (this.candidate && !(length < this.length)) return;
    if (length < this.length - LEAST_GAIN) this.gainedIn = round;
    this.candidate = candidate;
    this.length = length;
  }
}

class FormSearch {
  /** All that was found, under the loss's own weights. No restart empties it. */
  readonly everything: Archive;
  evaluations = 0;
  /** The last that was finished, from 0. */
  private round = -1;
  /** One for each way of weighing the rows, since the last restart. */
  private archives: Archive[];
  private readonly best: Leader;
  /** Under whichever weights suit the noise best. */
  private readonly likeliest: Leader;
  private readonly seeds: Candidate[] = [];
  private readonly neighbours: Int32Array;
  private lowestScore = Infinity;
  private scoreFellIn = 0;

  constructor(
    private readonly fitter: FormFitter,
    private readonly random: Random,
    private readonly budget: number,
  ) {
    const { task, allRows } = fitter;
    this.archives = this.emptyArchives();
    this.everything = this.emptyArchives().at(-1) as Archive;
    this.neighbours = nearestRows(task);
    this.best = new Leader((candidate) =>
      descriptionLength(this.everything.lossOf(candidate), allRows, candidate.cost, 0),
    );
    const scales = task.weights.map((weights) => weightScale(weights) ** 2);
    this.likeliest = new Leader(({ losses, cost }) => {
      const lowest = Math.min(...losses.map((loss, weighing) => loss * scales[weighing]));
      return descriptionLength(lowest, allRows, cost, 0);
    });
  }

  nextRound(): Exploration[] {
    if (this.round < 0) {
      return this.archives.flatMap(({ weighing }) =>
        Array.from({ length: SEED_KINDS }, (_, seedKind) => ({ weighing, seedKind })),
      );
    }
    this.restartIfStuck();
    return Array.from({ length: EXPLORATIONS_PER_ROUND }, (_, at) => {
      const archive = at === 0 ? this.everything : this.archives[at % this.archives.length];
      // Half of the work goes into shortening a formula that is exact.
      const drawn = this.isExact && at % 2 === 0 ? undefined : archive.draw(this.random);
      const { form } = drawn ?? (this.best.candidate as Candidate);
      return { weighing: archive.weighing, parent: form, seed: this.random.seed() };
    });
  }

  absorb(results: readonly Explored[]): void {
    this.round++;
    for (const { candidates, fits } of results) {
      if (this.evaluations >= this.budget) break;
      this.evaluations = Math.min(this.budget, this.evaluations + fits);
      for (const candidate of candidates) {
        for (const archive of [...this.archives, this.everything]) archive.add(candidate);
        this.best.consider(candidate, this.round);
        this.likeliest.consider(candidate, this.round);
      }
      if (this.round === 0) this.seeds.push(...candidates);
    }
  }

  hasSettledOnExact(): boolean {
    const { candidate, gainedIn } = this.best;
    if (!candidate || !this.isExact) return false;
    const doubtfulConstants = Math.max(0, freeCount(candidate.form.root) - TRUSTED_CONSTANTS);
    return this.round >= gainedIn + ROUNDS_AFTER_EXACT + ROUNDS_PER_CONSTANT * doubtfulConstants;
  }

  hasOnlyNoiseLeft(): boolean {
    const { candidate, gainedIn } = this.likeliest;
    if (!candidate) return true;
    const hasWaited = this.round > IN_NOISE.rounds + IN_NOISE.timesAsLong * gainedIn;
    const isDue = hasWaited && this.round % ROUNDS_BETWEEN_NOISE_TESTS === 0;
    return isDue && leavesOnlyNoise(this.fitter, candidate.form, this.neighbours);
  }

  private get isExact(): boolean {
    const { candidate } = this.best;
    const { everything } = this;
    return candidate !== undefined && everything.lossOf(candidate) <= this.fitter.task.floors[everything.weighing];
  }

  private emptyArchives(): Archive[] {
    return this.fitter.task.floors.map((floor, weighing) => new Archive(weighing, floor));
  }

  private restartIfStuck(): void {
    const [archive] = this.archives;
    const scores = archive
      .front()
      .map((candidate) => Math.log(archive.lossOf(candidate)) + RESTART_GAIN.price * candidate.cost);
    const score = Math.min(...scores);
    if (score < this.lowestScore - RESTART_GAIN.least) {
      this.lowestScore = score;
      this.scoreFellIn = this.round;
    }
    if (this.round <= this.scoreFellIn + RESTART.afterRounds || this.isExact) return;
    this.archives = this.emptyArchives();
    this.lowestScore = Infinity;
    for (const seed of this.random.shuffled(this.seeds).slice(0, RESTART.seeds)) {
      for (const emptied of this.archives) emptied.add(seed);
    }
  }
}

export interface FormSearchPlan {
  readonly seed: number;
  readonly threads: number;
  /** How many forms may be fitted. */
  readonly evaluations: number;
  readonly externalStop: ExternalStop;
  onRound(evaluations: number, front: () => Candidate[]): void;
}

export interface FoundForms {
  readonly candidates: Candidate[];
  readonly evaluations: number;
  readonly stopReason: DiscoveryStop;
  readonly threads: number;
}

export async function searchForms(task: Task, plan: FormSearchPlan): Promise<FoundForms> {
  const { externalStop } = plan;
  let explorer: Explorer | undefined;
  const exploreHere = (round: readonly Exploration[], index: number): Explored =>
    (explorer as Explorer).explore(round[index]);
  const team = new Team(exploreHere, { module: TASK_MODULE, setup: () => task });
  // The other threads start while this one builds its dictionary.
  team.grow(plan.threads);
  try {
    explorer = new Explorer(task);
    const search = new FormSearch(explorer.fitter, Random.fromSeed(plan.seed, 1), plan.evaluations);
    const step = async (): Promise<Status> => {
      const round = search.nextRound();
      search.absorb(await team.map(round, round.length, { hasEnough: () => externalStop() !== undefined }));
      plan.onRound(search.evaluations, () => search.everything.front());
      // A front has no one loss.
      return { evaluations: search.evaluations, loss: NaN };
    };
    const until = (): DiscoveryStop | undefined => {
      if (search.hasSettledOnExact()) return 'exact';
      return search.hasOnlyNoiseLeft() ? 'noise' : undefined;
    };
    const reason = await driveOne<Status, DiscoveryStop>(
      step,
      { evaluations: plan.evaluations, until },
      { externalStop },
    );
    const candidates = search.everything.front(NEAR_FRONT);
    return { candidates, evaluations: search.evaluations, stopReason: reason as DiscoveryStop, threads: team.threads };
  } finally {
    explorer?.close();
    await team.close();
  }
}
