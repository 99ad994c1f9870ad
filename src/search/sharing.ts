// How many tasks run at a time, and with how many threads each.
import { platform } from '#platform';
import type { MachineOptions } from '../options/table/search.js';

/** How a machine takes many independent tasks: the threads of a TaskQueue, and what each task may use. */
export interface Sharing {
  readonly threads: number;
  readonly machine: MachineOptions;
}

export const threadsOf = ({ threads }: MachineOptions): number => threads ?? platform.cores();

/** One task at a time, with all of the machine. A GPU and a very large swarm need this. */
export const oneAtATime = (machine: MachineOptions): Sharing => ({ threads: 0, machine });

/** A task on each CPU thread, which also spreads the work that is not scoring. */
export function oneEach(machine: MachineOptions, tasks = Infinity): Sharing {
  const backend = machine.backend === 'auto' ? 'cpu' : machine.backend;
  return { threads: Math.min(threadsOf(machine), tasks), machine: { ...machine, backend, threads: 1 } };
}
