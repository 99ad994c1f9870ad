import { totalmem } from 'node:os';
import type { Backend } from '../../kernels/program/backend.js';
import { breathe, needsBreath } from '../../kernels/program/breathe.js';
import { type Flock, type FlockShape, flockBytes, SEGMENT, type Stepper } from '../../kernels/program/flock.js';
import { InputError } from '../errors.js';
import { createHostStepper } from './host.js';
import { Member, type SwarmPlan } from './member.js';
import type { StopReason } from './stopping.js';

export const UPDATES = ['vector', 'host'] as const;
export type Update = (typeof UPDATES)[number];

/** The kernels address 4 GiB. This leaves room for the table and the records. */
const MAX_VECTOR_BYTES = 3.75 * 2 ** 30;
const MAX_ARRAY_LENGTH = 2 ** 31 - 1;

export interface RunControl {
  readonly update?: Update;
  /** Asked when a swarm has a new leader. */
  readonly reachesTarget?: (member: Member) => boolean;
  /** Stops a swarm after this many iterations without a new leader. */
  readonly stall?: number;
  readonly externalStop?: () => StopReason | undefined;
  readonly onIteration?: (members: readonly Member[]) => void;
}

export function updateOn(backend: Backend, wanted: Update = 'vector'): Update {
  return backend.createStepper ? wanted : 'host';
}

/** Refuses a flock that cannot fit, before anything is allocated or started. */
export function checkRoom(shape: FlockShape, bytesPerFloat: number, inKernelMemory: boolean): void {
  const bytes = flockBytes(shape, bytesPerFloat);
  const particles = shape.sizes.reduce((sum, size) => sum + size, 0);
  const machineRoom = 0.8 * Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const arrayRoom = (bytes / particles) * (MAX_ARRAY_LENGTH / Math.max(4, shape.dimensions));
  const room = Math.min(machineRoom, arrayRoom, inKernelMemory ? MAX_VECTOR_BYTES : Infinity);
  if (bytes <= room) return;
  const gibibytes = (amount: number): string => `${(amount / 2 ** 30).toFixed(1)} GiB`;
  const fitting = Number(((0.95 * particles * room) / bytes).toPrecision(2));
  const advice = room === MAX_VECTOR_BYTES ? ', or --update host, which can use all of the memory' : '';
  throw new InputError(
    `A swarm of ${particles} particles needs ${gibibytes(bytes)} of memory, and ${gibibytes(room)} can be used. ` +
      `Use --swarm ${fitting} or less${advice}.`,
  );
}

function createStepper(backend: Backend, plans: readonly SwarmPlan[], update: Update | undefined): Stepper {
  const shape: FlockShape = {
    dimensions: plans[0].box.lower.length,
    sizes: plans.map(({ settings }) => settings.swarm),
    guided: plans.some(({ settings }) => settings.topology !== 'global'),
  };
  const twin = update === 'host' ? undefined : backend.createStepper;
  checkRoom(shape, backend.precision === 'float32' ? 4 : 8, twin !== undefined);
  backend.reset();
  return twin ? twin(shape) : createHostStepper(backend, shape);
}

/** Segments are read in order, so of equal losses the lowest particle leads, however the work was divided. */
function electLeaders({ segments, bestLoss }: Flock, members: readonly Member[]): void {
  for (let segment = 0; segment < segments.length; segment += SEGMENT.length) {
    const member = members[segments[segment + SEGMENT.swarm]];
    const found = segments[segment + SEGMENT.found];
    member.evaluations += segments[segment + SEGMENT.scored];
    if (found >= 0 && bestLoss[found] < member.loss) member.follow(found);
    segments[segment + SEGMENT.found] = -1;
    segments[segment + SEGMENT.scored] = 0;
  }
}

/** Ends an iteration for every swarm that is running, and tells whether any goes on. */
function advance(
  members: readonly Member[],
  { reachesTarget, stall = Infinity }: RunControl,
  outside?: StopReason,
): boolean {
  let running = false;
  for (const member of members) {
    if (member.stopReason) continue;
    const sinceImprovement = member.iterations++ - member.lastImprovement;
    // With no finite loss yet, a swarm still needs somewhere to fly to.
    if (member.iterations === 1 && member.loss === Infinity) member.follow(member.firstLane);
    if (sinceImprovement === 0 && reachesTarget?.(member)) member.stop('target');
    else if (outside) member.stop(outside);
    else if (member.iterations === member.plan.settings.iterations) member.stop('iterations');
    else if (sinceImprovement >= stall) member.stop('stall');
    else {
      member.prepareMove();
      running = true;
    }
  }
  return running;
}

/**
 * Runs any number of independent swarms as one batch. Each ends as it would have alone.
 * The members read the back end's memory, so take what is needed from them before the back end's next job.
 */
export async function runSwarms(
  backend: Backend,
  plans: readonly SwarmPlan[],
  control: RunControl = {},
): Promise<Member[]> {
  const { flock, step } = createStepper(backend, plans, control.update);
  const members = plans.map((plan, index) => new Member(flock, index, plan));
  const interrupted = (): boolean => control.externalStop?.() !== undefined;
  for (let phase: 'start' | 'move' = 'start', running = true; running; phase = 'move') {
    await step(phase, interrupted);
    electLeaders(flock, members);
    if (needsBreath()) await breathe();
    running = advance(members, control, control.externalStop?.());
    control.onIteration?.(members);
  }
  return members;
}
