// The best few forms of each cost, from which the next to be varied are drawn.

import type { Random } from '../numerics/sampling/random.js';
import type { Find } from './explorer.js';

const KEPT_PER_COST = 4;
/** In the logarithm of the loss: what each earlier trip from a form counts against it. */
const WEAR = 0.12;

interface Entry {
  find: Find;
  trips: number;
}

export class Archive {
  private readonly byCost = new Map<number, Entry[]>();

  constructor(
    readonly weighing: number,
    private readonly floor: number,
  ) {}

  lossOf({ losses }: Find): number {
    return Math.max(this.floor, losses[this.weighing]);
  }

  add(find: Find): void {
    const entries = this.byCost.get(find.cost) ?? [];
    const loss = this.lossOf(find);
    // The same loss to several digits is the same formula in another shape.
    const twin = entries.find(
      (entry) => entry.find.key === find.key || Math.abs(this.lossOf(entry.find) / loss - 1) < 1e-5,
    );
    if (!twin) entries.push({ find, trips: 0 });
    else if (loss < this.lossOf(twin.find))
      Object.assign(twin, { find, trips: loss < 0.7 * this.lossOf(twin.find) ? 0 : twin.trips });
    this.byCost.set(
      find.cost,
      entries.sort((a, b) => this.lossOf(a.find) - this.lossOf(b.find)).slice(0, KEPT_PER_COST),
    );
  }

  /** The best at a random price of complexity, so that short forms and exact ones both get their turns. */
  draw(random: Random): Find | undefined {
    const price = 0.03 * 25 ** random.uniform();
    let [chosen, lowest]: [Entry | undefined, number] = [undefined, Infinity];
    for (const entry of [...this.byCost.values()].flat()) {
      const score = Math.log(this.lossOf(entry.find)) + price * entry.find.cost + WEAR * entry.trips * (1 + 4 * price);
      if (score < lowest) [chosen, lowest] = [entry, score];
    }
    if (chosen) chosen.trips++;
    return chosen?.find;
  }

  /** From the cheapest up, each no more than `slack` times worse than all before it. */
  front(slack = 1): Find[] {
    let lowest = Infinity;
    return [...this.byCost]
      .sort(([a], [b]) => a - b)
      .flatMap(([, entries]) => entries.slice(0, slack > 1 ? 2 : 1))
      .flatMap(({ find }) => {
        const isKept = this.lossOf(find) < slack * lowest;
        lowest = Math.min(lowest, this.lossOf(find));
        return isKept ? [find] : [];
      });
  }
}
