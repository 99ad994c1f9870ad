import { hyphenated } from '../../options/wording.js';
import { gridPoint, type Varied } from '../../sweep/plan.js';
import type { SettingShares } from '../../sweep/sensitivity.js';
import type { Results, Standing } from '../../sweep/summary.js';
import type { Value } from '../../sweep/variation.js';
import { lossPhrase } from '../fit/tables.js';
import type { Grid } from '../kit/grid.js';
import { counted, percent, significant, whole } from '../kit/numbers.js';

export const valueText = (value: Value | undefined): string =>
  typeof value === 'number' ? significant(value, 8) : (value ?? 'none');

export const settingsPhrase = (settings: Varied): string =>
  Object.entries(settings)
    .map(([name, value]) => `${hyphenated(name)} ${valueText(value)}`)
    .join(', ');

/** A combination's settings, without those that choose its problem. */
export function ownSettingsPhrase({ combinations }: Results, combination: number): string {
  const varied = combinations.varied(combination);
  return settingsPhrase(Object.fromEntries(combinations.ofSwarms.map(({ name }) => [name, varied[name]])));
}

export function problemPhrase({ manifest, combinations }: Results, problem: number): string {
  const { source, data, loss, ...spec } = manifest.problems[problem];
  if (loss === 'value') return source;
  const rows = `${lossPhrase({ ...spec, loss })} on ${counted(data.rows, 'row')} of ${source}`;
  const chosen = settingsPhrase(gridPoint(combinations.ofProblems, problem));
  return chosen === '' ? rows : `${chosen}: ${rows}`;
}

export function rankingGrid({ manifest, combinations }: Results, standings: readonly Standing[]): Grid {
  const names = combinations.ofSwarms.map(({ name }) => name);
  const columns: [header: string, cell: (standing: Standing) => string][] = [
    ['rank', ({ rank }) => String(rank)],
    ...names.map((name): (typeof columns)[number] => [hyphenated(name), ({ settings }) => valueText(settings[name])]),
    ['median', ({ median }) => significant(median)],
    ['lower quartile', ({ lowerQuartile }) => significant(lowerQuartile)],
    ['upper quartile', ({ upperQuartile }) => significant(upperQuartile)],
    ['best', ({ best }) => significant(best)],
    ['evaluations', ({ evaluations }) => whole(evaluations)],
  ];
  if (combinations.perProblem > 1) {
    const verdict = ({ rank, differsFromFirst }: Standing): string =>
      rank === 1 ? '' : differsFromFirst ? 'worse' : 'not told apart';
    columns.push(['against rank 1', verdict]);
  }
  if (standings.some(({ runs }) => runs < manifest.seeds)) columns.push(['runs', ({ runs }) => whole(runs)]);
  if (standings.some(({ noFiniteLoss }) => noFiniteLoss > 0)) {
    columns.push(['no finite loss', ({ noFiniteLoss }) => whole(noFiniteLoss)]);
  }
  if (manifest.target !== null) {
    columns.push(
      [`reach ${significant(manifest.target)}`, ({ targetShare }) => percent(100 * (targetShare ?? NaN), 1)],
      [
        '95 % interval',
        ({ targetShareInterval }) => `${targetShareInterval?.map((end) => (100 * end).toFixed(1)).join(' to ')} %`,
      ],
    );
  }
  return {
    headers: columns.map(([header]) => header),
    rows: standings.map((standing) => columns.map(([, cell]) => cell(standing))),
  };
}

export function shareRows({ settings, interactions, seed }: SettingShares): [label: string, share: number][] {
  const alone = Object.entries(settings).map(([name, share]): [string, number] => [hyphenated(name), share]);
  const ranked = alone.sort((a, b) => b[1] - a[1]);
  if (interactions === null) return [...ranked, ['seed and interactions', seed]];
  return [
    ...ranked,
    ...(alone.length > 1 ? [['interactions', interactions] as [string, number]] : []),
    ['seed alone', seed],
  ];
}
