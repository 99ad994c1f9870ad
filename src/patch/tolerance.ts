import { plainBatch } from '../../kernels/devices/backend.js';
import { checkBetween } from '../base/checks.js';
import { InputError } from '../base/errors.js';
import { option } from '../base/mentions.js';
import { type Scorer, sampleSobol } from '../numerics/sampling/sobol.js';
import { countUpTo, quantile, sorted } from '../numerics/statistics.js';
import { type Answer, modeFrequency } from './answer.js';
import type { PatchModel } from './models/model.js';
import { excursionFrom, type Patch } from './models/region.js';

const INPUTS = ['radiusM', 'heightM', 'eps'] as const;
export type Input = (typeof INPUTS)[number];
type Span = readonly [low: number, high: number];

const SAMPLES = 2 ** 15;
const BINS = 40;

export interface SpreadOptions {
  /** How far each input may be off, either way, in its own unit. It is taken as uniform over that range. */
  tolerances?: Partial<Record<Input, number>>;
  /** The frequencies that will do, for the yield. */
  bandHz?: Span;
}

export interface Spread {
  readonly meanHz: number;
  readonly standardDeviationHz: number;
  readonly central95Hz: Span;
  readonly extremesHz: Span;
  /** The share of patches in each of equal steps between the extremes. */
  readonly histogramPercent: readonly number[];
  /** Each input's share of the variance is its total Sobol index. */
  readonly inputs: readonly { readonly input: Input; readonly tolerance: number; readonly sharePercent: number }[];
  readonly bandHz: Span | null;
  readonly yieldPercent: number | null;
}

function scorerOf(frequencyAt: (point: number[]) => number, inputs: readonly Input[]): Scorer {
  return {
    createBatch: (capacity) => plainBatch('float64', { dimensions: inputs.length }, capacity),
    async score({ positions, losses, stride }, count) {
      for (let i = 0; i < count; i++)
        losses[i] = frequencyAt(inputs.map((_, d) => positions[d * stride + i])) || Infinity;
    },
  };
}

function checkBand(bandHz: Span | undefined, inputs: readonly Input[]): void {
  if (!bandHz) return;
  if (inputs.length === 0)
    throw new InputError(
      `${option('bandHz')} needs a tolerance to give a yield. Give one to the radius, the height or the permittivity.`,
    );
  if (!(bandHz[0] < bandHz[1]))
    throw new InputError(`${option('bandHz')} must go from a lower frequency to a higher one.`);
}

/** How the frequency of `nominal` spreads, by one model throughout. */
export async function spreadOf(
  model: PatchModel,
  nominal: Answer,
  { tolerances = {}, bandHz }: SpreadOptions,
): Promise<{ spread: Spread | null; warnings: string[] }> {
  const toleranceOf = (input: Input): number =>
    checkBetween(tolerances[input] ?? 0, `The tolerance of ${input}`, 0, nominal[input] * (1 - 1e-9));
  const inputs = INPUTS.filter((input) => toleranceOf(input) > 0);
  checkBand(bandHz, inputs);
  if (inputs.length === 0) return { spread: null, warnings: [] };

  const warnings: string[] = [];
  if (nominal.eps - toleranceOf('eps') < 1)
    warnings.push('The tolerance of eps reaches below 1, and is cut off there.');
  const lower = inputs.map((input) => Math.max(input === 'eps' ? 1 : 0, nominal[input] - toleranceOf(input)));
  const upper = inputs.map((input) => nominal[input] + toleranceOf(input));
  const patchAt = (point: number[]): Patch => {
    const patch = { radiusM: nominal.radiusM, heightM: nominal.heightM, eps: nominal.eps };
    for (const [d, input] of inputs.entries()) patch[input] = point[d];
    return patch;
  };
  const frequencyAt = (point: number[]): number => modeFrequency(model, nominal.mode, patchAt(point));

  const drawn: number[] = [];
  const sampling = { samples: SAMPLES, seed: 0, onValues: (values: Iterable<number>) => void drawn.push(...values) };
  const sampled = await sampleSobol(scorerOf(frequencyAt, inputs), { lower, upper }, sampling);
  if (sampled.kept < sampled.samples) {
    throw new InputError(`${model.name} gives no frequency for some patches within the tolerances. Narrow them.`);
  }
  const corners = Array.from({ length: 2 ** inputs.length }, (_, corner) =>
    inputs.map((_, d) => ((corner >> d) & 1 ? upper : lower)[d]),
  );
  const left = corners
    .map((point) => excursionFrom(model.region, { ...patchAt(point), frequencyHz: frequencyAt(point) }))
    .find(Boolean);
  if (left && !nominal.outside)
    warnings.push(`Within the tolerances, ${left.quantity} leaves the range of ${model.name}.`);

  const frequencies = sorted(drawn);
  const ends = [frequencies[0], frequencies[frequencies.length - 1], ...corners.map(frequencyAt)];
  const inBand = bandHz && drawn.filter((hertz) => hertz >= bandHz[0] && hertz <= bandHz[1]);
  const extremesHz: Span = [Math.min(...ends), Math.max(...ends)];
  const upTo = (bin: number): number =>
    bin === 0 ? 0 : countUpTo(frequencies, extremesHz[1] - ((extremesHz[1] - extremesHz[0]) * (BINS - bin)) / BINS);
  const spread: Spread = {
    meanHz: sampled.mean,
    standardDeviationHz: sampled.standardDeviation,
    central95Hz: [quantile(frequencies, 0.025), quantile(frequencies, 0.975)],
    extremesHz,
    histogramPercent: Array.from({ length: BINS }, (_, bin) => (100 * (upTo(bin + 1) - upTo(bin))) / drawn.length),
    inputs: inputs.map((input, d) => ({
      input,
      tolerance: toleranceOf(input),
      sharePercent: 100 * sampled.indices[d].total,
    })),
    bandHz: bandHz ?? null,
    yieldPercent: inBand ? (100 * inBand.length) / drawn.length : null,
  };
  return { spread, warnings };
}
