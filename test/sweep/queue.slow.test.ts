import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Queue } from 'bullmq';
import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import { describeBackends } from '../support/backends.js';
import { json, refused, scratchFolder, start, swarmfit, until } from '../support/cli';
import { freePort, startRedis } from '../support/redis';
import { bytesIn, contentsOf, linesOf, sameRuns } from '../support/sweeps';
import { runsOf } from '../support/sweeps.js';
import { describeNeeding, onPath } from '../support/system';

const sweepOf = (seeds, out) => ['sweep', '--vary', 'setup=2,4', '--vary', 'c1=1,2', '--seeds', seeds, '--out', out];

async function expectLocalRuns(out, seeds) {
  const local = scratchFolder();
  await json(sweepOf(seeds, local));
  expect(sameRuns(out) === sameRuns(local)).toBe(true);
}

async function cluster() {
  const port = await freePort();
  const server = await startRedis(port);
  const url = `redis://127.0.0.1:${port}`;
  const redis = new Redis(url).on('error', () => {});
  const queue = new Queue('swarmfit', { connection: redis }).on('error', () => {});
  onTestFinished(() => redis.disconnect());
  return {
    port,
    server,
    redis,
    queue,
    worker: () => start(['worker', '--queue', url, '--threads', 1], { cwd: scratchFolder() }),
    submit: (args, ...flags) => start([...args, '--queue', url, ...flags]),
  };
}

async function expectDone({ done }) {
  const { status, stderr } = await done;
  expect(status, stderr).toBe(0);
}

test('an unreachable Redis is a clear error that shows no password and makes no folder', async () => {
  const cwd = scratchFolder();
  const port = await freePort();
  for (const command of [sweepOf(1, 'out'), ['worker']]) {
    const { status, stderr } = await swarmfit([...command, '--queue', `redis://me:hunter2@127.0.0.1:${port}`], { cwd });
    expect([status, contentsOf(cwd)]).toEqual([1, []]);
    expect(stderr).toMatch(new RegExp(`^error: Redis at 127.0.0.1:${port} cannot be reached[^\n]*\n$`));
    expect(stderr).not.toContain('hunter2');
  }
  await refused(['worker', '--queue', 'http://me:hunter2@127.0.0.1'], /^(?!.*hunter2).*needs a URL/);
  await refused(['worker', '--queu=redis://me:hunter2@127.0.0.1'], /^(?!.*hunter2).*unknown option/);
});

