// The choice among named models: how many of a part, by BIC, and which curve, by AICc. Each candidate gets a short
// search, in which no seed of the user's has a say, and only the winner gets the whole one.
import { heeding } from '../../../kernels/graph/heed.js';
import { yieldNow } from '../../../kernels/graph/yield.js';
import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { lossOf, unscaled } from '../../model/losses.js';
import { CATALOGUE } from '../../model/named/catalogue.js';
import { MOST_OF_A_PART, sumText, type Term, termsIn } from '../../model/named/sum.js';
import { namedValues } from '../../model/parameters.js';
import { Random } from '../../numerics/sampling/random.js';
import type { Clock } from '../../search/driver/clock.js';
import { plainest } from '../../search/optima/plainest.js';
import { type Candidate, Polisher } from '../../search/polish/polisher.js';
import { noiseFloor } from '../../search/scout/agreement.js';
import { Growth } from '../../search/scout/growth.js';
import { peaksOf } from '../../search/scout/peaks.js';
import { pilotFit, searchSample } from '../../search/scout/pilot.js';
import type { Loaded } from '../options.js';
import { type Problem, withParameters } from '../problem.js';
import { comparedAt, statisticsOf } from '../uncertainty/statistics.js';
import type { Ranked, Selection } from './ranking.js';

/** A trial leaves out what the user has said of parameters that it lacks. */
export type Maker = (terms: readonly Term[], sign: number, isTrial: boolean) => Loaded;

interface Trial extends Omit<Ranked, 'delta' | 'weight'> {
  readonly terms: readonly Term[];
  readonly sign: number;
  readonly problem: Problem;
  readonly fit: Candidate;
}

const STOPPED = 'The run was stopped before all the models had been tried.';
/** The count stops rising after so many in a row that score no better. */
const FAILED_COUNTS = 2;
/** A winner with less than this share of the evidence is named in a warning with its rival. */
const CLEAR_WEIGHT = 0.75;
/** `auto` leaves out a curve that is another with other parameters. */
const ALIASES = ['langmuir', 'logistic + constant'];
const OTHER_CURVES = [
  'constant',
  'line',
  'polynomial(2)',
  'polynomial(3)',
  'exponential*2',
  'exponential*2 + constant',
];
const LONE_PEAKS = ['gaussian + constant', 'lorentzian + constant'];

/** `known` has the values of some parameters, from a fit with another number of peaks. */
export function quickFit(
  problem: Problem,
  { tries, known }: { tries: number; known?: Record<string, number> },
): Candidate {
  const random = Random.fromSeed(0);
  const polisher = new Polisher(problem);
  const sample = searchSample(problem, random, true);
  const searched = sample === problem ? polisher : new Polisher(sample);
  if (peaksOf(searched).length === 0) return polisher.polish(pilotFit(problem).point, 'close');
  const growth = new Growth(searched);
  const from = known && problem.free.map(({ name }) => known[name]);
  const fits = Array.from({ length: tries }, () => {
    searched.bound(problem.free);
    return polisher.polish(Array.from(growth.search(random.seed(), { from })), 'quick');
  });
  return fits.reduce((best, fit) => (fit.loss < best.loss ? fit : best));
}

function trialOf(
  terms: readonly Term[],
  sign: number,
  problem: Problem,
  fit: Candidate,
  criterion: Selection['criterion'],
): Trial {
  const { rows, free } = problem;
  const k = free.length;
  const { aic } = statisticsOf(problem, comparedAt(problem, fit.point), k);
  // Exact fits differ only by rounding, so they count as equal, and the one with the fewest parameters wins.
  const isExact = fit.loss < noiseFloor(problem) && lossOf(problem.loss).covariance !== 'fisher-information';
  const misfit = isExact ? rows * Math.log(noiseFloor(problem) / problem.scale ** 2 / rows) : aic - 2 * k;
  const charge = criterion === 'BIC' ? k * Math.log(rows) : 2 * k + (2 * k * (k + 1)) / (rows - k - 1);
  const score = fit.loss < Infinity && rows > k + 1 ? misfit + charge : Infinity;
  return {
    terms,
    sign,
    problem,
    fit,
    model: sumText(terms),
    freeParameters: k,
    loss: unscaled(problem, fit.loss),
    score,
  };
}

const bestOf = (trials: readonly Trial[]): Trial =>
  trials.reduce((best, trial) => (trial.score < best.score ? trial : best));

