import { messageOf } from '../../kernels/graph/errors.js';
import type { Reply } from './platform.js';

/** A task's result or its error, in a form that can be posted to another thread. */
export async function replyTo<Result>(perform: () => Promise<Result>): Promise<Reply<Result>> {
  try {
    return { result: await perform() };
  } catch (error) {
    return { error: { name: error instanceof Error ? error.name : 'Error', message: messageOf(error) } };
  }
}
