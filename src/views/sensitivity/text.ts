import type { Sensitivity } from '../../analysis/sensitivity/sensitivity.js';
import { hyphenated } from '../../options/wording.js';
import type { SettingShares } from '../../sweep/sensitivity.js';
import type { Results } from '../../sweep/summary.js';
import { amount, duration, significant } from '../kit/numbers.js';
import { backendPhrase } from '../kit/phrases.js';
import { blocks, facts, heading, printable, table, wrap } from '../kit/text.js';
import { problemPhrase, shareRows } from '../sweep/tables.js';
import { cloudPhrase, correlationGrid, profileGrid, sensitivityFinding, sobolGrid, sobolPhrase } from './tables.js';

export function sensitivityText(result: Sensitivity): string {
  const { fit, nearBest, profiles, cloud, samples, samplesNotFinite } = result;
  const leftOut = samplesNotFinite > 0 ? `, of which ${amount(samplesNotFinite)} had no finite value` : '';
  return blocks(
    wrap(sensitivityFinding(result)),
    fit !== null &&
      `${heading(`Fitted to ${result.source}, with a loss of ${significant(fit.loss)}`)}\n  ${printable(fit.fittedFormula)}`,
    samples > 0 && `${heading(`${sobolPhrase(result)} (Sobol indices)`)}\n${table(sobolGrid(result))}`,
    profiles !== null &&
      `${heading(`Where the loss stays within ${nearBest?.withinPercent} % of its best, with the others searched again`)}\n${table(profileGrid(profiles))}`,
    cloud !== null &&
      cloud.correlations.length > 0 &&
      `${heading(cloudPhrase(cloud))}\n${table(correlationGrid(cloud, 5))}`,
    facts([
      ['samples', `${amount(samples)}${leftOut}, in ${result.precision}`],
      ['took', `${duration(result.seconds)}, seed ${result.seed}`],
      ['back end', result.backend ? backendPhrase(result.backend) : 'none yet'],
    ]),
  );
}

const inPercent = (share: number): string => `${(100 * share).toFixed(1)} %`;

export function sharesText(results: Results, all: readonly SettingShares[]): string {
  const text = (shares: SettingShares, problem: number): string => {
    const pairs = shares.pairs.length > 1 ? shares.pairs.slice(0, 3) : [];
    const rows = shareRows(shares).flatMap(([label, share]) => [
      [label, inPercent(share)],
      ...(label === 'interactions'
        ? pairs.map((pair) => [`  ${pair.settings.map(hyphenated).join(' with ')}`, inPercent(pair.share)])
        : []),
    ]);
    const title = `Where the spread in results comes from (${problemPhrase(results, problem)})`;
    return `${heading(title)}\n${table({ headers: ['source', 'share of the variance of ranks'], rows })}`;
  };
  return blocks(...all.map(text));
}
