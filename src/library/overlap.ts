// Whether runs of this process share the machine, which would spoil a benchmark's figures.

let running = 0;
let begun = 0;

/** Counts the work as a run for as long as it lasts. */
export async function asRun<Result>(work: () => Promise<Result>): Promise<Result> {
  running++;
  begun++;
  try {
    return await work();
  } finally {
    running--;
  }
}

/** Call it inside a run. It gives a function that tells whether any other run has been under way since. */
export function watchForOthers(): () => boolean {
  const hadOthers = running > 1;
  const begunBefore = begun;
  return () => hadOthers || begun > begunBefore;
}
