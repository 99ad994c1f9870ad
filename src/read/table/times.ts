// A column of dates or times as numbers: days or seconds since the first row's.

import { option } from '../../base/mentions.js';
import { quote } from '../../base/wording.js';
import type { DateOrder } from '../../options/choices.js';
import { cellError, type Reading, type Table } from './rows.js';
import { type Moment, parseMoment } from './time-text.js';

const DAY = 86_400;

function orderOf(table: Table, column: number, moments: readonly (Moment | undefined)[]): DateOrder {
  if (table.dateOrder) return table.dateOrder;
  const proof = (part: 0 | 1): number => moments.findIndex((own) => own?.isOpen && (own.date?.[part] ?? 0) > 12);
  const dayFirst = proof(0);
  const monthFirst = proof(1);
  if (dayFirst >= 0 && monthFirst >= 0)
    throw cellError(
      table,
      monthFirst,
      column,
      `has the month first, and ${quote(table.cell(dayFirst, column))} the day. Write all dates one way.`,
    );
  const open = moments.findIndex((own) => own?.isOpen && own.date?.[0] !== own.date?.[1]);
  // Date-times within one day differ by the same seconds either way.
  const isOneDay = moments.every((own) => !own || String(own.date) === String(moments[open]?.date));
  if (dayFirst >= 0 || monthFirst >= 0 || open < 0 || isOneDay) return monthFirst >= 0 ? 'month-first' : 'day-first';
  throw cellError(
    table,
    open,
    column,
    `could have the day or the month first. Say which with ${option('dateOrder', 'day-first')} or ${option('dateOrder', 'month-first')}.`,
  );
}

/** NaN for a day that the calendar lacks. */
function dayNumber({ date, isOpen }: Moment, order: DateOrder): number {
  if (!date) return 0;
  const [day, month] = isOpen && order === 'month-first' ? [date[1], date[0]] : date;
  const time = new Date(Date.UTC(date[2], month - 1, day));
  return time.getUTCDate() === day && time.getUTCMonth() === month - 1 ? time.getTime() / 1000 / DAY : NaN;
}

function originText(first: Moment, order: DateOrder, inDays: boolean): string {
  const text = new Date(1000 * (DAY * dayNumber(first, order) + (first.seconds ?? 0)))
    .toISOString()
    .replace(/(\.000)?Z/, '');
  return inDays ? text.slice(0, 10) : first.date ? text.replace('T', ' ') : text.slice(11);
}

/** `unit` is one that an earlier reading gave, such as "days since 2024-02-09". The column is then counted the same way. */
export function readTimes(table: Table, column: number, unit?: string): Reading {
  const whole = table.whole ?? table;
  const moments = Array.from({ length: whole.rowCount }, (_, row) => parseMoment(whole.cell(row, column)));
  const order = orderOf(whole, column, moments);
  const [, step, since] = /^(days|seconds) since (.+)$/.exec(unit ?? '') ?? [];
  const first = (since === undefined ? moments.find(Boolean) : parseMoment(since)) as Moment;
  const inDays = step === undefined ? moments.every((own) => own?.seconds === undefined) : step === 'days';
  const ofWhole = new Float64Array(whole.rowCount).fill(NaN);
  let previous = first.seconds ?? 0;
  let midnights = 0;
  for (const [row, own] of moments.entries()) {
    if (!own || Boolean(own.date) !== Boolean(first.date)) continue;
    // A clock that goes back by more than half a day has passed midnight.
    if (whole.origins?.codes[row] !== whole.origins?.codes[row - 1]) midnights = 0;
    else if (!own.date && (own.seconds as number) < previous - DAY / 2) midnights++;
    previous = own.seconds ?? 0;
    const seconds =
      DAY * (dayNumber(own, order) - dayNumber(first, order) + midnights) + (previous - (first.seconds ?? 0));
    ofWhole[row] = inDays ? seconds / DAY : Math.round(seconds * 1e9) / 1e9;
  }
  const values = table.places ? Float64Array.from(table.places, (row) => ofWhole[row]) : ofWhole;
  const bad = values.findIndex(Number.isNaN);
  if (bad >= 0)
    throw cellError(
      table,
      bad,
      column,
      `is not a ${first.date ? 'date' : 'clock time'} like the first row's. Correct the cell.`,
    );
  const read = `${inDays ? 'days' : 'seconds'} since ${originText(first, order, inDays)}`;
  return {
    values,
    unit: read,
    warnings: [`${table.source}: column ${quote(table.headers[column])} is read as ${read}.`],
  };
}
