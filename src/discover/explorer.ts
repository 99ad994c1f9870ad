// What each thread of a discovery does: it takes a form, and gives back those of its variants that are worth keeping.

import { Random } from '../numerics/sampling/random.js';
import { serve, type TeamHandler } from '../platform/pool/team.js';
import { FormFitter } from './fitter.js';
import type { Model, Num } from './form.js';
import { copyModel, costOf, free, freeCount, keyOf, productsOf, sizeOf } from './form.js';
import { grown, mutated, rebuilt, relax } from './moves.js';
import { usesOnly } from './pieces.js';
import type { Fitted } from './prune.js';
import { pruned, rounded } from './prune.js';
import { seedsOf } from './seeds.js';
import { Shelf } from './shelf.js';
import type { Task } from './task.js';
import { tidy } from './tidy.js';

export const TASK_MODULE = 'discover/explorer.js';

/** Without a parent, it makes the seeds of one kind. */
export interface Trip {
  readonly weighing: number;
  readonly seed: number;
  readonly parent?: Model;
  readonly kind: number;
}

export interface Find {
  readonly model: Model;
  readonly key: string;
  readonly cost: number;
  /** For each way of weighing the rows, at the numbers that were fitted for `weighing`. */
  readonly losses: readonly number[];
  readonly weighing: number;
}

export interface Haul {
  readonly finds: readonly Find[];
  readonly fits: number;
}

const GROWTHS = 3;
const MUTATIONS = 3;
/** How many of a trip's variants are fitted to all rows and pruned. */
const FINALISTS = 3;
const MOST_FREE = 40;

export class Explorer {
  readonly fitter: FormFitter;
  private readonly shelf: Shelf;

  constructor(private readonly task: Task) {
    this.fitter = new FormFitter(task);
    this.shelf = new Shelf(task, this.fitter.quickRows);
  }

  readonly explore = (trips: readonly Trip[], index: number): Haul => {
    const { fitter } = this;
    const { weighing, seed, parent, kind } = trips[index];
    const before = fitter.fits;
    [fitter.weighing, fitter.rows] = [weighing, fitter.quickRows];
    const outer = (): Num[] => this.task.outer?.start.map(free) ?? [];
    const variants = parent
      ? this.variantsOf(parent, Random.fromSeed(seed))
      : seedsOf(fitter, this.shelf, kind).flatMap((root) => this.tried({ root, outer: outer() }, Infinity, false));
    const finds = new Map<string, Find>();
    for (const { model, loss } of variants.flatMap((variant) => this.finished(variant))) {
      const key = keyOf(model.root);
      if (loss < (finds.get(key)?.losses[weighing] ?? Infinity) && this.isAllowed(model)) {
        finds.set(key, { model, key, cost: costOf(model.root), weighing, losses: this.lossesOf(model) });
      }
    }
    return { finds: [...finds.values()], fits: fitter.fits - before };
  };

  close(): void {
    this.shelf.close();
  }

  private variantsOf(parent: Model, random: Random): Fitted[] {
    const { fitter, shelf } = this;
    const start = copyModel(parent);
    const rival = fitter.fit(start, 4);
    const base =
      random.below(4) > 0
        ? start
        : (this.tried(mutated(fitter, start, random, true), Infinity, false)[0]?.model ?? start);
    const afresh = random.below(2) === 0 ? rebuilt(fitter, start, random) : [];
    const children = [
      ...Array.from({ length: GROWTHS }, () => grown(fitter, shelf, base, random)).flat(),

      ...Array.from({ length: MUTATIONS }, () => mutated(fitter, start, random)),
    ];
    const tried = [
      ...children.flatMap((child) => this.tried(child, rival, random.below(3) > 0)),
      ...afresh.map((model) => ({ model, loss: fitter.fit(model, 25, 100 * rival) })),
    ]
      .filter(({ loss }) => loss < Infinity)
      .sort((a, b) => a.loss - b.loss);
    const cost = costOf(parent.root);
    const shorter = tried.find(({ model, loss }) => costOf(model.root) < cost && loss < 4 * rival + fitter.floor);
    const better = tried.filter(({ loss }, at) => loss < 0.97 * rival && !(loss < 1.001 * tried[at - 1]?.loss));
    // One that starts afresh is far shorter than its parent, and may yet fall behind it.
    const lean = tried.find(
      ({ model, loss }) => productsOf(model.root).length < productsOf(parent.root).length && loss < 300 * rival,
    );
    return [
      ...new Set([...better.slice(0, FINALISTS), ...(lean ? [lean] : []), shorter ?? { model: start, loss: rival }]),
    ];
  }

