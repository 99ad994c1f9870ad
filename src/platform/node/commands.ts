// Runs the user's program. It gets a process group of its own, in which a watcher waits on a pipe from this process.
// When that pipe closes, however this process ended, the watcher kills the group. Windows has no such groups, so there
// the program's tree is ended by its number, which is safe only while the program lives.

import { type ChildProcess, spawn } from 'node:child_process';
import { messageOf } from '../../../kernels/graph/errors.js';
import type { CommandEnd, CommandRun } from '../platform.js';
import { fromAnywhere } from './command-words.js';

const WATCHED = '(read -r _ <&3; kill -s KILL 0) >/dev/null 2>&1 </dev/null & exec /bin/sh -c "$0" 3<&-';
const KEPT_CHARACTERS = 8192;
/** A program that left the group may hold the outputs open for ever, so they are read for only this long after the exit. */
const LINGER_MS = 2000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

const isWindows = (): boolean => process.platform === 'win32';

function start({ command, folder }: CommandRun): ChildProcess {
  const text = folder === undefined ? command : fromAnywhere(command, isWindows());
  const options = { cwd: folder, env: { ...process.env, SWARMFIT_ORIGIN: process.cwd() } };
  if (isWindows()) return spawn(text, { ...options, shell: true, windowsHide: true });
  return spawn('/bin/sh', ['-c', WATCHED, text], {
    ...options,
    detached: true,
    stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
  });
}

/** Ends the program and all that it has started. */
function endAll(child: ChildProcess): void {
  const isAlive = child.pid !== undefined && child.exitCode === null && child.signalCode === null;
  if (!isWindows()) {
    child.stdio?.[3]?.destroy();
  } else if (isAlive) {
    const killer = spawn('taskkill', ['/pid', String(child.pid), '/t', '/f'], { stdio: 'ignore', windowsHide: true });
    killer.on('error', () => child.kill()).on('exit', () => child.kill());
  }
}

const neverStarted = (error: unknown): CommandEnd => ({
  output: '',
  errors: '',
  failure: `could not be started (${messageOf(error)})`,
  neverStarted: true,
});

function watch(child: ChildProcess, { input, timeoutSeconds, signal }: CommandRun): Promise<CommandEnd> {
  const texts = { output: '', errors: '' };
  let failure: string | undefined;
  const stop = (why: string) => (): void => {
    failure ??= why;
    endAll(child);
  };
  const onTimeout = stop(`took longer than the timeout of ${timeoutSeconds} s`);
  const timer =
    timeoutSeconds === undefined ? undefined : setTimeout(onTimeout, Math.min(1000 * timeoutSeconds, LONGEST_TIMER_MS));
  const onAbort = stop('was interrupted');
  signal.addEventListener('abort', onAbort);
  const keepEnd =
    (name: keyof typeof texts) =>
    (text: string): void => {
      texts[name] = (texts[name] + text).slice(-KEPT_CHARACTERS);
    };
  child.stdout?.setEncoding('utf8').on('data', keepEnd('output'));
  child.stderr?.setEncoding('utf8').on('data', keepEnd('errors'));
  child.stdin?.on('error', () => {}).end(input);

  return new Promise<CommandEnd>((finish) => {
    child.on('error', (error) => child.pid === undefined && finish(neverStarted(error)));
    child.on('exit', (status, killer) => {
      if (status !== 0) failure ??= status === null ? `was killed by ${killer}` : `ended with status ${status}`;
      clearTimeout(timer);
      endAll(child);
      setTimeout(() => [child.stdout, child.stderr].map((stream) => stream?.destroy()), LINGER_MS).unref();
    });
    child.on('close', () => finish({ ...texts, failure }));
  }).finally(() => {
    clearTimeout(timer);
    signal.removeEventListener('abort', onAbort);
  });
}

export async function runCommand(run: CommandRun): Promise<CommandEnd> {
  try {
    return watch(start(run), run);
  } catch (error) {
    return neverStarted(error);
  }
}
