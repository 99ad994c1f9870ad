import { expect, test } from 'vitest';
import { lower } from '#kernels/graph/lower';
import { schedule } from '#kernels/routines/schedule';
import { runSwarms } from '#src/search/methods/swarm/run';
import { describeBackends, opened } from '../support/backends';
import { programOf, uniforms } from '../support/formulas';
import { plansIn, statesOf } from '../support/swarms';

const columnsOf = (rows) => ({ x: uniforms(rows, 0, 3), y: uniforms(rows, 1, 6, 5).map(Math.round) });
const stagesOf = (program) => schedule(lower(program)).stages;

test.each([
  ['p*sin(q*x) - x', 'sum'],
  ['(x - 1)*abs(p*sin(q*x))', 'sum'],
  ['abs(p*sin(q*x) - x)', 'max'],
])('nobody is given up on the %s, reduced by %s', (text, reduce) => {
  expect(stagesOf(programOf(text, { ...columnsOf(1000), reduce }))).toBe(1);
});

describeBackends(['wasm', 'native'], (name) => {
  test.each([
    ['one plain sum', '(p*sin(q*x) - x)^2', 100],
    ['shared terms', 'abs(p*exp(q*y) + sin(q*x) - x)', 60],
    ['a compensated sum', '(p*sin(q*x) - x)^2', 1000],
    ['overflow and undefined rows', '(exp(40*p*x) + log(q + x))^2', 300],
    ['a loss that reaches 0', 'abs(floor(p*sin(q*x)))', 50],
  ])('giving up changes no bit, with %s', async (_, text, rows) => {
    const program = programOf(text, columnsOf(rows));
    expect(stagesOf(program)).toBeGreaterThan(1);
    const backend = await opened(program, name);
    const plans = plansIn(program.box);
    const finished = await statesOf(await runSwarms(backend, plans, { update: 'host' }));
    expect(await statesOf(await runSwarms(backend, plans, { update: 'vector' }))).toEqual(finished);
  });
});
