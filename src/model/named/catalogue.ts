// The named models. Each is a few lines of the language of formulas, with its natural ranges, so a new one needs no code.
// In a formula, `y` is the curve and every other definition is reported. Formulas and ranges may use `x`, and the numbers
// `xmin`, `xmax` and `span` of the fitted rows.

export interface NamedModel {
  readonly kind: 'peak' | 'baseline' | 'curve';
  readonly about: string;
  readonly formula: string;
  readonly ranges?: Readonly<Record<string, string>>;
  /** Of a peak: the share of its area that lies below x, which Shirley's baseline needs. */
  readonly below?: string;
  /** Of a curve with no offset of its own. `auto` then tries it on a constant too. */
  readonly startsAtZero?: boolean;
}

const POSITIVE = '0..';
/** A peak may be cut off by the end of the data, and a wider one would only imitate a baseline. */
const PLACE = 'xmin - span/4..xmax + span/4';
const WIDTH = '0..span';
const GAUSSIAN_BELOW = (sigma: string): string => `(1 + erf((x - center)/(sqrt(2)*${sigma})))/2`;
const LORENTZIAN_BELOW = (gamma: string): string => `(1/2 + atan((x - center)/${gamma})/pi)`;
/** Olivero and Longbothum's, good to 0.02 %. */
const VOIGT_WIDTH = '(1.0692*gamma + sqrt(0.8664*gamma^2 + 8*ln(2)*sigma^2))';

// biome-ignore format: a table
const PEAKS: Readonly<Record<string, Omit<NamedModel, 'kind'>>> = {
  gaussian: {
    about: 'sigma is the standard deviation',
    formula: 'y := gaussian(x, area, center, sigma); fwhm := sqrt(8*ln(2))*sigma; height := area/(sqrt(2*pi)*sigma)',
    ranges: { center: PLACE, sigma: WIDTH },
    below: GAUSSIAN_BELOW('sigma'),
  },
  lorentzian: {
    about: 'gamma is half the width at half the height',
    formula: 'y := lorentzian(x, area, center, gamma); fwhm := 2*gamma; height := area/(pi*gamma)',
    ranges: { center: PLACE, gamma: WIDTH },
    below: LORENTZIAN_BELOW('gamma'),
  },
  voigt: {
    about: 'a Gaussian convolved with a Lorentzian',
    formula: `y := voigt(x, area, center, sigma, gamma); fwhm := ${VOIGT_WIDTH.slice(1, -1)}; height := voigt(0, area, 0, sigma, gamma)`,
    ranges: { center: PLACE, sigma: WIDTH, gamma: WIDTH },
    // That of a pseudo-Voigt profile of the same width.
    below: `((1 - 2*gamma/${VOIGT_WIDTH})*${GAUSSIAN_BELOW(`${VOIGT_WIDTH}/sqrt(8*ln(2))`)} + 2*gamma/${VOIGT_WIDTH}*${LORENTZIAN_BELOW(`(${VOIGT_WIDTH}/2)`)})`,
  },
  pseudovoigt: {
    about: 'a mix of the two, with the half width sigma; fraction is the Lorentzian share',
    formula: 'y := pseudovoigt(x, area, center, sigma, fraction); fwhm := 2*sigma; height := pseudovoigt(0, area, 0, sigma, fraction)',
    ranges: { center: PLACE, sigma: WIDTH, fraction: '0..1' },
    below: `((1 - fraction)*${GAUSSIAN_BELOW('sigma/sqrt(2*ln(2))')} + fraction*${LORENTZIAN_BELOW('sigma')})`,
  },
  splitgaussian: {
    about: 'with its own width on each side',
    formula: `y := area*sqrt(2/pi)/(left + right)*exp(-((x - center)/if(x < center, left, right))^2/2)
      fwhm := sqrt(2*ln(2))*(left + right); height := area*sqrt(2/pi)/(left + right)`,
    ranges: { center: PLACE, left: WIDTH, right: WIDTH },
    below: '(left + if(x < center, left, right)*erf((x - center)/(sqrt(2)*if(x < center, left, right))))/(left + right)',
  },
  splitlorentzian: {
    about: 'with its own width on each side',
    formula: `y := area*2/(pi*(left + right))/(1 + ((x - center)/if(x < center, left, right))^2)
      fwhm := left + right; height := area*2/(pi*(left + right))`,
    ranges: { center: PLACE, left: WIDTH, right: WIDTH },
    below: '(left + if(x < center, left, right)*2/pi*atan((x - center)/if(x < center, left, right)))/(left + right)',
  },
  skewedgaussian: {
    about: 'the skew normal distribution',
    formula: `y := gaussian(x, area, center, sigma)*(1 + erf(skew*(x - center)/(sqrt(2)*sigma)))
      mean := center + sigma*skew*sqrt(2/pi/(1 + skew^2))`,
    ranges: { center: PLACE, sigma: WIDTH },
  },
  expgaussian: {
    about: 'a Gaussian with an exponential tail, as in chromatography',
    formula: `y := expgaussian(x, area, center, sigma, tau)
      mean := center + tau; deviation := sqrt(sigma^2 + tau^2)`,
    ranges: { center: PLACE, sigma: WIDTH, tau: WIDTH },
  },
  doniach: {
    about: "Doniach and Šunjić's line of a metal, whose area is not finite",
    formula: 'y := amplitude*cos(pi*asymmetry/2 + (1 - asymmetry)*atan((center - x)/gamma))/(gamma^2 + (x - center)^2)^((1 - asymmetry)/2)',
    ranges: { center: PLACE, gamma: WIDTH, asymmetry: '-0.5..0.5' },
  },
  fano: {
    about: 'the Breit–Wigner–Fano line; asymmetry is 1/q',
    formula: 'y := amplitude*(1 + asymmetry*(x - center)/gamma)^2/(1 + ((x - center)/gamma)^2); summit := center + asymmetry*gamma',
    ranges: { center: PLACE, gamma: WIDTH, asymmetry: '-1..1' },
  },
};

