// The page's Patches view, on the engine's thread.

import { InputError, unworded } from '../../base/errors.js';
import { design } from '../../patch/predict.js';
import { parseBand, parseToleranced } from '../../read/quantities.js';
import { readTraces } from '../../read/sparameters/resonance.js';
import { parseQuantity } from '../../read/units.js';
import type { Chart, Section } from '../../views/kit/page.js';
import { shellCommand } from '../../views/kit/phrases.js';
import { patchPage } from '../../views/patch/page.js';
import { frequencyText } from '../../views/patch/tables.js';
import { traceChart } from '../../views/resonance/chart.js';
import { variablesPhrase } from '../../views/resonance/table.js';
import { VERDICTS } from '../../views/resonance/text.js';
import type { Shown } from './call.js';
import { shown } from './call.js';

export async function designPatch(texts: Record<'frequency' | 'height' | 'eps' | 'band', string>): Promise<Shown> {
  const height = parseToleranced(texts.height, 'The height', 'length');
  const eps = parseToleranced(texts.eps, 'The permittivity');
  const result = await design({
    frequencyHz: parseQuantity(texts.frequency, 'frequency', 'The frequency'),
    heightM: height.value,
    eps: eps.value,
    tolerances: { heightM: height.tolerance, eps: eps.tolerance },
    bandHz: texts.band.trim() === '' ? undefined : parseBand(texts.band),
  });
  const flags = Object.entries(texts).flatMap(([name, text]) => (text.trim() === '' ? [] : [`--${name}`, text]));
  return shown(patchPage(result, shellCommand(['design', ...flags])));
}

/** A file that cannot be read is reported, and does not keep the others from being shown. */
export async function dips(files: readonly File[]): Promise<{ section: Section; warnings: string[] }> {
  const charts: Chart[] = [];
  const rows: string[][] = [];
  const warnings: string[] = [];
  for (const file of files) {
    try {
      const traces = await readTraces(file);
      charts.push(traceChart(traces));
      for (const { resonance } of traces) {
        const { kind, frequencyHz, depthDb } = resonance;
        const dip =
          kind === 'resonance' || frequencyHz !== null ? frequencyText(frequencyHz as number, 6) : VERDICTS[kind];
        rows.push([
          [file.name, variablesPhrase(resonance)].filter(Boolean).join(', '),
          dip,
          depthDb === null ? '' : `${depthDb.toFixed(1)} dB`,
        ]);
        warnings.push(...resonance.warnings.map((text) => `${file.name}: ${text}`));
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      warnings.push(unworded(error));
    }
  }
  const grid = rows.length > 0 ? { headers: ['trace', 'resonance', 'depth'], rows } : undefined;
  return { section: { title: 'The dips', charts, grid }, warnings: [...new Set(warnings)] };
}
