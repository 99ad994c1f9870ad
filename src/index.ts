// The library's public surface. Whatever stands here is promised to keep working.
export type { Sensitivity } from './analysis/sensitivity/sensitivity.js';
export type { Validation } from './analysis/validate/validate.js';
export { InputError } from './base/errors.js';
export type { Benchmark } from './bench/bench.js';
export type { Discovery } from './discover/discover.js';
export type { Formula } from './discover/front.js';
export type { GroupFit, GroupsResult } from './fit/groups/result.js';
export type { FitWithBasis as FitResult } from './fit/saved/basis.js';
export { type LoadedFit, loadFit, saveFit } from './fit/saved/library.js';
export {
  createOptimizer,
  type FitOptions,
  fit,
  type GroupFitOptions,
  type MinimizeOptions,
  minimize,
} from './library/fitting.js';
export {
  type DesignOptions,
  design,
  type PredictOptions,
  predict,
  readResonance,
  readResonances,
} from './library/patches.js';
export { type Report, type ReportOptions, report } from './library/report.js';
export {
  type BenchOptions,
  bench,
  type DiscoverOptions,
  discover,
  inspect,
  type SensitivityOptions,
  type SweepOptions,
  sensitivity,
  sweep,
  type ValidateOptions,
  validate,
} from './library/studies.js';
export type { Optimizer } from './minimize/ask-tell.js';
export type { BatchFunction } from './minimize/callback.js';
export type { MinimizeResult } from './minimize/minimize.js';
export type { ResonanceOptions } from './options/table/files.js';
export type { Range } from './options/table/problem.js';
export type { Design, Prediction } from './patch/predict.js';
export type { Resonance } from './read/sparameters/resonance.js';
export type { Inspection, InspectOptions } from './read/table/inspect.js';
export type { Progress } from './search/options.js';
export type { StopReason } from './search/stopping.js';
export type { DryRun, SweepResult } from './sweep/result.js';
export type { SweepSensitivity } from './sweep/sensitivity.js';
