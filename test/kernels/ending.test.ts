import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { describeBackends } from '../support/backends';

// Each script ends some threads after a delay, which the test moves across the moment at which they load their kernel.
const OPEN = `
  const { openBackend } = await import('#kernels/devices/select');
  const { platform } = await import('#platform');
  const { parameter } = await import('#kernels/graph/graph');
  const program = { results: [parameter(0)], columns: [], rows: 1, reduce: 'sum', box: { lower: [0], upper: [1] } };
  const open = () => openBackend(program, { platform, backend: 'native', threads: 9, evaluations: 1e15, batchSize: 1e9 });
  const wait = () => new Promise((done) => setTimeout(done, Number(process.argv[1])));
  const backend = await open();`;

const ENDINGS = {
  'the process ends': `${OPEN}
    await backend.score(backend.createBatch(4096), 4096);
    await wait();`,
  'a back end is closed': `${OPEN}
    // One set of threads is kept for the next job. This takes that place.
    await (await openBackend(program, { platform, backend: 'wasm', evaluations: 1, batchSize: 1 })).close();
    await backend.score(backend.createBatch(4096), 4096);
    await wait();
    await backend.close();`,
};

describeBackends(['native'], () => {
  test.each(Object.keys(ENDINGS))('nothing crashes when %s while threads load their kernel', (ending) => {
    for (let delay = 0; delay <= 400; delay += 20) {
      const args = ['--input-type=module', '--eval', ENDINGS[ending], String(delay)];
      const { status, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
      expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    }
  });
});
