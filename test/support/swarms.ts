import { BOUNDARIES } from '#src/options/choices';
import { swarmSettings } from '#src/search/methods/swarm/settings';

/** All that each swarm remembers, as text, which compares quickly and to the bit. */
export async function statesOf(swarms) {
  const plain = (_, value) => (ArrayBuffer.isView(value) ? value.join() : value);
  const states = [];
  for (const swarm of swarms) states.push(JSON.stringify([swarm.stopReason, await swarm.state()], plain));
  return states;
}

/** Every wall with every neighbourhood. */
export const plansIn = (box) =>
  BOUNDARIES.flatMap((boundary, i) =>
    ['global', 'ring', 'von-neumann'].map((topology, j) => ({
      box,
      seed: i * 2 ** 40 + j,
      settings: swarmSettings({
        boundary,
        topology,
        swarm: [1, 25, 33, 700, 2][(i + j) % 5],
        iterations: 10 + i,
        speedLimit: j === 1 ? 0.2 : null,
        constriction: i === j,
      }),
    })),
  );
