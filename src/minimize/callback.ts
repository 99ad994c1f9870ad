// A JavaScript function as something to search.

import type { Backend, BackendInfo } from '../../kernels/devices/backend.js';
import { plainBatch } from '../../kernels/devices/backend.js';
import { InputError } from '../base/errors.js';
import { quote } from '../base/wording.js';
import type { Parameter } from '../model/parameters.js';
import { isFree, namedValues } from '../model/parameters.js';
import type { Axis } from '../search/axes.js';
import { axisFor } from '../search/axes.js';
import type { Objective } from '../search/objective.js';
import type { Losses } from './poles.js';

/** Gets one array a parameter, and returns one loss a point. A loss that is not finite ranks worst. */
export type BatchFunction<Name extends string> = (
  points: Record<Name, Float64Array>,
) => ArrayLike<number> | Promise<ArrayLike<number>>;

function checkNumbers(returned: ArrayLike<unknown>): void {
  const at = Array.prototype.findIndex.call(
    returned,
    (loss) => typeof loss !== 'number' && loss !== null && loss !== undefined,
  );
  if (at < 0) return;
  const loss = returned[at];
  const [what, fix] =
    loss instanceof Promise
      ? ['a promise', 'Return Promise.all of them.']
      : typeof loss === 'string'
        ? [`the text ${quote(loss)}`, 'Convert it with Number().']
        : [`a value of type ${typeof loss}`, 'Return one number a point.'];
  throw new InputError(`The function returned ${what} for point ${at}, where a number was expected. ${fix}`);
}

function functionBackend(
  score: BatchFunction<string>,
  parameters: readonly Parameter[],
  axes: readonly Axis[],
  info: BackendInfo,
  sign: number,
): Backend {
  return {
    info,
    precision: 'float64',
    createBatch: (capacity) => plainBatch('float64', { dimensions: axes.length }, capacity),
    async score({ positions, losses, stride }, count) {
      if (count === 0) return;
      const points: Record<string, Float64Array> = {};
      let d = 0;
      for (const parameter of parameters) {
        const values = new Float64Array(count).fill(parameter.lower);
        points[parameter.name] = values;
        if (!isFree(parameter)) continue;
        for (let i = 0; i < count; i++) values[i] = axes[d].decode(positions[d * stride + i]);
        d++;
      }
      const returned = await score(points);
      if (returned?.length !== count) {
        const got = returned?.length === undefined ? String(returned) : `${returned.length} losses`;
        throw new InputError(`The function was given ${count} points and returned ${got}. Return one loss a point.`);
      }
      checkNumbers(returned);
      for (let i = 0; i < count; i++) losses[i] = Number.isFinite(returned[i]) ? sign * returned[i] : Infinity;
    },
    reset() {},
    async close() {},
  };
}

const JAVASCRIPT: BackendInfo = { name: 'function', device: 'JavaScript', software: false, threads: 1 };

/** It is only called with points inside the bounds, and in float64. With a `sign` of −1, its negative is minimised. */
export function callbackObjective(
  score: BatchFunction<string>,
  parameters: readonly Parameter[],
  sign: number,
  info = JAVASCRIPT,
): Objective {
  const free = parameters.filter(isFree);
  const axes = free.map((bounds) => axisFor(bounds, 'float64'));
  return {
    free,
    open: async () => ({ backend: functionBackend(score, parameters, axes, info, sign), axes }),
    reported: (loss) => loss,
  };
}

/** The same function at a few points, given by the values of their free parameters. */
export function callbackLosses(score: BatchFunction<string>, parameters: readonly Parameter[], sign: number): Losses {
  return async (points) => {
    const named = points.map((point) => namedValues(parameters, point));
    const columns = parameters.map(({ name }) => [name, Float64Array.from(named, (values) => values[name])]);
    return Array.from(await score(Object.fromEntries(columns)), (loss) => sign * loss);
  };
}
