/** The nearest value from `lower` to `upper`. NaN stays NaN. */
export const clamp = (value: number, lower: number, upper: number): number => Math.min(upper, Math.max(lower, value));
