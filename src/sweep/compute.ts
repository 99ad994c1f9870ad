// Makes the runs of one chunk, on a local thread or on a queue's worker.

import type { Backend } from '../../kernels/devices/backend.js';
import type { Problem } from '../fit/problem.js';
import { objectiveOf, openForRuns, type RunPlan, runMany } from '../fit/runs.js';
import type { FunctionProblem } from '../minimize/function.js';
import { namedValues } from '../model/parameters.js';
import type { MethodName } from '../options/choices.js';
import type { MachineOptions } from '../options/table/search.js';
import type { Handler } from '../platform/pool/protocol.js';
import type { CurvePoint } from '../search/curve.js';
import { startClock } from '../search/driver/clock.js';
import { Packing } from '../search/methods/packing.js';
import type { SwarmSettings } from '../search/methods/swarm/settings.js';
import { swarmSettings } from '../search/methods/swarm/settings.js';
import type { Objective, Scorer } from '../search/objective.js';
import type { SearchOptions } from '../search/options.js';
import { searchSettings } from '../search/options.js';
import { search } from '../search/search.js';
import { type Chunk, typicalCost } from './chunks.js';
import type { Runs } from './journal.js';
import type { Plan } from './plan.js';
import { Combinations, type Varied } from './plan.js';
import { decidingOf, hasRepeats } from './repeats.js';
import { createSubject, runCount, type Study } from './study.js';

export interface Task extends Chunk {
  /** A thread that had this study with its last task does not get it again. */
  readonly study?: Study;
}

export interface Computed extends Runs<string> {
  readonly warnings: readonly string[];
}

interface Outcome {
  readonly loss: number;
  readonly parameters: Record<string, number>;
  readonly evaluations: number;
  readonly stopReason: string;
  readonly backend: string;
  /** The best loss so far at some counts of evaluations. */
  readonly curve?: readonly CurvePoint[];
}

interface LabelledRun extends RunPlan {
  /** The start of its line, which the runs of a combination share. */
  readonly opening: string;
  readonly options: SearchOptions;
  /** Equal for the runs of one problem that must end alike. */
  readonly kind: string;
}

function settingsJson({ inertia, ...settings }: SwarmSettings, varied: Varied): string {
  const flat = Object.assign(settings, { inertiaStart: inertia[0], inertiaEnd: inertia[1] }, varied);
  // DuckDB takes a column's type from the first lines, so a real setting must never look like a whole number.
  return JSON.stringify(flat).replace(/("(?:c[12]|inertia\w*|speedLimit)":-?\d+)(?=[,}])/g, '$1.0');
}

function runsOf(study: Study, { first, count }: Chunk, combinations: Combinations, dimensions: number): LabelledRun[] {
  const runs: LabelledRun[] = [];
  for (let run = first; run < first + count; ) {
    const combination = Math.floor(run / study.seeds);
    const varied = combinations.varied(combination);
    const options = combinations.options(varied);
    const settings = swarmSettings(searchSettings(options, dimensions));
    const opening = `{"combination":${combination},"settings":${settingsJson(settings, varied)}`;
    const deciding = JSON.stringify(decidingOf(study.plan, varied));
    for (const end = Math.min(first + count, (combination + 1) * study.seeds); run < end; run++) {
      const seed = study.plan.firstSeed + (run % study.seeds);
      runs.push({ settings, options, seed, opening, kind: deciding + seed });
    }
  }
  return runs;
}

/** How many particles the whole study would score on a problem of the paper's size. It decides what is worth starting. */
export const studySize = (study: Study): number => 2500 * typicalCost(study) * runCount(study);

/** Whether the runs are plain swarms, which go many to a batch. */
export const isBatched = ({ method, given }: Plan, { free, subjectTo }: Problem | FunctionProblem): boolean =>
  method === 'pso' && !given && !subjectTo && free.length > 0;

/** Of a curve's points, the last in each stretch of a twelfth of a decade. */
function thinned(curve: readonly CurvePoint[]): CurvePoint[] {
  const stretch = (at: number): number => Math.ceil(12 * Math.log10(curve[at]?.[0]));
  return curve
    .filter((_, at) => stretch(at) !== stretch(at + 1))
    .map(([evaluations, loss]) => [evaluations, Number(loss.toPrecision(9))]);
}

/** Small runs of these methods share their batches, up to about so many points. */
const PACKED_METHODS: readonly (MethodName | undefined)[] = ['de', 'cmaes', 'ga'];
const PACKED_POINTS = 2048;

/** In order. The runs of a group have one method, and so one precision. */
function groupsToPack(runs: readonly LabelledRun[], { free }: Problem | FunctionProblem): LabelledRun[][] {
  const groups: LabelledRun[][] = [];
  let room = 0;
  for (const run of runs) {
    const last = groups.at(-1);
    const { method } = run.options;
    const joins = last?.[0].options.method === method && PACKED_METHODS.includes(method) && free.length > 0;
    if (last && joins && run.settings.swarm <= room) {
      last.push(run);
    } else {
      groups.push([run]);
      room = PACKED_POINTS;
    }
    room -= run.settings.swarm;
  }
  return groups;
}

/** A thread forgets the outcomes that it keeps for repeats once they are so many. */
const MOST_KEPT_OUTCOMES = 20_000;

interface LoadedProblem {
  readonly key: string;
  readonly problem: Problem | FunctionProblem;
  /** For batches of plain swarms. */
  backend?: Backend;
  /** For packed runs, by whether their method prefers float64. */
  readonly scorers: Map<boolean, Promise<Scorer>>;
  /** By the kind of run, for combinations that repeat an earlier one. */
  readonly known: Map<string, Outcome>;
}

