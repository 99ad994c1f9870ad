// What each thread of a discovery does: it takes a form, and gives back those of its variants that are worth keeping.
// Variants are fitted on the quick rows first, and only the finalists are pruned and fitted on all.

import { Random } from '../../numerics/sampling/random.js';
import { serve, type TeamHandler } from '../../platform/pool/team.js';
import { type Fitted, FormFitter } from '../fitting/fitter.js';
import { pruned, withRoundedExponents } from '../fitting/prune.js';
import { canonicalise } from '../form/canonical.js';
import { costOf, freeCount, sizeOf } from '../form/complexity.js';
import { copyForm, exponentsOf, type Form, productsOf, type Scalar } from '../form/form.js';
import { keyOf } from '../form/keys.js';
import { grown } from '../moves/grow.js';
import { mutated, shrunk } from '../moves/mutate.js';
import { rebuilt } from '../moves/rebuild.js';
import { relax } from '../moves/relax.js';
import { Dictionary } from '../pieces/dictionary.js';
import { usesOnly } from '../pieces/pieces.js';
import { seedsOf } from '../seeds/seeds.js';
import type { Task } from '../task.js';

export const TASK_MODULE = 'discover/search/explorer.js';

/** One piece of work: to make the seeds of one kind, or to vary a parent. */
export type Exploration = { readonly weighing: number } & (
  | { readonly seedKind: number }
  | { readonly parent: Form; readonly seed: number }
);

export interface Candidate {
  readonly form: Form;
  readonly key: string;
  readonly cost: number;
  /** For each way of weighing the rows. Its numbers were fitted for one of them. */
  readonly losses: readonly number[];
}

export interface Explored {
  readonly candidates: readonly Candidate[];
  /** How many forms were fitted. */
  readonly fits: number;
}

/** More of each explores a parent better, and fewer lets the archive choose again sooner. */
const MOVES_PER_PARENT = { growths: 3, mutations: 3, finalists: 3 };
/** One time in so many: a parent loses a part before it grows, it is also rebuilt, and a child is not relaxed. */
const ONE_IN = { shrinksFirst: 4, rebuilds: 2, staysTight: 3 };
/** The further a form starts from its optimum, the more steps its fit gets. */
const FIT_STEPS = { fittedBefore: 4, child: 8, relaxed: 20, rebuilt: 25 };
/** A fit is given up when it will not come within this factor of its parent's loss. */
const GIVE_UP_AT = { child: 2, relaxed: 0.8, rebuilt: 100 };
/** A variant is a finalist within this factor of its parent's loss. The shorter it is, the worse it may be. */
const FINALIST_WITHIN = { better: 0.97, cheaper: 4, fewerProducts: 300 };
/** Losses within this factor are taken for one formula in two shapes. */
const SAME_LOSS = 1.001;
/** A form with rounded exponents is kept within this factor of the loss before. */
const ROUNDED_WITHIN = 10;
/** What a snap may cost, as a rise in χ². Firm pruning also gives up a share of the loss, for the front's short end. */
const PRUNING = { quickChiSquare: 1, finalChiSquare: 8, firmChiSquare: 10, firmShare: 0.3 };
/** Before pruning, a form may be this far above the largest size. */
const UNPRUNED_SIZE = { factor: 4, extra: 60 };
/** Writing a form out, with plain constants, may save this much. */
const SIZE_SLACK = 2;
const MOST_FREE = 40;
const LARGEST_EXPONENT = 24;

const isFound = ({ loss }: Fitted): boolean => loss < Infinity;

/** Close it after use. */
export class Explorer {
  readonly fitter: FormFitter;
  private readonly dictionary: Dictionary;

  constructor(private readonly task: Task) {
    this.fitter = new FormFitter(task);
    this.dictionary = new Dictionary(task, this.fitter.quickRows);
  }

  explore(exploration: Exploration): Explored {
    const { fitter } = this;
    const { weighing } = exploration;
    const fitsBefore = fitter.fits;
    fitter.weighing = weighing;
    fitter.rows = fitter.quickRows;
    const finalists =
      'parent' in exploration
        ? this.finalistsFrom(exploration.parent, Random.fromSeed(exploration.seed))
        : seedsOf(fitter, this.dictionary, exploration.seedKind).flatMap((root) => this.tried(fitter.formOf(root)));

    const candidates = new Map<string, Candidate>();
    for (const { form, loss } of finalists.flatMap((finalist) => this.prunings(finalist))) {
      const key = keyOf(form.root);
      const isBestOfKey = loss < (candidates.get(key)?.losses[weighing] ?? Infinity);
      if (isBestOfKey && this.isAllowed(form))
        candidates.set(key, { form, key, cost: costOf(form.root), losses: this.lossesOf(form) });
    }
    return { candidates: [...candidates.values()], fits: fitter.fits - fitsBefore };
  }

  close(): void {
    this.dictionary.close();
  }

