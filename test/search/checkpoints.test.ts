// Each sample was stopped after about 100 of its 6000 evaluations, by the release that introduced its version.
import { copyFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fit, minimize } from '#src/index';
import { scratchFolder } from '../support/cli.js';

const BOWL = { function: '(x - 1)^2 + (y - 2)^2', parameters: { x: [-5, 5], y: [-5, 5] }, subjectTo: 'x + y <= 1' };

/** `nearOptimum` is a loss that every method but the genetic algorithm gets below. */
const PROBLEMS = {
  table: { run: (options) => fit({ setup: 4, ...options }), nearOptimum: 0.29 },
  function: { run: (options) => minimize({ problem: 'rosenbrock', dimensions: 3, ...options }), nearOptimum: 1e-12 },
  constrained: { run: (options) => minimize({ ...BOWL, ...options }), nearOptimum: 2.01 },
};

const samples = [1, 2].flatMap((version) =>
  readdirSync(`test/stored/checkpoints-${version}`).map((name) => [version, ...name.replace('.txt', '').split('-')]),
);

async function resumed(version, method, problem) {
  const checkpoint = join(scratchFolder(), 'state');
  copyFileSync(`test/stored/checkpoints-${version}/${method}-${problem}.txt`, checkpoint);
  const counts = [];
  const onProgress = ({ evaluations }) => counts.push(evaluations);
  const result = await PROBLEMS[problem].run({ method, evaluations: 6000, checkpoint, onProgress });
  return { ...result, firstCount: counts[0] };
}

test.each(samples)('a checkpoint of version %i, from %s on a %s problem, goes on', async (version, method, problem) => {
  const { loss, evaluations, seed, firstCount, convergence } = await resumed(version, method, problem);
  expect({ evaluations, seed }).toEqual({ evaluations: 6000, seed: 7 });
  expect(loss).toBeLessThan(method === 'ga' ? convergence[0][1] : PROBLEMS[problem].nearOptimum);
  if (method !== 'auto') expect(firstCount).toBeGreaterThan(100);
});

test.each([
  [1, 'table', 0.28823829886401153],
  [1, 'constrained', 2.0047395236404055],
  [2, 'table', 0.28823829886401153],
])('the swarm of version %i on a %s problem ends on the bits of an unbroken run', async (version, problem, loss) => {
  expect(await resumed(version, 'pso', problem)).toMatchObject({
    loss,
    warnings: expect.not.arrayContaining([expect.stringMatching(/has changed/)]),
  });
});

test('a checkpoint of a method that has changed says so', async () => {
  expect((await resumed(1, 'de', 'function')).warnings).toEqual([expect.stringMatching(/The method de has changed/)]);
});
