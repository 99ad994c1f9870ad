// The part of zod that checks options. The build replaces this module by one small file, since zod's own hundred
// modules take longer to load than a small fit takes to run.
export type { ZodMiniType as Schema } from 'zod/mini';
export {
  array,
  boolean,
  custom,
  enum as oneOf,
  gt,
  gte,
  int,
  literal,
  lte,
  minLength,
  nullable,
  number,
  pipe,
  string,
  transform,
  tuple,
  union,
} from 'zod/mini';
