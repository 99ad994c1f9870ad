// Whether a table with a frequency and a level is a sweep of a reflection at all. A spectrum, a filter's response and a
// list of antennas have such columns too.
import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { quote } from '../../base/wording.js';
import type { Table } from '../table/rows.js';
import type { Column } from './export-columns.js';
import { OtherQuantityError, parametersIn } from './parameter-names.js';
import { withoutVariables } from './variables.js';

/** The words by which instruments and people name a trace, its format or its unit, without saying what it measures. */
const NEUTRAL =
  /^(?:[a-z]|column|formatted|data|trace|trc|tr|ch|channel|memory|mem|value|values|log|lin|linear|mag|magnitude|logmag|linmag|mlog|mlin|abs|ampl?|amplitude|db|in|re|real|im|imag|imaginary|part|phase|deg|degrees?|ang|angle|arg|rad|meas|measured|sim|simulated|simulation|measurement|ant|antenna|patch|port|unitless|format)$/i;
const REFLECTION = /refl|return|gamma|Γ|\bvna\b|network analy|s-?param|match/i;
/** In a sweep, nearly every step goes the same way. */
const MOST_TURNS = 0.2;

const foreignWords = (header: string): string[] =>
  (withoutVariables(header).match(/\p{L}+/gu) ?? []).filter((word) => !NEUTRAL.test(word));

const saysNothing = ({ parameter, letter, kind }: Column): boolean =>
  !parameter && letter === 'S' && kind !== 'vswr' && kind !== 'return-loss';

export function checkIsReflection(table: Table, columns: readonly Column[], preamble: readonly string[]): void {
  const isStated = [...preamble, ...table.headers].some(
    (text) => REFLECTION.test(text) || parametersIn(text).length > 0,
  );
  if (isStated || !columns.every((column) => saysNothing(column) && foreignWords(column.header).length > 0)) return;
  throw new OtherQuantityError(
    `${table.source}: nothing says that ${quote(columns[0].header)} is a reflection, such as S11 or a return loss. If it is one, say in what form with ${option('values', 'db')} or another kind.`,
  );
}

export function checkIsSweep(table: Table, hertz: readonly number[], { frequency }: Column): void {
  const steps = hertz.slice(1).map((own, at) => Math.sign(own - hertz[at]));
  const turns = Math.min(...[1, -1].map((way) => steps.filter((step) => step === way).length));
  const hasOtherColumns = table.headers.length > 2;
  if (!hasOtherColumns || turns <= MOST_TURNS * steps.length) return;
  throw new InputError(
    `${table.source}: ${quote(table.headers[frequency])} goes up and down, so this is a list of results, and no sweep. To fit such a list, use "swarmfit fit". If it is a sweep, sort it by frequency.`,
  );
}
