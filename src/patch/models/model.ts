import { constant, parameter } from '../../../kernels/graph/graph.js';
import { Tape } from '../../../kernels/graph/tape.js';
import { parseEquations } from '../../model/formula/formula.js';
import type { Resolve } from '../../model/formula/parse.js';
import { knownTo, partsIn } from '../../model/formula/parse.js';

import type { Patch, Region, Resonator } from './region.js';

export interface ExpectedError {
  readonly meanPercent: number;
  readonly worstPercent: number;
  /** What the model was compared with. It is never what the model was fitted to. */
  readonly basis: string;
}

export interface PatchModel {
  readonly name: string;
  readonly description: string;
  /** Of TM11. NaN where the formula gives no positive frequency. */
  frequencyHz(patch: Patch): number;
  readonly region: Region;
  /** For a patch inside the region. Null when it has not been measured. */
  expectedError(patch: Resonator): ExpectedError | null;
}

const GEOMETRY = ['a', 'h', 'eps'];

/** From `f ~ …` as `fit` writes it, in metres and MHz, and the values of its coefficients. */
export function frequencyFunction(
  formula: string,
  coefficients: Readonly<Record<string, number>>,
): PatchModel['frequencyHz'] {
  const resolve: Resolve = (name) => {
    if (GEOMETRY.includes(name)) return parameter(GEOMETRY.indexOf(name));
    return Object.hasOwn(coefficients, name) ? constant(coefficients[name]) : `"${name}" has no value.`;
  };
  const [{ model: megahertz }] = partsIn(parseEquations(formula, knownTo(resolve)), () => constant(0), { resolve });
  const tape = new Tape([megahertz], { columns: [], rows: 1 });
  return ({ radiusM, heightM, eps }) => {
    tape.run([radiusM, heightM, eps], () => {});
    const hertz = tape.outputs[0][0] * 1e6;
    return hertz > 0 && hertz < Infinity ? hertz : NaN;
  };
}
