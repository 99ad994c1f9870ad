// The words that options can take. Where a higher layer has a record for each word, its type is keyed by the list here.

export const METHOD_NAMES = ['auto', 'pso', 'ga', 'de', 'cmaes'] as const;
export type MethodName = (typeof METHOD_NAMES)[number];

export const METHOD_DESCRIPTIONS: Record<MethodName, string> = {
  auto: 'whatever reaches the optimum',
  pso: 'one plain swarm',
  ga: 'a binary genetic algorithm',
  de: 'differential evolution (SHADE)',
  cmaes: 'CMA-ES with restarts',
};

export const PRECISIONS = ['auto', 'float32', 'float64'] as const;

export const UPDATE_PLACES = ['vector', 'device', 'host'] as const;
export type UpdatePlace = (typeof UPDATE_PLACES)[number];

export const LANGUAGES = ['latex', 'python', 'c', 'spreadsheet'] as const;
export type Language = (typeof LANGUAGES)[number];

export const LOSSES = [
  'absolute',
  'relative',
  'squared',
  'max',
  'huber',
  'soft-l1',
  'cauchy',
  'poisson',
  'binomial',
  'normal',
] as const;
export type Loss = (typeof LOSSES)[number];

export const INTERVAL_METHODS = ['linear', 'profile'] as const;
export type IntervalMethod = (typeof INTERVAL_METHODS)[number];

export const BOUNDARIES = [
  'reflecting',
  'absorbing',
  'damping',
  'invisible',
  'invisible-reflecting',
  'invisible-damping',
] as const;
export type Boundary = (typeof BOUNDARIES)[number];

export const TOPOLOGIES = ['global', 'ring', 'von-neumann'] as const;
export type Topology = (typeof TOPOLOGIES)[number];

export const MODEL_NAMES = ['eq2', 'eq4', 'smooth', 'discovered', 'shen', 'cavity'] as const;
export type ModelName = (typeof MODEL_NAMES)[number];

export const PROBLEM_NAMES = [
  'sphere',
  'rosenbrock',
  'rastrigin',
  'ackley',
  'griewank',
  'schwefel',
  'ellipsoid',
  'side-lobes',
] as const;
export type ProblemName = (typeof PROBLEM_NAMES)[number];

export const VALUE_KINDS = ['db', 'magnitude', 'return-loss', 'vswr', 'real-imaginary', 'impedance'] as const;
export type ValueKind = (typeof VALUE_KINDS)[number];

export const DATE_ORDERS = ['day-first', 'month-first'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** Of a sensitivity analysis. Each includes those before it. */
export const SENSITIVITY_PARTS = ['sobol', 'profiles', 'cloud'] as const;

export const FORM_FUNCTIONS = ['exp', 'log', 'sin', 'cos', 'tanh', 'atan', 'asin'] as const;
/** `pow` stands for any power that is neither whole nor a half. */
export const DISCOVERY_FUNCTIONS = [...FORM_FUNCTIONS, 'sqrt', 'pow'] as const;

/** Lowest first. */
export const MODES = [
  'TM11',
  'TM21',
  'TM01',
  'TM31',
  'TM41',
  'TM12',
  'TM51',
  'TM22',
  'TM02',
  'TM61',
  'TM32',
  'TM13',
] as const;
export type Mode = (typeof MODES)[number];
