import { checkChoice } from '../base/checks.js';
import { option } from '../base/mentions.js';
import { TRUE_CONSTANTS } from '../fit/patch/formulas.js';
import { MODES, type Mode } from '../options/choices.js';
import { PATCH_OPTIONS } from '../options/table/patch.js';

/** TMnm has the m-th positive zero of the derivative of the Bessel function Jn. */
const ZEROS = {
  TM11: TRUE_CONSTANTS.alpha,
  TM21: 3.0542369282271404,
  TM01: 3.8317059702075125,
  TM31: 4.201188941210528,
  TM41: 5.317553126083994,
  TM12: 5.3314427735250325,
  TM51: 6.415616375700241,
  TM22: 6.706133194158459,
  TM02: 7.015586669815619,
  TM61: 7.5012661446841475,
  TM32: 8.015236598375953,
  TM13: 8.536316366346286,
} satisfies Record<Mode, number>;

/** Takes `tm21` and `TM210` too. */
export function parseMode(text = PATCH_OPTIONS.mode.default): Mode {
  const upper = String(text).toUpperCase();
  return checkChoice(upper.replace(/^(TM\d\d)0$/, '$1'), option('mode'), MODES);
}

export const ratioToTm11 = (mode: Mode): number => ZEROS[mode] / ZEROS.TM11;

export function modeWarnings(mode: Mode): string[] {
  if (mode === 'TM11') return [];
  const fitted = `The fits were made on TM11. ${mode} takes the same effective radius, with the Bessel zero ${ZEROS[mode].toFixed(4)}.`;
  return mode === 'TM02' ? [fitted, 'Some books give the name TM02 to the zero 3.8317. That is TM01 here.'] : [fitted];
}
