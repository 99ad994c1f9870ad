// What a minimum claims: that it is feasible, that searches agreed, and that stored evaluations still hold.
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { platform } from '#platform';
import { minimize } from '#src/index';
import { Random } from '#src/numerics/sampling/random';
import { Cma } from '#src/search/methods/cmaes/cma';
import { createScores } from '#src/search/scores';
import { json, refused, scratchFolder, swarmfit } from '../support/cli.js';

const METHODS = ['auto', 'pso', 'de', 'cmaes', 'ga'];
const EGGHOLDER = '-(y + 47)*sin(sqrt(abs(x/2 + y + 47))) - x*sin(sqrt(abs(x - y - 47)))';

describe('feasibility', () => {
  test.each(METHODS)('a pole does not meet an equality under %s', async (method) => {
    const stub = { function: 'l', maximize: true, parameters: { l: '0..0.25' }, subjectTo: '50*tan(2*pi*l) = 30' };
    const { parameters, constraints } = await minimize({ ...stub, method, seed: 1 });
    expect(parameters.l).toBeCloseTo(Math.atan(0.6) / (2 * Math.PI), 9);
    expect(constraints[0]).toMatchObject({ violation: 0, left: expect.closeTo(30, 8), right: 30 });
  });

  test.each([
    ['0.1*n <= 0.3', 3],
    ['0.3 >= n/10 + 0', 3],
    ['0.1*n = 0.3', 3],
    ['0.1*n - 0.7 <= 0', 7],
    ['n < 3', 2],
  ])('rounding does not break %s', async (subjectTo, n) => {
    const result = await minimize({ function: 'n', maximize: true, parameters: { n: '0..9:int' }, subjectTo, seed: 1 });
    expect(result).toMatchObject({ feasible: true, loss: n });
  });

  test('a root at which both sides vanish is met', async () => {
    const { parameters } = await minimize({
      function: 'x',
      parameters: { x: '1..7' },
      subjectTo: 'sin(x) = 0',
      seed: 1,
    });
    expect(parameters.x).toBeCloseTo(Math.PI, 9);
  });

  test('the tolerance can be set, and both sides are printed', async () => {
    const args = ['minimize', '--function', 'n', '--param', 'n=1..9:int', '--subject-to', 'sqrt(n) = 2.2', '--seed', 1];
    expect(await swarmfit(args)).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/broken by 0.036.*2.236\d* and 2.2/s),
    });
    expect(await json([...args, '--constraint-tolerance', 0.05])).toMatchObject({
      loss: 5,
      constraints: [{ tolerance: 0.05 }],
    });
  });

  test.each(METHODS)('huge losses are still ranked under %s', async (method) => {
    const options = {
      function: '1e45*(1 + (x - 2)^2)',
      parameters: { x: '-5..5', z: '0..1' },
      subjectTo: 'x <= z + 9',
    };
    const { parameters, warnings } = await minimize({ ...options, method, seed: 1 });
    expect([parameters.x, warnings]).toEqual([expect.closeTo(2, 2), []]);
  });
});

describe('agreement', () => {
  test.each(METHODS)('a flat function is called flat under %s', async (method) => {
    const result = await minimize({ function: 'min(10, 20 + x^2)', parameters: { x: '-5..5' }, method, seed: 1 });
    expect(result.stopReason).not.toBe('converged');
    expect(result.warnings.join()).toMatch(/was flat/);
  });

  test('a clipped solver is searched until its dip is found', async () => {
    const run = async ({ input }) => {
      const { x, y } = JSON.parse(input);
      return { output: String(Math.min(10, 1 + (9 * ((x - 0.7) ** 2 + (y - 0.3) ** 2)) / 0.01)), errors: '' };
    };
    const spy = vi.spyOn(platform, 'runCommand').mockImplementation(run);
    onTestFinished(() => spy.mockRestore());
    for (let seed = 1; seed <= 8; seed++) {
      const { loss } = await minimize({ command: 'solver', parameters: { x: '0..1', y: '0..1' }, seed });
      expect(loss).toBeCloseTo(1, 3);
    }
  });

  test('scaling the loss or a parameter by a power of two changes nothing', async () => {
    const run = (method, seed, lossPower, power) =>
      minimize({
        function: `2^(${lossPower})*(${EGGHOLDER.replaceAll('x', `(u/2^(${power}))`)})`,
        parameters: { u: [-512 * 2 ** power, 512 * 2 ** power], y: [-512, 512] },
        method,
        seed,
      });
    const power = fc.integer({ min: -60, max: 60 });
    const property = fc.asyncProperty(
      fc.constantFrom('auto', ...METHODS),
      fc.nat(99),
      power,
      power,
      async (method, seed, a, b) => {
        const plain = await run(method, seed, 0, 0);
        const { evaluations, searches, stopReason, parameters } = plain;
        const scaled = { u: parameters.u * 2 ** b, y: parameters.y };
        expect(await run(method, seed, a, b)).toMatchObject({ evaluations, searches, stopReason, parameters: scaled });
      },
    );
    await fc.assert(property, { seed: 3, numRuns: 14 });
  });

  test.each(['1e12 + ', '1e30*max(0, x + y - 930) + '])('%s… does not make other basins agree', async (before) => {
    const { parameters } = await minimize({
      function: before + EGGHOLDER,
      parameters: { x: '-512..512', y: '-512..512' },
      effort: 4,
      seed: 1,
    });
    expect(parameters.x).toBeCloseTo(512, 0);
  });

  test.each(['1/(x - 0.3)', 'log(abs(x - 0.3)) + y^2', '-1/(x^2 + y^2)', 'tan(3*x)'])(
    '%s has no minimum',
    async (formula) => {
      const result = await minimize({ function: formula, parameters: { x: '-1..1', y: '-1..1' }, seed: 1 });
      expect(result.stopReason).not.toBe('converged');
      expect(result.warnings.join()).toMatch(/fall without end along x/);
    },
  );

  test.each(['sqrt(abs(x - 0.3))', 'x', 'if(x < 0.3, 5, x)', '-1/(1e-6 + x^2)'])('%s has one', async (formula) => {
    const { warnings } = await minimize({ function: formula, parameters: { x: '-1..1' }, seed: 1 });
    expect(warnings.join()).not.toMatch(/without end/);
  });

  test('CMA-ES gives up a run that only follows noise', () => {
    const random = Random.fromSeed(1);
    const cma = new Cma({ box: { lower: Array(10).fill(0), upper: Array(10).fill(1) }, random }, 10);
    const scores = createScores(10);
    while (!cma.hasConverged) {
      cma.ask();
      scores.losses.set(scores.losses.map(() => random.uniform()));
      cma.tell(scores);
    }
    expect(cma.state.generation).toBeLessThan(400);
  });
});

