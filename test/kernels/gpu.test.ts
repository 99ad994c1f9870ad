import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { withFailover } from '#kernels/devices/failover';
import { openBackend } from '#kernels/devices/select';
import { platform } from '#platform';
import { runSwarms } from '#src/search/methods/swarm/run';
import { swarmSettings } from '#src/search/methods/swarm/settings';
import { describeBackends, lossesOf, opened } from '../support/backends';
import { json, swarmfit } from '../support/cli';
import { pointsIn, programOf, uniforms } from '../support/formulas';

/** Counts the calls by which a device makes buffers and textures. */
async function countAllocations(name, backend, work) {
  const load = createRequire(import.meta.url);
  const owner =
    name === 'webgpu'
      ? load('webgpu').globals.GPUDevice
      : load('gl/src/javascript/webgl-rendering-context').WebGLRenderingContext;
  const methods = ['createBuffer', 'createTexture', 'createFramebuffer'].filter((method) => method in owner.prototype);
  const originals = methods.map((method) => owner.prototype[method]);
  let count = 0;
  for (const [i, method] of methods.entries()) {
    owner.prototype[method] = function (...args) {
      count++;
      return originals[i].apply(this, args);
    };
  }
  try {
    await work(await backend(), () => count);
  } finally {
    for (const [i, method] of methods.entries()) owner.prototype[method] = originals[i];
  }
}

describeBackends(['webgpu', 'webgl'], (name) => {
  test('makes no buffer or texture in 10 000 calls after the first', async () => {
    await countAllocations(
      name,
      () => opened(programOf('p*x + q', { x: [1, 2] }), name),
      async (backend, made) => {
        const batch = backend.createBatch(25);
        await backend.score(batch, 25);
        const atFirst = made();
        for (let call = 0; call < 10_000; call++) {
          batch.positions[0] = call / 4096;
          await backend.score(batch, 25);
        }
        expect(batch.losses[0]).toBe((3 * 9999) / 4096);
        expect(atFirst).toBeGreaterThan(0);
        expect(made()).toBe(atFirst);
      },
    );
  });

  test('fits as a process that exits by itself, repeats itself and names the adapter', async () => {
    const args = [
      'fit',
      '--setup',
      4,
      '--method',
      'pso',
      '--swarm',
      9000,
      '--iterations',
      40,
      '--seed',
      3,
      '--backend',
      name,
    ];
    const first = await json(args);
    const second = await json(args);
    expect(first.backend).toMatchObject({ name, update: name === 'webgpu' ? 'device' : 'host' });
    expect(first.backend.software).toBe(/swiftshader|swrast|llvmpipe|software/i.test(first.backend.device));
    expect(first.meanErrorPercent).toBeLessThan(0.81);
    expect(second.parameters).toEqual(first.parameters);
  });

  test('is not what auto takes when it is software', async () => {
    const program = programOf('sin(p*x) + q', { x: uniforms(5000, 0, 1) });
    expect((await opened(program, 'auto')).info.software).toBe(false);
  });
});

test.runIf(process.platform === 'linux')(
  'a GPU that was named and cannot run is an error with the reason',
  async () => {
    const { status, stdout, stderr } = await swarmfit(['fit', '--setup', 4, '--backend', 'webgl'], {
      env: { DISPLAY: '' },
    });
    expect({ status, stdout }).toEqual({ status: 1, stdout: '' });
    expect(stderr).toMatch(/The back end webgl cannot run here: .+swarmfit devices/s);
  },
);

test('a run whose GPU is lost goes on on the CPU, loses no batch, and says so', async () => {
  const program = programOf('(p*x + q - 1)^2', { x: [1, 2, 4] });
  const onCpu = () => openBackend(program, { platform, backend: 'wasm', evaluations: 1, batchSize: 1, warn() {} });
  const standIn = await opened(program, 'wasm');
  let calls = 0;
  const gpu = {
    ...standIn,
    info: { ...standIn.info, name: 'webgpu' },
    cpu: undefined,
    score: (...args) => (++calls > 5 ? Promise.reject(new Error('device lost')) : standIn.score(...args)),
    close: async () => {},
  };
  const warnings = [];
  const backend = withFailover(gpu, onCpu, (text) => warnings.push(text));
  const plans = [{ settings: swarmSettings({}), seed: 1, box: program.box }];
  const [{ loss, point }] = await runSwarms(backend, plans);
  const undisturbed = await opened(program, 'wasm');
  expect({ loss, point }).toEqual(
    (await runSwarms(undisturbed, plans)).map((own) => ({ loss: own.loss, point: own.point }))[0],
  );
  expect(await lossesOf(backend, pointsIn(3))).toEqual(await lossesOf(undisturbed, pointsIn(3)));
  expect(warnings).toEqual(['The GPU was lost (device lost). The run went on on the CPU.']);
  expect(backend.info.name).toBe('wasm');
  await backend.close();
});
