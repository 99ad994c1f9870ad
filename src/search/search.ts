// One search of an objective, from the user's options to what was found. It starts the chosen method, hands the run to
// the driver with the user's stopping rules, and keeps the records.
import { option } from '../base/mentions.js';
import type { Checkpoint } from './checkpoint/checkpoint.js';
import type { ConstraintReport } from './constraints/constraints.js';
import { type Clock, isExternal, startClock } from './driver/clock.js';
import { driveOne } from './driver/drive.js';
import { limitReached, type StoppingRules } from './driver/rules.js';
import { checkMachine, cpuReport } from './machine.js';
import type { Outcome, Search, Step } from './method.js';
import { METHODS } from './methods/index.js';
import type { Objective } from './objective.js';
import { type MethodOptions, type SearchSettings, searchSettings, seedFrom } from './options.js';
import { PatientStop } from './patience.js';
import { type Recorded, Records } from './records.js';
import { type StopReason, stopWarnings } from './stopping.js';

/** A back end's loss may be this share above the exact one. A wider margin costs more checks in float64. */
const ROUNDING_MARGIN = 0.01;

const FLAT_WARNING = `The loss was flat: it had the same value wherever it was tried, so this point is no better than any other. Check whether it is clipped or rounded, or narrow the ${option('parameters')} ranges to where it varies.`;

export interface Found extends Omit<Outcome, 'members' | 'wasCutShort' | 'wasFlat'>, Recorded {
  readonly stopReason: StopReason;
  readonly seed: number;
  readonly settings: SearchSettings;
  readonly warnings: readonly string[];
  /** Whether the point meets every constraint. Without constraints it does. */
  readonly feasible: boolean;
  readonly constraints?: readonly ConstraintReport[];
}

type Stopped = Outcome & { readonly stopReason: StopReason };

/** What a method is given whether or not it is being recorded. */
type Setup = Pick<Search, 'seed' | 'machine' | 'warn' | 'keepsMembers'> & { readonly settings: SearchSettings };

/** A target counts as reached only in float64. Each new best loss near it is checked once. */
function targetRule({ exact }: Objective, target: number): (step: Step) => boolean {
  let lastChecked: number | undefined;
  return ({ loss, point, isSample }) => {
    if (!point || isSample || loss === lastChecked) return false;
    lastChecked = loss;
    const isNear = loss <= target + ROUNDING_MARGIN * Math.abs(target);
    return isNear && (exact?.(point()) ?? loss) <= target;
  };
}

async function runMethod(
  objective: Objective,
  setup: Setup,
  records: Records,
  checkpoint: Checkpoint | undefined,
  clock: Clock,
): Promise<Stopped> {
  const { target, stall } = setup.settings;
  // A signal ends a solver's processes, so its step cannot be finished.
  const patient = checkpoint && !objective.costly ? new PatientStop(clock.externalStop) : undefined;
  const externalStop = patient?.check ?? clock.externalStop;
  const search: Search = {
    ...setup,
    externalStop,
    interrupted: () => externalStop() !== undefined,
    resumed: checkpoint?.saved?.state,
    readsAfter: (iteration) => records.wants(iteration),
    show: (step) => records.add(step),
  };
  // With nothing to vary, the first step of a swarm is all that it takes.
  const method = METHODS[objective.free.length === 0 ? 'pso' : setup.settings.method];
  const { start } = await method.load();
  // `auto` has its own use for a guess.
  const hasGuess = method !== METHODS.auto && objective.free.some((own) => own.start !== undefined);
  const run = await (hasGuess
    ? (await import('./guess.js')).startAfterGuess(objective, search, start)
    : start(objective, search));
  try {
    const rules: StoppingRules<Step> = {
      ...run.rules,
      stall,
      reachesTarget: target === null ? undefined : targetRule(objective, target),
    };
    /** The last step, if a later run could go on from it. */
    let resumable: Step | undefined;
    const onStep = async (step: Step): Promise<void> => {
      const isWhole = checkpoint && !(patient ? patient.hasFired : clock.interrupted());
      resumable = isWhole && !limitReached(step, run.rules) ? step : undefined;
      await records.add(step);
    };
    const nextStep = async (): Promise<Step> => {
      if (resumable && checkpoint?.isDue) await records.save(resumable);
      return run.step();
    };
    const stopReason = await driveOne(nextStep, rules, { externalStop: clock.externalStop, onStep });
    if (resumable && isExternal(stopReason)) await records.save(resumable);
    patient?.hurry();
    const { wasCutShort, wasFlat, ...outcome } = await run.finish(stopReason);
    const reason = (wasCutShort && clock.externalStop()) || stopReason;
    const isFlat = wasFlat && objective.free.length > 0 && reason !== 'no-finite-loss' && reason !== 'target';
    if (isFlat) setup.warn(FLAT_WARNING);
    stopWarnings(reason).forEach(setup.warn);
    return { ...outcome, stopReason: reason };
  } finally {
    await run.close();
  }
}

const nothingToSearch = (): Stopped => ({
  point: [],
  evaluations: 1,
  stopReason: 'all-fixed',
  precision: 'float64',
  backend: cpuReport('reference'),
  searches: { total: 0, agreed: 0 },
});

/** Moves the point onto the equalities, and says which constraints it meets. */
function withConstraints(found: Found, { constraints }: NonNullable<Objective['constrained']>): Found {
  const point = constraints.settle(found.point);
  const reports = constraints.report(point);
  const feasible = reports.every(({ violation }) => violation === 0);
  const stopReason = feasible || isExternal(found.stopReason) ? found.stopReason : 'infeasible';
  return { ...found, point, stopReason, feasible, constraints: reports };
}

/** `clock` is that of the whole piece of work, where the search is only a part of it. */
export async function search(given: Objective, options: MethodOptions, clock = startClock(options)): Promise<Found> {
  const settings = searchSettings(options, given.free.length);
  const machine = checkMachine(options);
  const objective = given.constraints?.length ? (await import('./constraints/objective.js')).constrain(given) : given;
  let checkpoint: Checkpoint | undefined;
  if (options.checkpoint !== undefined) {
    const { Checkpoint } = await import('./checkpoint/checkpoint.js');
    checkpoint = new Checkpoint(options.checkpoint, objective, settings, machine, options.seed);
  }
  const seed = checkpoint?.run.seed ?? seedFrom(options.seed);
  const warnings = checkpoint?.warning ? [checkpoint.warning] : [];
  const warn = (text: string): void => void warnings.push(text);
  const setup = { seed, settings, machine, warn, keepsMembers: options.swarmOut !== undefined };
  const records = new Records(options, checkpoint);

  const isFixed = objective.free.length === 0 && objective.exact !== undefined;
  const { members, ...outcome } = isFixed
    ? nothingToSearch()
    : await runMethod(objective, setup, records, checkpoint, clock);

  if (options.swarmOut !== undefined) {
    if (members) (await import('./swarm-file.js')).writeSwarm(options.swarmOut, members, objective);
    else warn(`This search had no population, so ${options.swarmOut} was not written.`);
  }
  const found = { ...outcome, ...records.result, seed, settings, warnings, feasible: true };
  return objective.constrained ? withConstraints(found, objective.constrained) : found;
}
