import type { Loss, ModelName } from '../../options/choices.js';
import { ANTENNAS, antennaColumns, FIRST_SET } from './antennas.js';
import type { PatchRows } from './problem.js';

export interface Setup {
  readonly loss: Loss;
  readonly model: ModelName;
  /** How many of the antennas it was fitted to. */
  readonly rows: number;
}

export interface Published extends Setup {
  readonly name: string;
  readonly parameters: Readonly<Record<string, number>>;
  /** Table 3: the mean error in percent on the first 21 antennas and on all 36. */
  readonly printedErrors: readonly [number, number];
}

/** Tables 2 and 3 of the paper. Entry N is Setup N. */
// biome-ignore format: a table
export const PUBLISHED: readonly Published[] = [
  { name: 'Akdagli and Guney', loss: 'absolute', model: 'eq2', rows: FIRST_SET, printedErrors: [0.506, 0.811],
    parameters: { b1: 0.247, b2: 610.731, b3: 8.69, b4: 8.152 } },
  { name: 'Setup 1', loss: 'absolute', model: 'eq2', rows: FIRST_SET, printedErrors: [0.506, 0.811],
    parameters: { b1: 0.247, b2: 610.72517, b3: 8.69108, b4: 8.15123 } },
  { name: 'Setup 2', loss: 'relative', model: 'eq2', rows: FIRST_SET, printedErrors: [0.505, 0.81],
    parameters: { b1: 0.24698, b2: 610.73566, b3: 8.69048, b4: 8.15487 } },
  { name: 'Setup 3', loss: 'relative', model: 'eq4', rows: FIRST_SET, printedErrors: [0.505, 0.81],
    parameters: { b1: 0.24698, b2: 610.73566, b3: 8.69048, b4: 8.15487, b5: 609.262 } },
  { name: 'Setup 4', loss: 'relative', model: 'eq4', rows: ANTENNAS.length, printedErrors: [0.519, 0.788],
    parameters: { b1: 0.24877, b2: 610.74245, b3: 9.2041, b4: 8.15488, b5: 609.04877 } },
];

export const SETUP_NUMBERS = [1, 2, 3, 4] as const;
export const PAPER_SOURCE = "the paper's Table 4";

export function paperRows(count = ANTENNAS.length): PatchRows {
  return {
    columns: antennaColumns(count),
    lines: Array.from({ length: count }, (_, row) => row + 1),
    source: PAPER_SOURCE,
  };
}
