// Patches and their S-parameters, as the library offers them.

import { without } from '../options/option.js';
import {
  type FileSource,
  PAGE_OPTIONS,
  type PageOptions,
  RESONANCE_OPTIONS,
  type ResonanceOptions,
} from '../options/table/files.js';
import { PATCH_OPTIONS } from '../options/table/patch.js';
import type { Design, Prediction } from '../patch/predict.js';
import * as patch from '../patch/predict.js';
import type { Resonance } from '../read/sparameters/resonance.js';
import { called, type Signature } from './boundary.js';
import { withPage } from './report.js';

export interface PredictOptions extends patch.PredictOptions, PageOptions {}
export interface DesignOptions extends patch.DesignOptions, PageOptions {}

const PREDICT: Signature = {
  name: 'predict',
  options: { ...without(PATCH_OPTIONS, 'frequencyHz'), ...PAGE_OPTIONS },
  lenient: true,
};
const DESIGN: Signature = {
  name: 'design',
  options: { ...without(PATCH_OPTIONS, 'radiusM'), ...PAGE_OPTIONS },
  lenient: true,
};

const withPatchPage = <Result extends Prediction>(result: Result, options: PageOptions): Promise<Result> =>
  withPage(result, options, { page: async () => (await import('../views/patch/page.js')).patchPage(result, null) });

/** The resonant frequency of a circular patch. */
export function predict(given: PredictOptions): Promise<Prediction> {
  return called(PREDICT, given, async (options) => withPatchPage(await patch.predict(options), options));
}

/** The radius at which a circular patch resonates at a frequency. It throws an InputError if there is none. */
export function design(given: DesignOptions): Promise<Design> {
  return called(DESIGN, given, async (options) => withPatchPage(await patch.design(options), options));
}

/** The resonance in a Touchstone file or an export of S11 that holds one trace. */
export function readResonance(path: FileSource, given: ResonanceOptions = {}): Promise<Resonance> {
  return called({ name: 'readResonance', options: RESONANCE_OPTIONS, lenient: true }, given, async (options) =>
    (await import('../read/sparameters/resonance.js')).readResonance(path, options),
  );
}

/** An entry for each trace in the file, as `swarmfit resonance --json` prints. */
export function readResonances(path: FileSource, given: ResonanceOptions = {}): Promise<Resonance[]> {
  return called({ name: 'readResonances', options: RESONANCE_OPTIONS }, given, async (options) => {
    const { readTraces } = await import('../read/sparameters/resonance.js');
    return (await readTraces(path, options)).map(({ resonance }) => resonance);
  });
}
