import { option } from '../../base/mentions.js';
import { formatQuantity, toSi, type Unit } from '../units.js';
import { extent } from './trace.js';

/** From here up, any unit but hertz would put a sweep past 100 GHz. */
export const surelyHertz = 1e8;

const hertz: Unit = { symbol: 'Hz', kind: 'frequency', times: 1, over: 1 };

/** Frequencies in hertz. The unit that a file states gives way only where no analyser or solver could have meant it. */
export function toHertz(
  values: ArrayLike<number>,
  stated: Unit,
  flagged?: Unit,
): { hertz: number[]; warnings: string[] } {
  const [, top] = extent(values);
  const inUnit = (unit: Unit): number[] => Array.from(values, (value) => toSi(value, unit));
  const reach = toSi(top, stated);
  if (reach >= 100 && reach <= (stated.symbol === 'THz' ? 1e16 : 2e12)) return { hertz: inUnit(stated), warnings: [] };

  const unit = flagged ?? (top >= surelyHertz ? hertz : stated);
  const doubt = `Read as ${stated.symbol}, the file's frequencies reach ${formatQuantity(reach, 'frequency', 3)}.`;
  if (unit.symbol !== stated.symbol)
    return { hertz: inUnit(unit), warnings: [`${doubt} They are read as ${unit.symbol} instead.`] };
  const advice = `If they are in another unit, give it with ${option('frequencyUnit')} Hz, kHz, MHz or GHz.`;
  return { hertz: inUnit(unit), warnings: flagged === undefined ? [`${doubt} ${advice}`] : [] };
}
