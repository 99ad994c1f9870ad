import { isGpu } from '../../../kernels/devices/backend.js';
import type { Precision } from '../../../kernels/graph/arrays.js';
import { referenceLoss } from '../../../kernels/graph/interpret.js';
import { costPerParticle, lower } from '../../../kernels/graph/lower.js';
import type { Program } from '../../../kernels/graph/program.js';
import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import type { Parameter } from '../../model/parameters.js';
import { clamp } from '../../numerics/clamp.js';
import { Sequence } from '../../numerics/sampling/sequence.js';
import { sampleSobol } from '../../numerics/sampling/sobol.js';
import type { SobolIndex } from '../../numerics/sampling/sobol-sums.js';
import { mean } from '../../numerics/statistics.js';
import { type BackendReport, open, precisionOf, reportOn, using } from '../../search/machine.js';
import { emulate, isCoarse } from '../../search/regression/precision.js';
import { secondsPerScoredPoint } from '../../search/scoring-trial.js';
import { updateOn } from '../../search/update-place.js';
import type { Job } from '../job.js';

/** Something to analyse: its inputs, and its program over their coordinates in either precision. */
export interface Subject {
  readonly inputs: readonly Parameter[];
  program(precision: Precision): Program;
}

export interface Indices {
  readonly sobol: Record<string, SobolIndex>;
  /** The range over which each input was uniform, on its own scale. */
  readonly box: readonly Parameter[];
  readonly samples: number;
  /** Left out, since one of their points had no finite value. */
  readonly samplesNotFinite: number;
  readonly evaluations: number;
  readonly precision: Precision;
  readonly backend: BackendReport;
}

const PILOT_POINTS = 128;
/** What a default analysis may cost, in the units of costPerParticle: a few seconds. */
const BUDGET = { float32: 2e11, float64: 1e9 };
const FEWEST_SAMPLES = 2 ** 8;
const MOST_SAMPLES = 2 ** 21;
const WIDEST_GOOD_INTERVAL = 0.04;

/** Whether float32 gives the values well enough beside how much they vary. A large offset or an overflow spoils that. */
function suitsFloat32({ inputs, program }: Subject): boolean {
  if (inputs.some(({ lower, upper }) => isCoarse(lower, upper))) return false;
  const single = program('float32');
  const exactAt = referenceLoss(single);
  const roundedAt = emulate(lower(single));
  const sequence = new Sequence(inputs.length, 0);
  const { lower: from, upper: to } = single.box;
  const count = clamp(Math.floor(2e6 / single.rows), 8, PILOT_POINTS);
  const points = Array.from({ length: count }, (_, i) => from.map((low, d) => low + (to[d] - low) * sequence.at(d, i)));
  const pairs = points.map((point) => [exactAt(point), roundedAt(point)]).filter(([exact]) => exact < Infinity);
  const centre = mean(pairs.map(([exact]) => exact));
  const spread = mean(pairs.map(([exact]) => Math.abs(exact - centre)));
  return !(mean(pairs.map(([exact, rounded]) => Math.abs(rounded - exact))) > 1e-3 * spread);
}

function defaultSamples(program: Program, precision: Precision): number {
  const inputs = program.box.lower.length;
  const cost = (costPerParticle(lower(program)) + 10 * inputs) * (inputs + 2);
  return clamp(2 ** Math.floor(Math.log2(BUDGET[precision] / cost)), FEWEST_SAMPLES, MOST_SAMPLES);
}

export async function sobolIndices(subject: Subject, asked: number | undefined, job: Job): Promise<Indices> {
  const { machine, warn } = job;
  const precision = precisionOf(machine) === 'float32' && suitsFloat32(subject) ? 'float32' : 'float64';
  if (precision !== precisionOf(machine))
    warn('Float32 cannot resolve these values. The Sobol analysis ran in float64.');
  const program = subject.program(precision);
  const samples = asked ?? defaultSamples(program, precision);
  const points = subject.inputs.length + 2;
  const work = {
    evaluations: samples * points,
    batchSize: Math.min(samples / 32, 2 ** 15) * points,
    precision,
    trial: secondsPerScoredPoint,
  } as const;

  return using(open(program, machine, work, warn), async (backend) => {
    const block = isGpu(backend.info.name) ? 2 ** 15 : undefined;
    const sampled = await sampleSobol(backend, program.box, {
      ...job,
      samples,
      block,
      onDevice: updateOn(backend, machine.update) === 'device',
    });
    const { kept, indices, evaluations } = sampled;
    if (kept < 64) {
      throw new InputError(
        `Only ${kept} of ${sampled.samples} samples had finite values. Narrow the ${option('parameters')} ranges to where the formula is defined.`,
      );
    }
    const samplesNotFinite = sampled.samples - kept;
    if (samplesNotFinite > 0) {
      warn(
        `${samplesNotFinite} of ${sampled.samples} samples had no finite value, and were left out. ` +
          `The indices describe the rest, and only roughly. Narrow the ${option('parameters')} ranges to where the formula is defined.`,
      );
    }
    if (sampled.standardDeviation === 0) warn('The value is the same everywhere, so there is no variance to share.');
    const isWide = ([low, high]: readonly number[]): boolean => !(high - low <= WIDEST_GOOD_INTERVAL);
    if (indices.some(({ firstInterval, totalInterval }) => isWide(firstInterval) || isWide(totalInterval))) {
      warn(
        `Some intervals are wide, as when a few huge values make most of the variance. Add ${option('samples')}, or narrow the ranges.`,
      );
    }
    return {
      sobol: Object.fromEntries(subject.inputs.map(({ name }, d) => [name, indices[d]])),
      box: subject.inputs,
      samples: sampled.samples,
      samplesNotFinite,
      evaluations,
      precision,
      backend: reportOn(backend, machine),
    };
  });
}
