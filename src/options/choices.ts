// The words that options can take, where no lower layer has a list of its own.

export const METHOD_NAMES = ['auto', 'pso', 'ga', 'de', 'cmaes'] as const;
export type MethodName = (typeof METHOD_NAMES)[number];

export const PRECISIONS = ['auto', 'float32', 'float64'] as const;

export const UPDATE_PLACES = ['vector', 'device', 'host'] as const;
export type UpdatePlace = (typeof UPDATE_PLACES)[number];

export const LANGUAGES = ['latex', 'python', 'c', 'spreadsheet'] as const;
export type Language = (typeof LANGUAGES)[number];
