// Runs the user's program. It gets a process group of its own, in which a watcher waits on a pipe from this process.
// When that pipe closes, however this process ended, the watcher kills the group.

import { spawn } from 'node:child_process';
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { CommandEnd, CommandRun } from '../platform.js';

const WATCHED = '(read -r _ <&3; kill -s KILL 0) >/dev/null 2>&1 </dev/null & exec /bin/sh -c "$0" 3<&-';
const KEPT_CHARACTERS = 8192;

/** The program and its script, where they are plain relative paths, as they are seen from another folder. */
function fromAnywhere(command: string): string {
  const absolute = (word: string): string =>
    /^[\w.][\w./-]*$/.test(word) && statSync(word, { throwIfNoEntry: false })?.isFile()
      ? `'${resolve(word).replaceAll("'", "'\\''")}'`
      : word;
  return command.replace(
    /^(\s*)(\S+)((?:\s+-\S+)*\s*)(\S*)/,
    (_, space, program, between, script) => space + absolute(program) + between + absolute(script),
  );
}

export function runCommand({ command, input, folder, timeoutSeconds, signal }: CommandRun): Promise<CommandEnd> {
  const isWindows = process.platform === 'win32';
  const options = { cwd: folder, env: { ...process.env, SWARMFIT_ORIGIN: process.cwd() } };
  const child = isWindows
    ? spawn(command, { ...options, shell: true, windowsHide: true })
    : spawn('/bin/sh', ['-c', WATCHED, folder === undefined ? command : fromAnywhere(command)], {
        ...options,
        detached: true,
        stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
      });
  const texts = { output: '', errors: '' };
  let failure: string | undefined;
  const endAll = (): void => {
    if (isWindows)
      spawn('taskkill', ['/pid', String(child.pid), '/t', '/f'], { stdio: 'ignore' }).on('error', () => {});
    else child.stdio[3]?.destroy();
  };
  const stop = (why: string) => (): void => {
    failure ??= why;
    endAll();
  };
  const timer =
    timeoutSeconds === undefined
      ? undefined
      : setTimeout(
          stop(`took longer than the timeout of ${timeoutSeconds} s`),
          Math.min(1000 * timeoutSeconds, 2 ** 31 - 1),
        );
  const onAbort = stop('was interrupted');
  signal.addEventListener('abort', onAbort);
  for (const [name, stream] of [
    ['output', child.stdout],
    ['errors', child.stderr],
  ] as const) {
    stream?.setEncoding('utf8').on('data', (text: string) => {
      texts[name] = (texts[name] + text).slice(-KEPT_CHARACTERS);
    });
  }
  child.stdin?.on('error', () => {}).end(input);
  return new Promise<CommandEnd>((finish) => {
    child.on('error', (error) => finish({ ...texts, failure: `could not be started (${error.message})` }));
    child.on('exit', (status, killer) => {
      if (status !== 0) failure ??= status === null ? `was killed by ${killer}` : `ended with status ${status}`;
      clearTimeout(timer);
      endAll();
      // A program that left the group may hold the outputs open for ever.
      setTimeout(() => [child.stdout, child.stderr].map((stream) => stream?.destroy()), 2000).unref();
    });
    child.on('close', () => finish({ ...texts, failure }));
  }).finally(() => {
    clearTimeout(timer);
    signal.removeEventListener('abort', onAbort);
  });
}
