// The one loop that runs every method. It owns the stopping rules, constraints, records, checkpoints and interruption.

import type { Checkpoint } from './checkpoint/checkpoint.js';
import type { ConstraintReport } from './constraints/constraints.js';
import { Curve, type CurvePoint } from './curve.js';
import { type Frame, History } from './history.js';
import { checkMachine, float64Report } from './machine.js';
import type { Outcome, Search, Steps } from './method.js';
import { METHODS } from './methods/index.js';
import type { Objective } from './objective.js';
import { checkSeed, type MethodOptions, type SearchSettings, searchSettings } from './options.js';
import { externalStop, PatientStop, type StopReason } from './stopping.js';
import { stoppingRules } from './stopping-rules.js';

export interface Found extends Omit<Outcome, 'members'> {
  readonly seed: number;
  readonly settings: SearchSettings;
  readonly warnings: readonly string[];
  readonly convergence: readonly CurvePoint[];
  /** Whether the point meets every constraint. Without constraints it does. */
  readonly feasible: boolean;
  readonly constraints?: readonly ConstraintReport[];
  /** Only where the `history` option asks for it. */
  readonly history?: readonly Frame[];
}

type Driven = Outcome & Pick<Found, 'convergence' | 'history'>;

async function drive(
  start: (control: Pick<Search, 'externalStop' | 'resumed' | 'readsAfter'>) => Steps,
  objective: Objective,
  settings: SearchSettings,
  options: MethodOptions,
  checkpoint: Checkpoint | undefined,
): Promise<Driven> {
  const outside = externalStop(options.signal, settings.timeLimit ?? undefined);
  // A signal ends a solver's processes, so its step cannot be finished.
  const patient = checkpoint && !objective.costly ? new PatientStop(outside) : undefined;
  const reasonToStop = stoppingRules(objective, settings, outside);
  const curve = new Curve(checkpoint?.saved?.convergence);
  const history = options.history || checkpoint ? new History(checkpoint?.saved?.history) : undefined;
  const steps = start({
    externalStop: patient?.check ?? outside,
    resumed: checkpoint?.saved?.state,
    readsAfter: (iterations) => history?.wants(iterations) ?? false,
  });
  try {
    for (let stop: StopReason | undefined; ; ) {
      const next = await steps.next(stop);
      if (next.done) {
        return { ...next.value, convergence: curve.points, ...(options.history && { history: history?.state.frames }) };
      }
      const { fraction, evaluations, loss, state, ends } = next.value;
      curve.record(evaluations, loss);
      if (history) await history.record(next.value);
      const isWhole = !stop && !(patient ? patient.hasFired : outside());
      stop = reasonToStop(next.value);
      const isPaused = !ends && (stop === 'interrupted' || stop === 'time-limit');
      if (checkpoint && history && state && isWhole && (stop ? isPaused : checkpoint.isDue)) {
        const records = { evaluations, convergence: curve.points, history: history.state };
        await checkpoint.save(async () => ({ ...records, state: await state() }));
      }
      if (stop) patient?.hurry();
      options.onProgress?.(
        Object.defineProperty({ fraction, evaluations, loss }, 'point', { value: next.value.point }),
      );
    }
  } finally {
    // A caller's onProgress may throw, and the method must still close its back end.
    await steps.return(undefined as never);
  }
}

const nothingToSearch = (): Driven => ({
  point: [],
  evaluations: 1,
  stopReason: 'all-fixed',
  precision: 'float64',
  backend: float64Report(),
  searches: { total: 0, agreed: 0 },
  convergence: [],
});

export async function search(given: Objective, options: MethodOptions): Promise<Found> {
  const [settings, machine] = [searchSettings(options, given.free.length), checkMachine(options)];
  const objective = given.constraints?.length ? (await import('./constraints/objective.js')).constrain(given) : given;
  const checkpoint =
    options.checkpoint === undefined
      ? undefined
      : new (await import('./checkpoint/checkpoint.js')).Checkpoint(
          options.checkpoint,
          objective,
          settings,
          machine,
          options.seed,
        );
  const seed = checkpoint?.run.seed ?? checkSeed(options.seed);
  const warnings: string[] = [];
  const warn = (text: string): void => void warnings.push(text);

  const run = async (): Promise<Driven> => {
    if (objective.free.length === 0 && objective.exact) return nothingToSearch();
    // With nothing to vary, the first step of a swarm is all that it takes.
    const method = await METHODS[objective.free.length === 0 ? 'pso' : settings.method].load();
    const shared = { seed, settings, machine, warn, keepsMembers: options.swarmOut !== undefined };
    return drive(
      (control) => method.steps(objective, { ...shared, ...control }),
      objective,
      settings,
      options,
      checkpoint,
    );
  };
  const { members, ...outcome } = await run();

  if (options.swarmOut !== undefined) {
    if (members) (await import('./swarm-file.js')).writeSwarm(options.swarmOut, members, objective);
    else warn(`This search had no population, so ${options.swarmOut} was not written.`);
  }
  const found = { ...outcome, seed, settings, warnings, feasible: true };
  if (!objective.constrained) return found;
  const { constraints } = objective.constrained;
  const point = constraints.settle(outcome.point);
  const feasible = constraints.violation(point) === 0;
  const stopReason = feasible || outcome.stopReason === 'interrupted' ? outcome.stopReason : 'infeasible';
  return { ...found, point, stopReason, feasible, constraints: constraints.report(point) };
}
