import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runSwarms } from '#src/search/methods/swarm/run';
import { describeBackends, opened } from '../support/backends';
import { formulas, programOf, uniforms } from '../support/formulas';
import { plansIn, statesOf } from '../support/swarms';

const fly = async (backend, plans, update) => statesOf(await runSwarms(backend, plans, { update }));

describeBackends(['wasm', 'native'], (name) => {
  test.each(fc.sample(formulas(3), 8).map(({ text }) => text))("gives the host's bits on wasm for %s", async (text) => {
    // The root leaves a part of the box without a loss.
    const program = programOf(`abs(${text} - x) + sqrt(p + 2.5)`, {
      x: uniforms(150, -2, 2),
      y: uniforms(150, 0, 3, 5).map(Math.round),
    });
    const plans = plansIn(program.box);
    const defined = await fly(await opened(program, 'wasm', 1), plans, 'host');
    for (const threads of [1, 2, 5])
      expect(await fly(await opened(program, name, threads), plans, 'vector')).toEqual(defined);
  });

  test('a swarm in a batch ends as it does alone', async () => {
    const program = programOf('(p*x + q - 1)^2', { x: [1, 2, 4] });
    const backend = await opened(program, name);
    const plans = plansIn(program.box);
    const together = await fly(backend, plans);
    for (const [i, plan] of plans.entries()) expect(await fly(backend, [plan])).toEqual([together[i]]);
  });
});
