import { parseFormula } from '../../model/formula/formula.js';
import type { ModelName } from '../../options/choices.js';
import type { Range } from '../../options/table/problem.js';

export interface Constants {
  /** In metres a second. */
  readonly lightSpeed: number;
  /** The zero of the Bessel function's derivative for the mode. */
  readonly alpha: number;
}

export const PAPER_CONSTANTS: Constants = { lightSpeed: 3e8, alpha: 1.84118 };
export const TRUE_CONSTANTS: Constants = { lightSpeed: 299_792_458, alpha: 1.8411837813406593 };

/** The paper's setups keep its rounded constants. */
export const constantsOf = ({ setup }: { setup?: number }): Constants =>
  setup === undefined ? TRUE_CONSTANTS : PAPER_CONSTANTS;

/** a·f·√eps of the TM11 mode in a cavity without fringing, in metres a second. */
export const CAVITY_CONSTANT = (TRUE_CONSTANTS.alpha * TRUE_CONSTANTS.lightSpeed) / (2 * Math.PI);

export interface RadiusModel {
  /** The effective radius, from the radius a, the height h and the relative permittivity eps. */
  readonly formula: string;
  readonly parameters: Readonly<Record<string, Range>>;
}

export const RADIUS_MODELS = {
  eq2: {
    formula: 'a + h*(b1 + b2*((h/a)^b3 + (1/eps)^b4))',
    parameters: { b1: [0, 1], b2: [0, 2000], b3: [0, 20], b4: [0, 20] },
  },
  eq4: {
    formula: 'a + h*(b1 + b2*(h/a)^b3 + b5*(1/eps)^b4)',
    parameters: { b1: [0, 1], b2: [0, 2000], b3: [0, 20], b4: [0, 20], b5: [0, 2000] },
  },
  // eq4 with both of its powers capped: the one of h/a levels off, and the one of eps gives way to a disk's edge field.
  smooth: {
    formula: 'a + h*(b1 + b2*(1 - 1/eps)*h^2/(a^2 + 4*h^2) + 1/((eps/b3)^12 + pi*eps/ln(1 + (a/h)^2)))',
    parameters: { b1: [0, 1], b2: [0, 20], b3: [1, 5] },
  },
  // Found by `discover`: docs/patch-models.md has the command.
  discovered: {
    formula: 'a + sqrt(a*h)*(b1*exp(-(eps/b2)^23*a/h)/eps + b3*h/a)',
    parameters: { b1: [0, 2], b2: [1, 6], b3: [0, 2] },
  },
  shen: { formula: 'a*sqrt(1 + 2*h/(pi*a*eps)*(ln(pi*a/(2*h)) + 1.7726))', parameters: {} },
  cavity: { formula: 'a', parameters: {} },
} as const satisfies Record<ModelName, RadiusModel>;

/** The cavity model around an effective radius. Lengths are in metres, and f is in MHz as in the paper's loss f1. */
export function frequencyFormula(radiusFormula: string, { alpha, lightSpeed }: Constants): string {
  const around = (radius: string): string => `f ~ ${alpha}*${lightSpeed / 1e6}/(2*pi*(${radius})*sqrt(eps))`;
  if (!/:=|[≔#;]/.test(radiusFormula)) return around(radiusFormula);
  const { preamble, main } = parseFormula(radiusFormula);
  return preamble + around(radiusFormula.slice(main.start, main.end));
}
