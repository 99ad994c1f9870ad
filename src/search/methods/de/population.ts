/** More members explore longer, and fewer converge sooner. */
const MEMBERS_PER_DIMENSION = 6;
/** Fewer members give too few distinct differences to mutate with. */
const FEWEST_MEMBERS = 20;
/** Tanabe and Fukunaga's N, which they use in 30 dimensions. */
const MOST_MEMBERS = 100;

export const defaultShadeSize = (dimensions: number): number =>
  Math.min(MOST_MEMBERS, Math.max(FEWEST_MEMBERS, MEMBERS_PER_DIMENSION * dimensions));
