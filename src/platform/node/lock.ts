import { readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';

/** A lock is an empty file, whose name gives the process, when it started and its machine. */
const LOCK = /^\.lock-(\d+)-(\d*)-(.*)$/;
const HEARTBEAT_MS = 2000;
/** Whether a process on another machine lives shows only in its heartbeat. */
const SILENT_MS = 30_000;
const TRIES = 3;

const thisMachine = (): string => encodeURIComponent(hostname());

/** Tells a process from a later one with its number. Empty where the system does not say. */
function startOf(pid: number): string {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, 'utf8')
      .replace(/^.*\) /s, '')
      .split(' ');
    return fields[0] === 'Z' ? 'dead' : fields[19];
  } catch {
    return '';
  }
}

function isRunning(pid: number, started: string): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EPERM') return false;
  }
  return [started, ''].includes(startOf(pid));
}

/** Who holds the lock with this name, if they are alive. */
function holderOf(folder: string, name: string): string | undefined {
  const [, pid, started, machine] = LOCK.exec(name) as RegExpExecArray;
  if (machine === thisMachine()) return isRunning(Number(pid), started) ? `process ${pid}` : undefined;
  const beat = statSync(join(folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return Date.now() - beat < SILENT_MS ? `process ${pid} on ${machine}` : undefined;
}

/**
 * Takes a folder for this process, and returns how to give it up. Each contender first makes a lock of its own and then
 * looks for others, so two can never both go ahead, and a dead one's lock can be removed without a race.
 */
export async function lockFolder(folder: string): Promise<() => void> {
  const own = `.lock-${process.pid}-${startOf(process.pid)}-${thisMachine()}`;
  const path = join(folder, own);
  for (let tried = 1; ; tried++) {
    writeFileSync(path, '');
    const others = readdirSync(folder).filter((name) => LOCK.test(name) && name !== own);
    const holder = others.map((name) => holderOf(folder, name)).find(Boolean);
    if (holder === undefined) {
      for (const name of others) rmSync(join(folder, name), { force: true });
      break;
    }
    rmSync(path);
    if (tried === TRIES) {
      throw new InputError(
        `${folder} is in use by another sweep (${holder}). Wait for it, or choose another ${option('out')} folder.`,
      );
    }
    await sleep(50 * Math.random());
  }
  const heartbeat = setInterval(() => {
    try {
      utimesSync(path, new Date(), new Date());
    } catch {
      // A missed beat is no reason to end a sweep.
    }
  }, HEARTBEAT_MS).unref();
  return () => {
    clearInterval(heartbeat);
    rmSync(path, { force: true });
  };
}
