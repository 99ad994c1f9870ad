// The table that the Fit and Discover views share.

import type { JSX } from 'preact';
import ringdown from '../../../examples/ringdown.csv';
import { antennasCsv } from '../../fit/patch/antennas.js';
import type { Loss } from '../../options/choices.js';
import { counted } from '../../views/kit/numbers.js';
import { Fault, FileDrop, useDropped } from './controls.js';
import { Facts, Table, Warnings } from './results.js';
import { Job, State } from './state.js';

export interface Example {
  readonly file: File;
  readonly formula: string;
  readonly ranges: Record<string, string>;
  readonly loss: Loss;
  readonly response: string;
}

export const RINGDOWN: Example = {
  file: new File([ringdown], 'ringdown.csv'),
  formula: 'v ~ a*exp(-k*t)*sin(w*t + p)',
  ranges: {},
  loss: 'squared',
  response: 'v',
};

const ANTENNAS: Example = {
  file: new File([antennasCsv()], 'antennas.csv'),
  formula: 'f_mhz ~ 1.84118*30000/(2*pi*sqrt(eps_r)*(a_cm + h_cm*(b1 + b2*(h_cm/a_cm)^b3 + b5/eps_r^b4)))',
  ranges: { b1: '0..1', b2: '0..2000', b3: '0..20', b4: '0..20', b5: '0..2000' },
  loss: 'relative',
  response: 'f_mhz',
};

export const table = new State({ file: RINGDOWN.file, pasted: '' });
export const reading = new Job('read');

/** What each view does when another table has been read. */
export const onTable = new Set<(example?: Example) => void>();

/** An example fills in the forms at once, so that nothing typed while it is read gets lost. */
export const onExample = new Set<(example: Example) => void>();

let opening: Promise<void> = Promise.resolve();

export function openTable(file: File, example?: Example): void {
  table.set({ file });
  if (example) for (const listener of onExample) listener(example);
  opening = reading.start(file).then(() => {
    if (table.value.file === file) for (const listener of onTable) listener(example);
  });
}

/** Whether the latest table can be used. A button that is pressed while it is being read waits for this. */
export async function isTableReady(): Promise<boolean> {
  const awaited = opening;
  await awaited;
  return awaited === opening ? reading.value.result !== undefined : isTableReady();
}

export const headers = (): string[] => reading.value.result?.inspection.columns.map(({ name }) => name) ?? [];
export const numberColumns = (): string[] =>
  reading.value.result?.inspection.columns.flatMap(({ name, kind }) => (kind === 'text' ? [] : [name])) ?? [];

const openFirst = ([file]: File[]): void => openTable(file);

export function TablePicker(): JSX.Element {
  useDropped(openFirst);
  const paste = (pasted: string): void => {
    table.set({ pasted });
    if (pasted.trim() !== '') openTable(new File([pasted], 'pasted.txt'));
  };
  return (
    <section class="card">
      <FileDrop label="Data" hint="Drop or choose a CSV, text or spreadsheet file" onFiles={openFirst} />
      <details>
        <summary>Paste a table</summary>
        <textarea
          aria-label="Pasted table"
          class="code"
          rows={5}
          value={table.value.pasted}
          onInput={(event) => paste(event.currentTarget.value)}
        />
      </details>
      <div class="row">
        <small>Examples:</small>
        <button type="button" class="link" onClick={() => openTable(RINGDOWN.file, RINGDOWN)}>
          A ringdown
        </button>
        <button type="button" class="link" onClick={() => openTable(ANTENNAS.file, ANTENNAS)}>
          The paper's antennas
        </button>
      </div>
      <Fault text={reading.value.error ?? reading.value.result?.inspection.faults.join('\n')} />
    </section>
  );
}

export function ReadingView({ isOpen }: { isOpen: boolean }): JSX.Element | null {
  if (!reading.value.result) return null;
  const { inspection, facts, firstRows } = reading.value.result;
  return (
    <details class="card" open={isOpen}>
      <summary>
        How {inspection.file} was read: {counted(inspection.rows, 'row')}
      </summary>
      <Table grid={firstRows} />
      <Facts rows={facts} />
      <Warnings texts={[...inspection.warnings, ...inspection.columns.flatMap(({ fault }) => fault ?? [])]} />
    </details>
  );
}
