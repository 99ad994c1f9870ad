import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { passCost } from '#src/bench/cost';
import { checkedError } from '#src/bench/measure';
import { bench, fit } from '#src/index';
import { describeBackends, opened } from '../support/backends';
import { json, scratchFolder, swarmfit } from '../support/cli';
import { programOf } from '../support/formulas';

const SHORT = ['--swarm', '25,300', '--rows', '7,40', '--time', 0.002];

test("times every task on a user's problem, and writes CSV and Markdown", async () => {
  const out = join(scratchFolder(), 'bench.csv');
  const args = ['bench', '-', '--formula', 'y ~ b*sin(x)', '--param', 'b=0..2', '--backend', 'wasm', ...SHORT];
  const input = 'x,y\n1,3\n2,5\n';
  const { results } = await json([...args, '--out', out], { input });
  const count = (backend) => results.filter((result) => result.backend === backend).length;
  expect([count('wasm'), count('reference'), results.length]).toEqual([12, 8, 20]);
  const [wasm, plain] = ['wasm', 'reference'].map((backend) => results.find((result) => result.backend === backend));
  expect(wasm.speedUp).toBe(wasm.rate / plain.rate);
  expect(wasm.largestError).toSatisfy((error) => error > 0 && error < 1e-5);
  expect(readFileSync(out, 'utf8').trim().split('\n')).toHaveLength(21);
  expect((await swarmfit([...args, '--format', 'markdown'], { input })).stdout).toMatch(/^\| wasm \| 300 \|/m);
});

test('times a sweep, a Sobol analysis and many fits, and says when other work shared the machine', async () => {
  const options = { backend: 'wasm', swarm: [25], rows: [36], time: 0.002 };
  const alone = await bench(options);
  expect(alone.studies.map(({ study, backend, rate }) => [study, backend, rate > 0])).toEqual(
    ['sweep', 'sobol', 'many-fits'].map((study) => [study, 'wasm', true]),
  );
  expect(alone.warnings).toEqual([]);
  const [beside] = await Promise.all([bench(options), fit({ setup: 1, method: 'pso' })]);
  expect(beside.warnings).toEqual([expect.stringMatching(/ran during the benchmark/)]);
});

test('a pass that is held up now and then is not taken for the cost of its particles', async () => {
  const program = programOf('p*p + q*q');
  let milliseconds = 0;
  let passes = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => milliseconds);
  onTestFinished(() => clock.mockRestore());
  const backend = await opened(program, 'reference');
  backend.score = async (_, count) => {
    milliseconds += 2 + count / 1000 + (passes++ % 3 === 0 ? 0 : 50);
  };
  const { fixedSeconds, secondsPerParticle } = await passCost(backend, program.box, 100_000);
  expect([1e3 * fixedSeconds, 1e6 * secondsPerParticle]).toEqual([expect.closeTo(2, 2), expect.closeTo(1, 2)]);
});

test('a back end that is wrong is not timed', async () => {
  const wrong = await opened(programOf('1 + 1.01*abs(p)'), 'wasm');
  await expect(checkedError(wrong, programOf('1 + abs(p)'))).rejects.toThrow(/off from reference/);
});

describeBackends(['webgpu'], () => {
  test('sets the GPU against the CPU, and never calls software a GPU', async () => {
    const { stdout } = await swarmfit(['bench', ...SHORT]);
    const { software } = (await json(['devices'])).find(({ name }) => name === 'webgpu');
    expect(stdout).toMatch(/same host update +each at its best/);
    expect(stdout).toMatch(/upload +kernel +read-back +host update/);
    expect(/webgpu \(software\)/.test(stdout)).toBe(software);
  });
});
