// A worker's side of its sessions.
import type { Envelope } from '../../../kernels/graph/transfer.js';
import { type Handler, postable, type Reply, type Request, type TaskModule } from './protocol.js';

export type LoadModule = (path: string) => Promise<Pick<TaskModule<never, never, unknown>, 'createHandler'>>;

interface Session {
  readonly handler: Promise<Handler<never, unknown>>;
  readonly closing: AbortController;
  /** A handler takes one task at a time. */
  lastTask: Promise<unknown>;
}

/** Gives what to do with each message. */
export function serveSessions(load: LoadModule, reply: (reply: Reply) => void): (posted: Envelope<Request>) => void {
  const sessions = new Map<number, Session>();

  const perform = async ({ handler, closing }: Session, id: number, task: unknown): Promise<void> => {
    try {
      reply({ id, result: await (await handler).perform(task as never, closing.signal) });
    } catch (error) {
      reply({ id, error: postable(error) });
    }
  };

  return ({ message: request }) => {
    if (request.kind === 'open') {
      const handler = load(request.module).then((module) => module.createHandler(request.setup as never));
      // If it has failed, its first task says so.
      sessions.set(request.session, { handler, closing: new AbortController(), lastTask: handler.catch(() => {}) });
      return;
    }
    const session = sessions.get(request.session) as Session;
    if (request.kind === 'perform') {
      session.lastTask = session.lastTask.then(() => perform(session, request.id, request.task));
      return;
    }
    sessions.delete(request.session);
    session.closing.abort();
    session.lastTask.then(async () => (await session.handler).close?.()).catch(() => {});
  };
}
