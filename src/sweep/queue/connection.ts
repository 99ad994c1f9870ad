import { setTimeout as sleep } from 'node:timers/promises';
import { Redis, type RedisOptions } from 'ioredis';
import { messageOf } from '../../../kernels/graph/errors.js';
import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { WORKER_SEEN } from './keys.js';

const CONNECT_MS = 3000;
const RETRY_MS = 250;
/** A server that owes an answer for this long counts as lost. No command here blocks for half as long. */
const SILENCE_MS = 6000;

export interface Address {
  /** Safe to print. */
  readonly name: string;
  readonly options: RedisOptions;
}

function parseUrl(text: string): URL & { credentials: string[] } {
  try {
    const url = new URL(text);
    if (
      /^rediss?:$/.test(url.protocol) &&
      url.hostname !== '' &&
      /^\/?\d*$/.test(url.pathname) &&
      !url.search &&
      !url.hash
    ) {
      return Object.assign(url, { credentials: [url.username, url.password].map(decodeURIComponent) });
    }
  } catch {
    // The text may hold a password, so the message below does not repeat it.
  }
  throw new InputError(
    `${option('queue')} needs a URL such as redis://HOST:6379, or rediss://HOST:6380/0 for TLS. ` +
      'A password with special characters is best put in SWARMFIT_REDIS_PASSWORD.',
  );
}

export function parseAddress(text: string): Address {
  const { protocol, hostname, port, pathname, credentials } = parseUrl(text);
  const host = hostname.replace(/^\[|\]$/g, '');
  return {
    name: `${hostname}:${port || 6379}${Number(pathname.slice(1)) > 0 ? pathname : ''}`,
    options: {
      host,
      port: Number(port || 6379),
      db: Number(pathname.slice(1)),
      username: credentials[0] || undefined,
      password: credentials[1] || process.env.SWARMFIT_REDIS_PASSWORD || undefined,
      tls: protocol === 'rediss:' ? { servername: /^[\d.]+$|:/.test(host) ? undefined : host } : undefined,
    },
  };
}

const textOf = (error: unknown): string =>
  [error, ...((error as { previousErrors?: unknown[] }).previousErrors ?? [])].map(messageOf).join(' ');

/** What a server says while it fails over, and what one that is starting or busy says. Both pass. */
const READ_ONLY = /\b(READONLY|MASTERDOWN|NOREPLICAS)\b/;
const NOT_NOW = /\b(LOADING|BUSY|NOSCRIPT|UNBLOCKED|TRYAGAIN)\b/;

/** Whether Redis itself turned a command down, and will do so again. */
export const isRefusal = (error: unknown): boolean =>
  (error as Error).name === 'ReplyError' && !READ_ONLY.test(textOf(error)) && !NOT_NOW.test(textOf(error));

export function refusal(server: string, error: unknown): Error {
  const advice = /NOPERM|can't (run|access)/.test(textOf(error))
    ? ' Give its user the keys ~swarmfit:* and ~bull:swarmfit:*, and the commands +@all -@dangerous.'
    : '';
  return new Error(`Redis at ${server} refused a command: ${textOf(error).replace(/\.?$/, '.')}${advice}`);
}

function unreachable({ name }: Address, cause: unknown): Error {
  const reason = messageOf(cause) || (cause as NodeJS.ErrnoException).code;
  if (/NOAUTH|WRONGPASS/.test(reason ?? '')) {
    return new Error(
      `Redis at ${name} needs a password, or another one. Give it in the URL or in SWARMFIT_REDIS_PASSWORD.`,
    );
  }
  if (/NOPERM/.test(reason ?? '')) return refusal(name, cause);
  const advice = /certificate/i.test(reason ?? '')
    ? "Name your authority's certificate file in NODE_EXTRA_CA_CERTS."
    : `Check that it runs, and check ${option('queue')}.`;
  return new Error(`Redis at ${name} cannot be reached (${reason}). ${advice}`);
}

/** Fails at once if Redis is not there. Once connected, it reconnects for as long as it takes. */
export async function connect(address: Address, options: RedisOptions): Promise<Redis> {
  let wasReady = false;
  const retryStrategy = (times: number): number | null => (wasReady ? Math.min(100 * times, 2000) : null);
  const redis = new Redis({
    ...address.options,
    ...options,
    lazyConnect: true,
    retryStrategy,
    socketTimeout: SILENCE_MS,
    // That check needs INFO, which a careful ACL leaves out. A server that is still loading says so to any command.
    enableReadyCheck: false,
    // After a failover, the same name leads to the new primary.
    reconnectOnError: (error) => READ_ONLY.test(error.message),
  });
  try {
    await new Promise((resolve, reject) => {
      redis.on('error', reject);
      setTimeout(() => reject(new Error(`no answer in ${CONNECT_MS / 1000} s`)), CONNECT_MS).unref();
      redis
        .connect()
        .then(() => redis.exists(WORKER_SEEN))
        .then(resolve, reject);
    });
  } catch (error) {
    redis.disconnect();
    throw unreachable(address, error);
  }
  wasReady = true;
  return redis;
}

/** Waits out what passes, and says once when Redis goes and once when it is back. */
export class Outages {
  private isDown = false;

  constructor(
    redis: Redis,
    private readonly server: string,
    private readonly note: (text: string) => void,
  ) {
    redis.on('error', (error) => /Socket timeout/.test(error.message) && this.begin('it does not answer'));
    // A command's own error tells more, so it gets its turn first.
    redis.on('reconnecting', () => setTimeout(() => redis.status !== 'ready' && this.begin(), RETRY_MS).unref());
  }

  /** Gives undefined after a short wait if Redis cannot do it now. Only Redis's own refusals are thrown. */
  async attempt<Result>(commands: () => Promise<Result>): Promise<Result | undefined> {
    try {
      return await commands();
    } catch (error) {
      if (isRefusal(error)) throw refusal(this.server, error);
      if (READ_ONLY.test(textOf(error))) this.begin('it is read-only, as during a failover');
      await sleep(RETRY_MS);
      return undefined;
    }
  }

  /** Resolves during an outage. */
  async begun(): Promise<void> {
    while (!this.isDown) await sleep(RETRY_MS, undefined, { ref: false });
  }

  /** To be called when a write has gone through. */
  end(): void {
    if (this.isDown) this.note(`Redis at ${this.server} is back.`);
    this.isDown = false;
  }

  private begin(cause?: string): void {
    if (!this.isDown)
      this.note(`Lost Redis at ${this.server}${cause ? `: ${cause}` : ''}. Waiting for it to come back.`);
    this.isDown = true;
  }
}

/** Gives up on a server that may never answer. */
export const briefly = (work: Promise<unknown>): Promise<unknown> =>
  Promise.race([work.catch(() => {}), sleep(CONNECT_MS, undefined, { ref: false })]);