// biome-ignore format: a table
const BASELINES: Readonly<Record<string, Omit<NamedModel, 'kind'>>> = {
  constant: { about: 'a level', formula: 'y := offset' },
  line: { about: 'a straight line', formula: 'y := slope*x + intercept' },
};

// biome-ignore format: a table
const CURVES: Readonly<Record<string, Omit<NamedModel, 'kind'>>> = {
  exponential: { about: 'a decay', startsAtZero: true, ranges: { tau: POSITIVE },
    formula: 'y := amplitude*exp(-x/tau); rate := 1/tau; halfLife := ln(2)*tau' },
  growth: { about: 'exponential growth', startsAtZero: true, ranges: { rate: POSITIVE },
    formula: 'y := amplitude*exp(rate*x); doublingTime := ln(2)/rate' },
  association: { about: 'a rise to a plateau', ranges: { tau: POSITIVE },
    formula: 'y := plateau*(1 - exp(-x/tau)); rate := 1/tau; halfTime := ln(2)*tau' },
  stretched: { about: "Kohlrausch's stretched exponential", startsAtZero: true, ranges: { tau: POSITIVE, beta: '0..3' },
    formula: 'y := amplitude*exp(-(x/tau)^beta); meanTime := tau*gamma(1 + 1/beta)' },
  bateman: { about: 'absorption and elimination', ranges: { ke: POSITIVE, excess: POSITIVE },
    formula: 'y := amplitude*exp(-ke*x)*(1 - exp(-excess*x)); ka := ke + excess; tmax := ln(1 + excess/ke)/excess; auc := amplitude*(1/ke - 1/(ke + excess))' },
  power: { about: 'a power law', startsAtZero: true, formula: 'y := amplitude*x^exponent' },
  logarithm: { about: 'a straight line in ln x', formula: 'y := slope*ln(x) + intercept' },
  inverse: { about: 'a hyperbola, as in the Curie–Weiss law', startsAtZero: true, formula: 'y := amplitude/(x - pole)' },
  michaelismenten: { about: 'enzyme kinetics', startsAtZero: true, ranges: { Km: POSITIVE },
    formula: 'y := Vmax*x/(Km + x); efficiency := Vmax/Km' },
  haldane: { about: 'enzyme kinetics with inhibition by the substrate', ranges: { Km: POSITIVE, Ki: POSITIVE },
    formula: 'y := Vmax*x/(Km + x + x^2/Ki); optimum := sqrt(Km*Ki)' },
  langmuir: { about: 'an adsorption isotherm', ranges: { K: POSITIVE }, formula: 'y := capacity*K*x/(1 + K*x); Kd := 1/K' },
  hill: { about: 'cooperative binding', ranges: { ec50: POSITIVE, n: POSITIVE },
    formula: 'y := top*(x/ec50)^n/(1 + (x/ec50)^n); ec90 := ec50*9^(1/n)' },
  doseresponse: { about: 'the logistic curve of four parameters, from basal at no dose to its plateau', ranges: { ec50: POSITIVE, n: POSITIVE },
    formula: 'y := plateau + (basal - plateau)/(1 + (x/ec50)^n); logEc50 := log10(ec50); ec90 := ec50*9^(1/n)' },
  logistic: { about: 'growth to a capacity', startsAtZero: true,
    formula: 'y := capacity/(1 + exp(-rate*(x - midpoint))); steepest := capacity*rate/4' },
  gompertz: { about: 'growth with a lag', startsAtZero: true,
    formula: 'y := capacity*exp(-exp(-rate*(x - midpoint))); steepest := capacity*rate/exp(1); lag := midpoint - 1/rate' },
  boltzmann: { about: 'a step between two levels', ranges: { width: POSITIVE },
    formula: 'y := before + (after - before)/(1 + exp((midpoint - x)/width))' },
  edge: { about: 'a step that a Gaussian has blurred', startsAtZero: true, ranges: { sigma: POSITIVE },
    formula: 'y := rise*(1 + erf((x - midpoint)/(sqrt(2)*sigma)))/2; fwhm := sqrt(8*ln(2))*sigma' },
  weibull: { about: "Weibull's distribution, and Avrami's kinetics", ranges: { scale: POSITIVE, shape: POSITIVE },
    formula: 'y := plateau*(1 - exp(-(x/scale)^shape)); median := scale*ln(2)^(1/shape)' },
  arrhenius: { about: 'a rate against kelvins, with Ea in J/mol',
    formula: 'y := prefactor*exp(-Ea/(8.314462618*x)); electronvolts := Ea/96485.33212' },
  sine: { about: 'a wave', startsAtZero: true,
    formula: 'y := amplitude*sin(2*pi*frequency*x + phase); period := 1/frequency' },
  dampedsine: { about: 'a wave that dies away', startsAtZero: true, ranges: { tau: POSITIVE },
    formula: 'y := amplitude*exp(-x/tau)*sin(2*pi*frequency*x + phase); period := 1/frequency; Q := pi*frequency*tau' },
  oscillator: { about: 'the amplitude of a driven resonator', ranges: { resonance: POSITIVE, Q: POSITIVE },
    formula: 'y := amplitude/sqrt((1 - (x/resonance)^2)^2 + (x/(resonance*Q))^2); bandwidth := resonance/Q' },
};

