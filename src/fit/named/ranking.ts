// How the candidates for a named model compare.

export interface Ranked {
  readonly model: string;
  readonly freeParameters: number;
  readonly loss: number;
  /** By the criterion, and how far that is above the lowest. */
  readonly score: number;
  readonly delta: number;
  /** Akaike's or Schwarz's: the model's share of the evidence among these. */
  readonly weight: number;
}

export interface Selection {
  readonly criterion: 'BIC' | 'AICc';
  readonly chosen: string;
  /** Counts stand in their order, and curves by rank. */
  readonly candidates: readonly Ranked[];
}
