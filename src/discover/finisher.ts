// From the search's forms to formulas: their constants made plain, fitted under the real loss, and checked.

import { heeding } from '../../kernels/graph/heed.js';
import { rangeOf } from '../../kernels/graph/ranges.js';
import { Tape } from '../../kernels/graph/tape.js';
import { type Interrupted, yieldNow } from '../../kernels/graph/yield.js';
import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { errorsOf } from '../fit/errors.js';
import { createProblem, type Problem, withRows } from '../fit/problem.js';
import { writtenValues } from '../fit/result.js';
import { nodesIn, parseFormula, withValues } from '../model/formula/formula.js';
import { lossAtResidual, lossOf, termCount, termOf, unscaled } from '../model/losses.js';
import type { Parameter } from '../model/parameters.js';
import { modelValues, type Regression, sampleOf, scaledLoss } from '../model/regression.js';
import { Random } from '../numerics/sampling/random.js';
import { mean } from '../numerics/statistics.js';
import { Polisher } from '../search/polish/polisher.js';
import { withPlainConstants } from './fitting/constants.js';
import { FormFitter } from './fitting/fitter.js';
import { freeCount } from './form/complexity.js';
import { type Form, free, numberProduct } from './form/form.js';
import { Evaluator } from './form/values.js';
import { writeForm } from './form/writing.js';
import { type Entry, type Formula, type Front, frontOf } from './front.js';
import { descriptionLength, growingNoiseFactor } from './length.js';
import type { Prepared } from './prepare.js';
import type { Candidate } from './search/explorer.js';
import type { Target } from './target.js';
import type { Task } from './task.js';

/** A form with more constants is slow to finish and seldom worth reading, so only the best few are taken. */
const LONG_FORMS = { constants: 7, taken: 4 };
/** Points between the rows, at which a formula is checked for poles and wild swings. */
const PROBES = 2000;
/** How far above its values on the rows it may swing. With several inputs, points between rows lie further from the data. */
const LARGEST_SWING = { oneInput: 3, several: 30 };
/** For a table that is too short to hold rows out. */
const FOLDS = 6;
/** More rows would not change a held-out loss. */
const MOST_TRAINING_ROWS = 5000;
/** On more rows, any slight gain would pay for a longer formula. */
const MOST_DESCRIBED_ROWS = 2000;
/** The largest of many rounding errors is about so many times their root mean square. */
const LARGEST_ROUNDING = 4;
const LEAST_LOSS = 1e-150;
/** A free number cannot start at 0. */
const NEARLY_ZERO = 1e-300;
/** Numbers in place of names make a formula's text up to so many times as long. */
const GROWTH_WITH_VALUES = 4;
/** The first that no column or parameter has taken names the fitted numbers. */
const CONSTANT_STEMS = ['c', 'k', 'b', 'c_', 'coefficient'];

/** Points between rows. Along a single input, they fill its whole range. */
function probesOf({ inputs, measured }: Task): Evaluator {
  if (inputs.length === 1) {
    const [low, high] = rangeOf(inputs[0]);
    return new Evaluator([new Float64Array(PROBES).map((_, at) => low + ((high - low) * at) / (PROBES - 1))], PROBES);
  }
  const random = Random.fromSeed(0);
  const anyRow = (): number => random.below(measured.length);
  const segments = Array.from({ length: PROBES }, () => ({ from: anyRow(), to: anyRow(), share: random.uniform() }));
  const between = (values: Float64Array): Float64Array =>
    Float64Array.from(segments, ({ from, to, share }) => values[from] + share * (values[to] - values[from]));
  return new Evaluator(inputs.map(between), PROBES);
}

function constantStem({ data, parameters }: Problem): string | undefined {
  const names = [...Object.keys(data), ...parameters.map(({ name }) => name)];
  return CONSTANT_STEMS.find((stem) => !names.some((name) => new RegExp(`^${stem}\\d+$`, 'i').test(name)));
}

const polished = (problem: Regression, start: readonly number[]): readonly number[] =>
  start.length === 0 ? [] : new Polisher(problem).polish(start, 'close').point;

