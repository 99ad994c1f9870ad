import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { Command } from 'commander';
import { InputError } from '../../base/errors.js';
import { TEXT, whole } from '../../options/kinds.js';
import { addExamples, addFlags, FORCE_FLAGS, PRINT_FLAGS } from '../flags.js';
import type { ResultFlags } from '../output.js';
import { checkResultFile, printNote, printResult, saveOutput } from '../output.js';
import { interruptionSignal } from '../signals.js';

interface Flags extends ResultFlags {
  port?: number;
}

const USUAL_PORT = 8642;
const HIGHEST_PORT = 65_535;
const LOOPBACK = '127.0.0.1';

/** The first two isolate the page, which gives it threads. */
const HEADERS = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
  'Cross-Origin-Resource-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
  'Referrer-Policy': 'no-referrer',
  'Cache-Control': 'no-cache',
};

/** The page is one file, so no request ever reaches the disk. */
function serving(page: string): RequestListener {
  const policy = `${/Content-Security-Policy" content="([^"]+)"/.exec(page)?.[1]}; frame-ancestors 'none'`;
  return ({ method = '', url = '', headers }, response) => {
    const isLocal = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i.test(headers.host ?? '');
    const status = !isLocal
      ? 403
      : !['GET', 'HEAD'].includes(method)
        ? 405
        : /^\/(index\.html)?(\?|$)/.test(url)
          ? 200
          : 404;
    const type = status === 200 ? 'text/html' : 'text/plain';
    response.writeHead(status, {
      ...HEADERS,
      'Content-Security-Policy': policy,
      'Content-Type': `${type}; charset=utf-8`,
    });
    response.end(status === 200 ? page : `${response.statusMessage}\n`);
  };
}

async function run(flags: Flags): Promise<void> {
  checkResultFile(flags, [], (start) => start.includes('<meta name="generator" content="swarmfit web'));
  const page = readFileSync(new URL('../../web/swarmfit.html', import.meta.url), 'utf8');
  if (flags.out !== undefined) return saveOutput(flags, () => page, 'the page');
  const server = createServer(serving(page));
  const listen = (port: number): Promise<unknown> => once(server.listen(port, LOOPBACK), 'listening');
  await listen(flags.port ?? USUAL_PORT).catch((error) => {
    if (flags.port === undefined) return listen(0);
    throw new InputError(`--port ${flags.port} cannot be used (${error.code}). Choose another, or 0 for any.`);
  });
  const url = `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
  const ended = once(interruptionSignal(), 'abort');
  printResult(flags, { url }, () => url);
  printNote(flags, 'Open that address in a browser. Ctrl-C stops the server.');
  await ended;
  server.close().closeAllConnections();
}

export function define(command: Command): void {
  command.description('swarmfit in your browser, on your own GPU').action(run);
  addFlags(command, 'Page', {
    port: {
      kind: whole(0, HIGHEST_PORT),
      argument: '<n>',
      help: `on the loopback address; 0 for any (default: ${USUAL_PORT}, or any if that is taken)`,
    },
    out: {
      kind: TEXT,
      argument: '<swarmfit.html>',
      help: 'write the page as one file, and serve nothing',
      conflicts: 'port',
    },
    ...FORCE_FLAGS,
    ...PRINT_FLAGS,
  });
  addExamples(command, 'web', 'web --out swarmfit.html');
}