/** Makes runs, and keeps the back end of the last problem open for the next chunk. */
class Runner {
  private loaded: LoadedProblem | undefined;
  private study!: Study;
  private readonly warnings: string[] = [];

  constructor(private readonly machine: MachineOptions) {}

  async compute(task: Task, signal: AbortSignal): Promise<Computed> {
    this.study = task.study ?? this.study;
    const { study } = this;
    const combinations = new Combinations(study.plan);
    const index = combinations.problemOf(Math.floor(task.first / study.seeds));
    const key = `${study.id} ${index}`;
    if (this.loaded?.key !== key) {
      await this.close();
      this.loaded = { key, problem: createSubject(study.problems[index]), scorers: new Map(), known: new Map() };
    }
    const { loaded, machine } = this;
    const { problem } = loaded;
    const runs = runsOf(study, task, combinations, problem.free.length);
    const outcomes: Outcome[] = [];
    if (isBatched(study.plan, problem)) {
      loaded.backend ??= await openForRuns(problem, machine, studySize(study), (text) => this.warnings.push(text));
      const control = { update: machine.update, externalStop: startClock({ signal }).externalStop };
      for (const { point, loss, evaluations, stopReason } of await runMany(problem, loaded.backend, runs, control)) {
        const parameters = namedValues(problem.parameters, point);
        outcomes.push({ loss, parameters, evaluations, stopReason, backend: loaded.backend.info.name });
      }
    } else {
      outcomes.push(...(await this.searchEachKind(runs, signal)));
    }
    signal.throwIfAborted();
    const lines = runs.map(
      ({ opening, seed }, i) => `${opening},"seed":${seed},${JSON.stringify(outcomes[i]).slice(1)}\n`,
    );
    const losses = Float64Array.from(outcomes, ({ loss }) => loss);
    const evaluations = Float64Array.from(outcomes, (outcome) => outcome.evaluations);
    return {
      first: task.first,
      text: lines.join(''),
      losses,
      evaluations,
      warnings: [...new Set(this.warnings.splice(0))],
    };
  }

  private async searchEachKind(runs: readonly LabelledRun[], signal: AbortSignal): Promise<Outcome[]> {
    const { problem, known } = this.loaded as LoadedProblem;
    if (known.size > MOST_KEPT_OUTCOMES || !hasRepeats(this.study.plan)) known.clear();
    const unknown = new Map(runs.filter(({ kind }) => !known.has(kind)).map((run) => [run.kind, run]));
    for (const group of groupsToPack([...unknown.values()], problem)) {
      signal.throwIfAborted();
      for (const [at, outcome] of (await this.searchTogether(group, signal)).entries())
        known.set(group[at].kind, outcome);
    }
    return runs.map(({ kind }) => known.get(kind) as Outcome);
  }

  /** Runs that share their batches. A single one has a back end of its own. */
  private async searchTogether(runs: readonly LabelledRun[], signal: AbortSignal): Promise<Outcome[]> {
    const loaded = this.loaded as LoadedProblem;
    const objective = objectiveOf(loaded.problem);
    if (runs.length === 1) return [await this.searchOne(objective, runs[0], signal)];
    const packing = new Packing(runs.length);
    const open: Objective['open'] = async (machine, job, warn) => {
      // The methods of one sweep may differ in their precision.
      const key = Boolean(job.prefersFloat64);
      const whole = { ...job, update: undefined, evaluations: studySize(this.study), batchSize: PACKED_POINTS };
      const opening = loaded.scorers.get(key) ?? objective.open(machine, whole, warn);
      loaded.scorers.set(key, opening);
      return packing.seat(await opening);
    };
    const searches = runs.map((run) =>
      this.searchOne({ ...objective, open }, run, signal).finally(() => packing.leave()),
    );
    await Promise.allSettled(searches);
    return Promise.all(searches);
  }

  private async searchOne(objective: Objective, { options, seed }: LabelledRun, signal: AbortSignal): Promise<Outcome> {
    const free =
      options.method === 'auto' ? objective.free : objective.free.map((own) => ({ ...own, start: undefined }));
    const found = await search({ ...objective, free }, { ...options, ...this.machine, seed, signal });
    const { point, evaluations, stopReason } = found;
    this.warnings.push(...found.warnings);
    return {
      loss: found.feasible ? (objective.exact?.(point) ?? Infinity) : Infinity,
      parameters: namedValues((this.loaded as LoadedProblem).problem.parameters, point),
      evaluations,
      stopReason,
      backend: found.backend.name,
      curve: this.study.plan.given && thinned(found.convergence),
    };
  }

  async close(): Promise<void> {
    for (const opening of this.loaded?.scorers.values() ?? [])
      await opening.then(
        ({ backend }) => backend.close(),
        () => {},
      );
    await this.loaded?.backend?.close();
    this.loaded = undefined;
  }
}

export function createHandler(machine: MachineOptions): Handler<Task, Computed> {
  const runner = new Runner(machine);
  return { perform: (task, signal) => runner.compute(task, signal), close: () => runner.close() };
}

function createSender(): (task: Task) => Task {
  let sent: Study | undefined;
  return ({ study, ...chunk }) => {
    const isNew = study !== sent;
    sent = study;
    return isNew ? { ...chunk, study } : chunk;
  };
}

export const taskModule = { path: 'sweep/compute.js', createHandler, createSender };
