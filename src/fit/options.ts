import type { OptionNames } from '../base/options.js';
import { listOf } from '../base/options.js';
import type { Loss } from '../model/losses.js';
import type { Range } from '../model/parameters.js';
import type { FileSource } from '../read/bytes.js';
import { TABLE_OPTIONS, type TableOptions } from '../read/table/options.js';
import type { Table } from '../read/table/table.js';
import type { MemoryData } from './load/memory.js';
import type { ModelName } from './patch/formulas.js';
import type { Problem, ProblemSpec } from './problem.js';

/** What to fit: rows from `table`, `data` or the paper, and one of `formula`, `radiusFormula` and `model`. */
export interface ProblemOptions extends TableOptions {
  /** The path of a table, `-` for standard input, or a File. */
  table?: FileSource;
  /** Columns by name, or an array of rows. For patches they are a, h, eps and f, in metres and hertz. */
  data?: MemoryData;
  /** One of the paper's setups, 1 to 4: its rows, model, loss and constants. */
  setup?: number;
  model?: ModelName;
  /** A patch's effective radius, from a, h and eps. */
  radiusFormula?: string;
  /** `measured ~ model`. Several are fitted together, and share the parameters that have one name. */
  formula?: string | readonly string[];
  /** A name in the formula that is neither here nor a column is a parameter with no bounds. */
  parameters?: Record<string, Range>;
  /** Guesses, which are never needed. */
  start?: Record<string, number | string>;
  loss?: Loss;
  /** Where a robust loss stops being a square. It is estimated when absent. */
  lossScale?: number;
  /** Each row's standard deviation: a column, or an expression of columns. One for all formulas, or one for each. */
  sigma?: string | readonly string[];
  /** Take `sigma` as it stands, and do not scale it by the scatter of the residuals. */
  absoluteSigma?: boolean;
  /** Comparisons of the parameters that must hold, such as `'a + b <= 1'`. */
  subjectTo?: string | readonly string[];
}

export const PROBLEM_OPTIONS: OptionNames<ProblemOptions> = {
  ...TABLE_OPTIONS,
  table: true,
  data: true,
  setup: true,
  model: true,
  radiusFormula: true,
  formula: true,
  parameters: true,
  loss: true,
  start: true,
  lossScale: true,
  sigma: true,
  absoluteSigma: true,
  subjectTo: true,
};

export interface Loaded {
  readonly problem: Problem;
  /** The problem's rows with all their columns, text included. */
  readonly table: () => Promise<Table>;
  readonly skippedRows: number;
  /** Lines of numbers that the reader left out, such as a row of totals. */
  readonly leftOutRows?: number;
  /** The names that were taken for parameters because they are no columns. */
  readonly inferred: readonly string[];
  /** Where each column stands in the table. */
  readonly places?: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
}

/** The parts of a problem that only some have. */
export function refinementsOf(
  options: ProblemOptions,
): Pick<ProblemSpec, 'sigma' | 'absoluteSigma' | 'lossScale' | 'subjectTo'> {
  const [sigma, subjectTo] = [options.sigma, options.subjectTo]
    .map(listOf)
    .map((list) => (list.length > 0 ? list : undefined));
  return { sigma, subjectTo, absoluteSigma: options.absoluteSigma, lossScale: options.lossScale };
}
