import { platform } from '#platform';
import { type Backend, isGpu } from '../../kernels/devices/backend.js';
import type { GpuBackend } from '../../kernels/devices/gpu/backend.js';
import { type DeviceReport, listDevices } from '../../kernels/devices/list.js';
import { UnavailableError } from '../../kernels/graph/errors.js';
import type { Program } from '../../kernels/graph/program.js';
import { InputError, unworded } from '../base/errors.js';
import type { Values } from '../options/option.js';
import type { FunctionOptions, ProblemOptions } from '../options/table/problem.js';
import type { MachineOptions } from '../options/table/search.js';
import { BENCH_OPTIONS } from '../options/table/studies.js';
import { checkMachine, open, using } from '../search/machine.js';
import { swarmJob } from '../search/methods/swarm/job.js';
import { checkSwarmFits } from '../search/methods/swarm/room.js';
import { PAPER_SETTINGS } from '../search/methods/swarm/settings.js';
import { type PassCost, passCost } from './cost.js';
import { type Measurement, measure, type Pace, type Stages, stagesOf } from './measure.js';
import { affordablePoints, inGroups, type StudyTiming, timeSobol, timeSwarms } from './studies.js';
import { subjectOf } from './subject.js';

export interface BenchOptions extends ProblemOptions, FunctionOptions, MachineOptions, Values<typeof BENCH_OPTIONS> {
  /** Ends it early. The result then has the figures that were finished. */
  signal?: AbortSignal;
  onProgress?: (progress: { readonly fraction: number }) => void;
}

export interface Result extends Measurement {
  /** Over `reference`, which is plain JavaScript, on the same rows and at the nearest size that it ran. */
  readonly speedUp: number | null;
}

/** The whole search, by the fastest GPU back end over the fastest CPU one. */
export interface Duel {
  readonly rows: number;
  readonly swarm: number;
  readonly backend: Measurement['backend'];
  readonly software: boolean;
  /** With the host's update on both sides, and with each side at its best. */
  readonly sameUpdate: number;
  readonly eachAtBest: number;
}

export interface Cost extends PassCost, Pick<Measurement, 'backend' | 'software' | 'rows'> {}

export interface Benchmark {
  readonly cpu: string;
  /** Node's version, or a browser's user agent. */
  readonly node: string;
  readonly formula: string;
  readonly source: string;
  readonly devices: readonly DeviceReport[];
  readonly results: readonly Result[];
  readonly duels: readonly Duel[];
  /** The smallest case in which the GPU side wins, with each side at its best. */
  readonly overtakes: Duel | null;
  readonly gpuStages: readonly Stages[];
  readonly costs: readonly Cost[];
  /** On the first count of rows, and on every back end but `reference`. */
  readonly studies: readonly StudyTiming[];
  /** True if it was interrupted. */
  readonly partial: boolean;
  readonly warnings: readonly string[];
}

function withSpeedUp(own: Measurement, all: readonly Measurement[]): Result {
  const plain = all.filter(
    ({ backend, rows, task }) =>
      backend === 'reference' && rows === own.rows && (task === 'score') === (own.task === 'score'),
  );
  const nearest = plain.findLast(({ swarm }) => swarm <= own.swarm);
  return { ...own, speedUp: nearest ? own.rate / nearest.rate : null };
}

function duelsOf(results: readonly Result[]): Duel[] {
  const fastest = (some: Result[]): Result | undefined => some.sort((a, b) => b.rate - a.rate)[0];
  return results.flatMap((own) => {
    const { rows, swarm, backend, software, rate } = own;
    const rivals = results.filter((other) => other.rows === rows && other.swarm === swarm && other.task !== 'score');
    const onCpu = rivals.filter((other) => !isGpu(other.backend));
    const host = fastest(onCpu.filter(({ task }) => task === 'search-host'));
    const best = fastest(onCpu);
    if (own !== fastest(rivals.filter((other) => isGpu(other.backend))) || !host || !best) return [];
    return [{ rows, swarm, backend, software, sameUpdate: rate / host.rate, eachAtBest: rate / best.rate }];
  });
}

/** `reference` always runs, since it is what the others are compared with. */
function chosen(devices: readonly DeviceReport[], backend: MachineOptions['backend']): DeviceReport[] {
  const isAsked = ({ name }: DeviceReport): boolean =>
    backend === 'auto' || backend === name || (backend === 'gpu' && isGpu(name)) || (backend === 'cpu' && !isGpu(name));
  const asked = devices.filter(isAsked);
  const reasons = asked.flatMap((device) => (device.available ? [] : [device.reason]));
  if (reasons.length === asked.length)
    throw new UnavailableError(`The back end ${backend} cannot run here: ${reasons.join('; ')}.`);
  return devices.filter((device) => isAsked(device) || device.name === 'reference');
}

