import type { Allocator } from '../../graph/arrays.js';
import type { Interrupted } from '../../graph/yield.js';
import type { Update } from '../../routines/update.js';

/** What a CPU back end lends to the update that was compiled with it. */
export interface CpuKernel {
  readonly update: Update;
  /** The most points in a tile. */
  readonly tileSize: number;
  /** Its arrays last until the back end's next `reset`. */
  readonly memory: Allocator;
  readonly header: Int32Array;
  run(entry: string, tiles: number, interrupted?: Interrupted): Promise<void>;
}
