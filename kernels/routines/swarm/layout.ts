// Where the swarm's routines find its population, and how they divide a thread's scratch.
import { at, type Value } from '../../language/language.js';
import { Header, SCORING, SCRATCH_LANES } from '../layout.js';

/** The arrays of a population, by their names there. */
// biome-ignore format: particles, and then records
export const POPULATION_ARRAYS = [
  'position', 'velocity', 'best', 'guide', 'bestLoss', 'random',
  'swarms', 'dynamics', 'segments',
] as const;

/** `tiles` holds the place in `segments` at which each tile begins. */
export const POPULATION = new Header([...POPULATION_ARRAYS, 'tiles', 'stride'], SCORING.end);

export const SCRATCH_STRIDE = Float32Array.BYTES_PER_ELEMENT * SCRATCH_LANES;

const scratchRow = (scratch: Value, row: number): Value => at(scratch, row * SCRATCH_LANES);

// Scratch begins with the candidates, in a row for each dimension.
export const lossRow = (scratch: Value, dimensions: number): Value => scratchRow(scratch, dimensions);
/** A mask of the candidates that are inside their box. */
export const insideRow = (scratch: Value, dimensions: number): Value => scratchRow(scratch, dimensions + 1);

/** The candidates that have not been given up. */
export interface RunningRows {
  /** A row for each dimension. */
  readonly points: Value;
  /** Two rows, for the state of a paused sum. */
  readonly partial: Value;
  /** The loss that each must beat. */
  readonly limit: Value;
  /** Each one's place among all the candidates. */
  readonly origin: Value;
}

export function runningRows(scratch: Value, dimensions: number): RunningRows {
  const row = (index: number): Value => scratchRow(scratch, dimensions + 2 + index);
  return { points: row(0), partial: row(dimensions), limit: row(dimensions + 2), origin: row(dimensions + 3) };
}

export const scratchRows = (dimensions: number): number => 2 * dimensions + 6;
