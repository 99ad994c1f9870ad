import { constant } from '../../../kernels/graph/graph.js';
import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { namesIn } from '../../model/formula/formula.js';
import { parseExpression } from '../../model/formula/parse.js';
import { toParameters, withStarts } from '../../model/parameters.js';
import type { Loss } from '../../options/choices.js';
import type { ProblemOptions } from '../../options/table/problem.js';
import { type Range, UNBOUNDED } from '../../options/table/problem.js';
import { checkAllUsed } from '../parts.js';
import type { ProblemSpec, Rows } from '../problem.js';
import { createProblem, type Problem } from '../problem.js';
import { type Constants, frequencyFormula } from './formulas.js';

const GEOMETRY = ['a', 'h', 'eps'];
/** Names that more likely stand for one of those than for a coefficient. */
const OTHER_SPELLINGS = /^(?:[rfe]|aa|hh|e_?r|ep.*|esp|[εϵ].*|dk|radius|height|thickness|permittivity)$|^[AH]$/i;

export interface PatchStudy {
  readonly radiusFormula: string;
  readonly ranges: Readonly<Record<string, Range>>;
  readonly loss: Loss;
  readonly constants: Constants;
  readonly start?: ProblemOptions['start'];
  readonly refinements?: Partial<ProblemSpec>;
}

export interface PatchRows extends Pick<Rows, 'lines' | 'origins'> {
  /** In metres and hertz. */
  readonly columns: Readonly<Record<'a' | 'h' | 'eps' | 'f', Float64Array>>;
  readonly source: string;
}

/** Parsed on its own first, so that an error points into the text that the user wrote. */
export function radiusNames(
  radiusFormula: string,
  declared: Readonly<Record<string, Range>>,
): { ranges: Record<string, Range>; inferred: string[] } {
  const names = toParameters(declared).map(({ name }) => name);
  const taken = names.find((name) => [...GEOMETRY, 'f'].includes(name));
  if (taken)
    throw new InputError(
      `${option('parameters')} ${taken}: a, h, eps and f are the patch's own quantities. Use another name.`,
    );
  const used = namesIn(radiusFormula, (name) => names.includes(name));
  const inferred = used.filter((name) => ![...GEOMETRY, ...names].includes(name));
  parseExpression(radiusFormula, (name) =>
    inferred.includes(name) && OTHER_SPELLINGS.test(name)
      ? `"${name}" is neither a column nor a declared parameter. A patch has a, h and eps. If it is a parameter, say so with ${option('parameters', { [name]: UNBOUNDED })}.`
      : used.includes(name)
        ? constant(1)
        : 'It is not used.',
  );
  checkAllUsed(toParameters(declared), used);
  return { ranges: { ...declared, ...Object.fromEntries(inferred.map((name) => [name, UNBOUNDED])) }, inferred };
}

export function patchProblem(
  { radiusFormula, ranges, loss, constants, start, refinements }: PatchStudy,
  rows: PatchRows,
): Problem {
  const { a, h, eps, f } = rows.columns;
  return createProblem({
    formula: frequencyFormula(radiusFormula, constants),
    radiusFormula,
    parameters: withStarts(toParameters(ranges), start),
    loss,
    ...refinements,
    data: { a, h, eps, f: f.map((hertz) => hertz / 1e6) },
    units: { a: 'm', h: 'm', f: 'MHz' },
    lines: rows.lines,
    origins: rows.origins,
    source: rows.source,
  });
}
