import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { column, constant } from '#kernels/graph/graph';
import { Tape } from '#kernels/graph/tape';
import { fit } from '#src/index';
import { exportFormula } from '#src/model/formula/export/export';
import { parseExpression } from '#src/model/formula/parse';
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

const call = (name, ...args) => fc.tuple(...args).map((texts) => `${name}(${texts.join(', ')})`);
const around = (form, ...args) => fc.tuple(...args).map((texts) => form.replace(/#(\d)/g, (_, at) => texts[at]));

/** Random formulas of x and z that keep within every function's domain. They have few brackets, to try precedence. */
function randomFormulas({ complex, lambertw }) {
  const real = fc.memo((depth) => {
    if (depth <= 1) return fc.constantFrom('x', 'z', 'x', 'a', 'b', 'pi', '2', '0.5');
    const inner = real();
    const test = around(
      '#0 #1 #2',
      inner,
      fc.constantFrom('<', '<=', '>', '>=', '==', '!='),
      fc.constantFrom('0.9', '1.7'),
    );
    return fc.oneof(
      around('#0 #1 #2', inner, fc.constantFrom('+', '-', '*', '+ -', '- -', '*-'), inner),
      around('(#0)#1(#2)', inner, fc.constantFrom('-', '*'), inner),
      around('#0/(2 + abs(#1))/3', inner, inner),
      around('-(#0)^2 + (1 + abs(#0))^-sin(#1)', inner, inner),
      around('#0(#1)', fc.constantFrom('sin', 'cos', 'atan', 'tanh', 'abs', 'erf', 'erfc', 'j0', 'j1', '-'), inner),
      around('#0(0.9*sin(#1))', fc.constantFrom('tan', 'asin', 'acos', 'sinh', 'cosh', 'exp'), inner),
      around(
        '#0(1.2 + cos(#1))',
        fc.constantFrom('sqrt', 'ln', 'log2', 'log10', 'gamma', 'lgamma', ...(lambertw ? ['lambertw'] : [])),
        inner,
      ),
      around('#0(#1 + 0.123)', fc.constantFrom('sign', 'floor'), inner),
      around('atan2(0.37 + #0, #1)', inner, inner),
      call('min', inner, inner, inner),
      call('if', test, inner, inner),
      around('if(#0 #1 #2, #3, 1)', test, fc.constantFrom('&', '|'), test, inner),
      around('((#0) #1 (#2)) + (#0)/(1 + (#2)) - max(#2, 0.5)', test, fc.constantFrom('+', '-', '*'), test),
      around('sum(i=1..3, (#0)/i)', inner),
      ...(complex
        ? [
            around(
              '#0(#1(#2))',
              fc.constantFrom('abs', 're', 'im'),
              complexFunction,
              around('(complex(sin(#0), 0.3) + 0.2i*cos(#1))^2/(2 + 1i)', inner, inner),
            ),
            around('conj(#0)', inner),
          ]
        : []),
    );
  });
  const complexFunction = fc.constantFrom(
    'log10',
    'ln',
    'sqrt',
    'exp',
    'sin',
    'cos',
    'tan',
    'sinh',
    'cosh',
    'tanh',
    'conj',
  );
  const chosen = ['a*((x > 1) + (x > 2))', ...(complex ? ['re(log10(x + 2i))'] : [])];
  return [...chosen, ...fc.sample(real(4), 120)];
}

const POINTS = { x: [-1.3, 0.4, 1.1, 2.6], z: [0.7, -2.2, 3.1, 1.45] };
const VALUES = { a: '-1.5', b: '2.5e-7' };
const written = (language, formulas) =>
  exportFormula({ formula: formulas, values: VALUES, cells: { x: 'A1', z: 'B1' } }, language);
/** With both inputs, in one order. */
const equationOf = (formula) => `y ~ 0*x*z + (${formula})`;

function expectOurValues(formulas, found) {
  const names = { x: column(0), z: column(1), a: constant(Number(VALUES.a)), b: constant(Number(VALUES.b)) };
  const data = { columns: Object.values(POINTS).map((values) => Float64Array.from(values)), rows: POINTS.x.length };
  expect(found).toHaveLength(formulas.length);
  for (const [at, formula] of formulas.entries()) {
    const [ours] = new Tape([parseExpression(formula, (name) => names[name])], data).values([]);
    expect(found[at], formula).toEqual(Array.from(ours, (value) => expect.closeTo(value, 8)));
  }
}

function outputOf(files, program, ...args) {
  const cwd = scratchFolder();
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  return execFileSync(program, args, { cwd, encoding: 'utf8', stdio: 'pipe' });
}

const numbersIn = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/[ ,]/).map(Number));
const inputs = POINTS.x.map((x, at) => `${x}, ${POINTS.z[at]}`);

