// The resonances in a file of S-parameters, of whatever kind.

import { checkChoice, checkPositive } from '../../base/checks.js';
import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { mapValues } from '../../base/records.js';
import { quote } from '../../base/wording.js';
import type { ValueKind } from '../../options/choices.js';
import type { FileSource } from '../../options/table/files.js';
import { type ResonanceOptions, S11_OPTIONS } from '../../options/table/files.js';
import { isWorkbook, readBytes, sourceName } from '../bytes.js';
import { decodeText, unifyLines } from '../decode.js';
import { parseQuantity, requireUnit } from '../units.js';
import { type Analysis, analyseTrace, type DipChoice, phaseOnly } from './analyse.js';
import { type ExportBlock, splitBlocks } from './blocks.js';
import { readExport } from './export.js';
import { isCitifile, isMdif, readCitifile, readMdif } from './keyword-formats.js';
import { modeJumps } from './mode-jumps.js';
import { isTouchstone } from './network.js';
import { readTouchstone } from './touchstone.js';
import { extent, type Samples, separateSweeps, type Trace, toTrace } from './trace.js';

export interface Resonance extends Analysis {
  file: string;
  /** The design variables, in SI units where the file names a unit, and as written where it does not. */
  variables: Record<string, number | string>;
  /** The units of those that have one. */
  variableUnits: Record<string, string>;
  points: number;
  spanHz: [number, number];
}

export interface Traced {
  readonly resonance: Resonance;
  readonly trace: Trace;
  /** The header of its column. */
  readonly column?: string;
}

function dipChoice(dip: ResonanceOptions['dip'] = 'deepest'): DipChoice {
  if (typeof dip === 'number') return checkPositive(dip, option('dip'));
  if (!/\d/.test(dip)) return checkChoice(dip.toLowerCase(), option('dip'), ['first', 'deepest']);
  return checkPositive(
    Number(dip) >= 1e6 ? Number(dip) : parseQuantity(dip, 'frequency', option('dip')),
    option('dip'),
  );
}

async function readSamples(path: FileSource, options: ResonanceOptions): Promise<Samples[]> {
  const { port = S11_OPTIONS.port.default, decimal } = options;
  const values = options.values as ValueKind | undefined;
  const frequencyUnit =
    options.frequencyUnit === undefined
      ? undefined
      : requireUnit(options.frequencyUnit, 'frequency', option('frequencyUnit'));
  const source = sourceName(path);
  const bytes = await readBytes(path);
  const fromBlocks = (blocks: ExportBlock[]): Samples[] => readExport(blocks, source, { port, frequencyUnit, values });
  if (isWorkbook(bytes)) {
    const table = await (await import('../table/workbook.js')).readWorkbook(bytes, source, { decimal });
    return fromBlocks([{ table, preamble: [], variables: {} }]);
  }
  const text = unifyLines(decodeText(bytes, source).text, source);
  if (text.trim() === '') throw new InputError(`${source} is empty. Export the sweep again.`);
  if (isCitifile(text)) return fromBlocks(readCitifile(text, source));
  if (isMdif(text)) return fromBlocks(readMdif(text, source));
  if (isTouchstone(source, text)) return [readTouchstone(text, source, port, frequencyUnit)];
  return fromBlocks(splitBlocks(text, source, decimal));
}

/** Every trace of a Touchstone file, or of an instrument's or a solver's export, with its resonance. */
export async function readTraces(path: FileSource, options: ResonanceOptions = {}): Promise<Traced[]> {
  const choice = dipChoice(options.dip);
  const source = sourceName(path);
  const traces = (await readSamples(path, options)).flatMap(separateSweeps).map((samples): Traced => {
    const { magnitude, variables = {}, column } = samples;
    const trace = toTrace(samples, source);
    if (magnitude !== undefined && !(extent(trace.magnitude)[1] < 1e3))
      throw new InputError(`${source} has values far too large for a reflection. Check what was exported.`);
    const analysis = magnitude === undefined ? phaseOnly() : analyseTrace(trace, choice);
    const resonance = {
      file: typeof path === 'string' ? path : source,
      variables: mapValues(variables, ({ value }) => value),
      variableUnits: Object.fromEntries(
        Object.entries(variables).flatMap(([name, { unit }]) => (unit ? [[name, unit]] : [])),
      ),
      ...analysis,
      points: trace.hertz.length,
      spanHz: extent(trace.hertz),
      warnings: [...analysis.warnings, ...samples.warnings],
    };
    return { resonance, trace, column };
  });
  for (const [at, warning] of modeJumps(traces.map(({ resonance }) => resonance)).entries())
    if (warning) traces[at].resonance.warnings.push(warning);
  return traces;
}

/** For a file of one trace. Of several side by side, it takes the first and says so. */
export async function readResonance(path: FileSource, options: ResonanceOptions = {}): Promise<Resonance> {
  const [{ resonance, column }, ...others] = await readTraces(path, options);
  if (others.length === 0) return resonance;
  if (others.some((other) => other.column === column) || column === undefined) {
    throw new InputError(
      `${sourceName(path)} holds several sweeps, where one is needed. "swarmfit resonance" and readResonances read them all.`,
    );
  }
  return {
    ...resonance,
    warnings: [...resonance.warnings, `Several columns could be the reflection; the first, ${quote(column)}, is used.`],
  };
}
