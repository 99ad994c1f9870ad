import type { Benchmark } from '../../bench/bench.js';
import { toCsv } from '../../read/table/write.js';
import { toMarkdown } from '../kit/grid.js';
import { blocks, heading, table, wrap } from '../kit/text.js';
import { BENCH_KEY, benchFinding, benchGrids } from './tables.js';

export const FORMATS = ['table', 'json', 'csv', 'markdown'] as const;
export type Format = (typeof FORMATS)[number];

function asCsv({ results, devices }: Benchmark): string {
  const headers = 'backend,device,software,rows,swarm,task,particles_per_second,spread_percent,speed_up,largest_error';
  const names = new Map(devices.flatMap((own) => (own.available ? [[own.name as string, own.device]] : [])));
  const rows = results.map((own) => [
    ...[own.backend, names.get(own.backend) ?? '', String(own.software), own.rows, own.swarm, own.task],
    ...[own.rate, own.spreadPercent, own.speedUp, own.largestError],
  ]);
  return toCsv(headers.split(','), rows).trimEnd();
}

export function benchText(benchmark: Benchmark, format: Format): string {
  if (format === 'json') return JSON.stringify(benchmark, null, 2);
  if (format === 'csv') return asCsv(benchmark);
  const finding = benchFinding(benchmark);
  const grids = benchGrids(benchmark);
  return format === 'markdown'
    ? blocks(finding, ...grids.map(({ title, grid }) => `### ${title}\n\n${toMarkdown(grid)}`), BENCH_KEY)
    : blocks(...grids.map(({ title, grid }) => `${heading(title)}\n${table(grid)}`), wrap(BENCH_KEY), heading(finding));
}
