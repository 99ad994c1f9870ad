import { PAPER_SETTINGS, type SwarmSettings } from '../swarm/settings.js';

/** Small, short swarms with local neighbourhoods: `auto` wants many different answers, and the polish finishes them. */
export const AUTO_SETTINGS: SwarmSettings = {
  ...PAPER_SETTINGS,
  swarm: 32,
  iterations: 150,
  inertia: [0.8, 0.5],
  boundary: 'damping',
};
