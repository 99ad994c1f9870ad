// Where the CPU kernels find things in the shared memory.
import { at, load, type Value } from '../language/language.js';

/** The first words of the shared memory tell the kernels where everything else is. Strides are in bytes. */
// biome-ignore format: grouped by who reads them
export const HEADER_FIELDS = [
  'table', 'tableEnd', 'stageEnds', 'tileSize',
  'batchPositions', 'batchLosses', 'batchStride', 'batchCount',
  'tiles', 'stride', 'position', 'velocity', 'best', 'guide', 'bestLoss', 'random', 'swarms', 'dynamics', 'segments',
] as const;
export type HeaderField = (typeof HEADER_FIELDS)[number];

export const header = (field: HeaderField): Value => load('int', 4 * HEADER_FIELDS.indexOf(field));

/** Every entry point works on tiles `first` to `end` − 1, with a scratch area that is the calling thread's own. */
export const ENTRIES = ['scoreTiles', 'startTiles', 'guideTiles', 'moveTiles'] as const;
export type Entry = (typeof ENTRIES)[number];
export type Entries = Record<Entry, (first: number, end: number, scratch: number) => void>;
export const ENTRY_PARAMETERS = ['first', 'end', 'scratch'];

/** A tile's particles are moved, scored and remembered while they are in the first-level cache. */
export const MAX_TILE = 256;
/** The most lanes that scoring takes at a time. It runs past a count up to a multiple of this. */
export const SCORE_SPAN = 64;

/**
 * Scratch holds rows of this many lanes: one for each dimension, one for losses and one for the inside-the-box mask.
 * The particles that are not yet given up follow, in a row for each dimension and four more.
 */
export const SCRATCH_LANES = MAX_TILE + 48;
export const SCRATCH_STRIDE = 4 * SCRATCH_LANES;
export const scratchLength = (dimensions: number): number => (2 * dimensions + 6) * SCRATCH_LANES;
export const scratchRow = (scratch: Value, row: number): Value => at(scratch, row * SCRATCH_LANES);
export const lossRow = (scratch: Value, dimensions: number): Value => scratchRow(scratch, dimensions);
export const insideRow = (scratch: Value, dimensions: number): Value => scratchRow(scratch, dimensions + 1);
