import { isGpu } from '../../../kernels/devices/backend.js';
import type { Benchmark, Result } from '../../bench/bench.js';
import { TASKS } from '../../bench/measure.js';
import type { StudyName } from '../../bench/studies.js';
import type { Grid } from '../kit/grid.js';
import { amount, counted, significant, whole } from '../kit/numbers.js';
import { devicePhrase, PARTIAL } from '../kit/phrases.js';

export const backendLabel = ({ backend, software }: Pick<Result, 'backend' | 'software'>): string =>
  software ? `${backend} (software)` : backend;

const times = (factor: number | null | undefined): string =>
  factor ? `${significant(factor, factor < 10 ? 2 : 3)} ×` : '–';
const millions = (result: Result | undefined): string =>
  result ? `${significant(result.rate / 1e6, 3)} ±${Math.ceil(result.spreadPercent)} %` : '–';

/** A function has no table, and is scored as one row. */
export const onRows = (rows: number): string => (rows > 1 ? ` on ${counted(rows, 'row')}` : '');

export const rowCountsOf = ({ results }: Benchmark): number[] => [...new Set(results.map(({ rows }) => rows))];

function rateGrid(results: readonly Result[]): Grid {
  const rows = results
    .filter(({ task }) => task === 'score')
    .map((own) => {
      const byTask = TASKS.map((task) =>
        results.find((other) => other.backend === own.backend && other.swarm === own.swarm && other.task === task),
      );
      const [scored, host, vector, device] = byTask;
      const speedUps = [scored, vector ?? device ?? host].map((result) => times(result?.speedUp));
      return [
        backendLabel(own),
        whole(own.swarm),
        millions(scored),
        speedUps[0],
        millions(host),
        millions(vector),
        millions(device),
        device?.hostMilliseconds ? significant(device.hostMilliseconds, 2) : '–',
        speedUps[1],
        significant(own.largestError, 2),
      ];
    });
  return {
    headers: [
      'back end',
      'swarm',
      'scoring',
      'over JS',
      'search, host',
      'vector',
      'device',
      'host ms',
      'over JS',
      'error',
    ],
    rows,
  };
}

const STUDY_LABELS: Record<StudyName, string> = {
  sweep: 'sweep',
  sobol: 'Sobol analysis',
  'many-fits': 'many fits',
};

function studyGrid({ studies }: Benchmark): Grid {
  const rows = Object.entries(STUDY_LABELS).flatMap(([name, label]) => {
    const timings = studies.filter(({ study }) => study === name);
    const onCpu = Math.max(0, ...timings.filter(({ backend }) => !isGpu(backend)).map(({ rate }) => rate));
    return timings.map((timing) => [
      label,
      backendLabel(timing),
      whole(timing.count),
      amount(timing.rate),
      times(onCpu && timing.rate / onCpu),
    ]);
  });
  return { headers: ['study', 'back end', 'at once', 'a second', 'over the best CPU'], rows };
}

function costGrid({ costs }: Benchmark): Grid {
  return {
    headers: ['back end', 'rows', 'fixed, ms', 'each particle, ns'],
    rows: costs.map((cost) => [
      backendLabel(cost),
      whole(cost.rows),
      significant(1e3 * cost.fixedSeconds, 2),
      significant(1e9 * cost.secondsPerParticle, 3),
    ]),
  };
}

export interface TitledGrid {
  readonly title: string;
  readonly grid: Grid;
}

export function benchGrids(benchmark: Benchmark): TitledGrid[] {
  const { devices, results, duels, gpuStages } = benchmark;
  const software = (name: string): boolean => results.some((own) => own.backend === name && own.software);
  const grids: TitledGrid[] = [
    {
      title: `Back ends, ${/^v?\d/.test(benchmark.node) ? 'under Node' : 'in the browser'} ${benchmark.node}`,
      grid: { headers: ['back end', 'device'], rows: devices.map((device) => [device.name, devicePhrase(device)]) },
    },
    ...rowCountsOf(benchmark).map((rows) => ({
      title: `Million particles a second${onRows(rows)}`,
      grid: rateGrid(results.filter((own) => own.rows === rows)),
    })),
    {
      title: 'The whole search through gpu.js, over the same on the CPU',
      grid: {
        headers: ['back end', 'rows', 'swarm', 'same host update', 'each at its best'],
        rows: duels.map((duel) => [
          backendLabel(duel),
          whole(duel.rows),
          whole(duel.swarm),
          times(duel.sameUpdate),
          times(duel.eachAtBest),
        ]),
      },
    },
    { title: 'Whole studies, in runs, samples and fits a second', grid: studyGrid(benchmark) },
    { title: 'The cost of one pass of scoring', grid: costGrid(benchmark) },
    {
      title: 'One iteration through gpu.js with the host update, in milliseconds',
      grid: {
        headers: ['back end', 'rows', 'swarm', 'upload', 'kernel', 'read-back', 'host update'],
        rows: gpuStages.map(({ backend, rows, particles, upload, kernel, readBack, hostUpdate }) => [
          backendLabel({ backend, software: software(backend) }),
          whole(rows),
          whole(particles),
          ...[upload, kernel, readBack, hostUpdate].map((seconds) => (1000 * seconds).toFixed(2)),
        ]),
      },
    },
  ];
  return grids.filter(({ grid }) => grid.rows.length > 0);
}

export const BENCH_KEY =
  '± is the 95 % interval. "host", "vector" and "device" say where the swarm moves, and "host ms" is the time that the host spends on an iteration of a swarm on the device. ' +
  '"over JS" is the speed-up over reference, which is plain JavaScript. "error" is the largest ' +
  'relative difference from it. A case that would have been slow is left out: --swarm or --time brings it in.';

function gpuFinding({ duels, overtakes }: Benchmark): string {
  if (duels.length === 0) return 'No GPU was set against the CPU.';
  const side = duels.every(({ software }) => software)
    ? 'No hardware GPU was measured. The software adapter'
    : 'The GPU';
  if (!overtakes)
    return `${side} does not overtake the CPU at any size tried, up to ${counted(Math.max(...duels.map(({ swarm }) => swarm)), 'particle')}.`;
  return `${side} overtakes the CPU at ${counted(overtakes.swarm, 'particle')}${onRows(overtakes.rows)}.`;
}

export function benchFinding(benchmark: Benchmark): string {
  const [rows] = rowCountsOf(benchmark);
  const onFirst = benchmark.results.filter((own) => own.rows === rows);
  const searches = onFirst.filter(({ task }) => task !== 'score');
  const best = (searches.length > 0 ? searches : onFirst).reduce((most, own) => (own.rate > most.rate ? own : most));
  const speedUp = best.speedUp ? `, ${significant(best.speedUp, 3)} times plain JavaScript` : '';
  return `${benchmark.partial ? `${PARTIAL} ` : ''}The fastest${onRows(rows)} is ${backendLabel(best)}: ${amount(best.rate)} particles a second${speedUp}. ${gpuFinding(benchmark)}`;
}
