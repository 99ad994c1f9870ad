// From the search's forms to formulas: their constants fitted under the real loss, checked, and one of them recommended.

import { rangeOf } from '../../kernels/graph/ranges.js';
import { Tape } from '../../kernels/graph/tape.js';
import { LIMITS } from '../base/limits.js';
import type { Problem } from '../fit/problem.js';
import { createProblem, knownIn } from '../fit/problem.js';
import { scorePoint, writtenValues } from '../fit/result.js';
import { expressionTree } from '../model/formula/syntax.js';
import { withValues } from '../model/formula/text.js';
import { nodesOf } from '../model/formula/tree.js';
import { lossOf, termOf, unscaled } from '../model/losses.js';
import type { Parameter } from '../model/parameters.js';
import type { Regression } from '../model/regression.js';
import { sampleOf } from '../model/regression.js';
import { Random } from '../numerics/sampling/random.js';
import { mean } from '../numerics/statistics.js';
import { Polisher } from '../search/polish/polisher.js';
import { withPlainConstants } from './constants.js';
import type { Find } from './explorer.js';
import { FormFitter } from './fitter.js';
import type { Model } from './form.js';
import { free, freeCount, product } from './form.js';
import { descriptionLength, growingNoiseFactor } from './length.js';
import type { Prepared } from './prepare.js';
import type { Target } from './target.js';
import type { Task } from './task.js';
import { Evaluator } from './values.js';
import { writeForm } from './writing.js';

export interface Formula {
  /** With its numbers in it, as `fit --formula` takes it. */
  readonly formula: string;
  /** For patches: as `fit --radius-formula` takes it. */
  readonly radiusFormula?: string;
  /** The numbers, names and operations of what was found. */
  readonly size: number;
  /** How many of its numbers were fitted. */
  readonly constants: number;
  readonly loss: number;
  /** On rows that its numbers were not fitted to, scaled to the length of the table. */
  readonly heldOutLoss: number;
  readonly meanErrorPercent: number;
}

export interface Entry {
  readonly formula: Formula;
  /** With names for its fitted numbers, and their values. */
  readonly problem: Problem;
  readonly point: readonly number[];
  readonly heldOutTerms: Float64Array;
  readonly length: number;
}

/** A form with more constants is slow to finish and seldom worth reading, so only the best few are taken. */
const [MANY_CONSTANTS, MOST_LONG] = [7, 4];
const PROBES = 2000;
const FOLDS = 6;
/** A formula that is longer than the recommended one is only listed if it lowers the loss to this share. */
const LONGER_GAIN = 0.9;
/** Standard errors by which a formula may be worse on the held-out rows, and still count as equal. */
const TIE = 3.5;

/** Points between rows. Along a single input, they fill its whole range. */
function probesOf({ inputs }: Task): Evaluator {
  const random = Random.fromSeed(0);
  const rows = inputs[0].length;
  const ends = Array.from({ length: PROBES }, () => [random.below(rows), random.below(rows), random.uniform()]);
  const along = (values: Float64Array): Float64Array => {
    const [low, high] = rangeOf(values);
    return Float64Array.from(ends, ([a, b, share], at) =>
      inputs.length === 1 ? low + ((high - low) * at) / (PROBES - 1) : values[a] + share * (values[b] - values[a]),
    );
  };
  return new Evaluator(inputs.map(along), PROBES);
}

export class Finisher {
  private readonly fitter: FormFitter;
  private readonly probes: Evaluator;
  private readonly done = new WeakMap<Find, Entry | undefined>();

  constructor(
    private readonly target: Target,
    private readonly prepared: Prepared,
  ) {
    this.fitter = new FormFitter(prepared.task);
    this.fitter.weighing = prepared.task.weights.length - 1;
    this.probes = probesOf(prepared.task);
  }

  /** The best formula of each size, where it beats all shorter ones, and the one to recommend. */
  choose(all: readonly Find[]): { front: Entry[]; best: Entry | undefined } {
    const { task } = this.prepared;
    const constant = {
      root: product(
        free(mean(task.wanted) || 1e-300),
        task.inputs.map(() => 0),
      ),
      outer: task.outer?.start.map(free) ?? [],
    };
    const lengthOf = ({ losses, cost }: Find): number =>
      descriptionLength(losses[losses.length - 1], task.measured.length, cost, 0);
    const long = all
      .filter(({ model }) => freeCount(model.root) > MANY_CONSTANTS)
      .sort((a, b) => lengthOf(a) - lengthOf(b));
    const finds = all.filter((find) => long.indexOf(find) < MOST_LONG);
    for (const find of finds) if (!this.done.has(find)) this.done.set(find, this.entryOf(find.model));
    const entries = [this.entryOf(constant), ...finds.map((find) => this.done.get(find))].filter(
      (entry) => entry !== undefined,
    );
    const leader = entries.reduce<Entry | undefined>(
      (least, own) => (least && !(own.formula.heldOutLoss < least.formula.heldOutLoss) ? least : own),
      undefined,
    );
    const equals = entries.filter((own) => this.prepared.heldOut.length === 0 || this.ties(own, leader as Entry));
    const best = equals.sort((a, b) => a.length - b.length)[0] ?? leader;
    let lowest = Infinity;
    const bySize = entries.sort(
      (a, b) => a.formula.size - b.formula.size || Number(b === best) - Number(a === best) || a.length - b.length,
    );
    const front = bySize.filter((own, at) => {
      const isShadowed = best && own.formula.size < best.formula.size && own.formula.loss <= best.formula.loss;
      const isExactAlready = best && own.formula.size > best.formula.size && best.formula.loss <= this.exactLoss;
      const isKept =
        own === best ||
        (own.formula.size !== bySize[at - 1]?.formula.size &&
          own.formula.loss < lowest * (own.formula.size > (best?.formula.size ?? 0) ? LONGER_GAIN : 1 - 1e-6) &&
          !isShadowed &&
          !isExactAlready);
      if (isKept) lowest = Math.min(lowest, own.formula.loss);
      return isKept;
    });
    return { front, best };
  }

