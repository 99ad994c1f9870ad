// What an option is. Each is described once, in table/, and from that entry come its type in the library, its check,
// its flag with the help and the shell's completion, its key in a sweep file, and its form in stored files.
import { shownValue } from '../base/checks.js';
import { InputError, option } from '../base/errors.js';
import type { Schema } from './zod.js';

/** The values that an option takes. */
export interface Kind<Value> {
  /** It is built only when the option is given. */
  schema(): Schema<Value>;
  /** Why a value is refused, as the end of a sentence that starts with the option's name. */
  refusal(value: unknown): string;
  /** From a flag's text, and from what earlier flags of the same name gave. A switch has none. */
  fromText?(text: string, label: string, earlier: Value | undefined): unknown;
  /** What a shell or a page may offer. */
  readonly choices?: readonly string[];
}

export interface Option<Value = unknown> {
  readonly kind: Kind<Value>;
  /** For `--help`, where % stands for the choices. An option without it has no flag. */
  readonly help?: string;
  /** What stands for the value in `--help`. Square brackets let the flag stand alone. */
  readonly argument?: string;
  /** Only where it is not the key with hyphens. */
  readonly flag?: string;
  /** `--help` names it. */
  readonly default?: Value;
  /** The key of a flag that cannot go with this one. */
  readonly conflicts?: string;
}

export type Options = Readonly<Record<string, Option>>;

/** The options of a group, as a program passes them. */
export type Values<Group extends Options> = {
  -readonly [Key in keyof Group]?: Group[Key]['kind'] extends Kind<infer Value> ? Value : never;
};

export const mustBe =
  (expected: string) =>
  (value: unknown): string =>
    `must be ${expected}, and was given ${shownValue(value)}.`;

const schemas = new Map<Kind<unknown>, Schema>();

function schemaOf<Value>(kind: Kind<Value>): Schema<Value> {
  if (!schemas.has(kind)) schemas.set(kind, kind.schema());
  return schemas.get(kind) as Schema<Value>;
}

/** `label` names the value in the error. */
export function checkedValue<Value>(kind: Kind<Value>, value: unknown, label: string): Value {
  const parsed = schemaOf(kind).safeParse(value);
  if (parsed.success) return parsed.data;
  throw new InputError(`${label} ${kind.refusal(value)}`);
}

/** A copy in which the group's options are checked. Null counts as not given, unless it means something to the option. */
export function checked<Given extends object>(
  group: Options,
  given: Given,
  labelOf: (key: string) => string = option,
): Given {
  const values = { ...given } as Record<string, unknown>;
  for (const [key, { kind }] of Object.entries(group)) {
    const value = (given as Record<string, unknown>)[key];
    if (value === undefined) continue;
    if (value === null && !schemaOf(kind).safeParse(null).success) delete values[key];
    else values[key] = checkedValue(kind, value, labelOf(key));
  }
  return values as Given;
}

/** The schema of each option, for a stored format. */
export function storedShape<Group extends Options>(
  group: Group,
): { [Key in keyof Group]: Schema<Exclude<Values<Group>[Key], undefined>> } {
  return Object.fromEntries(Object.entries(group).map(([key, { kind }]) => [key, schemaOf(kind)])) as never;
}

export function only<Group extends Options, Key extends keyof Group>(group: Group, ...keys: Key[]): Pick<Group, Key> {
  return Object.fromEntries(keys.map((key) => [key, group[key]])) as Pick<Group, Key>;
}

export function without<Group extends Options, Key extends keyof Group>(
  group: Group,
  ...keys: Key[]
): Omit<Group, Key> {
  return Object.fromEntries(Object.entries(group).filter(([key]) => !keys.includes(key as Key))) as Omit<Group, Key>;
}
