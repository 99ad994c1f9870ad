// The parts of a problem that only some have. Each is listed here once, and so reaches every stored form.

/** A reading that is fitted as another value: that of one part of the formula, on one line. */
export interface Overload {
  readonly line: number;
  readonly part: number;
  /** As it was read. Several files may have the same line. */
  readonly reading: number;
  readonly value: number;
}

export interface Refinements {
  /** One for all formulas, or one for each. */
  readonly sigma?: readonly string[];
  readonly absoluteSigma?: boolean;
  readonly lossScale?: number;
  readonly subjectTo?: readonly string[];
  readonly constraintTolerance?: number;
  readonly overloads?: readonly Overload[];
  readonly implicit?: boolean;
  readonly sigmaX?: string;
  readonly trials?: string;
}

// biome-ignore format: a list
const KEYS = [
  'sigma', 'absoluteSigma', 'lossScale', 'subjectTo', 'constraintTolerance', 'overloads', 'implicit', 'sigmaX', 'trials',
] as const satisfies (keyof Refinements)[];

/** What was not asked for is left out. */
export const refinementsIn = (holder: Refinements): Refinements =>
  Object.fromEntries(KEYS.flatMap((key) => (holder[key] ? [[key, holder[key]]] : [])));
