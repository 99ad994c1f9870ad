// The catalogue of named models, and the evidence by which one was chosen.
import type { Selection } from '../../fit/named/ranking.js';
import type { ListedModel } from '../../model/named/listing.js';
import type { Grid } from '../kit/grid.js';
import { significant } from '../kit/numbers.js';
import { blocks, bold, dim, heading, wrap } from '../kit/text.js';

const TITLES = { peak: 'Peaks', baseline: 'Baselines', curve: 'Curves' } as const;
const SHOWN_CURVES = 8;

function modelText({ name, about, formula, ranges }: ListedModel): string {
  const limits = Object.entries(ranges).map(([parameter, range]) => `${parameter} = ${range}`);
  const lines = [...formula, ...(limits.length > 0 ? [dim(limits.join(', '))] : [])];
  return [`  ${bold(name)}: ${about}`, ...lines.map((line) => `      ${line}`)].join('\n');
}

export function modelsText(models: readonly ListedModel[]): string {
  const sections = Object.entries(TITLES).map(([kind, title]) => {
    const own = models.filter((model) => model.kind === kind);
    return own.length > 0 && [heading(title), ...own.map(modelText)].join('\n');
  });
  const advice =
    "Add parts and count them, as in --model 'gaussian*3 + line'. A count of auto is chosen by BIC, and --model auto ranks the curves. In the ranges, xmin, xmax and span are those of the fitted rows.";
  return blocks(...sections, wrap(advice));
}

export function selectionGrid({ criterion, chosen, candidates }: Selection): Grid {
  const shown = criterion === 'BIC' ? candidates : candidates.slice(0, SHOWN_CURVES);
  return {
    headers: ['model', 'parameters', 'loss', `Δ${criterion}`, 'weight', ''],
    rows: shown.map(({ model, freeParameters, loss, delta, weight }) => [
      model,
      String(freeParameters),
      significant(loss),
      delta < 1e5 ? delta.toFixed(1) : significant(delta, 3),
      weight.toFixed(3),
      model === chosen ? 'chosen' : '',
    ]),
  };
}
