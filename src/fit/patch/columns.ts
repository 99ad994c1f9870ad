import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { didYouMean } from '../../base/suggest.js';
import { quote } from '../../base/wording.js';
import { parseHeader, withoutBrackets } from '../../read/table/header.js';
import { listColumns, requireColumn, type Table } from '../../read/table/table.js';
import { type QuantityKind, requireUnit, type Unit } from '../../read/units.js';

export type Role = 'radius' | 'diameter' | 'height' | 'eps' | 'frequency' | 's11';

export const roles: Record<Role, { kind?: QuantityKind; names: string[] }> = {
  radius: { kind: 'length', names: ['a', 'radius', 'r'] },
  diameter: { kind: 'length', names: ['d', 'diameter', 'dia', 'diam', '2a'] },
  height: { kind: 'length', names: ['h', 'height', 'thickness'] },
  eps: {
    names: ['eps', 'epsr', 'εr', 'ε', 'er', 'dk', 'permittivity', 'epsilon', 'epsilonr', 'constant'],
  },
  frequency: { kind: 'frequency', names: ['f', 'freq', 'frequency', 'fr', 'f0'] },
  s11: { names: ['s11', 's1p', 'touchstone', 'file', 'filename', 'path'] },
};

/** Words that can surround a name without changing its meaning. */
const qualifier =
  /^(?:patch|dis[ck]|sub(?:strate)?|dielectric|rel(?:ative)?|meas(?:ured)?|res(?:onant|onance)?|of|name)$/;

function isUsualName(header: string, role: Role): boolean {
  const { kind, names } = roles[role];
  // A laminate's Dk is quoted at a frequency.
  const { words, unit } = parseHeader(role === 'eps' ? header.replace(/@.*| at \d.*/, '') : header);
  if (unit !== undefined && unit.kind !== kind) return false;
  const core = words.filter((word) => !qualifier.test(word));
  if (core.length === 0)
    return role === 'frequency' && unit !== undefined && words.some((word) => word.startsWith('reso'));
  return names.includes(core.join('')) || core.every((word) => names.includes(word));
}

const shortNames: Record<string, string> = { a: 'radius', d: 'diameter', h: 'height', f: 'frequency' };

function parseAssignments(flag: string, texts: string[], known: string[], example: string): Map<string, string> {
  const assigned = new Map<string, string>();
  for (const text of texts) {
    const [, key, value] = /^([^=]+)=(.+)$/.exec(text) ?? [];
    if (key === undefined) throw new InputError(`${flag} ${quote(text)}: write it like ${flag} ${example}.`);
    const typed = key.trim().toLowerCase();
    const role = shortNames[typed] ?? typed;
    if (!known.includes(role)) {
      throw new InputError(`${flag}: ${quote(key)} is not one of ${known.join(', ')}.${didYouMean(typed, known)}`);
    }
    if (assigned.has(role)) throw new InputError(`${flag}: ${role} is given twice. Keep one.`);
    assigned.set(role, value.trim());
  }
  return assigned;
}

/** The units of `--unit ROLE=UNIT`, by role or under `length`. */
export function parseUnitFlags(texts: string[]): Map<string, Unit> {
  const assigned = parseAssignments(
    option('unit'),
    texts,
    ['radius', 'diameter', 'height', 'length', 'frequency'],
    'length=mm',
  );
  return new Map(
    [...assigned].map(([role, spelling]) => [
      role,
      requireUnit(spelling, role === 'frequency' ? 'frequency' : 'length', `${option('unit')} ${role}`),
    ]),
  );
}

/** The columns of `--column ROLE=HEADER`, by role. */
export function parseColumnFlags(table: Table, texts: string[]): Map<string, number> {
  const assigned = parseAssignments(option('column'), texts, Object.keys(roles), 'radius="R (mm)"');
  const columns = new Map([...assigned].map(([role, header]) => [role, requireColumn(table, header)]));
  if (new Set(columns.values()).size < columns.size) {
    throw new InputError(`${option('column')} gives one column two roles. Name a different column for each.`);
  }
  return columns;
}

export interface PatchColumn {
  role: Role;
  column: number;
}

export function columnsNamedFor(table: Table, role: Role, taken: number[]): number[] {
  const free = [...table.headers.keys()].filter((column) => !taken.includes(column));
  const plain = free.filter((column) => isUsualName(table.headers[column], role));
  return plain.length > 0 ? plain : free.filter((column) => isUsualName(withoutBrackets(table.headers[column]), role));
}

/** For a table that has few of a patch's quantities, and so is probably about something else. */
function formulaHint(table: Table): string {
  const present = (Object.keys(roles) as Role[]).filter((role) => columnsNamedFor(table, role, []).length > 0);
  if (present.length > 1) return '';
  const [x, y] = [table.headers[0], table.headers.at(-1) ?? ''].map((header) =>
    /^[\p{L}_][\p{L}\p{Nd}_]*$/u.test(header) ? header : `\`${header}\``,
  );
  return ` If the table is not about patch antennas, fit it with a formula, as in ${option('formula', `${y} ~ b1*${x} + b2`)}.`;
}

/** The column for one of `alternatives`: the one that a flag names, else the first role with a usual name. */
export function locateColumn(table: Table, alternatives: Role[], flagged: Map<string, number>): PatchColumn {
  const named = alternatives.filter((role) => flagged.has(role));
  if (named.length > 1) throw new InputError(`${option('column')} names both ${named.join(' and ')}. Keep one.`);
  for (const role of alternatives) {
    const column = flagged.get(role);
    if (column !== undefined) return { role, column };
  }
  for (const role of alternatives) {
    const found = columnsNamedFor(table, role, [...flagged.values()]);
    if (found.length === 1) return { role, column: found[0] };
    if (found.length > 1) {
      const headers = found.map((column) => quote(table.headers[column])).join(' or ');
      throw new InputError(
        `${table.source}: the ${role} could be ${headers}. Choose with ${option('column', `${role}=HEADER`)}.`,
      );
    }
  }
  const [role] = alternatives;
  const flags = alternatives.map((alternative) => option('column', `${alternative}=HEADER`)).join(' or ');
  const usual = roles[role].names.slice(0, 3).join(', ');
  throw new InputError(
    `${table.source} has no ${role} column. Name it one of ${usual}, or point to it with ${flags}. ${listColumns(table)}${formulaHint(table)}`,
  );
}