export class Finisher {
  private readonly fitter: FormFitter;
  private readonly probes: Evaluator;
  /** A front that is shown while the search runs has most of its entries from the time before. */
  private readonly finished = new Map<Candidate, Entry | undefined>();

  constructor(
    private readonly target: Target,
    private readonly prepared: Prepared,
  ) {
    this.fitter = new FormFitter(prepared.task);
    this.fitter.weighing = prepared.task.weights.length - 1;
    this.probes = probesOf(prepared.task);
  }

  /** Judged on a sample, where the table is very long. */
  frontOf(candidates: readonly Candidate[]): Front {
    const { task, heldOut } = this.prepared;
    const constant = this.fitter.formOf(numberProduct(free(mean(task.wanted) || NEARLY_ZERO), task.inputs.length));
    const entries = [
      this.entryOf(constant),
      ...this.worthFinishing(candidates).map((candidate) => this.finish(candidate)),
    ];
    const found = entries.filter((entry) => entry !== undefined);
    if (found.length === 0)
      throw new InputError('No value of the hole gives the formula a finite loss. Check the formula around it.');
    return frontOf(found, { hasHeldOutRows: heldOut.length > 0, exactLoss: this.exactLoss });
  }

  /** Fits the entries to all the table's rows, the best first, until it is interrupted. It counts those that are left. */
  async onAllRows(front: Front, interrupted: Interrupted): Promise<Front & { estimated: number }> {
    const whole = this.target.loaded.problem;
    if (this.prepared.judged === whole) return { ...front, estimated: 0 };
    const refitted = new Map<Entry, Entry>();
    for (const entry of new Set([front.best, ...front.entries])) {
      await yieldNow();
      if (interrupted()) break;
      const problem = withRows(entry.problem, whole);
      const point = heeding(interrupted, () => polished(problem, entry.point));
      if (interrupted()) break;
      refitted.set(entry, { ...entry, point, formula: { ...entry.formula, ...this.figuresOf(problem, point) } });
    }
    const latest = (entry: Entry): Entry => refitted.get(entry) ?? entry;
    return {
      entries: front.entries.map(latest),
      best: latest(front.best),
      estimated: front.entries.length - refitted.size,
    };
  }

  private get exactLoss(): number {
    const { loss, rows } = this.target.loaded.problem;
    const { measuredValues, weightValues, scale } = this.prepared.judged;
    const { errors, reduce } = lossOf(loss);
    const meanSquare = mean(measuredValues.map((value, row) => (value * (weightValues?.[row] ?? 1) * scale) ** 2));
    const residual = Math.sqrt(this.fitter.floor * (errors.isRelative ? 1 : meanSquare));
    return unscaled(
      { loss, scale, rows },
      lossAtResidual(loss, rows, reduce === 'max' ? LARGEST_ROUNDING * residual : residual),
    );
  }

  private worthFinishing(candidates: readonly Candidate[]): Candidate[] {
    const lengthOf = ({ losses, cost }: Candidate): number =>
      descriptionLength(losses[losses.length - 1], this.fitter.allRows, cost, 0);
    const long = candidates.filter(({ form }) => freeCount(form.root) > LONG_FORMS.constants);
    const passedOver = long.sort((a, b) => lengthOf(a) - lengthOf(b)).slice(LONG_FORMS.taken);
    return candidates.filter((candidate) => !passedOver.includes(candidate));
  }

  private finish(candidate: Candidate): Entry | undefined {
    if (!this.finished.has(candidate)) this.finished.set(candidate, this.entryOf(candidate.form));
    return this.finished.get(candidate);
  }

  /** Whether it has no pole and no wild swing between the rows. */
  private isTame({ root }: Form): boolean {
    const largestOn = (evaluator: Evaluator): number => {
      const node = evaluator.evaluate(root);
      return evaluator.hasPole(node) ? NaN : Math.max(...rangeOf(node.value).map(Math.abs));
    };
    const allowed = this.probes.inputs.length === 1 ? LARGEST_SWING.oneInput : LARGEST_SWING.several;
    return largestOn(this.probes) <= allowed * largestOn(this.fitter.evaluator);
  }

