import { type MessagePort, parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import type { Entries } from '../vector/layout.js';
import { Board } from './board.js';
import { type Compiled, link } from './link.js';

const { thread, memory, buffer } = workerData as {
  thread: number;
  memory: WebAssembly.Memory;
  buffer: SharedArrayBuffer;
};
const board = new Board(buffer);
let linked: { kernel: number; entries: Entries } | undefined;

function currentEntries(): Entries {
  const wanted = board.kernel;
  while (!linked || linked.kernel < wanted) {
    // Only a thread that has just started can get here before its first kernel does.
    const sent: { kernel: number; compiled: Compiled } | undefined = receiveMessageOnPort(
      parentPort as MessagePort,
    )?.message;
    if (sent && sent.kernel >= wanted) linked = { kernel: sent.kernel, entries: link(sent.compiled, memory) };
  }
  return linked.entries;
}

for (let seen = 0; ; ) {
  board.awaitJobAfter(seen);
  seen = board.jobNumber;
  // Linking takes milliseconds. Done before a claim, it keeps nobody waiting.
  currentEntries();
  let claimed = 0;
  for (let task = board.claim(thread); task >= 0; task = board.claim(thread), claimed++) {
    board.perform(task, thread, currentEntries());
  }
  board.finish(claimed);
}