const PYTHON = ['python3', '/usr/bin/python3'].find(
  (program) => spawnSync(program, ['-c', 'import scipy']).status === 0,
);

describeNeeding('Python', !PYTHON && 'there is no Python with SciPy', () => {
  test('gives the values of random formulas', () => {
    const formulas = randomFormulas({ complex: true, lambertw: true });
    const call = `print(*model(np.array([${POINTS.x}]), np.array([${POINTS.z}])))`;
    const script = formulas.map((formula) => `${written('python', equationOf(formula))}\n${call}\n`).join('');
    expectOurValues(formulas, numbersIn(outputOf({ 'model.py': script }, PYTHON, 'model.py')));
  });
});

describeNeeding('C', !onPath('cc') && 'there is no C compiler', () => {
  test('is ISO C, and gives the values of random formulas', () => {
    const formulas = randomFormulas({ complex: true, lambertw: false });
    const texts = formulas.map((formula, at) =>
      written('c', equationOf(formula)).replace('model(', `model${at}(`).replaceAll('bessel(', `bessel${at}(`),
    );
    const prints = formulas.map(
      (_, at) => `${inputs.map((input) => `printf("%.17g ", model${at}(${input}));`).join(' ')} puts("");`,
    );
    const program = `#include <stdio.h>\n${texts.join('\n')}\nint main(void) {\n${prints.join('\n')}\n}\n`;
    const command = 'cc -std=c99 -pedantic-errors model.c -o model -lm && ./model';
    expectOurValues(formulas, numbersIn(outputOf({ 'model.c': program }, 'sh', '-c', command)));
  });
});

describeNeeding('a spreadsheet', !onPath('ssconvert') && 'there is no Gnumeric', () => {
  test('gives the values of random formulas', () => {
    const formulas = randomFormulas({ complex: false, lambertw: false });
    const cellsAt = (row) =>
      formulas.map(
        (formula) => `"${written('spreadsheet', equationOf(formula)).replace(/\b([AB])1\b/g, `$1${row + 1}`)}"`,
      );
    const sheet = inputs.map((input, row) => `${input.replace(' ', '')},${cellsAt(row)}\n`).join('');
    const command =
      'LC_ALL=C ssconvert --recalc -T Gnumeric_stf:stf_assistant -O "separator=, format=raw" in.csv out.txt && cat out.txt';
    const rows = numbersIn(outputOf({ 'in.csv': sheet }, 'sh', '-c', command));
    expectOurValues(
      formulas,
      formulas.map((_, at) => rows.map((row) => row[2 + at])),
    );
  });
});

describeNeeding('LaTeX', !onPath('latex') && 'there is no LaTeX', () => {
  test('typesets random formulas', () => {
    const lines = randomFormulas({ complex: true, lambertw: true }).map(
      (formula) => `\\[ ${written('latex', `\`y_%&$#\\\` ~ ${formula}`)} \\]`,
    );
    const page = `\\documentclass{article}\\usepackage{amsmath}\\begin{document}\n${lines.join('\n')}\n\\end{document}\n`;
    expect(outputOf({ 'all.tex': page }, 'latex', '-halt-on-error', '-interaction=nonstopmode', 'all.tex')).toContain(
      'Output written',
    );
  });
});
