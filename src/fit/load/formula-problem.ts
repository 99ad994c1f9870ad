// A problem from `--formula`, and a table or data in memory.

import { InputError } from '../../base/errors.js';
import { listOf } from '../../base/lists.js';
import { isEquation, parseEquations } from '../../model/formula/formula.js';
import { tokenize } from '../../model/formula/tokens.js';
import { DEFAULT_LOSS } from '../../model/losses.js';
import { toParameters, withStarts } from '../../model/parameters.js';
import type { MemoryData, ProblemOptions } from '../../options/table/problem.js';
import { numericColumns } from '../../read/table/numbers.js';
import type { Table } from '../../read/table/rows.js';
import { leftOutRows } from '../../read/table/rows.js';
import { findColumn, headedFor, rowLabelHint } from '../../read/table/table.js';
import type { Loaded } from '../options.js';
import { refinementsOf } from '../options.js';
import type { ProblemSpec } from '../problem.js';
import { createProblem } from '../problem.js';
import { byColumn } from './memory.js';
import type { Names } from './names.js';
import { exactHeaders, sortNames } from './names.js';
import { memoryColumns } from './sources.js';

type Source = Pick<ProblemSpec, 'data' | 'lines' | 'origins' | 'source' | 'units'> &
  Omit<Loaded, 'problem' | 'inferred'> & { readonly names: Names };

function fromMemory(formula: string, options: ProblemOptions, table: Loaded['table']): Source {
  const data = byColumn(options.data as MemoryData);
  const names = sortNames(formula, options.parameters ?? {}, exactHeaders(Object.keys(data)), listOf(options.sigma));
  return { ...memoryColumns(data, [...names.columns.keys()]), units: {}, names, table, skippedRows: 0, warnings: [] };
}

function fromTable(formula: string, options: ProblemOptions & { by?: string }, read: Table): Source {
  const whole = headedFor(
    read,
    tokenize(formula).find(({ kind }, at, all) => kind === 'quoted' || (kind === 'name' && all[at + 1].text !== '('))
      ?.text ?? '',
  );
  const find = (name: string): string | undefined => whole.headers[findColumn(whole, name) ?? -1];
  const taken = [options.by, ...(options.where ?? []).map((text) => text.split(/!?=/)[0].trim())].flatMap(
    (name) => (name && find(name)) ?? [],
  );
  const names = sortNames(
    formula,
    options.parameters ?? {},
    { all: whole.headers, find, hint: (name) => rowLabelHint(whole, name) },
    listOf(options.sigma),
    taken,
  );
  const used = [...names.columns.keys()];
  const places = used.map((name) => findColumn(whole, name) as number);
  const { values, units, table, skipped } = numericColumns(whole, places, options);
  return {
    names,
    data: Object.fromEntries(used.map((name, i) => [name, values[i]])),
    units: Object.fromEntries(used.flatMap((name, i) => (units[i] === undefined ? [] : [[name, units[i]]]))),
    lines: table.lines,
    origins: table.origins,
    source: table.source,
    table: async () => table,
    skippedRows: skipped,
    leftOutRows: leftOutRows(table),
    places: Object.fromEntries(used.map((name, i) => [name, places[i]])),
    warnings: [...table.warnings, ...names.warnings],
  };
}

export async function loadFormulaProblem(options: ProblemOptions, readTable: Loaded['table']): Promise<Loaded> {
  const formula = listOf(options.formula).join('; ');
  // This explains what is missing, before a long table is read.
  if (!isEquation(formula)) parseEquations(formula);
  const { names, data, lines, origins, source, units, ...rest } = options.data
    ? fromMemory(formula, options, readTable)
    : fromTable(formula, options, await readTable());
  if (names.columns.size === 0) throw new InputError('The formula uses no column. Put the measured one left of "~".');
  const parameters = withStarts(toParameters(names.ranges), options.start);
  const spec = {
    formula,
    parameters,
    data,
    lines,
    origins,
    source,
    units,
    loss: options.loss ?? DEFAULT_LOSS,
    radiusFormula: null,
  };
  return {
    ...rest,
    inferred: names.inferred,
    problem: createProblem({ ...spec, ...refinementsOf(options) }, names.parsed),
  };
}