/** The winner's problem, with its trial's values as guesses, so that the whole search can only do better. */
function chosen(
  all: readonly Trial[],
  criterion: Selection['criterion'],
  make: Maker,
  doubts: readonly string[],
): Loaded {
  const trials = all.filter(({ score }) => score < Infinity);
  if (trials.length === 0 && doubts.includes(STOPPED)) {
    return {
      ...make(all[0].terms, all[0].sign, false),
      warnings: [`The run was stopped before any model had been tried, so this is only the first: ${all[0].model}.`],
    };
  }
  if (trials.length === 0)
    throw new InputError(
      `No ${option('model')} can be chosen: there are too few rows, or none of the models is defined on them. Name one.`,
    );
  const best = bestOf(trials);
  const evidence = ({ score }: Trial): number => Math.exp((best.score - score) / 2);
  const total = trials.reduce((sum, trial) => sum + evidence(trial), 0);
  const candidates = trials.map((trial): Ranked => {
    const { model, freeParameters, loss, score } = trial;
    return { model, freeParameters, loss, score, delta: score - best.score, weight: evidence(trial) / total };
  });
  const [first, second] = candidates.toSorted((a, b) => a.score - b.score);
  const isSimplestExact = best.fit.loss < noiseFloor(best.problem) && second?.freeParameters > first.freeParameters;
  const rival =
    first.weight < CLEAR_WEIGHT && !isSimplestExact
      ? [
          `The data do not clearly prefer ${first.model} to ${second.model}: their ${criterion} differs by ${second.delta.toFixed(1)}.`,
        ]
      : [];

  const loaded = make(best.terms, best.sign, false);
  const values = namedValues(best.problem.parameters, plainest(new Polisher(best.problem), best.fit).point);
  const guessed = loaded.problem.parameters.map((own) => ({ start: values[own.name], ...own }));
  return {
    ...loaded,
    problem: withParameters(loaded.problem, guessed),
    selection: { criterion, chosen: best.model, candidates },
    warnings: [...loaded.warnings, ...rival, ...doubts],
  };
}

const stopped = (clock: Clock): string[] => (clock.interrupted() ? [STOPPED] : []);

/** One more of the part at a time, each fit beginning where the last one ended. */
export async function chooseCount(terms: readonly Term[], sign: number, make: Maker, clock: Clock): Promise<Loaded> {
  const trials: Trial[] = [];
  const goesOn = (): boolean =>
    trials.length === 0 || (trials.length - 1 - trials.indexOf(bestOf(trials)) < FAILED_COUNTS && !clock.interrupted());
  while (trials.length < MOST_OF_A_PART && goesOn()) {
    const counted = terms.map((term) => (term.count === 'auto' ? { ...term, count: trials.length + 1 } : term));
    const { problem } = make(counted, sign, true);
    const last = trials.at(-1);
    const known = last && namedValues(last.problem.parameters, last.fit.point);
    trials.push(
      trialOf(
        counted,
        sign,
        problem,
        heeding(clock.interrupted, () => quickFit(problem, { tries: 1, known })),
        'BIC',
      ),
    );
    await yieldNow();
  }
  const isAtLimit = bestOf(trials) === trials[MOST_OF_A_PART - 1];
  return chosen(trials, 'BIC', make, [
    ...stopped(clock),
    ...(isAtLimit ? [`The count reached its limit of ${MOST_OF_A_PART}. Try another shape or baseline.`] : []),
  ]);
}

export async function chooseCurve(make: Maker, clock: Clock): Promise<Loaded> {
  const curves = [...CATALOGUE].filter(([, { kind }]) => kind === 'curve');
  const texts = [
    ...OTHER_CURVES,
    ...curves.flatMap(([name, { startsAtZero }]) => (startsAtZero ? [name, `${name} + constant`] : [name])),
    ...LONE_PEAKS,
  ];
  const trials: Trial[] = [];
  for (const text of texts.filter((own) => !ALIASES.includes(own))) {
    if (trials.length > 0 && clock.interrupted()) break;
    const terms = termsIn(text);
    const signed = (LONE_PEAKS.includes(text) ? [1, -1] : [1]).map((sign) => {
      const { problem } = make(terms, sign, true);
      return trialOf(
        terms,
        sign,
        problem,
        heeding(clock.interrupted, () => quickFit(problem, { tries: 2 })),
        'AICc',
      );
    });
    trials.push(bestOf(signed));
    await yieldNow();
  }
  return chosen(
    trials.toSorted((a, b) => a.score - b.score || 0),
    'AICc',
    make,
    stopped(clock),
  );
}
