import { CATALOGUE, FAMILIES, type NamedModel, shirley } from './catalogue.js';
import { SHIRLEY } from './sum.js';

export interface ListedModel extends Pick<NamedModel, 'kind' | 'about'> {
  readonly name: string;
  /** Its statements. `y` is the curve, and the others are reported. */
  readonly formula: readonly string[];
  readonly ranges: Readonly<Record<string, string>>;
}

export function listedModels(): ListedModel[] {
  const families = [...FAMILIES].map(([name, { sizes, member }]) => [name, member(Math.max(2, sizes.least))] as const);
  return [...CATALOGUE, ...families, [SHIRLEY, shirley('area of the peaks below x')] as const].map(
    ([name, { kind, about, formula, ranges = {} }]) => ({
      name,
      kind,
      about,
      formula: formula.split(/[;\n]\s*/),
      ranges,
    }),
  );
}