/** A study is sized to take as long as so many other figures, since it has more to set up. */
const STUDY_FIGURES = 3;

const ascending = (counts: readonly number[]): number[] => [...new Set(counts)].sort((a, b) => a - b);

export async function benchmark(options: BenchOptions): Promise<Benchmark> {
  const machine = checkMachine(options);
  const { problem, usualRows, programOn, warnings } = await subjectOf(options);
  if (problem.free.length === 0) throw new InputError('Every parameter is fixed, so there is no search to time.');
  const swarms = ascending(options.swarm ?? BENCH_OPTIONS.swarm.default);
  const largest = swarms[swarms.length - 1];
  checkSwarmFits(problem.free.length, { ...PAPER_SETTINGS, swarm: largest }, machine);
  const rowCounts = ascending(options.rows ?? usualRows);
  const seconds = options.time ?? BENCH_OPTIONS.time.default;
  const devices = chosen(await listDevices(platform, machine.device?.toString()), options.backend ?? 'auto');
  const available = devices.filter((device) => device.available);

  const measurements: Measurement[] = [];
  const gpuStages: Stages[] = [];
  const costs: Cost[] = [];
  const studies: StudyTiming[] = [];
  let done = 0;
  const onSwarm = (): void =>
    options.onProgress?.({ fraction: ++done / (rowCounts.length * available.length * swarms.length) });
  // Sizes that were asked for are worth a longer wait.
  const pace: Pace = {
    swarms,
    seconds,
    longestPass: Math.max(options.swarm ? 5 : 0.4, 4 * seconds),
    signal: options.signal,
    onSwarm,
  };
  const work = { ...swarmJob(Infinity, largest), precision: 'float32' } as const;

  async function timeBackend(name: DeviceReport['name'], program: Program, withStudies: boolean): Promise<void> {
    const placed = { ...machine, backend: name, device: name === 'webgpu' ? machine.device : undefined };
    const opened = (what: Program): Promise<Backend> => open(what, placed, work, () => {});
    const goesOn = (): boolean => !options.signal?.aborted;
    let points = 0;
    await using(opened(program), async (backend) => {
      const cost = await passCost(backend, program.box, largest);
      const measured = await measure(backend, program, cost, pace);
      costs.push({ backend: backend.info.name, software: backend.info.software, rows: program.rows, ...cost });
      measurements.push(...measured);
      const largestTimed = measured.at(-1)?.swarm;
      if (isGpu(name) && largestTimed && goesOn())
        gpuStages.push(await stagesOf(backend as GpuBackend, program, largestTimed));
      points = affordablePoints(cost, STUDY_FIGURES * seconds);
      if (withStudies && goesOn()) studies.push(await timeSwarms(backend, program, points));
      if (withStudies && goesOn()) studies.push(await timeSobol(backend, program, points));
    });
    const grouped = withStudies && goesOn() && inGroups(program);
    if (grouped) studies.push(await using(opened(grouped), (backend) => timeSwarms(backend, grouped, points)));
  }

  for (const rows of rowCounts) {
    const program = programOn(rows);
    for (const { name } of available) {
      if (options.signal?.aborted) break;
      await timeBackend(name, program, rows === rowCounts[0] && name !== 'reference').catch((error: unknown) => {
        warnings.push(`${name} was not timed in full on ${rows} rows: ${unworded(error)}.`);
      });
    }
  }
  if (measurements.length === 0) options.signal?.throwIfAborted();
  if (measurements.length === 0) throw new Error(warnings[warnings.length - 1]);
  const results = measurements.map((own) => withSpeedUp(own, measurements));
  const duels = duelsOf(results).sort((a, b) => a.rows - b.rows || a.swarm - b.swarm);
  return {
    cpu: platform.cpuName(),
    node: platform.runtimeVersion(),
    formula: problem.radiusFormula ?? problem.formula,
    source: problem.source,
    devices: devices.map((device) =>
      device.available && device.threads > 1 ? { ...device, threads: machine.threads ?? device.threads } : device,
    ),
    results,
    duels,
    overtakes: duels.find(({ eachAtBest }) => eachAtBest > 1) ?? null,
    gpuStages,
    costs,
    studies,
    partial: Boolean(options.signal?.aborted),
    warnings,
  };
}
