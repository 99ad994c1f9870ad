import { type ResourceLimits, Worker, workerData } from 'node:worker_threads';

// Ending a thread while it loads native code aborts the whole process. So each thread has a gate, which it holds while
// it loads, and which is closed before the thread is ended.
const OPEN = 0;
const HELD = 1;
const CLOSED = 2;
/** A thread that died with its gate held must not keep the process from ending. */
const LONGEST_LOAD_MS = 10_000;

const gates = new Map<Worker, Int32Array>();

function close(gate: Int32Array): void {
  while (Atomics.compareExchange(gate, 0, OPEN, CLOSED) === HELD) {
    if (Atomics.wait(gate, 0, HELD, LONGEST_LOAD_MS) === 'timed-out') return;
  }
}

const closeAll = (): void => gates.forEach(close);

export function startThread(module: URL, heap: ResourceLimits): Worker {
  // By default a thread reserves 512 MB of addresses for its code, which is much under `ulimit -v`.
  const resourceLimits = { ...heap, codeRangeSizeMb: 64 };
  const gate = new Int32Array(new SharedArrayBuffer(4));
  // The parent's own flags, such as --eval and --input-type, would stop a worker from starting.
  const worker = new Worker(module, { workerData: { swarmfitGate: gate }, execArgv: [], resourceLimits });
  if (gates.size === 0) process.on('exit', closeAll);
  gates.set(worker, gate);
  return worker.once('exit', () => {
    gates.delete(worker);
    if (gates.size === 0) process.off('exit', closeAll);
  });
}

export async function endThread(worker: Worker): Promise<void> {
  const gate = gates.get(worker);
  if (gate) close(gate);
  // The caller waits for this, so the process must too.
  worker.ref();
  await worker.terminate();
}

/** On a thread that is about to be ended, it waits for that end and never loads. */
export function loadingNativeCode<Loaded>(load: () => Loaded): Loaded {
  const gate: Int32Array | undefined = workerData?.swarmfitGate;
  if (!gate) return load();
  while (Atomics.compareExchange(gate, 0, OPEN, HELD) !== OPEN) Atomics.wait(gate, 0, CLOSED);
  try {
    return load();
  } finally {
    Atomics.store(gate, 0, OPEN);
    Atomics.notify(gate, 0);
  }
}
