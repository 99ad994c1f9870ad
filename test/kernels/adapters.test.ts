// Adapters that are unlike a software one: named otherwise, slow to answer, or slow to compile.

import { expect, onTestFinished, test } from 'vitest';
import { openFaster } from '#kernels/devices/choice';
import { chooseAdapter, describeAdapter, findAdapters } from '#kernels/devices/gpu/webgpu/adapters';
import { lower } from '#kernels/graph/lower';
import { platform } from '#platform';
import { bench } from '#src/index';
import { provideWebGpu } from '#src/platform/node/gpu/dawn';
import { runSwarms } from '#src/search/methods/swarm/run';
import { swarmSettings } from '#src/search/methods/swarm/settings';
import { describeBackends, opened } from '../support/backends.js';
import { programOf, uniforms } from '../support/formulas.js';
import { answerAfter, countTraffic, intercept } from '../support/webgpu.js';

const DRIVER = 'D3D12 driver version 32.0.15.6094';
const adapterOf = (info, maxBufferSize = 2 ** 30) => ({ info, limits: { maxBufferSize }, features: new Set() });
const gpuWith = (fast, frugal) => ({
  requestAdapter: async ({ powerPreference }) => (powerPreference === 'high-performance' ? fast : frugal),
});

test('two GPUs on one driver are two devices, named by maker and model', async () => {
  const [fast, frugal] = ['nvidia-geforce-rtx-4090', 'quadro-p400'].map((device) =>
    adapterOf({ vendor: 'nvidia', device, description: DRIVER }),
  );
  const adapters = (await findAdapters(gpuWith(fast, frugal))).map(describeAdapter);
  expect(adapters).toEqual([
    { device: 'nvidia-geforce-rtx-4090', software: false, driver: DRIVER },
    { device: 'nvidia quadro-p400', software: false, driver: DRIVER },
  ]);
  expect(['nvidia', 'RTX 4090', 'Quadro', '2'].map((name) => chooseAdapter(adapters, name))).toEqual([0, 0, 1, 1]);
});

test('adapters with no names are told apart by their limits', async () => {
  expect(await findAdapters(gpuWith(adapterOf({}), adapterOf({})))).toHaveLength(1);
  const found = await findAdapters(gpuWith(adapterOf({}), adapterOf({}, 2 ** 28)));
  expect(found.map((adapter) => describeAdapter(adapter).device)).toEqual(
    Array(2).fill('a GPU that the browser does not name'),
  );
});

describeBackends(['webgpu'], () => {
  test("a caller's own navigator.gpu stays", async () => {
    const before = Object.getOwnPropertyDescriptor(globalThis, 'navigator');
    const gpu = {};
    Object.defineProperty(globalThis, 'navigator', { configurable: true, writable: true, value: { gpu } });
    onTestFinished(() => {
      if (before) Object.defineProperty(globalThis, 'navigator', before);
      else delete globalThis.navigator;
    });
    (await provideWebGpu())();
    expect(globalThis.navigator.gpu).toBe(gpu);
  });

  test('auto does not wait for a driver that never finishes compiling', async () => {
    const program = programOf('p*p + q*q');
    const warnings = [];
    const openings = [];
    let finishCompiling = () => {};
    const compiled = new Promise((resolve) => {
      finishCompiling = resolve;
    });
    intercept('GPUDevice', 'createComputePipelineAsync', (original, descriptor) =>
      compiled.then(() => original(descriptor)),
    );
    const request = {
      platform: { ...platform, recall: () => undefined },
      batchSize: 1e6,
      trial: async () => 1,
      warn: (text) => warnings.push(text),
    };
    const { info } = await openFaster(lower(program), request, {
      device: 'Slow',
      compileSeconds: 0.5,
      openGpu() {
        openings.push(opened(program, 'webgpu'));
        return openings[0].then(() => ({ close: async () => {} }));
      },
      openCpu: () => opened(program, 'wasm'),
    });
    finishCompiling();
    await openings[0];
    expect([info.name, warnings]).toEqual(['wasm', [expect.stringMatching(/had not compiled the kernel after 0.5 s/)]]);
  });

  test('a slow answer is not taken for work when a dispatch is sized', async () => {
    const backend = await opened(programOf('sin(p*x) + q', { x: uniforms(1000, 0, 1) }), 'webgpu');
    answerAfter(800);
    // The first trial has 1024 points. If they took 0.8 s, a submission of 0.1 s would have room for 128.
    expect(await backend.gpu.capacityFor(4096)).toBeGreaterThan(128);
  });

  test('a burst grows until it lasts several waits', async () => {
    const program = programOf('p*p + q*q');
    const backend = await opened(program, 'webgpu');
    answerAfter(400);
    const plan = { box: program.box, seed: 1, settings: swarmSettings({ swarm: 25, iterations: 1000 }) };
    const { waits } = await countTraffic()(() => runSwarms(backend, [plan]));
    // Bursts of 0.1 s would stay at 48 iterations, and wait over 20 times.
    expect(waits).toBeLessThan(18);
  });

  test('bench times large swarms on an adapter that answers slowly, and tells its two costs apart', async () => {
    answerAfter(100);
    const { results, costs } = await bench({ backend: 'webgpu', swarm: [25, 4096], rows: [36], time: 0.002 });
    const scored = results.filter(({ backend, task }) => backend === 'webgpu' && task === 'score');
    expect(scored.map(({ swarm }) => swarm)).toEqual([25, 4096]);
    const { fixedSeconds, secondsPerParticle } = costs.find(({ backend }) => backend === 'webgpu');
    expect(fixedSeconds).toBeGreaterThan(0.09);
    expect(25 * secondsPerParticle).toBeLessThan(fixedSeconds / 10);
  });
});
