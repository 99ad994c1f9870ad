import { describe, expect, test } from 'vitest';
import { runSwarms } from '#src/search/methods/swarm/run';
import { swarmSettings } from '#src/search/methods/swarm/settings';
import { describeBackends, opened } from '../support/backends';
import { programOf } from '../support/formulas';
import { plansIn, statesOf } from '../support/swarms';

const program = programOf('(p*x + q - 1)^2 + sqrt(p + 2.5)', { x: [1, 2, 4] });
const { box } = program;

describeBackends(['reference', 'wasm', 'native', 'webgpu'], (name) => {
  describe.each([undefined, 'host'])('with the update %s', (update) => {
    test('a run goes on from the state after any iteration to the bits of an unbroken one', async () => {
      const backend = await opened(program, name);
      const plans = plansIn(box);
      const control = { update, stall: 6, readsAfter: () => true };
      const unbroken = await statesOf(await runSwarms(backend, plans, control));
      const saved = [];
      const save = async (swarms) => {
        saved.push([]);
        for (const swarm of swarms) saved.at(-1).push(await swarm.state());
      };
      let iteration = 0;
      const onStep = (swarms) => ([1, 4, 11].includes(++iteration) ? save(swarms) : undefined);
      const last = await runSwarms(backend, plans, { ...control, onStep });
      expect(await statesOf(last)).toEqual(unbroken);
      await save(last);
      expect(saved).toHaveLength(4);
      for (const from of saved)
        expect(await statesOf(await runSwarms(backend, plans, { ...control, from }))).toEqual(unbroken);
    });

    test('a cap on evaluations is kept exactly, by scoring only the first particles', async () => {
      const backend = await opened(program, name);
      const planOf = (evaluations, boundary) => {
        return { box, seed: 1, evaluations, settings: swarmSettings({ swarm: 300, boundary }) };
      };
      const caps = [1, 270, 300, 301, 1999];
      const plans = ['reflecting', 'invisible'].flatMap((wall) => caps.map((cap) => planOf(cap, wall)));
      const swarms = await runSwarms(backend, plans, { update });
      expect(swarms.map(({ evaluations }) => evaluations)).toEqual([...caps, ...caps]);
      expect(swarms.slice(1, 5).map(({ iterations, stopReason }) => [iterations, stopReason])).toEqual(
        [1, 1, 2, 7].map((iterations) => [iterations, 'evaluations']),
      );
      const cut = await swarms[1].state();
      const whole = await swarms[2].state();
      expect([...cut.bestLoss]).toEqual([...whole.bestLoss].fill(Infinity, 270));
    });
  });
});
