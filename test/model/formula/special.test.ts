import fc from 'fast-check';
import { expect, test } from 'vitest';
import { gradient } from '#kernels/graph/derivative';
import { parameter } from '#kernels/graph/graph';
import { Tape } from '#kernels/graph/tape';
import { parseExpression } from '#src/model/formula/parse';
import { describeBackends, lossesOf, opened } from '../../support/backends';

/** From SciPy. */
// biome-ignore format: a table
const VALUES = {
  erf: [[-3, -0.9999779095030014], [-0.2, -0.22270258921047845], [1e-05, 1.1283791670579e-05], [0.3, 0.3286267594591274], [1.7, 0.9837904585907745]],
  erfc: [[-2, 1.9953222650189528], [0, 1.0], [0.5, 0.4795001221869535], [3, 2.2090496998585445e-05], [8, 1.1224297172982928e-29]],
  asin: [[-1, -Math.PI / 2], [-0.6, -0.6435011087932844], [0.0001, 0.00010000000016666667], [0.99, 1.4292568534704693]],
  acos: [[-0.9, 2.6905658417935308], [0, Math.PI / 2], [0.7, 0.7953988301841436], [0.9999, 0.014142253477512098]],
  sinh: [[-20, -242582597.70489514], [1e-05, 1.0000000000166668e-05], [0.4, 0.4107523258028155], [3, 10.017874927409903]],
  cosh: [[-20, 242582597.70489514], [0, 1.0], [2, 3.7621956910836314]],
  gamma: [[-2.5, -0.9453087204829419], [-0.3, -4.326851108825195], [0.01, 99.43258511915059], [1, 1.0], [4.5, 11.63172839656745], [20, 1.21645100408832e+17]],
  lgamma: [[-2.5, -0.05624371649767401], [0.01, 4.599479878042022], [3, Math.LN2], [7.9, 8.32426586800881], [8.1, 8.72738826343204], [10000.0, 82099.71749644238]],
  j0: [[0, 1.0], [-2, 0.22389077914123562], [7.9, 0.1943618448412782], [8.1, 0.14751745404437763], [30, -0.08636798358104031]],
  j1: [[0.001, 0.0004999999375000026], [-2, -0.5767248077568734], [7.9, 0.21917939992175126], [-8.1, -0.24760776698159287], [30, -0.11875106261662305]],
  lambertw: [[-0.3678, -0.9793607149578258], [-0.3, -0.4894022271802149], [-0.1, -0.11183255915896297], [1e-06, 9.999990000015e-07], [1, 0.5671432904097838], [50, 2.8608901779822107], [1e+20, 42.306755091738395]],
  erfcx: [[-1, 5.008980080762283], [0, 1], [30, 0.018795888861416754]],
  erfinv: [[-0.999, -2.326753765513524], [-0.4, -0.37080715859355795], [1e-06, 8.862269254529899e-07], [0.09, 0.07993031862520317], [0.11, 0.0977958433161436], [0.6, 0.5951160814499948], [0.99, 1.8213863677184496]],
  y0: [[0.01, -3.005455637083646], [2, 0.5103756726497451], [7.9, 0.20652094814437574], [8.1, 0.23809132870223482], [30, -0.11729573168666398]],
  y1: [[0.01, -63.67859628206067], [1, -0.7812128213002888], [7.9, -0.1817210772805731], [8.1, -0.13314879595249587], [30, 0.08442557066174713]],
  'besselj(2, x)': [[0.01, 1.249989583365886e-05], [-1.9, 0.32992572769238715], [2.1, 0.3746236251509036], [12, -0.08493049487860475]],
  'besselj(-3, x)': [[0.5, -0.002563729994587244], [2.9, -0.29109258782918684], [-4.5, 0.42470397297745555]],
  'besselj(30, x)': [[3, 6.722339938146384e-28], [29.5, 0.12315204706439033], [31, 0.1830872261921384], [52, 0.11068524449920226]],
  'bessely(4, x)': [[0.3, -3801.016206274735], [4, -0.48893676853384255], [21, 0.17316633472985965]],
  'voigt(x, 2, 1, 0.5, 0.3)': [[1, 1.0479115640200407], [1.4, 0.8591183652173202], [-2, 0.023006767696850474], [40, 0.00012562055544938682]],
  'voigt(x, 1, 0, 1, 0)': [[0, 0.3989422804014327], [2, 0.05399096651318806]],
  'voigt(x, 1, 0, 0, 2)': [[0, 0.15915494309189535], [9, 0.007489644380795075]],
  'gaussian(x, 2, 1, -0.5)': [[0.2, 0.4436833387178222]],
  'lorentzian(x, 2, 1, 0.5)': [[0.2, 0.35765155750987715]],
  'pseudovoigt(x, 2, 1, 0.5, 0.3)': [[0.2, 0.3303232858416451]],
  sinc: [[0, 1.0], [0.009, 0.999986500054675], [2, 0.45464871341284085]],
  'np.sinc': [[0.5, 2 / Math.PI]],
  round: [[-2.5, -3], [0.4, 0], [2.5, 3]],
  floor: [[-1.5, -2.0], [-1, -1.0], [0.5, 0.0], [2, 2.0], [2.999, 2.0]],
  sign: [[-3, -1.0], [0, 0.0], [1e-09, 1.0]],
};
const FLOAT64_BOUND = 2e-13;
const FLOAT32_BOUND = 5e-5;