test.each(METHODS)('a guess decides between equal minima under %s, within an exact budget', async (method) => {
  for (const x of [-0.7, 0.7]) {
    const options = { function: '(x^2 - 1)^2 + y^2', parameters: { x: '-3..3', y: '-3..3' }, start: { x } };
    const result = await minimize({ ...options, method, evaluations: 3000, seed: 1 });
    expect(result).toMatchObject({ parameters: { x: expect.closeTo(Math.sign(x), 4) }, evaluations: 3000 });
  }
});

describe("a solver's folder", () => {
  function study() {
    const cwd = scratchFolder();
    const script = (centre) =>
      `const fs = require('fs'); fs.appendFileSync(process.argv[2], '.'); console.log((JSON.parse(fs.readFileSync(0)).x - ${centre}) ** 2);`;
    const write = (centre) => writeFileSync(join(cwd, 'my solver.cjs'), script(centre));
    write(1);
    writeFileSync(join(cwd, 'calls.log'), '');
    const args = (command = 'node "my solver.cjs" calls.log') => [
      'minimize',
      '--command',
      command,
      '--param',
      'x=0..5',
      '--evaluations',
      6,
      '--out',
      'study',
    ];
    return { cwd, write, args };
  }

  test('is refused after the script has changed, unless its evaluations are to be kept', async () => {
    const { cwd, write, args } = study();
    const first = await json(args(), { cwd });
    expect(await json(args(), { cwd })).toMatchObject({ commandRuns: 0, warnings: [] });
    write(4);
    await refused(args(), /my solver.cjs has changed.*--keep-evaluations/s, { cwd });
    expect(await json([...args(), '--keep-evaluations'], { cwd })).toMatchObject({ commandRuns: 0, loss: first.loss });
    expect((await json(args(), { cwd })).commandRuns).toBe(0);
    const other = args('node  "my solver.cjs" calls.log');
    await refused(other, /--keep-evaluations/, { cwd });
    expect((await json([...other, '--keep-evaluations'], { cwd })).commandRuns).toBe(0);
  });

  test('never keeps a run that could not be started', async () => {
    const out = join(scratchFolder(), 'study');
    let running = 0;
    const spy = vi.spyOn(platform, 'runCommand').mockImplementation(async ({ input }) => {
      if (running === 2)
        return { output: '', errors: '', failure: 'could not be started (spawn EMFILE)', neverStarted: true };
      running++;
      await new Promise((done) => setTimeout(done, 2));
      running--;
      return { output: String(JSON.parse(input).x), errors: '' };
    });
    onTestFinished(() => spy.mockRestore());
    const options = { command: 'solver', parameters: { x: '0..1' }, method: 'de', evaluations: 20, jobs: 8, out };
    expect(await minimize(options)).toMatchObject({ failures: 0, commandRuns: 20 });

    const path = join(out, 'evaluations.jsonl');
    const { parameters } = JSON.parse(readFileSync(path, 'utf8').split('\n')[0]);
    writeFileSync(path, readFileSync(path, 'utf8').replace(/.*\n/, ''));
    appendFileSync(
      path,
      `${JSON.stringify({ parameters, loss: null, seconds: 0, error: 'could not be started (EMFILE)' })}\n`,
    );
    expect(await minimize(options)).toMatchObject({ failures: 0, commandRuns: 1 });
  });

  test('runs that the time limit ended are not counted as scored', async () => {
    const args = [
      'minimize',
      '--command',
      'node -e "setTimeout(() => {}, 9000)"',
      '--param',
      'x=0..1',
      '--jobs',
      2,
      '--time-limit',
      0.2,
    ];
    const { stdout, stderr } = await swarmfit([...args, '--json']);
    expect(JSON.parse(stdout)).toMatchObject({ stopReason: 'time-limit', evaluations: 0 });
    expect(stderr).toMatch(/No run of the command had finished/);
    expect((await swarmfit(args)).stdout).not.toMatch(/0 of 0/);
  });
});

test('a sweep ranks the runs of de once, whatever c1 is', async () => {
  const out = join(scratchFolder(), 'study');
  const varied = ['--vary', 'method=pso,de', '--vary', 'c1=1,1.5,2'];
  const { problems, warnings } = await json([
    'sweep',
    '--problem',
    'sphere',
    ...varied,
    '--evaluations',
    200,
    '--seeds',
    3,
    '--out',
    out,
  ]);
  expect(problems[0].ranking.map(({ settings }) => settings.method).sort()).toEqual(['de', 'pso', 'pso', 'pso']);
  expect(warnings.join()).toMatch(/de has no use for c1/);
});
