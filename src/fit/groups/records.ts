// What has been found for each of many groups, in one array that passes cheaply between threads.

import type { Regression } from '../../model/regression.js';
import { STOP_EXPLANATIONS, type StopReason } from '../../search/stopping.js';

const REASONS = Object.keys(STOP_EXPLANATIONS) as StopReason[];
/** A record has the scaled loss and the number of the stop reason. The values follow, and then the standard errors of those and of the derived quantities. */
const FIELD = { loss: 0, reason: 1, values: 2 } as const;

export class GroupRecords {
  readonly numbers: Float64Array;
  private readonly parameters: number;
  private readonly length: number;

  /** A group that has not been fitted is NaN throughout. */
  constructor({ free, derived = [] }: Pick<Regression, 'free' | 'derived'>, groups: number, numbers?: Float64Array) {
    this.parameters = free.length;
    this.length = FIELD.values + 2 * free.length + derived.length;
    this.numbers = numbers ?? new Float64Array(groups * this.length).fill(NaN);
  }

  loss(group: number): number {
    return this.numbers[group * this.length + FIELD.loss];
  }

  stopReason(group: number): StopReason | undefined {
    return REASONS[this.numbers[group * this.length + FIELD.reason]];
  }

  value(group: number, d: number): number {
    return this.numbers[group * this.length + FIELD.values + d];
  }

  error(group: number, d: number): number {
    return this.value(group, this.parameters + d);
  }

  point(group: number): number[] {
    return Array.from({ length: this.parameters }, (_, d) => this.value(group, d));
  }

  set(group: number, loss: number, reason: StopReason, point: ArrayLike<number>, errors?: ArrayLike<number>): void {
    const { numbers, parameters } = this;
    const at = group * this.length;
    numbers[at + FIELD.loss] = loss;
    numbers[at + FIELD.reason] = REASONS.indexOf(reason);
    const firstError = FIELD.values + parameters;
    for (let d = 0; d < parameters; d++) numbers[at + FIELD.values + d] = point[d];
    for (let d = 0; d < this.length - firstError; d++) numbers[at + firstError + d] = errors ? errors[d] : NaN;
  }

  /** Takes in the numbers of other records, which begin with this group. */
  insert(firstGroup: number, numbers: Float64Array): void {
    this.numbers.set(numbers, firstGroup * this.length);
  }
}
