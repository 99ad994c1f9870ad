// The running sum or maximum of one result, for a vector of points, as the rows go by.
import type { Code, Value } from '../language/language.js';
import * as v from '../language/language.js';
import { FLOAT_TYPES } from '../language/types.js';
import type { Schedule } from './schedule.js';

export interface Reduction {
  /** What a pause must keep. The first is the result so far. */
  readonly state: readonly Value[];
  add(term: Value): void;
  endGroup?(): void;
  result(): Value;
}

const ifFinite = (test: Value, result: Value): Value => v.select(v.less(v.abs(test), Infinity), result, Infinity);

function plainSum(code: Code, zero: Value): Reduction {
  const sum = code.let('sum', zero);
  return { state: [sum], add: (term) => code.increase(sum, term), result: () => ifFinite(sum, sum) };
}

/** Kahan's summation, a group at a time: what the total cannot take stays in the sum, for the next group. */
function compensatedSum(code: Code, zero: Value): Reduction {
  const sum = code.let('sum', zero);
  const total = code.let('total', zero);
  return {
    state: [total, sum],
    add: (term) => code.increase(sum, term),
    endGroup() {
      const next = code.let('next', v.add(total, sum));
      code.set(sum, v.sub(sum, v.sub(next, total)));
      code.set(total, next);
    },
    result: () => ifFinite(total, total),
  };
}

/** The maximum drops a NaN, so a sum is kept beside it. */
function maximum(code: Code, zero: Value): Reduction {
  const sum = code.let('sum', zero);
  const largest = code.let('largest', v.literal(zero.type, -Infinity));
  return {
    state: [largest, sum],
    add(term) {
      code.increase(sum, term);
      code.set(largest, v.max(largest, term));
    },
    result: () => ifFinite(sum, largest),
  };
}

export function startReduction(code: Code, { program, precision, isCompensated }: Schedule): Reduction {
  const zero = v.literal(FLOAT_TYPES[precision].vector, 0);
  if (program.reduce === 'max') return maximum(code, zero);
  return isCompensated ? compensatedSum(code, zero) : plainSum(code, zero);
}
