import { InputError } from '../base/errors.js';
import { LIMITS } from '../base/limits.js';
import { option } from '../base/mentions.js';
import { Sequence } from '../numerics/sampling/sequence.js';
import type { MethodName } from '../options/choices.js';
import { checked, type Values } from '../options/option.js';
import { parseInertia, SWARM_OPTIONS, type SwarmOptions } from '../options/table/search.js';
import { PLAN_OPTIONS, RUN_OPTIONS } from '../options/table/sweep.js';
import { hyphenated } from '../options/wording.js';
import { type SwarmSettings, swarmSettings } from '../search/methods/swarm/settings.js';
import type { SearchOptions } from '../search/options.js';
import { searchSettings } from '../search/options.js';
import {
  choosesProblem,
  extremesOf,
  type Name,
  parseVariations,
  sizeOf,
  type Value,
  type Variation,
  valueAt,
  valueDrawn,
  withoutRepeats,
} from './variation.js';

/** Which runs a sweep has, but for the number of seeds. It stays small however many they are. */
export interface Plan {
  readonly method: MethodName;
  readonly effort: number;
  readonly fixed: SwarmSettings;
  readonly variations: readonly Variation[];
  /** How many combinations of swarm settings are drawn for each problem. Null for the full grid. */
  readonly samples: number | null;
  readonly firstSeed: number;
  /** The budget of every run. */
  readonly evaluations?: number;
  /** Where defaults depend on the method, the budget or the problem: which of `fixed` the user gave. Its runs then keep their curves. */
  readonly given?: readonly string[];
}

export interface PlanOptions extends Values<typeof PLAN_OPTIONS & typeof RUN_OPTIONS> {
  /** `NAME=VALUES`. */
  vary?: string[];
}

export type Varied = Partial<Record<Name, Value>>;

const gridSize = (variations: readonly Variation[]): number =>
  variations.reduce((size, variation) => size * sizeOf(variation), 1);

export function gridPoint(variations: readonly Variation[], index: number): Varied {
  let stride = gridSize(variations);
  const point: Varied = {};
  for (const variation of variations) {
    stride /= sizeOf(variation);
    point[variation.name] = valueAt(variation, Math.floor(index / stride) % sizeOf(variation));
  }
  return point;
}

/** A plan's combinations by number. Those of one problem are consecutive. */
export class Combinations {
  readonly ofProblems: readonly Variation[];
  readonly ofSwarms: readonly Variation[];
  readonly problems: number;
  readonly perProblem: number;
  readonly count: number;
  private readonly sequence: Sequence | undefined;

  constructor(readonly plan: Plan) {
    this.ofProblems = plan.variations.filter(choosesProblem);
    this.ofSwarms = plan.variations.filter((variation) => !choosesProblem(variation));
    this.problems = gridSize(this.ofProblems);
    this.perProblem = plan.samples ?? gridSize(this.ofSwarms);
    this.count = this.problems * this.perProblem;
    this.sequence = plan.samples === null ? undefined : new Sequence(this.ofSwarms.length, 0);
  }

  problemOf(combination: number): number {
    return Math.floor(combination / this.perProblem);
  }

  /** In a sampled plan, where from 0 to 1 a sample lies along a variation. */
  drawn(variation: Variation, sample: number): number {
    return (this.sequence as Sequence).at(this.ofSwarms.indexOf(variation), sample);
  }

  varied(combination: number): Varied {
    const { ofSwarms } = this;
    const index = combination % this.perProblem;
    const point = gridPoint(this.ofProblems, this.problemOf(combination));
    if (!this.sequence) return Object.assign(point, gridPoint(ofSwarms, index));
    for (const variation of ofSwarms) point[variation.name] = valueDrawn(variation, this.drawn(variation, index));
    return point;
  }

  settings(varied: Varied): SwarmSettings {
    const { fixed } = this.plan;
    const [start, end] = varied.inertia === undefined ? fixed.inertia : parseInertia(String(varied.inertia));
    const inertia = [varied.inertiaStart ?? start, varied.inertiaEnd ?? end];
    return swarmSettings(Object.assign({}, fixed, varied, { inertia }) as SwarmOptions);
  }