  /** The best first. */
  private variantsOf({ form, loss }: Fitted, random: Random): Fitted[] {
    const { fitter, dictionary } = this;
    const happens = (oneIn: number): boolean => random.below(oneIn) === 0;
    const smaller = happens(ONE_IN.shrinksFirst) ? this.tried(shrunk(fitter, form, random))[0]?.form : undefined;
    const rebuilds = happens(ONE_IN.rebuilds) ? rebuilt(fitter, form, random) : [];
    const growths = Array.from({ length: MOVES_PER_PARENT.growths }, () =>
      grown(fitter, dictionary, smaller ?? form, random),
    );
    const mutants = Array.from({ length: MOVES_PER_PARENT.mutations }, () => mutated(fitter, form, random));
    const variants = [
      ...[...growths.flat(), ...mutants].flatMap((child) => this.tried(child, loss, !happens(ONE_IN.staysTight))),
      ...rebuilds.map((child) => fitter.fitted(child, FIT_STEPS.rebuilt, GIVE_UP_AT.rebuilt * loss)),
    ];
    return variants.filter(isFound).sort((a, b) => a.loss - b.loss);
  }

  private finalistsFrom(given: Form, random: Random): Fitted[] {
    const parent = this.fitter.fitted(copyForm(given), FIT_STEPS.fittedBefore);
    const variants = this.variantsOf(parent, random);
    const isNew = ({ loss }: Fitted, at: number): boolean => at === 0 || loss >= SAME_LOSS * variants[at - 1].loss;
    const better = variants.filter(
      (variant, at) => variant.loss < FINALIST_WITHIN.better * parent.loss && isNew(variant, at),
    );
    const withFewerProducts = variants.filter(
      ({ form, loss }) =>
        productsOf(form.root).length < productsOf(given.root).length &&
        loss < FINALIST_WITHIN.fewerProducts * parent.loss,
    );
    const cheaper = variants.find(
      ({ form, loss }) =>
        costOf(form.root) < costOf(given.root) && loss < FINALIST_WITHIN.cheaper * parent.loss + this.fitter.floor,
    );
    return [
      ...new Set([...better.slice(0, MOVES_PER_PARENT.finalists), ...withFewerProducts.slice(0, 1), cheaper ?? parent]),
    ];
  }

  /** The form fitted as it is and, if it `relaxes`, with all its numbers free too. */
  private tried(form: Form, parentLoss = Infinity, relaxes = false): Fitted[] {
    const { fitter } = this;
    if (sizeOf(form.root) > UNPRUNED_SIZE.factor * this.task.maxSize + UNPRUNED_SIZE.extra) return [];
    const tight = fitter.fitted(form, FIT_STEPS.child, GIVE_UP_AT.child * parentLoss);
    if (!isFound(tight)) return [];
    if (!relaxes || tight.loss <= fitter.floor) return [tight];
    const relaxed = copyForm(form);
    canonicalise(relaxed.root, fitter.evaluator.positive);
    relax(fitter, relaxed, () => true);
    if (freeCount(relaxed.root) > Math.min(MOST_FREE, fitter.rows / 2)) return [tight];
    return [tight, fitter.fitted(relaxed, FIT_STEPS.relaxed, GIVE_UP_AT.relaxed * parentLoss)].filter(isFound);
  }

  /** Pruned gently, firmly and by force, and then fitted to all rows. */
  private prunings({ form, loss }: Fitted): Fitted[] {
    const { fitter } = this;
    const { allRows, quickRows } = fitter;
    fitter.rows = quickRows;
    canonicalise(form.root, fitter.evaluator.positive);
    const unpruned = fitter.fitted(form, FIT_STEPS.relaxed, loss);
    const rounded = withRoundedExponents(fitter, form);
    // What the quick rows cannot tell from 0 is dropped there, where it is cheap.
    const gentle = pruned(
      fitter,
      rounded && rounded.loss < unpruned.loss ? rounded : unpruned,
      PRUNING.quickChiSquare / quickRows,
    );
    const firm = pruned(fitter, gentle, PRUNING.firmShare + PRUNING.firmChiSquare / allRows);
    const kept = new Set([gentle, firm]);
    if (rounded && rounded.loss < ROUNDED_WITHIN * unpruned.loss + fitter.floor) kept.add(rounded);

    fitter.rows = allRows;
    return [...kept].flatMap((quick) => {
      const onAllRows = fitter.fitted(quick.form, FIT_STEPS.fittedBefore);
      return isFound(onAllRows) ? [pruned(fitter, onAllRows, PRUNING.finalChiSquare / allRows)] : [];
    });
  }

  private isAllowed({ root, outer }: Form): boolean {
    const { task } = this;
    const { evaluator, allRows } = this.fitter;
    const isAllowedExponent = ({ value, isFree }: Scalar): boolean => {
      const isPlain = !isFree && Number.isInteger(task.hasRoots ? 2 * value : value);
      return Math.abs(value) <= LARGEST_EXPONENT && (task.hasPowers || isPlain);
    };
    const leavesFreedom = freeCount(root) + outer.length < Math.max(2, allRows - 1);
    return (
      sizeOf(root) <= task.maxSize + SIZE_SLACK &&
      leavesFreedom &&
      exponentsOf(root).every(isAllowedExponent) &&
      usesOnly(root, task.functions) &&
      !evaluator.hasPole(evaluator.evaluate(root))
    );
  }

  private lossesOf(form: Form): number[] {
    const { fitter } = this;
    const { weighing } = fitter;
    const losses = this.task.weights.map((_, other) => {
      fitter.weighing = other;
      return fitter.loss(form);
    });
    fitter.weighing = weighing;
    return losses;
  }
}

export function createHandler(task: Task): TeamHandler<readonly Exploration[], Explored> {
  const explorer = new Explorer(task);
  return {
    ...serve((round: readonly Exploration[], index) => explorer.explore(round[index])),
    close: async () => explorer.close(),
  };
}
