// Derived quantities at a point, and their standard errors by the delta method.
import { sparseGradient } from '../../../kernels/graph/derivative.js';
import { memo } from '../../../kernels/graph/memo.js';
import { Tape } from '../../../kernels/graph/tape.js';
import type { Derived, Regression } from '../../model/regression.js';

type HasDerived = Pick<Regression, 'derived'>;

const ONE_ROW = { columns: [], rows: 1 };

/** Each quantity's tape gives its value, and then its slope in each parameter that it uses. */
const tapesOf = memo((derived: readonly Derived[]) =>
  derived.map(({ graph }) => {
    const slopes = sparseGradient(graph);
    return { used: [...slopes.keys()], tape: new Tape([graph, ...slopes.values()], ONE_ROW) };
  }),
);

export function derivedValues({ derived }: HasDerived, point: ArrayLike<number>): number[] {
  return (derived ? tapesOf(derived) : []).map(({ tape }) => {
    tape.run(point, () => {});
    return tape.outputs[0][0];
  });
}

export function namedDerived(problem: HasDerived, point: ArrayLike<number>): Record<string, number> {
  const values = derivedValues(problem, point);
  return Object.fromEntries(problem.derived?.map(({ name }, at) => [name, values[at]]) ?? []);
}

/** The outer products of `root` add up to the covariance. A quantity that moves with a loose parameter has no error. */
export function derivedErrors(
  { derived }: HasDerived,
  point: ArrayLike<number>,
  root: readonly (readonly number[])[],
  isLoose: (d: number) => boolean,
): number[] {
  return (derived ? tapesOf(derived) : []).map(({ used, tape }) => {
    tape.run(point, () => {});
    const slopes = tape.outputs.slice(1).map(([slope]) => slope);
    if (used.some((d, at) => slopes[at] !== 0 && isLoose(d))) return NaN;
    const along = root.map((vector) => used.reduce((sum, d, at) => sum + slopes[at] * vector[d], 0));
    return Math.sqrt(along.reduce((sum, change) => sum + change * change, 0));
  });
}
