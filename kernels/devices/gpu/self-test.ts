// Shading languages do not promise NaN and ∞, and the guards of a loss need both. So a device is tried before it is used.

import { positionRows } from '../../emit/gpujs/layout.js';
import { UnavailableError } from '../../graph/errors.js';
import { add, apply, constant, div, type Expr, ifLess, mul, parameter } from '../../graph/graph.js';
import { referenceLoss } from '../../graph/interpret.js';
import { lower } from '../../graph/lower.js';
import type { Program } from '../../graph/program.js';
import type { Device, GpuName } from './device.js';

const x = parameter(0);
const CASES: readonly (readonly [name: string, term: Expr, at: number])[] = [
  ['ordinary values', add(apply('sin', x), div(apply('log', x), apply('exp', x))), 1.5],
  ['the root of a negative number', apply('sqrt', x), -1],
  ['the logarithm of a negative number', apply('log', x), -1],
  ['the logarithm of 0', apply('log', x), 0],
  ['a division by 0', div(1, x), 0],
  ['0 over 0', div(apply('sin', x), x), 0],
  ['an exponential that overflows', apply('exp', x), 800],
  ['a product that overflows', mul(x, x), 1e30],
  ['1 over an overflow', add(1, div(1, apply('exp', x))), 800],
  ['the minimum of an undefined value', apply('min', apply('sqrt', x), 1), -1],
  ['a negative number to a fractional power', apply('pow', x, mul(x, 0.25)), -2],
];

/** Shading languages promise only so many digits of their functions. */
const TOLERANCE = 1e-3;

const passed = new Set<string>();

/** Throws with the reason if the device's losses are not those of `reference`. Each device is tried once in a process. */
export async function selfTest(name: GpuName, device: Device): Promise<void> {
  if (passed.has(name + device.device)) return;
  const chosen = CASES.reduceRight((later, [, term], at) => ifLess(parameter(1), at + 0.5, term, later), constant(0));
  const program: Program = {
    results: [chosen],
    reduce: 'sum',
    columns: [],
    rows: 1,
    box: { lower: [-1e31, 0], upper: [1e31, CASES.length] },
  };
  const capacity = 32;
  const positions = new Float32Array(positionRows(program) * capacity);
  positions.set(CASES.map(([, , at]) => at));
  positions.set([...CASES.keys()], capacity);
  const launcher = await (await device.load(lower(program))).createLauncher(capacity);
  launcher.launch(positions, CASES.length);
  const exactAt = referenceLoss(program);
  await launcher.read((losses) => {
    for (const [at, [what, , value]] of CASES.entries()) {
      const exact = Math.fround(exactAt([value, at]));
      if (losses[at] === exact || Math.abs(losses[at] / exact - 1) < TOLERANCE) continue;
      throw new UnavailableError(
        `${device.device} failed the self-test: for ${what} it gave a loss of ${losses[at]}, and not ${exact}`,
      );
    }
  });
  passed.add(name + device.device);
}
