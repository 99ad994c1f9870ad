// The best few forms of each cost, from which the next to be varied are drawn.

import type { Random } from '../../numerics/sampling/random.js';
import type { Candidate } from './explorer.js';

/** More keeps other ideas alive, and spreads the search thinner. */
const KEPT_PER_COST = 4;
/** Losses within this share are taken for one formula in two shapes. */
const SAME_LOSS_SHARE = 1e-5;
/** A form whose loss falls to this share has found another optimum, and counts as not yet varied. */
const RENEWING_SHARE = 0.7;
/** What a unit of cost counts in the logarithm of the loss. It is drawn between the lowest and so many times that. */
const PRICE = { lowest: 0.03, range: 25 };
/** What each time that a form was varied counts against it. It grows with the price, since short forms are soon used up. */
const WEAR = { perUse: 0.12, perPrice: 4 };

interface Entry {
  candidate: Candidate;
  uses: number;
}

export class Archive {
  private readonly byCost = new Map<number, Entry[]>();

  constructor(
    readonly weighing: number,
    private readonly floor: number,
  ) {}

  lossOf({ losses }: Candidate): number {
    return Math.max(this.floor, losses[this.weighing]);
  }

  add(candidate: Candidate): void {
    const entries = this.byCost.get(candidate.cost) ?? [];
    const loss = this.lossOf(candidate);
    const isSame = (other: Candidate): boolean =>
      other.key === candidate.key || Math.abs(this.lossOf(other) / loss - 1) < SAME_LOSS_SHARE;
    const same = entries.find((entry) => isSame(entry.candidate));
    if (!same) {
      entries.push({ candidate, uses: 0 });
    } else if (loss < this.lossOf(same.candidate)) {
      if (loss < RENEWING_SHARE * this.lossOf(same.candidate)) same.uses = 0;
      same.candidate = candidate;
    }
    entries.sort((a, b) => this.lossOf(a.candidate) - this.lossOf(b.candidate));
    this.byCost.set(candidate.cost, entries.slice(0, KEPT_PER_COST));
  }

  /** The best at a random price of complexity, so that short forms and exact ones both get their turns. */
  draw(random: Random): Candidate | undefined {
    const price = PRICE.lowest * PRICE.range ** random.uniform();
    let chosen: Entry | undefined;
    let lowest = Infinity;
    for (const entry of [...this.byCost.values()].flat()) {
      const wear = WEAR.perUse * entry.uses * (1 + WEAR.perPrice * price);
      const score = Math.log(this.lossOf(entry.candidate)) + price * entry.candidate.cost + wear;
      if (!(score < lowest)) continue;
      chosen = entry;
      lowest = score;
    }
    if (chosen) chosen.uses++;
    return chosen?.candidate;
  }

  /** The Pareto front, from the cheapest up. It may take several of a cost, each up to `slack` times worse than all before. */
  front({ slack = 1, perCost = 1 } = {}): Candidate[] {
    const front: Candidate[] = [];
    let lowest = Infinity;
    for (const [, entries] of [...this.byCost].sort(([a], [b]) => a - b)) {
      for (const { candidate } of entries.slice(0, perCost)) {
        const loss = this.lossOf(candidate);
        if (loss < slack * lowest) front.push(candidate);
        lowest = Math.min(lowest, loss);
      }
    }
    return front;
  }
}
