// The swarm on the device. Each of these dispatches gpu.js's compiled kernel, and so fails if its internals change.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openFaster } from '#kernels/devices/choice';
import { withFailover } from '#kernels/devices/failover';
import { openDevice } from '#kernels/devices/gpu/backend';
import { selfTest } from '#kernels/devices/gpu/self-test';
import { capacities } from '#kernels/devices/gpu/sizing';
import { referenceLoss } from '#kernels/graph/interpret';
import { lower } from '#kernels/graph/lower';
import { platform } from '#platform';
import { fit, sensitivity, sweep } from '#src/index';
import { FLOORS, whyNoDawn } from '#src/platform/node/gpu/dawn';
import { runSwarms } from '#src/search/methods/swarm/run';
import { swarmSettings } from '#src/search/methods/swarm/settings';
import { describeBackends, opened } from '../support/backends.js';
import { scratchFolder } from '../support/cli.js';
import { programOf, uniforms } from '../support/formulas.js';
import { plansIn, statesOf } from '../support/swarms.js';
import { countTraffic, intercept } from '../support/webgpu.js';

const program = programOf('(p*x + q - 1)^2 + sqrt(p + 2.5)', { x: uniforms(200, 0, 4) });
const planOf = (settings, seed = 1) => ({ box: program.box, seed, settings: swarmSettings(settings) });
const SETUP = { setup: 4, method: 'pso', seed: 1, backend: 'webgpu' };

