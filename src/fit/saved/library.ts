import { writeDocument } from '../../read/documents.js';
import { memoryColumns } from '../load/sources.js';
import type { Predicted } from '../uncertainty/intervals.js';
import type { FitWithBasis } from './basis.js';

/** A saved fit, ready to use. */
export interface LoadedFit {
  readonly formula: string;
  readonly parameters: Readonly<Record<string, number>>;
  /** The definitions that use no column. */
  readonly derived: Readonly<Record<string, number>>;
  /** By column, where they are known. A patch takes a and h in metres, and gives f in MHz. */
  readonly units: Readonly<Record<string, string>>;
  /** The lowest and highest value of each column that was fitted. */
  readonly ranges: Readonly<Record<string, readonly [number, number]>>;
  /** Null for a long table that was saved in version 1 of the format. */
  readonly standardErrors: Readonly<Record<string, number | null>> | null;
  /** The right side of the formula on new rows. Of several formulas it is the first, and of a complex one the real part. */
  evaluate(columns: Record<string, ArrayLike<number>>): Float64Array;
  /** Each measured quantity on new rows, with intervals that hold `level` (0.95), and warnings for rows outside the data. */
  predict(columns: Record<string, ArrayLike<number>>, level?: number): { quantities: Predicted[]; warnings: string[] };
}

/** Writes a result of `fit` as the file that `swarmfit fit --out` writes. */
export async function saveFit(path: string, result: FitWithBasis): Promise<void> {
  const { toSavedFit } = await import('./document.js');
  writeDocument(path, toSavedFit(result));
}

export async function loadFit(path: string): Promise<LoadedFit> {
  const [{ readSavedFit }, { Predictor }] = await Promise.all([import('./document.js'), import('./predictor.js')]);
  const predictor = new Predictor(readSavedFit(path));
  const { formula, parameters, units, data } = predictor.saved;
  const predict: LoadedFit['predict'] = (given, level) => {
    const names = [...predictor.inputs, ...predictor.sigmaColumns.filter((name) => Object.hasOwn(given, name))];
    const { data: columns, lines } = memoryColumns(given, names.length > 0 ? names : Object.keys(given));
    return { quantities: predictor.predict(columns, lines.length, level), warnings: predictor.warnings(columns) };
  };
  return {
    formula,
    parameters,
    derived: predictor.saved.derived ?? {},
    units,
    ranges: data.ranges,
    standardErrors: predictor.inference?.standardErrors ?? null,
    evaluate: (given) => predict(given).quantities[0].value,
    predict,
  };
}
