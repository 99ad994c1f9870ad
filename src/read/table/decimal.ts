import { memo } from '../../../kernels/graph/memo.js';
import { InputError } from '../../base/errors.js';
import { option } from '../../base/mentions.js';
import { quote } from '../../base/wording.js';
import { type DecimalMark, parseNumeral, provenMark } from './numeral.js';
import { placeOf, type Table } from './rows.js';

/** The first row that proves each mark, and the first that either could explain. */
type Evidence = Partial<Record<DecimalMark | '1.234' | '1,234', number>>;

const fix = `Say which is the decimal mark with ${option('decimal', 'point')} or ${option('decimal', 'comma')}.`;

/** Many views of one table ask about the same column. */
const knownEvidence = memo((_table: Table) => new Map<number, Evidence>());

function evidenceIn(table: Table, column: number): Evidence {
  const known = knownEvidence(table).get(column);
  if (known) return known;
  const evidence: Evidence = {};
  knownEvidence(table).set(column, evidence);
  for (let row = 0; row < table.rowCount; row++) {
    const numeral = parseNumeral(table.cell(row, column));
    if (numeral === undefined || numeral.point === numeral.comma) continue;
    evidence[provenMark(numeral) ?? (numeral.point?.includes('.') ? '1.234' : '1,234')] ??= row;
  }
  return evidence;
}

const marksOf = (evidence: Evidence): DecimalMark[] =>
  (['point', 'comma'] as const).filter((mark) => evidence[mark] !== undefined);

const marksByTable = new WeakMap<Table, DecimalMark[]>();

/** The marks proven anywhere in the file, also by rows that have been filtered out. */
export function marksInFile(table: Table): DecimalMark[] {
  const whole = table.whole ?? table;
  const marks = marksByTable.get(whole) ?? [
    ...new Set(whole.headers.flatMap((_, column) => marksOf(evidenceIn(whole, column)))),
  ];
  marksByTable.set(whole, marks);
  return marks;
}

/** Whether whole numbers such as 950 stand beside ones such as 1.200, which would continue them if they were thousands. */
function mixesSizes(table: Table, column: number): boolean {
  let largestWhole = 0;
  let smallestFraction = Infinity;
  for (let row = 0; row < table.rowCount; row++) {
    const numeral = parseNumeral(table.cell(row, column));
    const size = Math.abs(Number(numeral?.point));
    if (numeral?.point !== numeral?.comma) smallestFraction = Math.min(smallestFraction, size);
    else if (size > largestWhole) largestWhole = size;
  }
  return largestWhole >= 20 * smallestFraction;
}

/** A column's decimal mark: the one given, else what the column proves, else what the rest of the file proves. */
export function decimalMarkOf(table: Table, column: number): { mark: DecimalMark; warning?: string } {
  if (table.decimal !== undefined) return { mark: table.decimal };
  const whole = table.whole ?? table;
  const evidence = evidenceIn(whole, column);
  const show = (row: number): string => `${placeOf(whole, row, column)}: ${quote(whole.cell(row, column))}`;
  if (evidence.point !== undefined && evidence.comma !== undefined) {
    const other = `${whole.lineWord} ${whole.lines[evidence.point]} has ${quote(whole.cell(evidence.point, column))}`;
    throw new InputError(`${show(evidence.comma)}, but ${other}. Use one decimal mark throughout the column.`);
  }
  const [own] = marksOf(evidence);
  const doubtful = evidence['1,234'] ?? evidence['1.234'];
  if (doubtful === undefined) return { mark: own ?? 'point' };

  const hasComma = evidence['1,234'] !== undefined;
  const ambiguous = new InputError(`${show(doubtful)} could be a decimal fraction or thousands. ${fix}`);
  // The numbers that a sheet stores as numbers say nothing about how its text was typed.
  if (hasComma && table.separator === undefined) throw ambiguous;
  if (own !== undefined) return { mark: own };

  const marks = marksInFile(table);
  if (!hasComma && !marks.includes('comma') && mixesSizes(whole, column)) {
    if (marks.length === 0) throw ambiguous;
    return {
      mark: 'point',
      warning: `${show(doubtful)} is read as a decimal fraction, since other columns have a decimal point. If it means thousands, remove its point.`,
    };
  }
  if (marks.length === 1) {
    const thousands = evidence[marks[0] === 'point' ? '1,234' : '1.234'];
    if (thousands === undefined) return { mark: marks[0] };
    // Where commas part the cells, a "1,2" in another column is more likely a list than a decimal comma.
    if (marks[0] === 'comma' && table.separator === ',') throw ambiguous;
    const warning = `${show(thousands)} is read as thousands, since other columns have a decimal ${marks[0]}.`;
    return { mark: marks[0], warning };
  }
  // Semicolons come from the locales that write a thousand as 1.000.
  if (hasComma || table.separator === ';' || (marks.length === 2 && table.separator === '\t')) throw ambiguous;
  return { mark: 'point' };
}
