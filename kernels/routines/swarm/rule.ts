// The arithmetic of src/search/methods/swarm/move.ts for one coordinate, operation for operation.
// WebAssembly, C and WGSL are all generated from it, so it reads and writes no memory itself.

import type { Code, Value } from '../../language/language.js';
import * as v from '../../language/language.js';
import { type Streams, uniform } from '../random.js';
import { SMALLEST_SPEED } from './population.js';

export interface Bounds {
  readonly lower: Value;
  readonly upper: Value;
}

/** What a swarm's records say of a move. `clamps` and `damps` are the same in all lanes. */
export type Rule = Readonly<Record<'inertia' | 'c1' | 'c2' | 'bounce' | 'clamps' | 'damps', Value>>;

export type Coordinate = Bounds & Readonly<Record<'position' | 'velocity' | 'best' | 'guide' | 'speedLimit', Value>>;

/** `onWall` is the position, put back in the box if it has left it. */
export type Moved = Readonly<Record<'position' | 'velocity' | 'onWall', Value>>;

const held = (code: Code, { lower, upper }: Bounds): Bounds => ({
  lower: code.let('lower', lower),
  upper: code.let('upper', upper),
});

export function startCoordinate(code: Code, streams: Streams, bounds: Bounds): Value {
  const { lower, upper } = held(code, bounds);
  return code.let('x', v.min(upper, v.add(lower, v.mul(uniform(code, streams), v.sub(upper, lower)))));
}

export function moveCoordinate(code: Code, streams: Streams, rule: Rule, from: Coordinate): Moved {
  const x = code.let('x', from.position);
  const ownPull = v.mul(v.mul(rule.c1, uniform(code, streams)), v.sub(from.best, x));
  const socialPull = v.mul(v.mul(rule.c2, uniform(code, streams)), v.sub(from.guide, x));
  const kept = v.mul(rule.inertia, from.velocity);
  const limit = code.let('limit', from.speedLimit);
  const speed = code.let('speed', v.min(limit, v.max(v.neg(limit), v.add(v.add(kept, ownPull), socialPull))));
  code.set(speed, v.select(v.less(v.abs(speed), SMALLEST_SPEED.float32), 0, speed));
  code.increase(x, speed);

  const { lower, upper } = held(code, from);
  const onWall = code.let('onWall', v.min(upper, v.max(lower, x)));
  const leaving = code.let(
    'leaving',
    v.or(v.and(v.less(x, lower), v.less(speed, 0)), v.and(v.less(upper, x), v.less(0, speed))),
  );
  const factor = code.let('factor', rule.bounce);
  code.if(rule.damps, () => code.set(factor, v.mul(rule.bounce, uniform(code, streams))));
  code.if(rule.clamps, () => code.set(x, onWall));
  return { position: x, velocity: v.select(leaving, v.mul(speed, factor), speed), onWall };
}
