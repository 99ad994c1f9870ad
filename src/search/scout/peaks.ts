// The peaks of a model: those terms of its sum that have one amplitude and one place. A spectrum's lines are such,
// and so are steps, however they were typed.
import { add, apply, type Expr, graphKey, leavesIn, parameter, rewrite } from '../../../kernels/graph/graph.js';
import { memo } from '../../../kernels/graph/memo.js';
import { lossOf } from '../../model/losses.js';
import { isWhole } from '../../model/parameters.js';
import { plainModel } from '../../model/regression.js';
import { rolesIn } from '../optima/roles.js';
import { linearParameters } from '../polish/linear.js';
import type { Polisher } from '../polish/polisher.js';
import { wavesOf } from './waves.js';

export interface Peak {
  /** The peak on a level, as a model of its own, whose parameter i is `parameters[i]` and whose last is the level. Like peaks share it. */
  readonly alone: Expr;
  readonly parameters: readonly number[];
  readonly amplitude: number;
  readonly place: number;
  /** Those that no other peak has. */
  readonly own: readonly number[];
}

function summandsOf(model: Expr): Expr[] {
  const summands: Expr[] = [];
  const pending = [model];
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.usesData && node.op === 'add') pending.push(...node.args);
    else if (node.usesData && node.op === 'sub') pending.push(node.args[0], apply('neg', node.args[1]));
    else summands.push(node);
  }
  return summands.reverse();
}

/** The same list of linear parameters is always the same object. */
const peaksIn = memo((model: Expr) =>
  memo((linear: readonly number[]): Peak[] => {
    const { roles } = rolesIn(model);
    const shapes = new Map<string, Expr>();
    const found = summandsOf(model).flatMap((term) => {
      const parameters = leavesIn([term], 'parameter');
      const amplitudes = parameters.filter((d) => linear.includes(d));
      const places = parameters.filter((d) => !linear.includes(d) && roles[d] === 'place');
      if (amplitudes.length !== 1 || places.length !== 1) return [];
      const inputs = parameters.map((_, at) => parameter(at));
      const renumbered = rewrite(term, (node) =>
        node.op === 'parameter' ? inputs[parameters.indexOf(node.value)] : node,
      );
      const key = graphKey([renumbered]);
      const alone = shapes.get(key) ?? add(renumbered, parameter(parameters.length));
      shapes.set(key, alone);
      return { alone, parameters, amplitude: amplitudes[0], place: places[0] };
    });
    const isOwn = (d: number): boolean => found.filter(({ parameters }) => parameters.includes(d)).length === 1;
    return found
      .map((peak) => ({ ...peak, own: peak.parameters.filter(isOwn) }))
      .filter(({ own, amplitude, place }) => own.includes(amplitude) && own.includes(place));
  }),
);

/** With so many parameters of place and shape, in three peaks or more, blind searches hardly ever find them all. */
const MANY_PARAMETERS = 7;

export const areMany = (peaks: readonly Peak[]): boolean =>
  peaks.length > 2 && new Set(peaks.flatMap(({ parameters }) => parameters)).size - peaks.length >= MANY_PARAMETERS;

/** None where peaks cannot be added one at a time: beside waves or whole numbers, or under a loss that is no sum of errors. */
export function peaksOf({ problem }: Pick<Polisher, 'problem'>): readonly Peak[] {
  const { reduce, errors } = lossOf(problem.loss);
  const model = plainModel(problem);
  if (reduce !== 'sum' || errors.isRelative || problem.free.some(isWhole) || wavesOf(problem).angles.length > 0)
    return [];
  return peaksIn(model)(linearParameters({ ...problem, model }));
}
