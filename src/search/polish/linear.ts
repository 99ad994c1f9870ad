// Which parameters enter a model linearly, so that least squares can solve for them at any value of the others.

import { type Expr, leavesIn, postorder } from '../../../kernels/graph/graph.js';
import { memo } from '../../../kernels/graph/memo.js';
import { isFree, isWhole } from '../../model/parameters.js';
import type { Regression } from '../../model/regression.js';

/** The degree of anything that is not of degree 0 or 1. */
const NONLINEAR = 2;

/** `a` to `no` are the degrees of the arguments, and 0 where there is none. */
function degreeOfOperation(op: Expr['op'], a = 0, b = 0, yes = 0, no = 0): number {
  if (op === 'add' || op === 'sub' || op === 'neg') return Math.max(a, b);
  if (op === 'mul') return Math.min(NONLINEAR, a + b);
  if (op === 'div' && b === 0) return a;
  if (op === 'ifLess' && a + b === 0) return Math.max(yes, no);
  return a + b + yes + no > 0 ? NONLINEAR : 0;
}

/** Gives the test of whether the model is of degree 1 in some parameters together. */
function linearityTest(model: Expr): (chosen: readonly number[]) => boolean {
  const nodes = postorder([model]);
  const places = new Map(nodes.map((node, place) => [node, place]));
  const argumentPlaces = nodes.map((node) => node.args.map((arg) => places.get(arg) as number));
  const degrees = new Uint8Array(nodes.length + 1);
  const none = nodes.length;
  return (chosen) => {
    const isChosen = new Set(chosen);
    for (let place = 0; place < nodes.length; place++) {
      const { op, value } = nodes[place];
      const args = argumentPlaces[place];
      const degreeOf = (arg: number): number => degrees[args[arg] ?? none];
      degrees[place] =
        op === 'parameter'
          ? Number(isChosen.has(value))
          : degreeOfOperation(op, degreeOf(0), degreeOf(1), degreeOf(2), degreeOf(3));
    }
    return degrees[nodes.length - 1] === 1;
  };
}

function largeLinearSet(model: Expr, candidates: readonly number[]): number[] {
  const isLinearIn = linearityTest(model);
  if (isLinearIn(candidates)) return [...candidates];
  const singly = candidates.filter((d) => isLinearIn([d]));
  if (isLinearIn(singly)) return singly;
  const grownFrom = (order: readonly number[]): number[] => {
    const chosen: number[] = [];
    for (const d of order) if (isLinearIn([...chosen, d])) chosen.push(d);
    return chosen;
  };
  const forwards = grownFrom(singly);
  // In a*(b + c*x), taking a first shuts out two others.
  const others = grownFrom([...singly.filter((d) => !forwards.includes(d)), ...forwards]);
  return (others.length > forwards.length ? others : forwards).sort((a, b) => a - b);
}

/** Compiled code is kept by the list, so the same question must get the very same list. */
const answersOf = memo((_model: Expr) => new Map<string, readonly number[]>());

/** The indices of a large set of parameters in which the model is linear, all at once. Of `a*b*x` it takes one. */
export function linearParameters({ model, free }: Regression): readonly number[] {
  const used = usedParameters(model);
  const candidates = [...free.keys()].filter((d) => used.has(d) && isFree(free[d]) && !isWhole(free[d]));
  const answers = answersOf(model);
  const key = String(candidates);
  const linear = answers.get(key) ?? largeLinearSet(model, candidates);
  answers.set(key, linear);
  return linear;
}

const usedParameters = memo((model: Expr) => new Set(leavesIn([model], 'parameter')));
