// Rules of Windows that Wine does not enforce, with stand-ins for the system calls.
import childProcess from 'node:child_process';
import { EventEmitter } from 'node:events';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { platform } from '#platform';
import { json, scratchFolder } from '../support/cli.js';

const refusal = () => Object.assign(new Error('EPERM: operation not permitted'), { code: 'EPERM' });

function standIn(module, name, replacement) {
  const original = module[name];
  const spy = vi.spyOn(module, name).mockImplementation((...args) => replacement(original, ...args));
  syncBuiltinESMExports();
  return spy;
}

const onWindows = () => vi.spyOn(process, 'platform', 'get').mockReturnValue('win32');

afterEach(() => {
  vi.restoreAllMocks();
  syncBuiltinESMExports();
});

test('a sweep never truncates a handle that was opened to append', async () => {
  const appending = new Set();
  standIn(fs, 'openSync', (open, path, flags, mode) => {
    const file = open(path, flags, mode);
    appending[flags === 'a' ? 'add' : 'delete'](file);
    return file;
  });
  standIn(fs, 'ftruncateSync', (truncate, file, bytes) => {
    if (appending.has(file)) throw refusal();
    truncate(file, bytes);
  });
  const out = join(scratchFolder(), 'sweep');
  const sweep = ['sweep', '--setup', 4, '--threads', 1, '--out', out];
  await json([...sweep, '--seeds', 2]);
  fs.appendFileSync(join(out, 'runs.jsonl'), '{"torn');
  expect(await json([...sweep, '--seeds', 3])).toMatchObject({ runs: 3, newRuns: 1 });
  expect(fs.readFileSync(join(out, 'runs.jsonl'), 'utf8')).not.toContain('torn');
});

test('a file that a scanner holds for a moment is waited for', () => {
  const path = join(scratchFolder(), 'fit.json');
  let refusals = 2;
  onWindows();
  standIn(fs, 'renameSync', (rename, from, to) => {
    if (refusals-- > 0) throw refusal();
    rename(from, to);
  });
  platform.files.write(path, 'whole');
  expect(fs.readFileSync(path, 'utf8')).toBe('whole');
});

test.each([
  ['has exited', undefined, []],
  ['takes too long', 0.01, ['taskkill']],
])('taskkill is run only on a living process: one that %s', async (_, timeoutSeconds, killers) => {
  const child = Object.assign(new EventEmitter(), { pid: 7, exitCode: null, signalCode: null });
  const exit = () => {
    child.exitCode = 0;
    child.emit('exit', 0);
    child.emit('close');
  };
  onWindows();
  const spawn = standIn(childProcess, 'spawn', (__, program) => {
    if (program === 'taskkill' || timeoutSeconds === undefined) setImmediate(exit);
    return program === 'taskkill' ? new EventEmitter() : child;
  });
  await platform.runCommand({ command: 'solver', input: '', timeoutSeconds, signal: new AbortController().signal });
  expect(spawn.mock.calls.map(([program]) => program)).toEqual(['solver', ...killers]);
});
