import type { Boundary } from '../../../options/choices.js';

interface Wall {
  /** Whether a particle that crosses is put on the wall. If not, it flies on and is not scored while outside. */
  readonly clamps: boolean;
  /** What multiplies a velocity that points out of the box. */
  readonly bounce: number;
  /** Whether the bounce is also multiplied by a fresh uniform number. */
  readonly damps: boolean;
}

/** Xu and Rahmat-Samii, IEEE Transactions on Antennas and Propagation 55(3), 2007. */
export const WALLS = {
  reflecting: { clamps: true, bounce: -1, damps: false },
  absorbing: { clamps: true, bounce: 0, damps: false },
  damping: { clamps: true, bounce: -1, damps: true },
  invisible: { clamps: false, bounce: 1, damps: false },
  'invisible-reflecting': { clamps: false, bounce: -1, damps: false },
  'invisible-damping': { clamps: false, bounce: -1, damps: true },
} as const satisfies Record<Boundary, Wall>;
