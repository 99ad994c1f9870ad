// A regression as a program over the coordinates that a search moves in.
import type { Precision } from '../../../kernels/graph/arrays.js';
import { memo } from '../../../kernels/graph/memo.js';
import type { Program } from '../../../kernels/graph/program.js';
import { termOf } from '../../model/losses.js';
import type { Regression } from '../../model/regression.js';
import { type Axis, axisFor, boxOf, onAxes } from '../axes.js';

/** The problem's scaled loss as a function of the coordinates. */
export function programOf(problem: Regression, axes: readonly Axis[]): Program {
  const { term, reduce } = termOf(problem);
  return { results: [onAxes(term, axes)], reduce, columns: problem.columns, rows: problem.rows, box: boxOf(axes) };
}

export interface Space {
  readonly axes: readonly Axis[];
  readonly program: Program;
}

const spaceIn = (precision: Precision): ((problem: Regression) => Space) =>
  memo((problem: Regression) => {
    const axes = problem.free.map((bounds) => axisFor(bounds, precision));
    return { axes, program: programOf(problem, axes) };
  });
const SPACES = { float32: spaceIn('float32'), float64: spaceIn('float64') };

/** The problem over its parameters' own ranges and scales. */
export const plainSpace = (problem: Regression, precision: Precision): Space => SPACES[precision](problem);
