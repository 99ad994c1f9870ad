export { InputError } from './errors.js';
export { type BatchFunction, type MinimizeOptions, type MinimizeResult, minimize } from './fit/minimize.js';
export type { Range } from './fit/parameters.js';
export type { FitResult } from './fit/result.js';
export type { Progress } from './fit/search.js';
export { type FitOptions, fit } from './load/fit.js';
export { type LoadedFit, loadFit, saveFit } from './load/stored.js';
export {
  type Design,
  type DesignOptions,
  design,
  type Prediction,
  type PredictOptions,
  predict,
} from './patch/predict.js';
export { type Resonance, type ResonanceOptions, readResonance } from './patch/s11/on-demand.js';
export type { StopReason } from './swarm/stopping.js';
