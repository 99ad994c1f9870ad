import { InputError, unworded } from '../base/errors.js';
import { hasColumnFor, type PatchOptions, type Quantity, readPatches } from '../fit/patch/measurements.js';
import type { Mode } from '../options/choices.js';
import { placeOf, type Table } from '../read/table/rows.js';
import { type Cell, piecesWithColumns } from '../read/table/write.js';
import { type Answer, answerFrequency, answerRadius, judged, type RadiusAnswer } from './answer.js';
import { findModel } from './models/catalogue.js';
import type { PatchModel } from './models/model.js';
import { modeWarnings, parseMode } from './modes.js';
import type { ModelOptions } from './predict.js';

const MOST_WARNINGS = 5;
const WRITTEN_DIGITS = 12;

type Values = Record<Quantity, number>;

interface Task {
  readonly inputs: readonly Quantity[];
  readonly header: string;
  ask(model: PatchModel, mode: Mode, values: Values): Answer;
  cell(answer: Answer): number;
}

const TASKS = {
  predict: {
    inputs: ['a', 'h', 'eps'],
    // Not a usual name for a frequency, so that `fit` never takes a prediction for a measurement.
    header: 'predicted_frequency_MHz',
    ask: (model, mode, { a, h, eps }) => answerFrequency(model, mode, { radiusM: a, heightM: h, eps }),
    cell: ({ frequencyHz }) => frequencyHz / 1e6,
  },
  design: {
    inputs: ['f', 'h', 'eps'],
    header: 'radius_mm',
    ask: (model, mode, { f, h, eps }) => answerRadius(model, mode, { frequencyHz: f, heightM: h, eps }),
    cell: ({ radiusM }) => radiusM * 1e3,
  },
} satisfies Record<string, Task>;

export type TaskName = keyof typeof TASKS;

export interface AnsweredTable {
  readonly rows: number;
  readonly skippedRows: number;
  readonly warnings: readonly string[];
  /** Each is made as it is asked for, so memory does not grow with them. */
  answers(): Generator<Answer & { readonly line: number }>;
  csv(): Generator<string>;
}

/** Asks every row once, so that one without an answer is refused before anything is written. It keeps only the numbers. */
function solveAll(table: Table, mode: Mode, ask: (row: number) => Answer) {
  const common = modeWarnings(mode);
  const said: string[] = [];
  const [radii, frequencies] = [0, 1].map(() => new Float64Array(table.rowCount));
  const ambiguous = new Map<number, Answer>();
  let count = 0;
  for (let row = 0; row < table.rowCount; row++) {
    try {
      const answer: Answer & Partial<RadiusAnswer> = ask(row);
      radii[row] = answer.radiusM;
      frequencies[row] = answer.frequencyHz;
      if (answer.otherRadiiM?.length) ambiguous.set(row, answer);
      for (const text of answer.warnings)
        if (!common.includes(text) && ++count <= MOST_WARNINGS) said.push(`${placeOf(table, row)}: ${text}`);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${placeOf(table, row)}: ${unworded(error)}`) : error;
    }
  }
  const unsaid =
    count > MOST_WARNINGS ? [`${table.source}: ${count - MOST_WARNINGS} more, each given with its row.`] : [];
  return { radii, frequencies, ambiguous, warnings: [...common, ...said, ...unsaid] };
}

/** Answers every row. `shared` holds the quantities that are the same for all, for which the table has no column. */
export async function answerTable(
  name: TaskName,
  source: Table,
  shared: Partial<Values>,
  options: ModelOptions & PatchOptions,
): Promise<AnsweredTable> {
  const task: Task = TASKS[name];
  const mode = parseMode(options.mode);
  const model = await findModel(options.model);
  const twice = task.inputs.find((input) => shared[input] !== undefined && hasColumnFor(source, input, options));
  if (twice) throw new InputError(`${source.source} has a column for ${twice}, and a flag gives it too. Drop one.`);
  const wanted = task.inputs.filter((input) => shared[input] === undefined);
  if (wanted.length === 0) throw new InputError(`The flags leave nothing to read from ${source.source}. Drop it.`);
  const { columns, table, skipped, warnings, numberColumns } = await readPatches(source, wanted, options);
  const at = (input: Quantity, row: number): number => shared[input] ?? columns[input]?.[row];
  const solved = solveAll(table, mode, (row) =>
    task.ask(model, mode, { a: at('a', row), h: at('h', row), eps: at('eps', row), f: at('f', row) }),
  );
  const answerAt = (row: number): Answer =>
    solved.ambiguous.get(row) ??
    judged(model, mode, {
      radiusM: solved.radii[row],
      frequencyHz: solved.frequencies[row],
      heightM: at('h', row),
      eps: at('eps', row),
    });
  const added = (row: number): Cell[] => {
    const answer = answerAt(row);
    const error = answer.expectedError && Math.round(100 * answer.expectedError.meanPercent) / 100;
    return [Number(task.cell(answer).toPrecision(WRITTEN_DIGITS)), answer.model, error, answer.warnings.join(' ')];
  };
  return {
    rows: table.rowCount,
    skippedRows: skipped,
    warnings: [...table.warnings, ...warnings, ...solved.warnings],
    *answers() {
      for (let row = 0; row < table.rowCount; row++)
        yield { line: table.lines[row], ...(name === 'design' && { otherRadiiM: [] }), ...answerAt(row) };
    },
    csv: () =>
      piecesWithColumns(table, [task.header, 'model', 'expected_error_percent', 'warnings'], added, numberColumns),
  };
}
