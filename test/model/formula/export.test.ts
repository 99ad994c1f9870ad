import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fit } from '#src/index';
import { scratchFolder } from '../../support/cli.js';
import { describeNeeding } from '../../support/system';
import { onPath } from '../../support/system.js';

const x = [0.5, 1, 2, 3, 4];
const exported = async (language, formula = 'y ~ -x^2*a + if(x < 2, 1/2, b)*exp(-x)/`unit 1`') =>
  (await fit({ data: { x, y: x, 'unit 1': x }, formula, parameters: { a: -1.5, b: 2e-7 }, export: language })).exported;

test('LaTeX, Python and a spreadsheet get their own spellings', async () => {
  const formula = 'y ~ a*ln(x)/sqrt(`unit 1`) - x^b';
  expect(await exported('latex', formula)).toBe(
    String.raw`y = \frac{-1.5 \cdot \ln\left(x\right)}{\sqrt{\text{unit 1}}} - x^{2 \times 10^{-7}}`,
  );
  expect(await exported('python', formula)).toBe(
    'import numpy as np\n\ndef model(x, unit_1):\n    return -1.5*np.log(x)/np.sqrt(unit_1) - x**2e-7',
  );
  expect(await exported('spreadsheet', formula)).toBe('=-1.5*LN(B2)/SQRT(C2) - POWER(B2, 2E-7)');
  await expect(exported('c', 'y ~ a*lambertw(x) + b')).rejects.toThrow(/no lambertw/);
});

describeNeeding('C', !onPath('cc') && 'there is no C compiler', () => {
  test('compiles, and gives the values of the formula', async () => {
    const cwd = scratchFolder();
    const main = '#include <stdio.h>\nint main(void) { printf("%.17g %.17g", model(1, 4), model(3, 4)); }';
    writeFileSync(join(cwd, 'model.c'), `${await exported('c')}\n${main}`);
    execFileSync('cc', ['model.c', '-o', 'model', '-lm'], { cwd });
    const values = execFileSync(join(cwd, 'model'), { encoding: 'utf8' }).split(' ').map(Number);
    expect(values).toEqual(
      [1.5 + Math.exp(-1) / 8, 13.5 + 5e-8 * Math.exp(-3)].map((value) => expect.closeTo(value, 13)),
    );
  });
});
