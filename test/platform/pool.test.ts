// What a process holds while it fits. Each case runs in a process of its own, so that no other test has a share in it.
import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { fit } from '#src/index';
import { grid, near } from '../support/samples.js';

/** `counts` has the number of threads, of WebAssembly memories and of WebAssembly modules that were made. */
function countsAfter(work) {
  const script = `
    const counts = { Worker: 0, Memory: 0, Module: 0 };
    process.on('worker', () => counts.Worker++);
    for (const name of ['Memory', 'Module']) {
      WebAssembly[name] = new Proxy(WebAssembly[name], { construct: (Made, args) => ++counts[name] && new Made(...args) });
    }
    import('#src/index').then(async ({ fit }) => {
      ${work};
      console.log(JSON.stringify(counts));
    });`;
  return JSON.parse(execFileSync(process.execPath, ['--eval', script], { encoding: 'utf8' }));
}

test('fits that run at once share one pool and one memory', () => {
  const { Worker, Memory } = countsAfter(
    'await Promise.all(Array.from({ length: 30 }, (_, seed) => fit({ setup: 2, seed, threads: 3 })))',
  );
  expect(Worker).toBeGreaterThan(0);
  expect(Worker).toBeLessThanOrEqual(3);
  expect(Memory).toBe(1);
});

test('the reference back end compiles nothing', () => {
  const work = (backend) => `await fit({ setup: 1, loss: 'huber', effort: 0.05, threads: 1, backend: '${backend}' })`;
  expect(countsAfter(work('reference')).Module).toBe(0);
  expect(countsAfter(work('wasm')).Module).toBeGreaterThan(0);
});

test('the longest sum reaches other threads', async () => {
  const x = grid(30, 0, 10);
  const y = x.map((at) => 2 * at + grid(2000, 1, 2000).reduce((sum, i) => sum + 3 / (i + at), 0));
  const { parameters } = await fit({
    data: { x, y },
    formula: 'y ~ b*x + sum(i=1..2000, a/(i+x))',
    threads: 2,
    seed: 1,
  });
  expect(parameters).toEqual({ a: near(3), b: near(2) });
});