describeNeeding('a queued sweep', !onPath('redis-server') && 'redis-server is not installed', () => {
  test('waits for workers with a bounded window, shares them with another sweep, and leaves nothing behind', async () => {
    const { submit, worker, queue, redis } = await cluster();
    const first = scratchFolder();
    const second = scratchFolder();
    const sweeps = [submit(sweepOf(300, first), '--window', 5), submit(sweepOf(300, second), '--window', 3)];
    await until(() => sweeps.every(({ output }) => output.stderr.includes('No worker yet')));
    await until(async () => (await queue.getWaitingCount()) >= 8);
    await sleep(600);
    expect(await queue.getWaitingCount()).toBe(8);
    const workers = [worker(), worker()];
    for (const sweep of sweeps) await expectDone(sweep);
    for (const out of [first, second]) await expectLocalRuns(out, 300);
    expect(await redis.keys('swarmfit:*')).toEqual([]);
    expect(Object.values(await queue.getJobCounts()).filter(Boolean)).toEqual([]);
    for (const { child } of workers) child.kill('SIGTERM');
    for (const own of workers) await expectDone(own);
  });

  test('survives a killed worker, a killed submitter and a Redis that restarts empty', async () => {
    const { submit, worker, queue, server, port } = await cluster();
    const out = scratchFolder();
    const grows = () => {
      const before = bytesIn(out);
      return until(() => bytesIn(out) > before);
    };
    const survivor = worker();
    const first = submit(sweepOf(8000, out), '--window', 4);
    await grows();
    first.child.kill('SIGKILL');
    await first.done;
    const second = submit(sweepOf(8000, out), '--window', 4);
    await grows();
    await once(server.kill('SIGKILL') && server, 'exit');
    await until(() => second.output.stderr.includes('Lost Redis'));
    // Held back, so that work is left for the worker that is to be killed.
    survivor.child.kill('SIGSTOP');
    await startRedis(port);
    const doomed = worker();
    await until(async () => (await queue.getActiveCount().catch(() => 0)) > 0);
    doomed.child.kill('SIGKILL');
    survivor.child.kill('SIGCONT');
    expect(linesOf(out).length).toBeLessThan(32_000);
    await expectDone(second);
    await expectLocalRuns(out, 8000);
  });

  test('takes a chunk that is delivered twice only once, and passes over a damaged result', async () => {
    const { submit, worker, queue, redis } = await cluster();
    const out = scratchFolder();
    const sweep = submit(sweepOf(100, out));
    const [{ data }] = await until(async () => (await queue.getWaitingCount()) > 0 && queue.getWaiting(0, 0));
    await queue.add('chunk', data, { lifo: true });
    await queue.add('chunk', { ...data, first: data.first + 3 }, { lifo: true });
    await redis.rpush(`swarmfit:${data.sweep}:results`, 'rubbish');
    worker();
    await expectDone(sweep);
    expect(sweep.output.stderr).toMatch(/damaged result/);
    await expectLocalRuns(out, 100);
  });

  test('waits out a frozen server and a read-only one, and says so', async () => {
    const { submit, worker, server, redis } = await cluster();
    const out = scratchFolder();
    const sweep = submit(sweepOf(50, out));
    const says = (text) => until(() => sweep.output.stderr.includes(text));
    await says('No worker yet');
    server.kill('SIGSTOP');
    await says('does not answer');
    server.kill('SIGCONT');
    await says('is back');
    await redis.replicaof('127.0.0.1', await freePort());
    await says('read-only');
    await redis.replicaof('NO', 'ONE');
    worker();
    await expectDone(sweep);
    await expectLocalRuns(out, 50);
  });

  test('works for a user without INFO, and does not count a worker on another database', async () => {
    const { port, redis } = await cluster();
    await redis.acl('SETUSER', 'careful', 'on', '>word', '~swarmfit:*', '~bull:swarmfit:*', '+@all', '-@dangerous');
    const [url, out] = [`redis://careful:word@127.0.0.1:${port}`, scratchFolder()];
    const elsewhere = start(['worker', '--queue', `${url}/1`]);
    await until(() => elsewhere.output.stderr.includes('Waiting for work'));
    const sweep = start([...sweepOf(5, out), '--queue', url]);
    await until(() => sweep.output.stderr.includes('No worker yet'));
    start(['worker', '--queue', url]);
    await expectDone(sweep);
    await expectLocalRuns(out, 5);
  });

  describeBackends(['webgpu'], () => {
    test('a worker on a GPU makes the runs in a process of its own', async () => {
      const { submit, port } = await cluster();
      const out = scratchFolder();
      const worker = start(['worker', '--queue', `redis://127.0.0.1:${port}`, '--backend', 'webgpu']);
      await expectDone(submit(sweepOf(3, out)));
      expect(runsOf(out).map(({ backend }) => backend)).toEqual(Array(12).fill('webgpu'));
      worker.child.kill('SIGTERM');
      await expectDone(worker);
    });
  });

  test('a chunk that computes for longer than its lock lasts keeps it', async () => {
    const { submit, worker, queue } = await cluster();
    const endless = submit(['sweep', '--setup', 4, '--iterations', 1e9, '--seeds', 1, '--out', scratchFolder()]);
    worker();
    const [{ id }] = await until(async () => (await queue.getActiveCount()) > 0 && queue.getActive());
    await sleep(16_000);
    expect(await queue.getJob(id)).toMatchObject({ attemptsStarted: 1, stalledCounter: 0 });
    expect(await queue.getJobState(id)).toBe('active');
    endless.child.kill('SIGINT');
    expect((await endless.done).status).toBe(130);
  });

  test('a worker refuses jobs that are not valid, too large or from another version, and goes on', async () => {
    const { submit, worker, queue, redis } = await cluster();
    const sweep = submit(sweepOf(1, scratchFolder()));
    const [job] = await until(async () => (await queue.getWaitingCount()) > 0 && queue.getWaiting(0, 0));
    const study = JSON.parse(await redis.get(`swarmfit:${job.data.sweep}:study`));
    const spoiled = async (digit, change) => {
      const changed = structuredClone(study);
      change(changed);
      await redis.set(`swarmfit:${digit.repeat(24)}:study`, JSON.stringify(changed));
      return { ...job.data, sweep: digit.repeat(24) };
    };
    const cases = [
      [{ ...job.data, count: 1e9 }, /"count"/],
      [await spoiled('1', ({ plan }) => Object.assign(plan.fixed, { swarm: 1e11 })), /GiB/],
      [await spoiled('2', ({ problems }) => Object.assign(problems[0], { formula: 'f ~ process.exit(1)' })), /process/],
    ];
    const bad = await Promise.all(cases.map(([data]) => queue.add('chunk', data, { lifo: true })));
    await job.updateData({ ...job.data, swarmfit: '99.0.0' });
    const running = worker();
    expect(await sweep.done).toMatchObject({ status: 1, stderr: expect.stringMatching(/from swarmfit 99.0.0/) });
    for (const [i, { id }] of bad.entries()) expect((await queue.getJob(id)).failedReason).toMatch(cases[i][1]);
    expect(running.child.exitCode).toBe(null);
  });

  test('works over TLS with a password, which is neither printed nor stored', async () => {
    const keys = scratchFolder();
    const out = scratchFolder();
    const port = await freePort();
    const key = join(keys, 'key.pem');
    const certificate = join(keys, 'certificate.pem');
    const request = 'req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1'.split(' ');
    execFileSync('openssl', [...request, '-keyout', key, '-out', certificate], { stdio: 'ignore' });
    const tls = [
      '--port',
      0,
      '--tls-port',
      port,
      '--tls-cert-file',
      certificate,
      '--tls-key-file',
      key,
      '--tls-auth-clients',
      'no',
    ];
    await startRedis(port, [...tls, '--requirepass', 'hunter@2']);
    const [url, env] = [`rediss://127.0.0.1:${port}`, { NODE_EXTRA_CA_CERTS: certificate }];
    expect((await swarmfit(['worker', '--queue', url], { env })).stderr).toMatch(/needs a password/);
    const worker = start(['worker'], { env: { ...env, SWARMFIT_QUEUE: url, SWARMFIT_REDIS_PASSWORD: 'hunter@2' } });
    const sweep = start(
      [...sweepOf(5, out), '--queue', url.replace('//', '//:hunter%402@'), '--report', join(out, 'page.html')],
      { env },
    );
    await expectDone(sweep);
    await expectLocalRuns(out, 5);
    expect(JSON.stringify([worker.output, sweep.output, contentsOf(out)])).not.toContain('hunter');
  });
});
