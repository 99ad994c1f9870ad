import type { Minimized } from '../../minimize/minimize.js';
import { isFree } from '../../model/parameters.js';
import type { Page } from '../kit/page.js';
import { convergenceChart, historyCharts } from '../kit/search-charts.js';
import { minimizeFacts, minimumPhrase, valuesGrid } from './text.js';

export function minimizePage(minimized: Minimized, command: string | null): Page {
  const { result, parameters, lossAt } = minimized;
  const names = parameters.filter(isFree).map(({ name }) => name);
  return {
    title: result.maximize ? 'A maximum' : 'A minimum',
    finding: `${minimumPhrase(result)}.`,
    warnings: result.warnings,
    sections: [
      {
        title: 'The search',
        charts: [
          ...convergenceChart(result.convergence, result.evaluations, 'best value'),
          ...historyCharts(result.history, names, lossAt),
        ],
        grid: { headers: ['', ''], rows: minimizeFacts(result) },
      },
      { title: 'The point', grid: valuesGrid(minimized) },
    ],
    command,
    seed: `Seed ${result.seed}.`,
  };
}