  /** What a run's search is given, but for its seed and machine. */
  options(varied: Varied): SearchOptions {
    const { method, effort, evaluations, given } = this.plan;
    const isSet = (name: string): boolean =>
      !given || given.includes(name) || Object.keys(varied).some((own) => own.startsWith(name));
    const settings = Object.entries(this.settings(varied)).filter(([name]) => isSet(name));
    return { ...Object.fromEntries(settings), method: (varied.method as MethodName) ?? method, effort, evaluations };
  }

  /** Settings that hold each extreme value, and the weakest pulls together. Making them checks the whole plan. */
  extremes(): SwarmSettings[] {
    const lowest = (variation: Variation): Value =>
      extremesOf(variation).reduce((least, value) => (Number(value) < Number(least) ? value : least));
    const corner = Object.fromEntries(this.ofSwarms.map((variation) => [variation.name, lowest(variation)]));
    const others = this.ofSwarms.flatMap((variation) =>
      extremesOf(variation).map((value) => ({ ...corner, [variation.name]: value })),
    );
    return [corner, ...others].map((varied) => searchSettings(checked(RUN_OPTIONS, this.options(varied))));
  }
}

export function checkSize(combinations: Combinations, seeds: number): void {
  const { count, plan } = combinations;
  if (count <= LIMITS.combinations && count * seeds <= LIMITS.runs) return;
  const size = (value: number): string => value.toLocaleString('en').replaceAll(',', ' ');
  const factors =
    plan.samples === null && plan.variations.length > 1 ? ` (${plan.variations.map(sizeOf).join(' × ')})` : '';
  throw new InputError(
    `This sweep has ${size(count * seeds)} runs: ${size(count)} combinations${factors} times ${size(seeds)} seeds. ` +
      `The limits are ${size(LIMITS.runs)} runs and ${size(LIMITS.combinations)} combinations. ` +
      `Take fewer values or seeds, or draw some combinations with ${option('samples')}.`,
  );
}

function checkVariations(variations: readonly Variation[], options: PlanOptions): void {
  const names = variations.map(({ name }) => name);
  const alsoFixed = names.find((name) => (options as Varied)[name] !== undefined);
  if (alsoFixed) throw new InputError(`${option(alsoFixed)} fixes what ${option('vary')} varies. Drop one of them.`);
  const inertias = names.filter((name) => name.startsWith('inertia'));
  if (inertias.length > 1 && names.includes('inertia')) {
    throw new InputError(
      `${option('vary', 'inertia')} sets both ends of the schedule. Drop it, or inertia-start and inertia-end.`,
    );
  }
  if (inertias.length > 0 && options.constriction) {
    throw new InputError(
      `${option('constriction')} takes the place of inertia, so inertia cannot be varied. Drop one of them.`,
    );
  }
  const uncounted = variations.find((variation) => sizeOf(variation) === 0);
  if (uncounted && options.samples === undefined) {
    const example = `${hyphenated(uncounted.name)}=${extremesOf(uncounted).join('..')}:5`;
    throw new InputError(
      `A range in a grid needs a count of values, as in ${option('vary', example)}. Or add ${option('samples')}.`,
    );
  }
  if (options.samples !== undefined && variations.every(choosesProblem)) {
    throw new InputError(
      `${option('samples')} draws swarm settings, and none is varied. Add one, as in ${option('vary', 'c1=0.5..2.5')}.`,
    );
  }
}

export function createPlan(options: PlanOptions): { plan: Plan; seeds: number } {
  const variations = parseVariations(options.vary ?? []);
  checkVariations(variations, options);
  const settings = searchSettings({ ...options, method: options.method ?? RUN_OPTIONS.method.default });
  const { seeds = PLAN_OPTIONS.seeds.default, firstSeed = PLAN_OPTIONS.firstSeed.default, samples = null } = options;
  const { method, effort } = settings;
  const { evaluations } = options;
  const isPlain =
    evaluations === undefined && ['pso', 'auto'].includes(method) && !variations.some(({ name }) => name === 'method');
  const given = Object.keys(SWARM_OPTIONS).filter((name) => options[name as keyof SwarmOptions] !== undefined);
  const draft: Plan = {
    method,
    effort,
    fixed: swarmSettings(settings),
    variations,
    samples,
    firstSeed,
    ...(isPlain ? {} : { evaluations, given }),
  };
  checkSize(new Combinations(draft), seeds);
  new Combinations(draft).extremes();
  const listed = (variation: Variation): Variation =>
    samples === null || choosesProblem(variation) ? withoutRepeats(variation) : variation;
  return { plan: { ...draft, variations: variations.map(listed) }, seeds };
}