const ofKind = (kind: NamedModel['kind'], models: typeof PEAKS): [string, NamedModel][] =>
  Object.entries(models).map(([name, model]) => [name, { kind, ...model }]);

export const CATALOGUE: ReadonlyMap<string, NamedModel> = new Map([
  ...ofKind('peak', PEAKS),
  ...ofKind('baseline', BASELINES),
  ...ofKind('curve', CURVES),
]);

const numbered = (count: number, term: (k: number) => string): string =>
  Array.from({ length: count }, (_, k) => term(k)).join(' + ');

interface Family {
  readonly sizes: { readonly least: number; readonly usual: number; readonly most: number };
  member(size: number): NamedModel;
}

/** The baselines that take a number, as in `polynomial(3)`. */
export const FAMILIES: ReadonlyMap<string, Family> = new Map([
  [
    'polynomial',
    {
      sizes: { least: 0, usual: 2, most: 12 },
      member: (degree) => ({
        kind: 'baseline',
        about: 'of the degree in brackets, as in polynomial(3)',
        formula: `y := ${numbered(degree + 1, (k) => ['c0', 'c1*x'][k] ?? `c${k}*x^${k}`)}`,
      }),
    },
  ],
  [
    'spline',
    {
      sizes: { least: 2, usual: 5, most: 40 },
      member: (knots) => ({
        kind: 'baseline',
        about: 'cubic, with so many even knots, as in spline(8)',
        formula: `basis(u) := (max(2 - abs(u), 0)^3 - 4*max(1 - abs(u), 0)^3)/6; place := ${knots - 1}*(x - xmin)/span + 1
          y := ${numbered(knots + 2, (k) => `knot${k}*basis(place - ${k})`)}`,
      }),
    },
  ],
]);

/** `areaBelow` is the area of all the peaks below x. */
export const shirley = (areaBelow: string): NamedModel => ({
  kind: 'baseline',
  about: "Shirley's, which steps with the area of the fitted peaks",
  formula: `y := offset + step*(${areaBelow})`,
});