describeBackends(['webgpu'], () => {
  test('device and host give the same bits for every wall and neighbourhood, in one shard or in many', async () => {
    const backend = await opened(program, 'webgpu');
    const plans = plansIn(program.box);
    const onHost = await statesOf(await runSwarms(backend, plans, { update: 'host', stall: 5 }));
    expect(await statesOf(await runSwarms(backend, plans, { stall: 5 }))).toEqual(onHost);
    const device = await openDevice(await platform.gpu(), 'webgpu');
    const split = { ...backend, gpu: (await device.load(lower(program))).asPass(async () => 128) };
    expect(await statesOf(await runSwarms(split, plans, { stall: 5 }))).toEqual(onHost);
    await device.close();
  });

  test.each([{ target: 0.3 }, { stall: 4 }, { evaluations: 777 }, { parameters: { b2: '1..2000:log', b3: 9 } }])(
    '%j ends as it does on the host',
    async (options) => {
      const folder = scratchFolder();
      const ran = async (update) => {
        const { parameters, evaluations, stopReason, convergence } = await fit({
          ...SETUP,
          ...options,
          update,
          swarmOut: join(folder, update),
        });
        return { parameters, evaluations, stopReason, convergence, swarm: readFileSync(join(folder, update), 'utf8') };
      };
      expect(await ran('device')).toEqual(await ran('host'));
    },
  );

  test('a long table is summed on the device without drift', async () => {
    const long = programOf('(p*x + q)^2', { x: uniforms(300_000, 1, 2) });
    const [swarm] = await runSwarms(await opened(long, 'webgpu'), [planOf({ swarm: 4, iterations: 2 })]);
    expect(swarm.loss / referenceLoss(long)(swarm.point)).toBeCloseTo(1, 5);
  });

  test.each([
    [65_536, 1],
    [1024, 1 / 8],
  ])('a further iteration of %i particles costs a few bytes, and at most %d waits', async (swarm, waits) => {
    const backend = await opened(programOf('p*p + q*q'), 'webgpu');
    const traffic = countTraffic();
    const run = (iterations) => traffic(() => runSwarms(backend, [planOf({ swarm, iterations })]));
    await run(2);
    const short = await run(8);
    const long = await run(56);
    expect((long.bytes - short.bytes) / 48).toBeLessThan(0.01 * 65_536);
    expect((long.waits - short.waits) / 48).toBeLessThanOrEqual(waits);
  });

  test('a sweep and a Sobol analysis move under half a byte for each further particle or sample', async () => {
    const traffic = countTraffic();
    const swept = (seeds) => traffic(() => sweep({ setup: 4, backend: 'webgpu', seeds, out: scratchFolder() }));
    const ishigami = {
      function: 'sin(x) + 7*sin(y)^2 + 0.1*z^4*sin(x)',
      parameters: { x: '-pi..pi', y: '-pi..pi', z: '-pi..pi' },
      seed: 1,
    };
    const sampled = (samples) =>
      traffic(async () => {
        const { sobol } = await sensitivity({ ...ishigami, samples, backend: 'webgpu' });
        expect([sobol.x.first, sobol.y.first, sobol.z.total]).toEqual(
          [0.3139, 0.4424, 0.2437].map((exact) => expect.closeTo(exact, 1.7)),
        );
      });
    expect(((await swept(60)).bytes - (await swept(10)).bytes) / 50 / 2500).toBeLessThan(0.5);
    expect(((await sampled(100_000)).bytes - (await sampled(30_000)).bytes) / 70_000).toBeLessThan(0.5);
  });

  test.each(['device', 'host'])(
    'with the %s update, a failed submission is an error and never a loss of 0',
    async (update) => {
      const backend = await opened(program, 'webgpu');
      intercept('GPUComputePassEncoder', 'dispatchWorkgroups', (original) => original(1e9));
      await expect(runSwarms(backend, [planOf({})], { update })).rejects.toThrow(/WebGPU failed/);
    },
  );

  test('a run whose device is lost goes on on the CPU', async () => {
    const warnings = [];
    const backend = withFailover(
      await opened(program, 'webgpu'),
      () => opened(program, 'wasm'),
      (text) => warnings.push(text),
    );
    let calls = 0;
    intercept('GPUDevice', 'createCommandEncoder', function (original) {
      if (++calls === 4) this.destroy();
      return original();
    });
    const plans = [planOf({ iterations: 600 })];
    const lost = await statesOf(await runSwarms(backend, plans));
    expect(lost).toEqual(await statesOf(await runSwarms(await opened(program, 'wasm'), plans)));
    expect([warnings.length, backend.info.name]).toEqual([1, 'wasm']);
  });

  test('a device that takes undefined values for numbers is refused', async () => {
    const device = await openDevice(await platform.gpu(), 'webgpu');
    intercept('GPUDevice', 'createShaderModule', (original, { code }) =>
      original({ code: code.replaceAll('params.user_nan', '0.0') }),
    );
    await expect(selfTest('webgpu', { ...device, device: 'Careless' })).rejects.toThrow(
      /Careless failed the self-test: for the root of a negative/,
    );
    await device.close();
  });

  test('the fast adapter is asked for first, and --device chooses by number or name', async () => {
    const asked = [];
    intercept('GPU', 'requestAdapter', (original, options) => asked.push(options) && original(options));
    const { backend } = await fit({ ...SETUP, backend: 'auto', iterations: 2, device: 1 });
    expect([asked[0], backend.update]).toEqual([{ powerPreference: 'high-performance' }, 'device']);
    await expect(fit({ ...SETUP, device: 'Voodoo' })).rejects.toThrow(`The devices are 1: ${backend.device}`);
  });

  test("the floors are those of the package's binaries", () => {
    const binary = (system) => readFileSync(`node_modules/webgpu/dist/${system}/dawn.node`, 'latin1');
    const newest = (name) =>
      binary('linux-x64')
        .match(new RegExp(`(?<=${name}_)\\d[\\d.]+`, 'g'))
        .sort(new Intl.Collator('en', { numeric: true }).compare)
        .at(-1);
    const buildVersion = binary('darwin-universal').split('\x32\0\0\0\x20\0\0\0\x01\0\0\0')[1];
    expect(FLOORS).toEqual({
      glibc: newest('GLIBC'),
      libstdcxx: newest('GLIBCXX'),
      macOs: String(buildVersion.charCodeAt(2)),
    });
    expect(whyNoDawn("libc.so.6: version `GLIBC_2.34' not found")).toMatch(/needs glibc 2.34/);
  });
});

test('a dispatch grows only while its measured time allows', async () => {
  const costly = lower(programOf('sin(p*x) + q', { x: uniforms(1000, 0, 1) }));
  expect(await capacities(costly, async (capacity) => capacity * 1e-5)(1e7)).toBe(8192);
  expect(await capacities(costly, async () => 1e-3)(1e7)).toBe(2 ** 19);
});

test.each([
  [1, 'webgpu'],
  [9, 'wasm'],
])('auto takes the faster side when the GPU needs %i s to 5, and does not time it twice', async (seconds, chosen) => {
  const findings = new Map();
  const timed = [];
  const standIn = (name) => async () => ({ info: { name }, close: async () => {} });
  const request = {
    platform: { ...platform, recall: (key) => findings.get(key), remember: (key, value) => findings.set(key, value) },
    batchSize: 1e6,
    trial: async ({ info }) => timed.push(info.name) && (info.name === 'webgpu' ? seconds : 5),
  };
  const choose = async (device) =>
    (await openFaster(lower(program), request, { device, openGpu: standIn('webgpu'), openCpu: standIn('wasm') })).info
      .name;
  expect([await choose('A'), await choose('A'), timed.length]).toEqual([chosen, chosen, 2]);
  expect([await choose('B'), timed.length]).toEqual([chosen, 4]);
});
