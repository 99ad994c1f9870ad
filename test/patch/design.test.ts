import fc from 'fast-check';
import { expect, test } from 'vitest';
import { design, predict } from '#src/index';
import { MODES } from '#src/options/choices';
import { ratioToTm11 } from '#src/patch/modes';
import { json, refused, swarmfit } from '../support/cli';

const FR4 = ['--height', '1.6mm', '--eps', '4.4'];
const between = (min, max) => fc.integer({ min: 0, max: 1e6 }).map((share) => min * (max / min) ** (share / 1e6));

test('predict returns the frequency that design was given', async () => {
  const models = fc.constantFrom('smooth', 'eq4', 'shen', 'cavity', 'setup4');
  await fc.assert(
    fc.asyncProperty(
      between(3e8, 6e9),
      between(1e-4, 1.6e-3),
      between(2.3, 10),
      models,
      fc.constantFrom(...MODES),
      async (frequencyHz, heightM, eps, model, mode) => {
        const { radiusM } = await design({ frequencyHz, heightM, eps, model, mode });
        expect((await predict({ radiusM, heightM, eps, model, mode })).frequencyHz / frequencyHz).toBeCloseTo(1, 10);
      },
    ),
    { numRuns: 40 },
  );
});

test('no solution and more than one are said', async () => {
  await refused(['design', '--frequency', '500GHz', ...FR4], /No solution/);
  const twice = await design({ frequencyHz: 2.45e9, heightM: 1.6e-3, eps: 4.4, model: 'setup4' });
  expect(twice).toMatchObject({
    radiusM: expect.closeTo(0.0167, 4),
    warnings: [expect.stringMatching(/more than one solution/)],
  });
  expect((await predict({ ...twice, radiusM: twice.otherRadiiM[0] })).frequencyHz / 2.45e9).toBeCloseTo(1, 9);
});

test.each(MODES)("%s lies at a zero of its Bessel function's derivative", (mode) => {
  const order = Number(mode[2]);
  const zero = ratioToTm11(mode) * 1.8411837813406593;
  // Bessel's integral, differentiated.
  const slope = (x) =>
    Array.from({ length: 200 }, (_, i) => (Math.PI * (i + 0.5)) / 200).reduce(
      (sum, t) => sum + (Math.sin(t) * Math.sin(order * t - x * Math.sin(t))) / 200,
      0,
    );
  expect(slope(zero)).toBeCloseTo(0, 12);
  const before = Array.from({ length: 400 }, (_, i) => Math.sign(slope(0.5 + ((zero - 0.51) * i) / 399)));
  expect(before.filter((sign, i) => i > 0 && sign !== before[i - 1])).toHaveLength(Number(mode[3]) - 1);
});

test('units, a diameter and a mode', async () => {
  const { frequencyHz } = await json(['predict', '--radius', '12.7mm', '--height', '1.5748 mm', '--eps', 4.4]);
  const other = await json(['predict', '--diameter', '1in', '--height', '62mil', '--eps', 4.4, '--mode', 'tm21']);
  expect(other.frequencyHz / frequencyHz).toBeCloseTo(3.054237 / 1.841184, 5);
  expect(other.warnings).toEqual([expect.stringMatching(/made on TM11/)]);
});

test("a plain cavity's spread, shares and yield are the analytic ones", async () => {
  const cavity = ['predict', '--model', 'cavity', '--height', '0.1mm±10%'];
  const both = await json([...cavity, '--radius', '20mm+-1%', '--eps', '4±0.04']);
  expect(both.spread.standardDeviationHz / both.frequencyHz).toBeCloseTo(Math.hypot(0.01, 0.005) / Math.sqrt(3), 5);
  expect(both.spread.inputs.map(({ sharePercent }) => sharePercent)).toEqual(
    [80, 0, 20].map((share) => expect.closeTo(share, 0)),
  );
  const band = `${both.frequencyHz / 1.0025}Hz..${both.frequencyHz / 0.995}Hz`;
  expect((await json([...cavity, '--radius', '20±0.2mm', '--eps', 4, '--band', band])).spread.yieldPercent).toBeCloseTo(
    37.5,
    1,
  );
});

test('a table comes back with its answers, and its text stays text', async () => {
  const { stdout } = await swarmfit(['design', '-', ...FR4], { input: 'name;f (GHz)\n=cmd();2,45\n' });
  const { radiusM } = await design({ frequencyHz: 2.45e9, heightM: 1.6e-3, eps: 4.4 });
  expect(stdout.split('\n')[1].split(',').slice(0, 4)).toEqual([
    "'=cmd()",
    '2.45',
    String(Number((1000 * radiusM).toPrecision(12))),
    'smooth',
  ]);
});

test.each([
  [['predict', '--radius', '17', ...FR4], /--radius.*unit/],
  [['predict', '--radius', '17GHz', ...FR4], /--radius/],
  [['predict', '--radius=-17mm', ...FR4], /above 0/],
  [['predict', '--radius', '17mm', '--height', '1mm', '--eps', '0.5'], /at least 1/],
  [['predict', '--radius', '17mm', '--eps', '4'], /--height is missing/],
  [['predict', '--radius', '17mm', ...FR4, '--model', 'shenn'], /shen/],
  [['predict', '--radius', '17mm', ...FR4, '--band', '2GHz..3GHz'], /needs a tolerance/],
  [['design', '--frequency', '2.45', ...FR4], /--frequency.*unit/],
])('refuses %j', (args, message) => refused(args, message));

test('resonance prints an entry for each file', async () => {
  const entries = await json(['resonance', 'examples/prototypes/board-01.s1p', 'examples/prototypes/board-02.s1p']);
  expect(entries).toMatchObject([{ frequencyHz: expect.closeTo(6.31e9, -7), warnings: [] }, { kind: 'resonance' }]);
});
