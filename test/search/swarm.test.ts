import fc from 'fast-check';
import { expect, test } from 'vitest';
import { minimize } from '#src/index';
import { Random } from '#src/numerics/sampling/random';
import { BOUNDARIES } from '#src/options/choices';

const bowl = ({ x }) => x.map((value) => (value - 0.9) ** 2);

/** The paper's method in one dimension on 0..1, written from its description. It returns the points of each round. */
function byTheBook({ boundary, topology, seed, swarm, iterations, speedLimit, weight, pull }) {
  const loss = (x) => (x - 0.9) ** 2;
  const particles = Array.from({ length: swarm }, (_, i) => {
    const random = Random.fromSeed(seed, i);
    const x = random.uniform();
    return { random, x, v: 0, best: x };
  });
  const rounds = [particles.map(({ x }) => x)];
  for (let round = 1; round < iterations; round++) {
    const bests = particles.map(({ best }) => best);
    const distances = { ring: [0, -1, 1], 'von-neumann': [0, -1, 1, -3, 3] }[topology];
    for (const [i, particle] of particles.entries()) {
      const heard = distances?.map((distance) => bests[(i + distance + swarm) % swarm]) ?? bests;
      const guide = heard.reduce((a, b) => (loss(b) < loss(a) ? b : a));
      const { random, x, best } = particle;
      let v = weight(round) * particle.v + pull * random.uniform() * (best - x) + pull * random.uniform() * (guide - x);
      v = Math.max(-(speedLimit ?? Infinity), Math.min(speedLimit ?? Infinity, v));
      const bounce = /damping/.test(boundary) ? -random.uniform() : ({ absorbing: 0, invisible: 1 }[boundary] ?? -1);
      particle.x += v;
      particle.v = (particle.x > 1 && v > 0) || (particle.x < 0 && v < 0) ? v * bounce : v;
      if (!/invisible/.test(boundary)) particle.x = Math.max(0, Math.min(1, particle.x));
    }
    const inside = particles.filter(({ x }) => x >= 0 && x <= 1);
    for (const particle of inside) if (loss(particle.x) < loss(particle.best)) particle.best = particle.x;
    rounds.push(inside.map(({ x }) => x));
  }
  return rounds;
}

async function expectByTheBook(options, weight, pull) {
  const settings = { boundary: 'reflecting', topology: 'global', seed: 4, swarm: 9, iterations: 12, ...options };
  const rounds = [];
  const watched = (points) => rounds.push([...points.x]) && bowl(points);
  const { evaluations } = await minimize(watched, { parameters: { x: [0, 1] }, ...settings });
  const expected = byTheBook({ ...settings, weight, pull });
  expect(rounds).toEqual(expected.map((round) => round.map((x) => expect.closeTo(x, 10))));
  expect(evaluations).toBe(expected.flat().length);
}

const falling = (round) => 0.95 - (0.55 * (round - 1)) / 10;

test.each(BOUNDARIES)('%s walls follow their definition', (boundary) => expectByTheBook({ boundary }, falling, 1.494));
test.each(['ring', 'von-neumann'])('the %s follows its definition', (topology) =>
  expectByTheBook({ topology }, falling, 1.494),
);
test('a speed limit and constant inertia', () => expectByTheBook({ speedLimit: 0.05, inertia: 0.6 }, () => 0.6, 1.494));
test("Clerc's constriction", () =>
  expectByTheBook({ constriction: true }, () => 0.7298437881283576, 2.05 * 0.7298437881283576));

test('nothing outside its bounds is scored or returned, however wild the swarm', async () => {
  const size = fc.double({ min: 1e-30, max: 1e30, noNaN: true });
  await fc.assert(
    fc.asyncProperty(size, size, fc.constantFrom(...BOUNDARIES), fc.nat(), async (a, b, boundary, seed) => {
      const low = Math.min(a, b);
      const high = Math.max(a, b);
      const parameters = { linear: [-low, high], log: [low, high, 'log'], fixed: 7 };
      const isInside = ({ linear, log, fixed }) =>
        linear >= -low && linear <= high && log >= low && log <= high && fixed === 7;
      const outwards = (points) =>
        points.linear.map((linear, i) => {
          expect(isInside({ linear, log: points.log[i], fixed: points.fixed[i] })).toBe(true);
          return points.log[i] - linear;
        });
      const result = await minimize(outwards, {
        parameters,
        boundary,
        seed,
        inertia: 1.5,
        c1: 4,
        swarm: 6,
        iterations: 20,
      });
      expect(isInside(result.parameters)).toBe(true);
    }),
    { numRuns: 40 },
  );
});

test('each stop has its reason', async () => {
  const long = { parameters: { x: [0, 1] }, iterations: 1e9, seed: 0 };
  expect(await minimize(bowl, { ...long, iterations: 7 })).toMatchObject({
    stopReason: 'iterations',
    evaluations: 175,
    seed: 0,
  });
  expect(await minimize(bowl, { ...long, target: 1e-4 })).toMatchObject({
    stopReason: 'target',
    loss: expect.toSatisfy((loss) => loss <= 1e-4),
  });
  expect(await minimize(({ x }) => x.fill(1), { ...long, stall: 3 })).toMatchObject({
    stopReason: 'stall',
    evaluations: 100,
  });
  expect(await minimize(bowl, { ...long, timeLimit: 0.02 })).toMatchObject({ stopReason: 'time-limit' });
  expect(await minimize(({ x }) => x.fill(NaN), { ...long, iterations: 5 })).toMatchObject({
    stopReason: 'no-finite-loss',
    loss: Infinity,
  });
  const controller = new AbortController();
  const onProgress = ({ evaluations }) => evaluations >= 250 && controller.abort();
  expect(await minimize(bowl, { ...long, signal: controller.signal, onProgress })).toMatchObject({
    stopReason: 'interrupted',
    evaluations: 250,
  });
});

test('a drawn seed is reported, and repeats the run', async () => {
  const first = await minimize(bowl, { parameters: { x: [0, 1] }, iterations: 5 });
  expect((await minimize(bowl, { parameters: { x: [0, 1] }, iterations: 5, seed: first.seed })).parameters).toEqual(
    first.parameters,
  );
});

test('a function that returns too few losses is refused', async () => {
  await expect(minimize(() => [1], { parameters: { x: [0, 1] } })).rejects.toThrow(
    /given 25 points and returned 1 losses/,
  );
});