/** These lose digits to a long series, or far out in a tail. */
const LOOSER = /^(?:besselj\(30|voigt|y[01]|bessely)/;
const slack = (name) => (LOOSER.test(name) ? 50 : 1);

const graphOf = (name) => parseExpression(name.includes('(') ? name : `${name}(x)`, () => parameter(0));
const at = (graph, x) => new Tape([graph], { columns: [], rows: 1 }).values([x])[0][0];
const errorOf = (found, exact) => Math.abs(found - exact) / (Math.abs(exact) || 1);

test.each(Object.entries(VALUES))('%s is within its bound in float64', (name, pairs) => {
  for (const [x, exact] of pairs)
    expect(errorOf(at(graphOf(name), x), exact), `at ${x}`).toBeLessThan(slack(name) * FLOAT64_BOUND);
});

describeBackends(['wasm', 'native', 'webgpu', 'webgl'], (backend) => {
  test.each(Object.entries(VALUES))('%s is within its bound in float32', async (name, pairs) => {
    const term = graphOf(name);
    const program = { results: [term], reduce: 'sum', columns: [], rows: 1, box: { lower: [-1e30], upper: [1e30] } };
    const points = pairs.map(([x]) => [x]);
    const found = await lossesOf(await opened(program, backend), points);
    for (const [i, [x]] of points.entries())
      expect(errorOf(found[i], at(term, Math.fround(x))), `at ${x}`).toBeLessThan(slack(name) * FLOAT32_BOUND);
  });
});

test('identities and derivatives hold at any argument', () => {
  const [w, gamma, j0, j1, erf] = ['lambertw', 'gamma', 'j0', 'j1', 'erf'].map(graphOf);
  const slope = (graph, x) => at(gradient(graph, 1)[0], x);
  fc.assert(
    fc.property(fc.double({ min: 0.01, max: 40, noNaN: true }), (x) => {
      expect(errorOf(at(w, x * Math.exp(x)), x)).toBeLessThan(1e-13);
      expect(errorOf(at(gamma, x + 1), x * at(gamma, x))).toBeLessThan(1e-12);
      expect(slope(j0, x)).toBeCloseTo(-at(j1, x), 11);
      expect(slope(erf, x)).toBeCloseTo((2 / Math.sqrt(Math.PI)) * Math.exp(-x * x), 11);
    }),
    { numRuns: 40 },
  );
});

test('a branch that is not taken does not spoil a derivative', () => {
  const graph = parseExpression('if(x < 1, 3*x, sqrt(x - 1))', () => parameter(0));
  expect(at(gradient(graph, 1)[0], 0)).toBe(3);
});
