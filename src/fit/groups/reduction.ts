// The linear algebra of shared parameters. Each group's own parameters take up what they can of its Jacobian and its
// residuals, and what is left of all the groups is a small least-squares problem in the shared ones.
import { absorbRows, emptyFactor, LeastSquares, triangularFactor } from '../../numerics/linear/qr.js';
import { norm } from '../../numerics/linear/vectors.js';
import { deviations, tiesIn } from '../uncertainty/spread.js';

/** Where less than this share of a shared column is left, that is rounding, and the groups' own parameters explain it all. */
const ROUNDING_SHARE = 1e-11;

/** The places of the parameters among the free ones. */
export interface Places {
  readonly local: readonly number[];
  readonly shared: readonly number[];
}

export class Reduction {
  /** For each group: the triangular factor of its local columns, its shared ones and its residuals. */
  private readonly factors: Float64Array[][] = [];
  private readonly remainder: Float64Array[];

  constructor(private readonly places: Places) {
    this.remainder = emptyFactor(places.shared.length + 1);
  }

  /** `columns` are a group's Jacobian in the order of the free parameters, and last its residuals. They are overwritten. */
  add(columns: readonly Float64Array[]): void {
    const { local, shared } = this.places;
    const factor = triangularFactor([...local, ...shared, columns.length - 1].map((d) => columns[d]));
    const left = factor.slice(local.length).map((column) => column.slice(local.length));
    absorbRows(this.remainder, left, left.length);
    this.factors.push(factor);
  }

  /** The columns of the shared parameters, and last the residuals. Those that are `held` are zero. */
  sharedProblem(held: (d: number) => boolean): Float64Array[] {
    const { local, shared } = this.places;
    for (const [k, d] of shared.entries()) {
      const isExplained = !(norm(this.remainder[k]) > ROUNDING_SHARE * norm(this.factors[0][local.length + k]));
      if (isExplained || held(d)) this.remainder[k].fill(0);
    }
    return this.remainder;
  }

  /** For each group, the deviation of every free parameter at unit variance, and then what `ofDerived` makes of the group's covariance. It is NaN for one that the rows cannot fix. */
  deviations(
    held: (d: number) => boolean,
    ofDerived: (at: number, root: number[][], own: readonly number[]) => number[],
  ): number[][] {
    const { local, shared } = this.places;
    const common = new LeastSquares(this.sharedProblem(held), [...shared.keys()]);
    const sharedRoot = common.inverseRoot();
    const sharedTies = tiesIn(common);
    const ofShared = deviations(sharedRoot, shared.length);
    return this.factors.map((factor, at) => {
      // How the group's own parameters follow each shared one, which passes that one's uncertainty on to them.
      const following = shared.map(
        (_, k) => new LeastSquares([...factor.slice(0, local.length), factor[local.length + k]], [...local.keys()]),
      );
      const slopes = following.map((squares) => squares.solution());
      const passedOn = sharedRoot.map((vector) =>
        local.map((_, j) => slopes.reduce((sum, slope, k) => sum - slope[j] * vector[k], 0)),
      );
      const localTies = tiesIn(following[0]);
      const isLoose = (j: number): boolean =>
        localTies.has(j) || [...sharedTies.keys()].some((k) => slopes[k][j] !== 0);
      const localRoot = following[0].inverseRoot();
      const ofLocal = deviations([...localRoot, ...passedOn], local.length);

      const all: number[] = [];
      for (const [j, d] of local.entries()) all[d] = isLoose(j) ? NaN : ofLocal[j];
      for (const [k, d] of shared.entries()) all[d] = sharedTies.has(k) ? NaN : ofShared[k];
      const inOrder = (ofOwn: readonly number[], ofCommon: readonly number[] = []): number[] =>
        all.map((_, d) => ofOwn[local.indexOf(d)] ?? ofCommon[shared.indexOf(d)] ?? 0);
      const root = [
        ...localRoot.map((vector) => inOrder(vector)),
        ...passedOn.map((vector, k) => inOrder(vector, sharedRoot[k])),
      ];
      return [...all, ...ofDerived(at, root, all)];
    });
  }
}
