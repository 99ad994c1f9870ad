import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Readable, Writable } from 'node:stream';
import { expect, onTestFinished, vi } from 'vitest';
import { runCommandLine } from '#src/cli/program';

export const CLI = resolve('dist/src/cli/start.cjs');

/** Starts the command line as a process of its own, for tests of signals, pipes and the environment. `done` gives its status and output. */
export function start(args, { input = '', env = {}, cwd = undefined } = {}) {
  const child = spawn(process.execPath, [CLI, ...args.map(String)], { env: { ...process.env, ...env }, cwd });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  child.stdin.on('error', () => {}).end(input);
  onTestFinished(() => void child.kill('SIGKILL'));
  const done = new Promise((finish) => child.on('close', (status) => finish({ status, ...output })));
  return { child, output, done };
}

function collector() {
  const pieces = [];
  const stream = new Writable({
    write(piece, _encoding, written) {
      pieces.push(piece);
      written();
    },
  });
  return { stream, text: () => Buffer.concat(pieces).toString() };
}

async function runHere(args, { input = '', cwd = undefined }) {
  const stdout = collector();
  const stderr = collector();
  const stdin = vi.spyOn(process, 'stdin', 'get').mockReturnValue(Readable.from([Buffer.from(input)]));
  const home = process.cwd();
  if (cwd) process.chdir(cwd);
  try {
    const status = await runCommandLine({
      args: args.map(String),
      stdout: stdout.stream,
      stderr: stderr.stream,
      interruption: () => new AbortController().signal,
    });
    return { status: status ?? 0, stdout: stdout.text(), stderr: stderr.text() };
  } finally {
    process.chdir(home);
    stdin.mockRestore();
  }
}

function withEveryOptionWorded(ended) {
  expect(ended.stdout + ended.stderr).not.toMatch(/[\uFDD0\uFDD1]/);
  return ended;
}

/** A process has one working folder and one standard input, so its runs take turns. */
let lastRun = Promise.resolve();

/** Runs the command line to its end: in this process, unless it needs an environment of its own. */
export function swarmfit(args, options = {}) {
  if (options.env) return start(args, options).done.then(withEveryOptionWorded);
  const run = lastRun.then(() => runHere(args, options)).then(withEveryOptionWorded);
  lastRun = run.catch(() => {});
  return run;
}

export async function json(args, options = {}) {
  const { status, stdout, stderr } = await swarmfit([...args, '--json'], options);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

/** Expects exit status 2, a message that matches, and neither output nor a stack trace. */
export async function refused(args, message, options = {}) {
  const { status, stdout, stderr } = await swarmfit(args, options);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
}

/** A folder that is removed when the running test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'swarmfit-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Waits until something has happened in another process. */
export const until = (condition) => vi.waitUntil(condition, { timeout: 90_000, interval: 10 });
