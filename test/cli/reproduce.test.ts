import { expect, test } from 'vitest';
import { json, swarmfit } from '../support/cli';

test("reproduce gives the paper's Table 3, its misprints, and what its swarm really does", async () => {
  const { published, misprints, corrections, runs } = await json(['reproduce', '--seeds', 400]);
  const printed = [
    [0.506, 0.811],
    [0.506, 0.811],
    [0.505, 0.81],
    [0.505, 0.81],
    [0.519, 0.788],
  ];
  for (const [i, [on21, on36]] of printed.entries()) {
    expect(Math.abs(published[i].errorPercent21 - on21)).toBeLessThan(0.001);
    expect(Math.abs(published[i].errorPercent36 - on36)).toBeLessThan(0.001);
    expect(published[i].frequenciesMhz).toHaveLength(36);
  }
  expect(misprints.map(({ row }) => row)).toEqual([7, 7, 7, 11, 11, 15, 19, 20, 26, 31]);
  expect(published[4].frequenciesMhz[19]).toBeCloseTo(4955.455, 3);
  expect(corrections).toHaveLength(3);
  expect(runs[3].medianErrorPercent).toBeCloseTo(0.803, 2);
  expect(runs[3].shareReachingPublished).toSatisfy((share) => share > 0.02 && share < 0.15);
  expect(runs[3].optimum.loss).toBeCloseTo(0.279604, 6);
});

test('its summary fits a screen', async () => {
  const lines = (await swarmfit(['reproduce', '--seeds', 10])).stdout.split('\n');
  expect(lines.length).toBeLessThan(40);
  expect(lines.join('\n')).toMatch(/170 of 180/);
});
