import type { Entries } from '../../routines/layout.js';
import type { KernelMessage, KernelThreadData } from '../platform.js';
import { type Loader, link } from './link.js';
import { WorkQueue } from './work-queue.js';

/** The life of a thread in the pool. `receive` gives the next message, or nothing if it cannot wait for one. */
export async function serveKernels(
  { thread, memory, workQueue }: KernelThreadData,
  receive: () => KernelMessage | undefined | Promise<KernelMessage>,
  loader: Loader,
): Promise<never> {
  const work = new WorkQueue(workQueue);
  let linked = { kernel: -1, entries: {} as Entries };
  const catchUp = async (): Promise<void> => {
    for (const wanted = work.kernel; linked.kernel < wanted; ) {
      const sent = await receive();
      if (sent && sent.kernel >= wanted) linked = { kernel: sent.kernel, entries: link(sent.compiled, memory, loader) };
    }
  };

  for (let seen = 0; ; ) {
    work.awaitJobAfter(seen);
    seen = work.jobNumber;
    // Linking takes milliseconds. Done before a claim, it keeps nobody waiting.
    if (linked.kernel < work.kernel) await catchUp();
    let claimed = 0;
    for (let task = work.claim(thread); task >= 0; task = work.claim(thread), claimed++) {
      if (linked.kernel < work.kernel) await catchUp();
      work.perform(task, thread, linked.entries);
    }
    work.finish(claimed);
  }
}
