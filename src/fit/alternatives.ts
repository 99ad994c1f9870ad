// Other optima that fit as well as the one that is reported.
import { option } from '../base/mentions.js';
import { listSome } from '../base/wording.js';
import { unscaled } from '../model/losses.js';
import { namedValues } from '../model/parameters.js';
import { scaledLoss } from '../model/regression.js';
import type { Problem } from './problem.js';

export interface Alternative {
  readonly parameters: Record<string, number>;
  readonly loss: number;
}

/** An alternative's values are named where they differ by this share. */
const VISIBLE_DIFFERENCE = 1e-3;
const MOST_NAMED_VALUES = 6;
const MOST_NAMED_ALTERNATIVES = 3;

export const alternativeAt = (problem: Problem, point: readonly number[]): Alternative => ({
  parameters: namedValues(problem.parameters, point),
  loss: unscaled(problem, scaledLoss(problem)(point)),
});

function described({ parameters, loss }: Alternative, chosen: Alternative['parameters']): string {
  const all = Object.keys(parameters);
  const differing = all.filter(
    (name) => Math.abs(parameters[name] - chosen[name]) > VISIBLE_DIFFERENCE * Math.abs(chosen[name]),
  );
  const named = differing.length > 0 ? differing : all;
  const digits = differing.length > 0 ? 5 : 12;
  const values = named.map((name) => `${name} = ${Number(parameters[name].toPrecision(digits))}`);
  return `${listSome(values, MOST_NAMED_VALUES)} (loss ${Number(loss.toPrecision(6))})`;
}

export function alternativesNote(alternatives: readonly Alternative[], chosen: Alternative['parameters']): string {
  const named = alternatives.slice(0, MOST_NAMED_ALTERNATIVES).map((other) => described(other, chosen));
  return `Other values fit equally well, such as ${named.join('; or ')}. The data cannot choose between them, and ${option('start')} or ${option('parameters')} ranges can.`;
}
