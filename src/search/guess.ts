// `--start` under a plain method. One local search goes from the guess, before the method runs as it would have
// without one. The guess's optimum is the result unless the method finds a clearly lower one, so it decides between equals.
import { heeding } from '../../kernels/graph/heed.js';
import { unscaled } from '../model/losses.js';
import type { Regression } from '../model/regression.js';
import { driveOne } from './driver/drive.js';
import type { StoppingRules } from './driver/rules.js';
import type { Run, Search, Step } from './method.js';
import { startPortfolio } from './methods/portfolio/method.js';
import type { Objective } from './objective.js';
import { lossPerChiSquare, SIGNIFICANT } from './optima/likelihood.js';
import { Polisher } from './polish/polisher.js';
import { noiseFloor } from './scout/agreement.js';
import { Scout } from './scout/scout.js';

/** Of a budget of evaluations, the search from the guess takes at most this share. */
const SHARE_OF_BUDGET = 0.25;
/** For the parameters that have no guess, a scout tries so many values each. */
const SCOUT_LENGTH = 30;

/** Its losses are in the user's units. */
interface Guessed {
  readonly point: readonly number[];
  readonly loss: number;
  /** Another loss must be this much lower to be the better one. */
  readonly margin: number;
  readonly evaluations: number;
}

function guessedFit(problem: Regression, { seed, interrupted }: Search, budget: number): Guessed {
  const polisher = new Polisher(problem);
  const fit = heeding(interrupted, () => {
    const point = new Scout(polisher).search({ seed, length: SCOUT_LENGTH, isHinted: true }, budget / 2);
    return polisher.polish(Array.from(point), 'full', Infinity, undefined, budget - polisher.evaluations);
  });
  const { evaluations } = polisher;
  const margin = fit.loss < Infinity ? SIGNIFICANT.usual * lossPerChiSquare(polisher, fit) + noiseFloor(problem) : 0;
  const loss = unscaled(problem, fit.loss);
  const inUnits = unscaled({ ...problem, rows: 0 }, margin);
  return { point: fit.point, loss, margin: inUnits, evaluations };
}

async function guessedMinimum(objective: Objective, search: Search, budget: number): Promise<Guessed> {
  const { backend, threads } = search.machine;
  const run = await startPortfolio(objective, {
    ...search,
    settings: { ...search.settings, evaluations: budget < Infinity ? budget : null },
    machine: { backend: backend === 'reference' ? backend : 'cpu', threads },
    resumed: undefined,
    warn() {},
  });
  try {
    let last: Step | undefined;
    const step = async (): Promise<Step> => {
      last = await run.step();
      return last;
    };
    const rules = { evaluations: budget, budget: { ...run.rules.budget, searches: 1 } };
    const { point, evaluations } = await run.finish(await driveOne(step, rules, { externalStop: search.externalStop }));
    const { loss, evidence } = last as Step;
    return { point, loss, margin: evidence?.margin ?? 0, evaluations };
  } finally {
    await run.close();
  }
}

/** The rules of a run whose counts begin at `spent`. */
function after(spent: number, rules: StoppingRules<Step>): StoppingRules<Step> {
  const { evaluations, until } = rules;
  return {
    ...rules,
    evaluations: typeof evaluations === 'number' ? evaluations + spent : evaluations,
    until: until && ((step) => until({ ...step, evaluations: step.evaluations - spent })),
  };
}

export async function startAfterGuess(
  objective: Objective,
  search: Search,
  start: (objective: Objective, search: Search) => Promise<Run>,
): Promise<Run> {
  const { settings } = search;
  const budget = Math.floor(SHARE_OF_BUDGET * (settings.evaluations ?? Infinity));
  if (budget === 0) return start(objective, search);
  const { regression } = objective;
  const guessed = regression ? guessedFit(regression, search, budget) : await guessedMinimum(objective, search, budget);
  const spent = guessed.evaluations;
  const evaluations = settings.evaluations === null ? null : settings.evaluations - spent;
  const run = await start(objective, { ...search, settings: { ...settings, evaluations } });
  let lowest = Infinity;
  const isBeaten = (loss: number): boolean => loss < guessed.loss - guessed.margin || guessed.loss === Infinity;
  return {
    rules: after(spent, run.rules),
    async step() {
      const step = await run.step();
      lowest = step.loss;
      const counted = { ...step, evaluations: step.evaluations + spent };
      return isBeaten(lowest) ? counted : { ...counted, loss: guessed.loss, point: () => guessed.point };
    },
    async finish(reason) {
      const outcome = await run.finish(reason);
      // A method in float32 may believe in a loss that float64 does not bear out.
      const keepsOwn = isBeaten(lowest < Infinity ? (objective.exact?.(outcome.point) ?? lowest) : lowest);
      const counted = { ...outcome, evaluations: outcome.evaluations + spent };
      return keepsOwn ? counted : { ...counted, point: guessed.point };
    },
    close: () => run.close(),
  };
}
