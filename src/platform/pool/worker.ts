// This thread's view of a worker, and of the sessions that it has there.
import { envelope } from '../../../kernels/graph/transfer.js';
import { type Connect, type Connection, type Reply, type Request, revived } from './protocol.js';

interface Question {
  readonly session: number;
  readonly holdsProcess: boolean;
  resolve(result: unknown): void;
  reject(error: Error): void;
}

export interface Session {
  /** Comes before any task. Until then the session only has its place, and lets the worker start. */
  open(module: string, setup: unknown): void;
  /** Unless it `holdsProcess`, the process may end without the answer. */
  ask<Result>(task: unknown, holdsProcess?: boolean): Promise<Result>;
  /** Tasks under way are told to abort, and get no answer. With `endsWorker`, a worker that has no other session is ended. */
  close(endsWorker?: boolean): Promise<void>;
  readonly isBusy: boolean;
}

export class Worker {
  /** Why it can do no more. */
  failure: Error | undefined;
  private readonly sessions = new Set<number>();
  private readonly questions = new Map<number, Question>();
  private readonly connection: Connection;
  private lastId = 0;

  constructor(connect: Connect) {
    this.connection = connect({ onReply: (reply) => this.answer(reply), onStop: (error) => this.fail(error) });
  }

  get load(): number {
    return this.sessions.size;
  }

  reserve(): Session {
    const session = ++this.lastId;
    const isBusy = (): boolean => [...this.questions.values()].some((question) => question.session === session);
    let isOpen = false;
    this.sessions.add(session);
    return {
      open: (module, setup) => {
        this.post({ kind: 'open', session, module, setup });
        isOpen = true;
      },
      ask: (task, holdsProcess = true) => this.ask(session, task, holdsProcess),
      close: async (endsWorker = false) => {
        if (!this.sessions.delete(session)) return;
        this.abandon(new Error('The work was stopped before its task was done.'), session);
        if (endsWorker && this.load === 0) await this.end();
        else if (isOpen) this.post({ kind: 'close', session });
      },
      get isBusy() {
        return isBusy();
      },
    };
  }

  async end(): Promise<void> {
    this.fail(new Error('A worker was ended.'));
    await this.connection.end();
  }

  private ask<Result>(session: number, task: unknown, holdsProcess: boolean): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      const id = ++this.lastId;
      this.post({ kind: 'perform', session, id, task });
      this.questions.set(id, { session, holdsProcess, resolve: resolve as Question['resolve'], reject });
      this.holdIfAwaited();
    });
  }

  private post(request: Request): void {
    if (!this.failure) this.connection.post(envelope(request));
  }

  private answer(reply: Reply): void {
    const question = this.questions.get(reply.id);
    this.questions.delete(reply.id);
    this.holdIfAwaited();
    if ('error' in reply) question?.reject(revived(reply.error));
    else question?.resolve(reply.result);
  }

  private fail(error: Error): void {
    if (this.failure) return;
    this.abandon(error);
    this.failure = error;
  }

  /** The questions of one session, or of all. */
  private abandon(error: Error, session?: number): void {
    for (const [id, question] of this.questions) {
      if (session !== undefined && question.session !== session) continue;
      this.questions.delete(id);
      question.reject(error);
    }
    this.holdIfAwaited();
  }

  private holdIfAwaited(): void {
    if (!this.failure) this.connection.hold([...this.questions.values()].some(({ holdsProcess }) => holdsProcess));
  }
}
