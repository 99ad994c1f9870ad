/** A back end cannot run on this machine, or cannot hold the job. The message says why. */
export class UnavailableError extends Error {
  override readonly name = 'UnavailableError';
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
