import type { JSX } from 'preact';
import type { BackendChoice } from '../../../../kernels/devices/request.js';
import { spelled } from '../../../model/formula/formula.js';
import { LOSSES } from '../../../options/choices.js';
import { UNBOUNDED } from '../../../options/table/problem.js';
import { withoutBrackets } from '../../../read/table/header.js';
import { Fault, Form, Run, Select, TextField, View } from '../controls.js';
import { machine } from '../machine.js';
import { Figure, PageView } from '../results.js';
import { Job, State } from '../state.js';
import {
  headers,
  isTableReady,
  numberColumns,
  onExample,
  onTable,
  ReadingView,
  RINGDOWN,
  reading,
  TablePicker,
  table,
} from '../table.js';

const form = new State({
  formula: RINGDOWN.formula,
  ranges: RINGDOWN.ranges,
  loss: RINGDOWN.loss,
  sigma: '',
  backend: 'auto' as BackendChoice,
});
const checking = new Job('check');
const fitting = new Job('fit');

const boundsOf = (names?: readonly string[]): Record<string, string> =>
  Object.fromEntries(
    Object.entries(form.value.ranges).filter(([name, range]) => range !== UNBOUNDED && (names?.includes(name) ?? true)),
  );

function change(own: Partial<typeof form.value> = {}): Promise<string[] | undefined> {
  form.set(own);
  return checking.start({ headers: headers(), formula: form.value.formula, parameters: boundsOf() });
}

onExample.add(({ formula, ranges, loss }) => form.set({ formula, ranges, loss, sigma: '' }));

onTable.add((example) => {
  fitting.clear();
  if (!reading.value.result) return checking.clear();
  if (example) return void change();
  const [x, y] = numberColumns().map((name) => spelled(withoutBrackets(name) || name));
  const isUntouched = !hasTyped && y !== undefined;
  change({ sigma: '', ...(isUntouched && { formula: `${y} ~ slope*${x} + offset`, ranges: {}, loss: 'squared' }) });
});

/** A formula of the user's own stays when another table is opened. */
let hasTyped = false;

function type(formula: string): void {
  hasTyped = true;
  // A table that is being read will have it checked.
  if (reading.value.stop) form.set({ formula });
  else change({ formula });
}

async function submit(): Promise<void> {
  const names = (await isTableReady()) && (await change());
  if (!names) return;
  fitting.clear();
  fitting.start({ ...form.value, file: table.value.file, parameters: boundsOf(names) });
}

function Bounds({ name }: { name: string }): JSX.Element {
  const ends = (form.value.ranges[name] ?? UNBOUNDED).split('..');
  const set = (side: number, text: string): void =>
    form.set({ ranges: { ...form.value.ranges, [name]: ends.with(side, text.trim()).join('..') } });
  return (
    <div class="bounds">
      <code>{name}</code>
      {['lower', 'upper'].map((bound, side) => (
        <input
          class="code"
          aria-label={`${name}, ${bound} bound`}
          placeholder={side === 0 ? '−∞' : '∞'}
          value={ends[side]}
          onChange={(event) => set(side, event.currentTarget.value)}
        />
      ))}
    </div>
  );
}

export function FitView(): JSX.Element {
  const { formula, loss, sigma, backend } = form.value;
  const { result, progress, error, stop } = fitting.value;
  const names = checking.value.result ?? [];
  const controls = (
    <>
      <TablePicker />
      <Form onSubmit={submit}>
        <TextField
          label="Formula"
          hint="Measured ~ model. Every name that is no column is a parameter."
          value={formula}
          onChange={type}
        />
        <Fault text={checking.value.error} />
        {names.length > 0 && (
          <fieldset>
            <legend>Parameters, with optional bounds</legend>
            {names.slice(0, 40).map((name) => (
              <Bounds key={name} name={name} />
            ))}
          </fieldset>
        )}
        <details>
          <summary>Loss, weights and back end</summary>
          <Select label="Loss" value={loss} choices={LOSSES} onChange={(own) => form.set({ loss: own })} />
          <Select
            label="Sigma of each row"
            value={sigma}
            choices={[['', 'none'], ...numberColumns().map((name) => [spelled(name), name] as const)]}
            onChange={(own) => form.set({ sigma: own })}
          />
          <Select<BackendChoice>
            label="Back end"
            value={backend}
            choices={[
              ['auto', 'the faster one'],
              ['wasm', 'CPU'],
              ...(machine.value.result?.hasWebGpu ? [['webgpu', 'WebGPU'] as const] : []),
            ]}
            onChange={(own) => form.set({ backend: own })}
          />
        </details>
        <Run label="Fit" work={fitting.value} isReady={reading.value.error === undefined} />
      </Form>
    </>
  );
  return (
    <View controls={controls}>
      <Fault text={error} />
      {progress?.chart && (
        <section class="card">
          <h3>The best so far</h3>
          <div class="charts">
            <Figure chart={progress.chart} />
          </div>
        </section>
      )}
      {result && <PageView {...result} />}
      {!result && !stop && !error && (
        <p class="card welcome">
          Press <b>Fit</b> to search for the best parameters. It needs no bounds and no starting values.
        </p>
      )}
      <ReadingView isOpen={!result && !stop} />
    </View>
  );
}
