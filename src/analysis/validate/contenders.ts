// The models that one validation compares.

import { InputError } from '../../base/errors.js';
import { listOf } from '../../base/lists.js';
import { formulasIn } from '../../fit/load/formula-file.js';
import { loadProblem } from '../../fit/load/load.js';
import type { Loaded } from '../../fit/options.js';
import { RADIUS_MODELS } from '../../fit/patch/formulas.js';
import { namesIn } from '../../model/formula/formula.js';
import { stemOf } from '../../model/parameters.js';
import type { ModelName } from '../../options/choices.js';
import type { Values } from '../../options/option.js';
import type { ProblemOptions } from '../../options/table/problem.js';
import type { CONTENDER_OPTIONS, VALIDATION_OPTIONS } from '../../options/table/studies.js';

/** A problem in which the model may be given several times. */
export interface ContenderOptions
  extends Omit<ProblemOptions, keyof typeof CONTENDER_OPTIONS>,
    Values<typeof CONTENDER_OPTIONS & Pick<typeof VALIDATION_OPTIONS, 'fit'>> {}

export interface Contender extends Loaded {
  readonly name: string;
}

type Choice = Pick<ProblemOptions, 'model' | 'radiusFormula'> & { formula?: string };

const formulaOf = ({ model, radiusFormula, formula }: Choice): string =>
  formula ??
  radiusFormula ??
  (Object.hasOwn(RADIUS_MODELS, model ?? '') ? RADIUS_MODELS[model as ModelName].formula : '');

function checkComparable([first, ...others]: readonly Contender[]): void {
  const values = first.problem.measuredValues;
  const unlike = others.find(
    ({ problem }) =>
      problem.rows !== values.length || problem.measuredValues.some((value, row) => value !== values[row]),
  );
  if (!unlike) return;
  throw new InputError(
    `"${first.name}" and "${unlike.name}" do not describe the same values on the same rows, so their errors cannot be compared. ` +
      'Give both the same left side, and remove incomplete rows from the table.',
  );
}

async function withSavedFit({ fit, ...options }: ContenderOptions): Promise<ContenderOptions> {
  if (fit === undefined) return options;
  const saved = (await import('../../fit/saved/document.js')).readSavedFit(fit);
  const { formula, radiusFormula, bounds, lossName, data } = saved;
  const { lossScale, sigma, sigmaX, trials, implicit } = saved;
  const hasRows = (options.table ?? options.data ?? options.setup ?? radiusFormula) !== null;
  return {
    ...(options.loss === undefined && { loss: lossName, lossScale, sigma, sigmaX, trials }),
    implicit,
    ...(!hasRows && { data: data.columns }),
    ...options,
    ...(radiusFormula === null
      ? { formula: [formula, ...listOf(options.formula)] }
      : { radiusFormula: [radiusFormula, ...listOf(options.radiusFormula)] }),
    parameters: { ...bounds, ...options.parameters },
  };
}

/** Among several models, each takes the --param ranges that it uses. */
export async function loadContenders(options: ContenderOptions): Promise<Contender[]> {
  const { model = [], radiusFormula = [], formula: texts, formulaFile, ...common } = await withSavedFit(options);
  const formula = formulasIn({ formula: texts, formulaFile });
  const choices: Choice[] = [
    ...[...new Set([model].flat().flatMap((list) => list.split(',').map((name) => name.trim())))].map((name) => ({
      model: name,
    })),
    ...[radiusFormula].flat().map((text) => ({ radiusFormula: text })),
    ...[formula].flat().map((text) => ({ formula: text })),
  ];

  const uses = (choice: Choice, name: string): boolean =>
    formulaOf(choice) !== '' && namesIn(formulaOf(choice)).map(stemOf).includes(stemOf(name));
  const cache = {};
  const contenders: Contender[] = [];
  for (const choice of choices.length > 0 ? choices : [{}]) {
    // One that nobody uses stays, to be refused by name.
    const own = <Value>(given: Record<string, Value> = {}): Record<string, Value> =>
      Object.fromEntries(
        Object.entries(given).filter(([name]) => uses(choice, name) || !choices.some((other) => uses(other, name))),
      );
    const loaded = await loadProblem(
      { ...common, ...choice, by: undefined, parameters: own(common.parameters), start: own(common.start) },
      cache,
    );
    const builtIn = Object.entries(RADIUS_MODELS).find(([, known]) => known.formula === loaded.problem.radiusFormula);
    contenders.push({ ...loaded, name: builtIn?.[0] ?? choice.model ?? formulaOf(choice) });
  }
  checkComparable(contenders);
  return contenders;
}
