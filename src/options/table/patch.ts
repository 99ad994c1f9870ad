// One circular patch. The library takes SI units. The flags take a unit and a tolerance, which cli/patch.ts reads.
import { MODES } from '../choices.js';
import { anything, isRecord, NUMBER, TEXT } from '../kinds.js';
import type { Options } from '../option.js';

const isPair = (value: unknown): boolean => Array.isArray(value) && value.length === 2;

export const PATCH_OPTIONS = {
  radiusM: { kind: NUMBER, flag: 'radius', argument: '<length>', help: "the patch's radius: 17mm, 17mm±0.05mm" },
  frequencyHz: {
    kind: NUMBER,
    flag: 'frequency',
    argument: '<frequency>',
    help: 'the resonance to design for: 2.45GHz',
  },
  heightM: {
    kind: NUMBER,
    flag: 'height',
    argument: '<length>',
    help: "the substrate's thickness: 1.6mm, 62mil, 1.6mm±10%",
  },
  eps: { kind: NUMBER, argument: '<number>', help: 'its relative permittivity: 4.4, 4.4±0.2 or 4.4+-0.2' },
  bandHz: {
    kind: anything('two frequencies, as in [2.4e9, 2.5e9]', isPair),
    flag: 'band',
    argument: '<low..high>',
    help: 'with tolerances, the yield within it: 2.4GHz..2.5GHz',
  },
  tolerances: { kind: anything('an object such as { eps: 0.2 }', isRecord) },
  model: { kind: TEXT, argument: '<name>', help: '%, or a saved fit', default: 'smooth' },
  mode: { kind: { ...TEXT, choices: MODES }, argument: '<name>', help: '%', default: 'TM11' },
} satisfies Options;
