// `auto` on a function that is no regression. Searches that suit different kinds of function take turns, each from a
// fresh start and each finished by the local search, with larger populations in every cycle.

import type { Evidence } from '../../driver/rules.js';
import type { Scores } from '../../scores.js';
import type { Proposal, Setting, Strategy } from '../proposal.js';
import { descend, type LocalSettings } from './local.js';
import type { Probing, SearchSpace } from './probing.js';
import { GLOBAL_SEARCHES, type GlobalSearch, type SearchName } from './searches.js';

const USUAL_CYCLE: readonly SearchName[] = ['sample', 'scan', 'cmaes', 'de'];
/** A back end that the user named has its turn first, so that even a short run uses it. */
const COARSE_CYCLE: readonly SearchName[] = ['de', 'sample', 'scan', 'cmaes'];
/** A solver cannot afford a scan or a population, so most of its searches are the local one. */
const COSTLY_CYCLE: readonly SearchName[] = ['sample', 'sample', 'sample', 'cmaes'];

/** Losses within this share of each other are the same. A solver's own noise asks for more. */
const SAME_LOSS = { cheap: 1e-8, costly: 1e-6 } as const;
/** It is added to the size of the loss in that test, so that searches can agree on 0. */
const LOSS_FLOOR = 0.01;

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
  /** The loss at which each search ended. */
  readonly results: number[];
}

export class Portfolio implements Strategy<PortfolioState> {
  readonly state: PortfolioState;
  private readonly cycle: readonly SearchName[];
  /** The search under way, and the points that it waits for. */
  private current: { readonly probing: Probing; readonly proposal: Proposal } | undefined;

  constructor(
    private readonly setting: Setting<PortfolioState>,
    private readonly plan: PortfolioPlan,
  ) {
    this.state = setting.saved ?? { results: [] };
    const cheapCycle = setting.hasCoarse ? COARSE_CYCLE : USUAL_CYCLE;
    this.cycle = plan.isCostly ? COSTLY_CYCLE : cheapCycle;
  }

  get isAtRest(): boolean {
    return this.current === undefined;
  }

  get evidence(): Evidence {
    const { results } = this.state;
    const { isCostly, cycles } = this.plan;
    const best = results.reduce((lowest, loss) => Math.min(lowest, loss), Infinity);
    const tolerance = SAME_LOSS[isCostly ? 'costly' : 'cheap'] * (Math.abs(best) + LOSS_FLOOR);
    return {
      total: results.length,
      agreed: results.filter((loss) => loss < Infinity && loss - best <= tolerance).length,
      needed: isCostly ? cycles : cycles * this.cycle.length,
    };
  }

  ask(): Proposal {
    if (!this.current) {
      const probing = this.search(this.state.results.length);
      this.current = { probing, proposal: probing.next().value as Proposal };
    }
    return this.current.proposal;
  }

  tell(scores: Scores): void {
    const { probing } = this.current as NonNullable<Portfolio['current']>;
    const next = probing.next(scores);
    if (next.done) this.state.results.push(next.value.loss);
    this.current = next.done ? undefined : { probing, proposal: next.value };
  }

  private *search(turn: number): Probing {
    const { cycle } = this;
    const { box, random, hasCoarse = false } = this.setting;
    const { grains, hint, isCostly, local } = this.plan;
    const space = { ...box, grains };
    const { run, firstSpacing }: GlobalSearch = GLOBAL_SEARCHES[cycle[turn % cycle.length]];
    const found = yield* run({
      space,
      random,
      isCostly,
      hasCoarse,
      cycle: Math.floor(turn / cycle.length),
      hint: turn === cycle.indexOf('sample') ? hint : undefined,
    });
    return yield* descend(space, local, found, firstSpacing);
  }
}