  /** On the quick rows: as it is, and if it `loosens`, with all its numbers free too. */
  private tried(model: Model, rival: number, loosens: boolean): Fitted[] {
    const { fitter } = this;
    if (sizeOf(model.root) > 4 * this.task.maxSize + 60) return [];
    const results = [{ model, loss: fitter.fit(model, 8, 2 * rival) }];
    if (loosens && results[0].loss < Infinity && results[0].loss > fitter.floor) {
      const loose = copyModel(model);
      tidy(loose.root, fitter.evaluator.positive);
      relax(fitter, loose, () => true);
      if (freeCount(loose.root) <= Math.min(MOST_FREE, fitter.rows / 2))
        results.push({ model: loose, loss: fitter.fit(loose, 20, 0.8 * rival) });
    }
    return results.filter(({ loss }) => loss < Infinity);
  }

  /** Pruned gently, firmly and by force, on all rows. */
  private finished({ model, loss: quick }: Fitted): Fitted[] {
    const { fitter } = this;
    const { allRows, quickRows } = fitter;
    fitter.rows = quickRows;
    tidy(model.root, fitter.evaluator.positive);
    const loose = { model, loss: fitter.fit(model, 20, quick) };
    const forced = rounded(fitter, loose);
    // What the quick rows cannot tell from 0 is dropped there, where it is cheap.
    const first = pruned(fitter, forced && forced.loss < loose.loss ? forced : loose, 1 / quickRows);
    const firm = pruned(fitter, first, 0.3 + 10 / allRows);
    fitter.rows = allRows;
    return [
      ...new Set([first, firm, ...(forced && forced.loss < 10 * loose.loss + fitter.floor ? [forced] : [])]),
    ].flatMap(({ model: own }) => {
      const whole = { model: own, loss: fitter.fit(own, 4) };
      return whole.loss < Infinity ? [pruned(fitter, whole, 8 / allRows)] : [];
    });
  }

  private isAllowed(model: Model): boolean {
    const { fitter, task } = this;
    const exponents = productsOf(model.root).flatMap(({ powers, factors }) => [
      ...powers,
      ...factors.map(({ power }) => power),
    ]);
    const isPlain = ({ value, isFree }: Num): boolean =>
      Math.abs(value) <= 24 && (task.hasPowers || (!isFree && Number.isInteger(task.hasRoots ? 2 * value : value)));
    fitter.evaluator.reset(fitter.allRows);
    return (
      sizeOf(model.root) <= task.maxSize + 2 &&
      freeCount(model.root) + model.outer.length < Math.max(2, fitter.allRows - 1) &&
      exponents.every(isPlain) &&
      usesOnly(model.root, task.functions) &&
      !fitter.evaluator.hasPole(fitter.evaluator.forward(model.root))
    );
  }

  private lossesOf(model: Model): number[] {
    const { fitter } = this;
    const { weighing } = fitter;
    const losses = this.task.weights.map((_, other) => {
      fitter.weighing = other;
      return fitter.loss(model);
    });
    fitter.weighing = weighing;
    return losses;
  }
}

export function createHandler(task: Task): TeamHandler<readonly Trip[], Haul> {
  const explorer = new Explorer(task);
  return { ...serve(explorer.explore), close: async () => explorer.close() };
}
