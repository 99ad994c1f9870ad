import { expect, test } from 'vitest';
import { fit, predict } from '#src/index';
import { FULL_WAVE_ERRORS, REFITS } from '#src/patch/models/refits';
import { json, swarmfit } from '../support/cli';
import { fullWaveHz } from './full-wave';

const patchOf = (eps, thickness) => ({ radiusM: 0.01, heightM: 0.01 * thickness, eps });
const hertz = async (patch, model) => (await predict({ ...patch, model })).frequencyHz;

async function errorsAgainst(truth, permittivities, thicknesses, model) {
  const patches = permittivities.flatMap((eps) => thicknesses.map((thickness) => patchOf(eps, thickness)));
  const errors = await Promise.all(
    patches.map(async (patch) => 100 * Math.abs((await hertz(patch, model)) / (await truth(patch)) - 1)),
  );
  return { meanPercent: errors.reduce((sum, error) => sum + error) / errors.length, worstPercent: Math.max(...errors) };
}

const rounded = ({ meanPercent, worstPercent }) => ({
  meanPercent: Number(meanPercent.toFixed(2)),
  worstPercent: Number(worstPercent.toFixed(2)),
});

test.each(Object.entries(REFITS))(
  'the shipped %s is what fit and validate give',
  async (model, { coefficients, heldOut }) => {
    const { parameters } = await fit({ model, seed: 1 });
    for (const [name, value] of Object.entries(coefficients)) expect(parameters[name] / value).toBeCloseTo(1, 6);
    const { meanErrorPercent, worstErrorPercent, folds } = await json([
      'validate',
      '--model',
      model,
      '--by',
      'source',
      '--seed',
      1,
    ]);
    expect(folds).toHaveLength(11);
    expect(rounded({ meanPercent: meanErrorPercent, worstPercent: worstErrorPercent })).toEqual(heldOut);
  },
);

test("the default's mean error on the 36 antennas is at most 0.80 %", async () => {
  const { stdout: input } = await swarmfit(['antennas']);
  const [header, ...rows] = input
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  const measured = rows.map((cells) => 1e6 * cells[header.findIndex((name) => /mhz/i.test(name))]);
  const answers = await json(['predict', '-'], { input });
  expect(
    answers.reduce((sum, { frequencyHz }, row) => sum + Math.abs(frequencyHz / measured[row] - 1), 0) / 0.36,
  ).toBeLessThan(0.8);
  expect(answers.flatMap(({ warnings }) => warnings)).toEqual([]);
});

test("on low eps the default stays within 5 % of Shen's formula", async () => {
  const errors = await errorsAgainst(
    (patch) => hertz(patch, 'shen'),
    [1, 1.05, 1.2, 1.5, 1.8, 2, 2.2, 2.3],
    [1e-4, 0.01, 0.05, 0.1, 0.2, 0.3],
  );
  expect(errors.worstPercent).toBeLessThan(5);
});

test("the discovered formula beats the paper's 0.788 %, stays near Shen's on thin substrates, and has no step", async () => {
  const { meanErrorPercent } = await fit({ model: 'discovered', parameters: REFITS.discovered.coefficients });
  const permittivities = Array.from({ length: 250 }, (_, step) => 12 ** (step / 249));
  const { worstPercent } = await errorsAgainst(
    (patch) => hertz(patch, 'shen'),
    permittivities,
    [0.001, 0.02, 0.05, 0.1],
    'discovered',
  );
  const curve = await Promise.all(permittivities.map((eps) => hertz(patchOf(eps, 0.1), 'discovered')));
  expect(meanErrorPercent).toBeLessThan(0.788);
  expect(worstPercent).toBeLessThan(4);
  expect(curve.slice(1).filter((next, i) => !(next < curve[i] && next > 0.99 * curve[i]))).toEqual([]);
});

test('the default has the errors that it states against full-wave solutions', async () => {
  const thicknesses = [0.01, 0.05, 0.1, 0.2, 0.3, 0.37];
  const low = [1, 1.2, 1.5, 1.8, 2];
  const high = [2.2, 2.55, 3, 3.5, 4.4, 6.15, 10.2];
  expect(rounded(await errorsAgainst(fullWaveHz, low, thicknesses))).toEqual(FULL_WAVE_ERRORS.below);
  expect(rounded(await errorsAgainst(fullWaveHz, high, thicknesses))).toEqual(FULL_WAVE_ERRORS.above);
  expect(FULL_WAVE_ERRORS.above).toSatisfy(({ meanPercent, worstPercent }) => meanPercent < 2.5 && worstPercent < 7);
});

test('the default falls steadily with eps, and becomes the plain cavity as the substrate vanishes', async () => {
  for (const thickness of [0.02, 0.3]) {
    const curve = await Promise.all(
      Array.from({ length: 300 }, (_, step) => hertz(patchOf(1.0085 ** step, thickness))),
    );
    expect(curve.slice(1).filter((next, i) => !(next < curve[i] && next > 0.99 * curve[i]))).toEqual([]);
  }
  expect((await hertz(patchOf(1, 1e-7))) / ((1.841183781 * 299_792_458) / (2 * Math.PI * 0.01))).toBeCloseTo(1, 5);
});

test('the published trap is shown as one', async () => {
  const textbook = { radiusM: 5.25e-3, heightM: 1.588e-3, eps: 2.2 };
  const air = { radiusM: 0.05, heightM: 0.005, eps: 1 };
  expect((await hertz(textbook, 'shen')) / 1e9).toBeCloseTo(9.897, 2);
  expect((await hertz(air, 'shen')) / 1e6).toBeCloseTo(1548, 0);
  expect(await predict({ ...air, model: 'setup4' })).toMatchObject({
    frequencyHz: expect.closeTo(28e6, -6),
    expectedError: null,
    warnings: [expect.stringMatching(/^eps = 1 is outside/)],
  });
  // Each of eps and h/a lies within the data's range, and the pair does not.
  expect((await predict({ ...patchOf(2.33, 0.3), model: 'setup4' })).warnings).toEqual([
    expect.stringMatching(/^h\/a = 0.3 is outside/),
  ]);
  expect((await predict(textbook)).warnings).toEqual([]);
});
