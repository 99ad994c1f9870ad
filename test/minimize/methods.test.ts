import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { emitC } from '#kernels/emit/c/emit';
import { lower } from '#kernels/graph/lower';
import { kernelRoutines } from '#kernels/routines/kernel';
import { schedule } from '#kernels/routines/schedule';
import { createOptimizer, fit, minimize, sweep } from '#src/index';
import { createFunctionProblem, functionSpec } from '#src/minimize/function';
import { json, refused, scratchFolder, swarmfit } from '../support/cli.js';
import { grid, near } from '../support/samples.js';
import { runsOf } from '../support/sweeps.js';
import { onPath } from '../support/system.js';

const METHODS = ['auto', 'pso', 'ga', 'de', 'cmaes'];
const essence = ({ parameters, loss, evaluations, stopReason }) => ({ parameters, loss, evaluations, stopReason });

test.each(METHODS)('%s keeps any budget exactly, on a function and on a fit, and stays in the box', async (method) => {
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: 3000 }), fc.nat(99), async (evaluations, seed) => {
      let calls = 0;
      const score = ({ x, n }) => {
        calls += x.length;
        expect([x.every((value) => value >= -1 && value <= 2), n.every(Number.isInteger)]).toEqual([true, true]);
        return x.map((value, i) => (value - 3) ** 2 + n[i]);
      };
      const result = await minimize(score, { parameters: { x: [-1, 2], n: '1..9:int' }, method, evaluations, seed });
      expect([calls, result.evaluations, (await fit({ setup: 2, method, evaluations, seed })).evaluations]).toEqual([
        evaluations,
        evaluations,
        evaluations,
      ]);
    }),
    { numRuns: 6 },
  );
});

test.each(METHODS)('%s repeats from its seed on any CPU back end and thread count', async (method) => {
  const options = {
    problem: 'griewank',
    dimensions: 40,
    instance: 2,
    shiftOnly: true,
    method,
    swarm: 200,
    evaluations: 20_000,
    seed: 3,
  };
  expect(essence(await minimize({ ...options, backend: 'wasm', threads: 3 }))).toEqual(
    essence(await minimize({ ...options, backend: onPath('cc') ? 'native' : 'wasm', threads: 1 })),
  );
});

test.each(METHODS)('%s goes on from a checkpoint to the bits of an unbroken run', async (method) => {
  const options = { problem: 'rastrigin', dimensions: 6, instance: 1, method, evaluations: 30_000, seed: 4 };
  const checkpoint = join(scratchFolder(), 'state');
  const stopping = new AbortController();
  const onProgress = ({ evaluations }) => evaluations > 11_000 && stopping.abort();
  expect((await minimize({ ...options, checkpoint, signal: stopping.signal, onProgress })).stopReason).toBe(
    'interrupted',
  );
  const steps = [];
  const resumed = await minimize({ ...options, checkpoint, onProgress: ({ evaluations }) => steps.push(evaluations) });
  expect(essence(resumed)).toEqual(essence(await minimize(options)));
  expect(steps[0]).toBeGreaterThan(2000);
  await expect(minimize({ ...options, checkpoint, instance: 2 })).rejects.toThrow(/another problem/);
});

test('a checkpoint of version 1 goes on', async () => {
  const checkpoint = join(scratchFolder(), 'state');
  writeFileSync(checkpoint, readFileSync('test/stored/checkpoint-1.txt'));
  const options = { problem: 'rosenbrock', dimensions: 3, method: 'pso', iterations: 200 };
  expect(essence(await minimize({ ...options, checkpoint }))).toEqual(essence(await minimize({ ...options, seed: 7 })));
});

test.each(['rastrigin', 'rosenbrock', 'ackley', 'griewank', 'schwefel', 'ellipsoid'])(
  'auto solves %s with its optimum moved',
  async (problem) => {
    const { loss } = await minimize({
      problem,
      dimensions: 10,
      instance: 5,
      shiftOnly: problem !== 'ellipsoid',
      evaluations: 100_000,
      seed: 1,
    });
    expect(Math.abs(loss)).toBeLessThan(1e-8);
  },
);

test('CMA-ES takes as long on a rotated ellipsoid as published, and SHADE solves Rastrigin in 30 dimensions', async () => {
  // Hansen's figure for 10 dimensions and a condition of 1e6 is about 6000 evaluations.
  const { evaluations } = await minimize({
    problem: 'ellipsoid',
    dimensions: 10,
    instance: 1,
    method: 'cmaes',
    target: 1e-9,
    seed: 1,
  });
  expect(evaluations).toEqual(near(6000, 0.35));
  expect(
    (
      await minimize({
        problem: 'rastrigin',
        dimensions: 30,
        instance: 1,
        shiftOnly: true,
        method: 'de',
        evaluations: 300_000,
        seed: 1,
      })
    ).loss,
  ).toBeLessThan(1e-8);
});

test("the lowest side lobes are Dolph and Chebyshev's", async () => {
  const chebyshev = -20 * Math.log10(Math.cosh(11 * Math.acosh(1 / Math.cos((0.75 * Math.PI) / 6))));
  expect((await minimize({ problem: 'side-lobes', dimensions: 6, seed: 1 })).loss).toEqual(near(chebyshev, 0.003));
});

