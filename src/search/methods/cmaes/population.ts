/** Hansen's default. */
export const usualPopulation = (dimensions: number): number => 4 + Math.floor(3 * Math.log(dimensions));