  /** The loss's term on each row that the numbers were not fitted to. */
  private heldOutTerms(problem: Problem, start: readonly number[]): Float64Array {
    const { training, heldOut } = this.prepared;
    const termsOn = (unseen: readonly number[], seen: readonly number[]): number[] => {
      const sample = sampleOf(problem, unseen);
      const [terms] = new Tape([termOf({ ...sample, scale: problem.scale }).term], sample).values(
        polished(sampleOf(problem, seen), start),
      );
      return Array.from(terms, (term) => (Number.isNaN(term) ? Infinity : term));
    };
    if (heldOut.length > 0) return Float64Array.from(termsOn(heldOut, training.slice(0, MOST_TRAINING_ROWS)));
    const folds = Array.from({ length: Math.min(FOLDS, training.length) }, (_, fold) =>
      termsOn(
        training.filter((__, at) => at % FOLDS === fold),
        training.filter((__, at) => at % FOLDS !== fold),
      ),
    );
    return Float64Array.from(folds.flat());
  }

  /** What depends on the fitted values. The loss is scaled to the length of the whole table. */
  private figuresOf(problem: Problem, point: readonly number[]): Omit<Formula, 'size' | 'constants' | 'heldOutLoss'> {
    const { loss, scale, parsed, parsedRadius } = problem;
    const scaled = scaledLoss(problem)(point);
    const values = writtenValues(problem, point, scaled);
    const toWhole = termCount(loss, this.target.loaded.problem.rows) / termCount(loss, problem.rows);
    return {
      formula: withValues(parsed, values),
      ...(parsedRadius && { radiusFormula: withValues(parsedRadius, values) }),
      loss: toWhole * unscaled({ loss, scale, rows: 0 }, scaled),
      meanErrorPercent: errorsOf(problem.measuredValues, modelValues(problem, point)).meanErrorPercent,
    };
  }

  private entryOf(found: Form): Entry | undefined {
    const { target } = this;
    const { task, judged } = this.prepared;
    const { form, loss: searchLoss } = withPlainConstants(this.fitter, found);
    if (searchLoss === Infinity || !this.isTame(form)) return undefined;

    const stem = constantStem(judged);
    const constants: (Parameter & { start: number })[] = [];
    const text = writeForm(form.root, target.inputs, (start) => {
      const name = `${stem}${constants.length + 1}`;
      constants.push({ name, lower: -Infinity, upper: Infinity, scale: 'linear', start });
      return name;
    });
    if (text.length > LIMITS.statementLength / GROWTH_WITH_VALUES) return undefined;
    const filling = parseFormula(text, () => true);
    const size = nodesIn(filling).length;
    if (size > task.maxSize) return undefined;

    const problem = createProblem({ ...target.filled(filling, constants), data: judged.data, lines: judged.lines });
    const start = [...form.outer.map(({ value }) => value), ...constants.map((constant) => constant.start)];
    const point = polished(problem, start);
    const { loss, meanErrorPercent, ...texts } = this.figuresOf(problem, point);
    if (!(loss < Infinity)) return undefined;

    const { reduce, order } = lossOf(problem.loss);
    const heldOutTerms = this.heldOutTerms(problem, start);
    const heldOutTotal = reduce === 'max' ? rangeOf(heldOutTerms)[1] : mean(heldOutTerms) * target.loaded.problem.rows;
    const heldOutLoss = unscaled(problem, heldOutTotal);
    const likeSquares = Math.max(loss * growingNoiseFactor(problem, point), this.exactLoss, LEAST_LOSS) ** (2 / order);
    return {
      formula: { ...texts, size, constants: start.length, loss, heldOutLoss, meanErrorPercent },
      problem,
      point,
      heldOutTerms,
      descriptionLength: descriptionLength(
        likeSquares,
        Math.min(problem.rows, MOST_DESCRIBED_ROWS),
        size,
        start.length,
      ),
    };
  }
}