test.each([
  ['x + y <= 1', 0, 1],
  ['x^2 + y^2 = 1', 1 / Math.sqrt(5), 2 / Math.sqrt(5)],
  ['-1 < x <= 9', 1, 2],
])('subject to %s, the nearest point to (1, 2) is found', async (subjectTo, x, y) => {
  const result = await minimize('(x - 1)^2 + (y - 2)^2', {
    parameters: { x: [-5, 5], y: [-5, 5] },
    subjectTo,
    seed: 1,
  });
  expect(result).toMatchObject({ feasible: true, parameters: { x: expect.closeTo(x, 5), y: expect.closeTo(y, 5) } });
});

test('with no feasible point it says so, and exits with 1', async () => {
  const { status, stdout } = await swarmfit([
    'minimize',
    '--function',
    'x',
    '--param',
    'x=0..1',
    '--subject-to',
    'x >= 2',
    '--json',
  ]);
  expect([status, JSON.parse(stdout)]).toMatchObject([
    1,
    { feasible: false, stopReason: 'infeasible', parameters: { x: 1 } },
  ]);
});

test('a fit takes constraints and whole numbers', async () => {
  const x = grid(9, 1, 3);
  const options = {
    data: { x, y: x.map((at) => 2 * at ** 3.1) },
    formula: 'y ~ a*x^n',
    parameters: { n: '1..9:int' },
    seed: 1,
  };
  expect((await fit(options)).parameters.n).toBe(3);
  expect(await fit({ ...options, subjectTo: 'a + n <= 5' })).toMatchObject({
    feasible: true,
    parameters: { n: 3, a: near(2) },
  });
});

test('--maximize reports the function itself, and a vector its elements', async () => {
  const args = ['minimize', '--function', '7 - sum(i=1..3, (x[i] - i/2)^2)', '--param', 'x[3]=-5..5', '--maximize'];
  expect(await json(args)).toMatchObject({ loss: near(7), parameters: { 'x[1]': near(0.5), 'x[3]': near(1.5) } });
  await refused(['minimize', '--function', 'sum(i=1..3, x[i+1])', '--param', 'x[3]=0..1'], /no x\[4\]/);
});

test('a thousand parameters become a loop in the generated code', async () => {
  const problem = createFunctionProblem(functionSpec({ problem: 'griewank', dimensions: 1000 }));
  expect(emitC(kernelRoutines(schedule(lower(problem.program('float32'))))).length).toBeLessThan(100_000);
  const { convergence, loss } = await minimize({
    problem: 'griewank',
    dimensions: 1000,
    method: 'pso',
    iterations: 3,
    backend: 'wasm',
  });
  expect(convergence.at(-1)[1]).toEqual(near(loss, 1e-5));
});

test('ask and tell is the same search as a function', async () => {
  const options = { parameters: { x: [-5, 5], y: [-5, 5] }, method: 'cmaes', evaluations: 400, seed: 2 };
  const optimizer = createOptimizer(options);
  for (let points = await optimizer.ask(); points.length > 0; points = await optimizer.ask())
    optimizer.tell(points.map(({ x, y }) => Math.hypot(x - 1, y)));
  expect(essence(await optimizer.result())).toEqual(
    essence(await minimize(({ x, y }) => x.map((own, i) => Math.hypot(own - 1, y[i])), options)),
  );
});

test('a sweep compares methods on equal budgets, and each run is that of minimize', async () => {
  const out = join(scratchFolder(), 'runs');
  const { problems } = await sweep({
    vary: { problem: ['sphere', 'ackley'], method: ['ga', 'cmaes'] },
    dimensions: 4,
    evaluations: 1500,
    seeds: 8,
    out,
  });
  expect(problems[0]).toMatchObject({
    evaluationsRange: [1500, 1500],
    ranking: [{ settings: { method: 'cmaes' } }, { differsFromFirst: true }],
  });
  const run = JSON.parse(readFileSync(join(out, 'runs.jsonl'), 'utf8').trim().split('\n').at(-1));
  expect(
    (
      await minimize({
        problem: run.settings.problem,
        method: run.settings.method,
        dimensions: 4,
        evaluations: 1500,
        seed: run.seed,
      })
    ).loss,
  ).toBe(run.loss);
});

test.each([1, 3, 8, 31])("de's vector code has the bits of its TypeScript, in %i dimensions", async (dimensions) => {
  const options = { problem: 'schwefel', dimensions, method: 'de', swarm: 130, evaluations: 6000, seed: dimensions };
  const onHost = await minimize({ ...options, backend: 'wasm', update: 'host' });
  expect(onHost.backend.update).toBe('host');
  for (const backend of onPath('cc') ? ['wasm', 'native'] : ['wasm']) {
    const inVectors = await minimize({ ...options, backend });
    expect([inVectors.backend.update, inVectors.parameters]).toEqual(['vector', onHost.parameters]);
  }
});

test('small runs that a sweep scores together end as each does alone', async () => {
  const out = join(scratchFolder(), 'runs');
  const shared = { problem: 'rosenbrock', dimensions: 5, evaluations: 900 };
  await sweep({ ...shared, vary: { method: ['de', 'cmaes', 'ga'], swarm: [7, 20] }, seeds: 4, out });
  const runs = runsOf(out);
  expect(runs).toHaveLength(24);
  for (const { settings, seed, loss, parameters } of runs) {
    const alone = await minimize({ ...shared, method: settings.method, swarm: settings.swarm, seed });
    expect({ loss, parameters }).toEqual({ loss: alone.loss, parameters: alone.parameters });
  }
});