  /** The loss that rounding alone would give. */
  private get exactLoss(): number {
    const { problem } = this.target.loaded;
    const share = this.fitter.floor ** (lossOf(problem.loss).degree / 2);
    return unscaled(
      problem.loss,
      (problem.loss === 'max' ? 4 : problem.rows) * share * (problem.loss === 'relative' ? 1 : this.typicalTerm),
      problem.scale,
    );
  }

  private get typicalTerm(): number {
    const { measuredValues, weightValues, scale, loss } = this.target.loaded.problem;
    const rows = this.prepared.training.slice(0, 1000);
    return (
      mean(rows.map((row) => (measuredValues[row] * (weightValues?.[row] ?? 1) * scale) ** 2)) **
      (lossOf(loss).degree / 2)
    );
  }

  private ties({ heldOutTerms, formula }: Entry, leader: Entry): boolean {
    const excess = heldOutTerms.map((term, row) => term - leader.heldOutTerms[row]);
    const middle = mean(excess);
    const error = Math.sqrt(mean(excess.map((value) => (value - middle) ** 2)) / excess.length);
    // A few huge errors make the standard error huge too, so the ratio has a say.
    return (
      formula.heldOutLoss <= 2 * this.exactLoss ||
      (middle <= TIE * error && formula.heldOutLoss <= leader.formula.heldOutLoss * (1 + 6 / Math.sqrt(excess.length)))
    );
  }

  private isTame({ root }: Model): boolean {
    const { probes, fitter } = this;
    const largest = (evaluator: Evaluator, rows: number): number => {
      evaluator.reset(rows);
      const node = evaluator.forward(root);
      return evaluator.hasPole(node) ? NaN : Math.max(...rangeOf(node.value).map(Math.abs));
    };
    return largest(probes, PROBES) <= (probes.inputs.length === 1 ? 3 : 30) * largest(fitter.evaluator, fitter.allRows);
  }

  private entryOf(form: Model): Entry | undefined {
    const { target, fitter } = this;
    const { training, heldOut, task } = this.prepared;
    const { model, loss } = withPlainConstants(fitter, form);
    if (loss === Infinity || !this.isTame(model)) return undefined;
    const base = target.loaded.problem;
    const prefix = ['c', 'k', 'b', 'c_', 'coefficient'].find(
      (own) =>
        ![...Object.keys(base.data), ...base.parameters.map(({ name }) => name)].some((name) =>
          new RegExp(`^${own}\\d+$`, 'i').test(name),
        ),
    );
    const constants: Parameter[] = [];
    const text = writeForm(model.root, target.inputs, (start) => {
      constants.push({
        name: `${prefix}${constants.length + 1}`,
        lower: -Infinity,
        upper: Infinity,
        scale: 'linear',
        start,
      });
      return constants[constants.length - 1].name;
    });
    const size = nodesOf(expressionTree(text, () => true)).length;
    if (size > task.maxSize || text.length > LIMITS.formulaLength / 4) return undefined;
    const problem = createProblem(target.filled(text, constants));
    const start = [...model.outer.map(({ value }) => value), ...constants.map((own) => own.start as number)];
    const fitted = (on: Regression): readonly number[] =>
      start.length === 0 ? [] : new Polisher(on).polish(start, 'close').point;
    const folds =
      heldOut.length > 0
        ? [heldOut]
        : Array.from({ length: Math.min(FOLDS, training.length) }, (_, fold) =>
            training.filter((__, at) => at % FOLDS === fold),
          );
    const heldOutTerms = Float64Array.from(
      folds.flatMap((fold) => {
        const [seen, unseen] = [
          heldOut.length > 0 ? training.slice(0, 5000) : training.filter((row) => !fold.includes(row)),
          fold,
        ].map((rows) => sampleOf(problem, rows));
        const terms = new Tape([termOf({ ...unseen, scale: problem.scale }).term], unseen).values(fitted(seen))[0];
        return Array.from(terms, (term) => (Number.isNaN(term) ? Infinity : term));
      }),
    );
    const point = fitted(problem);
    const score = scorePoint(problem, point);
    if (!(score.loss < Infinity)) return undefined;
    const values = writtenValues(problem, point);
    const total = problem.loss === 'max' ? rangeOf(heldOutTerms)[1] : mean(heldOutTerms) * problem.rows;
    const formula = {
      formula: withValues(problem.formula, values, knownIn(problem)),
      ...(problem.radiusFormula !== null && {
        radiusFormula: withValues(problem.radiusFormula, values, knownIn(problem)),
      }),
      size,
      constants: start.length,
      loss: score.loss,
      heldOutLoss: unscaled(problem.loss, total, problem.scale),
      meanErrorPercent: score.meanErrorPercent,
    };
    const squared =
      Math.max(score.loss * growingNoiseFactor(problem, point), this.exactLoss, 1e-150) **
      (problem.loss === 'poisson' ? 1 : 2 / lossOf(problem.loss).degree);
    return {
      formula,
      problem,
      point,
      heldOutTerms,
      length: descriptionLength(squared, Math.min(problem.rows, 2000), size, start.length),
    };
  }
}
