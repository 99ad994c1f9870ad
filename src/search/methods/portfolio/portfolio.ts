// `auto` on a function that is no regression. Searches that suit different kinds of function take turns, each from a
// fresh start and each finished by the local search, with larger populations in every cycle.

import type { Evidence } from '../../driver/rules.js';
import { beats, type Score, type Scores } from '../../scores.js';
import type { Proposal, Setting, Strategy } from '../proposal.js';
import { descend, type LocalSettings } from './local.js';
import type { Probing, ScoredPoint, SearchSpace } from './probing.js';
import { GLOBAL_SEARCHES, type GlobalSearch, type SearchName } from './searches.js';
import { riseAround } from './stencil.js';

const USUAL_CYCLE: readonly SearchName[] = ['sample', 'scan', 'cmaes', 'de'];
/** A back end that the user named has its turn first, so that even a short run uses it. */
const COARSE_CYCLE: readonly SearchName[] = ['de', 'sample', 'scan', 'cmaes'];
/** A solver cannot afford a scan or a population, so most of its searches are the local one. */
const COSTLY_CYCLE: readonly SearchName[] = ['sample', 'sample', 'sample', 'cmaes'];

/**
 * Two losses are the same if they differ by less than a `step` from the best point would make, which is a share of the
 * box, or by less than a `share` of their size. Neither depends on a unit. A solver's own noise asks for more of both.
 */
const SAME_LOSS = { cheap: { step: 1e-6, share: 1e-11 }, costly: { step: 1e-4, share: 1e-6 } } as const;
/** A search that has seen so many different losses has had something to follow. */
const TELLING_LEVELS = 3;

export interface PortfolioPlan {
  readonly grains: SearchSpace['grains'];
  /** The user's guess, with NaN where there is none. */
  readonly hint: readonly number[];
  readonly isCostly: boolean;
  readonly local: LocalSettings;
  /** How many cycles it takes to trust a result. For a costly function, it is as many searches. */
  readonly cycles: number;
}

export interface PortfolioState {
  /** The loss at which each search ended. It is +∞ for one that had nothing to follow, and so is no evidence. */
  readonly results: number[];
  /** By how much the loss rises in a small step from the best point. */
  rise?: number;
  /** Where the search from the user's guess ended. */
  guessed?: Score & { readonly point: readonly number[] };
}

export class Portfolio implements Strategy<PortfolioState> {
  readonly state: PortfolioState;
  private readonly cycle: readonly SearchName[];
  private readonly hasGuess: boolean;
  /** The search under way, and the points that it waits for. */
  private current: { readonly probing: Probing<number>; readonly proposal: Proposal } | undefined;
  /** The first few different losses that it has seen, and whether its last batch had only one. */
  private readonly levels = new Set<number>();
  private isLevelHere = false;

  constructor(
    private readonly setting: Setting<PortfolioState>,
    private readonly plan: PortfolioPlan,
  ) {
    this.state = setting.saved ?? { results: [] };
    const cheapCycle = setting.hasCoarse ? COARSE_CYCLE : USUAL_CYCLE;
    this.cycle = plan.isCostly ? COSTLY_CYCLE : cheapCycle;
    this.hasGuess = plan.hint.some((guess) => !Number.isNaN(guess));
  }

  get isAtRest(): boolean {
    return this.current === undefined;
  }

  get evidence(): Evidence {
    const { results } = this.state;
    const { isCostly, cycles } = this.plan;
    const { lowest, margin } = this;
    return {
      total: results.length,
      agreed: results.filter((loss) => loss < Infinity && loss - lowest <= margin).length,
      needed: isCostly ? cycles : cycles * this.cycle.length,
      margin,
    };
  }

  /** The optimum that the user's guess led to, unless `best` is clearly lower. */
  favourite(best: Score): PortfolioState['guessed'] {
    const { guessed } = this.state;
    return guessed && !beats({ ...best, loss: best.loss + this.margin }, guessed) ? guessed : undefined;
  }

  ask(): Proposal {
    if (!this.current) {
      const probing = this.search(this.state.results.length);
      this.current = { probing, proposal: probing.next().value as Proposal };
    }
    return this.current.proposal;
  }

  tell(scores: Scores): void {
    const { probing, proposal } = this.current as NonNullable<Portfolio['current']>;
    if (this.levels.size < TELLING_LEVELS) this.noteLevels(scores.losses.subarray(0, proposal.count));
    const next = probing.next(scores);
    if (next.done) this.state.results.push(next.value);
    this.current = next.done ? undefined : { probing, proposal: next.value };
  }

  private get lowest(): number {
    return this.state.results.reduce((lowest, loss) => Math.min(lowest, loss), Infinity);
  }

  private get sameLoss(): (typeof SAME_LOSS)[keyof typeof SAME_LOSS] {
    return SAME_LOSS[this.plan.isCostly ? 'costly' : 'cheap'];
  }

  private get margin(): number {
    const { lowest } = this;
    return lowest < Infinity ? (this.state.rise ?? 0) + this.sameLoss.share * Math.abs(lowest) : 0;
  }

  /** On a plateau, the search has stayed where chance put it. */
  private get isOnPlateau(): boolean {
    return this.levels.size < TELLING_LEVELS && this.isLevelHere;
  }

  private noteLevels(losses: Float64Array): void {
    const finite = losses.filter(Number.isFinite);
    for (const loss of finite) if (this.levels.size < TELLING_LEVELS) this.levels.add(loss);
    if (finite.length > 1) this.isLevelHere = finite.every((loss) => loss === finite[0]);
  }

  private searchFor(turn: number): SearchName {
    if (turn < 0) return 'guess';
    // Until a solver has shown a slope, nothing covers the box better than a sample.
    return this.plan.isCostly && this.lowest === Infinity ? 'sample' : this.cycle[turn % this.cycle.length];
  }

  /** Gives the loss that counts as its result. */
  private *search(searches: number): Probing<number> {
    const { cycle, state } = this;
    const { box, random, hasCoarse = false } = this.setting;
    const { grains, hint, isCostly, local } = this.plan;
    const space = { ...box, grains };
    const turn = searches - Number(this.hasGuess);
    const { run, firstSpacing }: GlobalSearch = GLOBAL_SEARCHES[this.searchFor(turn)];
    this.levels.clear();
    this.isLevelHere = false;
    const found = yield* run({ space, random, isCostly, hasCoarse, hint, cycle: Math.floor(turn / cycle.length) });
    // Evaluations are better spent on new places than on the slope of a plateau.
    const end: ScoredPoint = this.isOnPlateau ? found : yield* descend(space, local, found, firstSpacing);
    if (turn < 0) state.guessed = { ...end, point: Array.from(end.point) };
    if (this.isOnPlateau) return Infinity;
    if (end.loss < this.lowest - this.margin) state.rise = yield* riseAround(space, end, this.sameLoss.step);
    return end.loss;
  }
}
