import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readResonances } from '#src/index';
import { readResonance } from '#src/read/sparameters/resonance';
import { resonator, s1p, sweep } from '../../support/resonator.js';
import { scratchFiles } from '../../support/table-files.js';

const save = scratchFiles();
const analyse = (db, frequencies) => readResonance(save('trace.s1p', s1p(db, frequencies)));
const between = (low, high) => fc.integer({ min: 0, max: 1e6 }).map((at) => low + ((high - low) * at) / 1e6);

function withNoise(magnitude, deviation, seed) {
  let state = seed;
  const uniform = () => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647;
  };
  const gaussian = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return (f) => 20 * Math.log10(Math.hypot(magnitude(f) + deviation * gaussian(), deviation * gaussian()));
}

test('a resonator is recovered from a sweep with only a few samples in its band', async () => {
  const circuit = fc.record({
    f0: between(2.3e9, 2.7e9),
    q: between(30, 80),
    beta: fc.oneof(between(0.7, 0.9), between(1.1, 1.5)),
    lossDb: between(0, 2),
  });
  await fc.assert(
    fc.asyncProperty(circuit, async (values) => {
      const patch = resonator(values);
      const found = await analyse(patch.db, sweep(2e9, 3e9, 101));
      expect(Math.abs(found.frequencyHz - patch.f0)).toBeLessThan(0.01 * 10e6);
      expect(Math.abs(found.depthDb - patch.depthDb)).toBeLessThan(0.3);
      expect(Math.abs(found.bandwidthHz / patch.bandwidth - 1)).toBeLessThan(0.01);
      expect([found.otherDips, found.warnings]).toEqual([[], []]);
    }),
  );
});

test.each([1, 2, 3, 4, 5])('noise is averaged, and never listed as a dip (seed %i)', async (seed) => {
  const patch = resonator();
  const found = await analyse(withNoise(patch.magnitude, 0.01, seed), sweep(2e9, 3e9, 3201));
  expect(Math.abs(found.frequencyHz - patch.f0)).toBeLessThan(0.02 * patch.bandwidth);
  expect(found.otherDips).toEqual([]);
});

test('lists another mode, and points out a lower one', async () => {
  const low = resonator({ f0: 2.2e9, beta: 1.5 });
  const high = resonator({ f0: 2.8e9, beta: 1.1 });
  const found = await analyse((f) => low.db(f) + high.db(f));
  expect(found.frequencyHz / 2.8e9).toBeCloseTo(1, 3);
  expect(found.otherDips.map((dip) => Math.round(dip.frequencyHz / 1e7))).toEqual([220]);
  expect(found.warnings).toEqual([expect.stringContaining('Another dip')]);
});

test.each([
  ['a poor match', resonator({ beta: 8 }), sweep(), /reaches only -2.2 dB/],
  ['a sweep inside the band', resonator(), sweep(2.44e9, 2.45e9), /past the end/],
])('%s has a resonance but no bandwidth', async (_, patch, frequencies, warning) => {
  const found = await analyse(patch.db, frequencies);
  expect(found.frequencyHz / patch.f0).toBeCloseTo(1, 5);
  expect(found).toMatchObject({ bandwidthHz: null, band: null, warnings: [expect.stringMatching(warning)] });
});

test('a bottom rounded to equal values is one dip, at its middle', async () => {
  const patch = resonator({ beta: 2 });
  const found = await analyse((f) => patch.db(f).toFixed(1), sweep(2.3e9, 2.6e9, 3001));
  expect(Math.abs(found.frequencyHz - patch.f0)).toBeLessThan(0.3e6);
  expect(found.otherDips).toEqual([]);
});

test.each([
  ['flat', 'an open port', () => -0.1],
  ['flat', 'noise', withNoise(() => 0.9, 0.03, 1)],
  ['flat', "a cable's ripple", (f) => -1.5 + Math.sin(f / 2e7) - f / 1e10],
  ['edge', 'a dip above the sweep', resonator({ f0: 3.01e9 }).db],
  ['edge', 'a noisy dip below the sweep', withNoise(resonator({ f0: 1.995e9 }).magnitude, 0.01, 2)],
  ['broadband', 'a rippling match', (f) => -22 + 6 * Math.sin(f / 3e7)],
  ['broadband', 'a match across the sweep', resonator({ q: 1 }).db],
])('%s: %s', async (kind, _, db) => {
  const found = await analyse(db);
  expect(found).toMatchObject({ kind, frequencyHz: null, depthDb: null, otherDips: [] });
  expect(found.warnings[0]).toContain(kind);
});

test('a dip can be chosen by its frequency, and a jump to another mode within a sweep draws a warning', async () => {
  const dbAt = (radius, f) =>
    resonator({ f0: 4e10 / radius, beta: 1.5 }).db(f) +
    resonator({ f0: 6.6e10 / radius, beta: radius === 18 ? 1.05 : 3 }).db(f);
  const rows = [16, 17, 18, 19, 20].flatMap((radius) =>
    sweep(1.8e9, 4.5e9, 600).map((f) => `${radius},${f / 1e9},${dbAt(radius, f)}`),
  );
  const path = save('sweep.csv', `r [mm],Freq [GHz],"dB(S(1,1)) []"\n${rows.join('\n')}`);
  const jumps = async (dip) =>
    (await readResonances(path, { dip })).map(({ warnings }) => /different mode/.test(warnings.join()));
  expect(await jumps()).toEqual([false, false, true, false, false]);
  expect(await jumps('first')).not.toContain(true);
  expect((await readResonances(path, { dip: '4GHz' }))[0].frequencyHz / 4.125e9).toBeCloseTo(1, 2);
});
