// Named models, and what a fit of one gives.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { loadProblem } from '#src/fit/load/load';
import { fit } from '#src/index';
import { CATALOGUE } from '#src/model/named/catalogue';
import { Random } from '#src/numerics/sampling/random';
import { peaksOf } from '#src/search/scout/peaks';
import { json, refused, scratchFolder, swarmfit } from '../support/cli';

const range = (count, at) => Array.from({ length: count }, (_, k) => at(k));
const bell = (x, area, center, sigma) =>
  (area * Math.exp(-(((x - center) / sigma) ** 2) / 2)) / sigma / Math.sqrt(2 * Math.PI);

function noisy(x, curve, deviation) {
  const random = Random.fromSeed(5);
  return { x, y: x.map((at) => curve(at) + deviation * random.normal()) };
}

const PEAKS = [...CATALOGUE]
  .filter(([, { kind, formula }]) => kind === 'peak' && formula.includes('area'))
  .map(([name]) => name);

const CENTERS = [40, 62, 130, 150, 240];
const spectrum = (sign) =>
  noisy(
    range(300, (k) => k),
    (x) => 50 + 0.1 * x + sign * CENTERS.reduce((sum, center, k) => sum + bell(x, 300 + 80 * k, center, 5 + k), 0),
    0.3,
  );

test.each([1, -1])('auto counts peaks of the sign %d, and numbers them from the left', async (sign) => {
  const { parameters, derived, modelSelection } = await fit({
    data: spectrum(sign),
    model: 'gaussian*auto + line',
    seed: 1,
  });
  expect(modelSelection).toMatchObject({ criterion: 'BIC', chosen: 'gaussian*5 + line' });
  expect(range(5, (k) => Math.round(parameters[`center${k + 1}`]))).toEqual(CENTERS);
  expect(parameters.area1 / 300).toBeCloseTo(sign, 1);
  expect(derived.fwhm1 / parameters.sigma1).toBeCloseTo(2.35482, 5);
});

test('a typed sum of peaks reaches the optimum of the named one', async () => {
  const formula = `y ~ b + c*x + ${range(5, (k) => `a${k}*exp(-(x - m${k})^2/(2*s${k}^2))`).join(' + ')}`;
  const [typed, named] = [
    await fit({ data: spectrum(1), formula, seed: 2 }),
    await fit({ data: spectrum(1), model: '5*gauss + linear', seed: 2 }),
  ];
  expect(typed.loss / named.loss).toBeCloseTo(1, 8);
  expect(typed.stopReason).toBe('converged');
});

test('typed peaks may have both signs, and do not stand in for each other', async () => {
  const areas = [400, -300, 500, 350, -450];
  const data = noisy(
    range(300, (k) => k),
    (x) => CENTERS.reduce((sum, center, k) => sum + bell(x, areas[k], center, 7), 0),
    0.3,
  );
  const formula = `y ~ ${range(5, (k) => `gaussian(x, a${k}, m${k}, s${k})`).join(' + ')}`;
  const { parameters } = await fit({ data, formula, seed: 3 });
  expect(range(5, (k) => Math.round(parameters[`a${k}`] / 50) * 50)).toEqual(areas);
});

test('many groups of many peaks each get theirs, in order', async () => {
  const { x, y } = spectrum(1);
  const data = range(14, (run) => x.map((at, row) => ({ run, x: at + 9 * run, y: y[row] }))).flat();
  const { groups, stopReason } = await fit({ data, model: 'gaussian*5 + line', by: 'run', seed: 1 });
  for (const [run, { parameters }] of groups.entries())
    expect(range(5, (k) => Math.round(parameters[`center${k + 1}`] - 9 * run))).toEqual(CENTERS);
  expect(stopReason).toBe('converged');
});

test.each(PEAKS)('three of a %s are added one at a time', async (name) => {
  const { problem } = await loadProblem({ data: spectrum(1), model: `${name}*3 + line` });
  expect(peaksOf({ problem }).map(({ place }) => problem.free[place].name)).toEqual(['center1', 'center2', 'center3']);
});

test("Shirley's baseline rises with the area below", async () => {
  const x = range(200, (k) => k / 2);
  const below = (at) =>
    range(2000, (k) => bell(((k + 0.5) * at) / 2000, 400, 50, 4) * (at / 2000)).reduce((a, b) => a + b);
  const data = { x, y: x.map((at) => bell(at, 400, 50, 4) + 7 + 0.02 * below(at)) };
  const { parameters } = await fit({ data, model: 'gaussian + shirley', seed: 1 });
  expect(parameters.step).toBeCloseTo(0.02, 6);
});

test.each(PEAKS)('the area, and any height and width, of a %s are those of its curve', async (model) => {
  const values = {
    area: 3,
    center: 1,
    sigma: 0.4,
    gamma: 0.2,
    fraction: 0.3,
    left: 0.2,
    right: 0.5,
    skew: 2,
    tau: 0.6,
  };
  const own = Object.entries(values).filter(([name]) => new RegExp(`\\b${name}\\b`).test(CATALOGUE.get(model).formula));
  const curve = join(scratchFolder(), 'curve.csv');
  const x = range(1801, (k) => 1 + Math.sinh((k - 900) / 100) / 4);
  const { derived } = await fit({ data: { x, y: x.map(() => 1) }, model, parameters: Object.fromEntries(own), curve });
  const rows = readFileSync(curve, 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').map(Number));
  const area = rows.slice(1).reduce((sum, [at, y], k) => sum + ((at - rows[k][0]) * (y + rows[k][1])) / 2, 0);
  expect(area).toBeCloseTo(3, 2);
  if (derived.fwhm1 === undefined) return;
  const upper = rows.filter(([, y]) => y > derived.height1 / 2);
  expect(Math.max(...rows.map(([, y]) => y))).toBeCloseTo(derived.height1, 6);
  expect(upper.at(-1)[0] - upper[0][0]).toBeCloseTo(derived.fwhm1, 1);
});

test('auto ranks the curves, with weights that add up to 1', async () => {
  const data = noisy(
    range(80, (k) => k / 8),
    (x) => 4 * Math.exp(-x / 3) * Math.sin(5 * x + 1),
    0.05,
  );
  const { modelSelection, derived } = await fit({ data, model: 'auto', seed: 1 });
  expect(modelSelection.chosen).toBe('dampedsine');
  expect(modelSelection.candidates.length).toBeGreaterThan(30);
  expect(modelSelection.candidates.reduce((sum, { weight }) => sum + weight, 0)).toBeCloseTo(1, 12);
  expect(derived.Q).toBeCloseTo(7.5, 0);
});

test('of exact fits, auto takes the one with the fewest parameters', async () => {
  const x = range(9, (k) => k + 1);
  const { modelSelection, warnings } = await fit({ data: { x, y: x.map((at) => 2 * at + 1) }, model: 'auto', seed: 1 });
  expect([modelSelection.chosen, warnings]).toEqual(['line', []]);
});

test("a model keeps clear of the columns' names, and of a sigma's column", async () => {
  const data = { 'time (s)': [1, 2, 3, 4], dy: [1, 1, 1, 1], slope: [3, 5, 7, 9] };
  const { parameters } = await fit({ data, model: 'line', sigma: 'dy', seed: 1 });
  expect(parameters.slope_).toBeCloseTo(2, 9);
});

test('x and y stand for the two columns in other options', async () => {
  const data = { run: [1, 1, 1, 1, 1, 2], volts: [1, 2, 3, 4, 5, 6], amps: [9, 4, 6, 8, 10, 0] };
  const { parameters, rows } = await fit({ data, model: 'line', where: ['x > 1', 'run=1'], sigma: 'sqrt(y)', seed: 1 });
  expect([rows, parameters.slope]).toEqual([4, expect.closeTo(2, 9)]);
});

test.each([
  [['--model', 'gausian'], /Did you mean "gaussian"/],
  [['--model', 'line*2'], /one line is all/],
  [['--model', 'shirley'], /area of the peaks/],
  [['--model', 'gaussian*auto + voigt*auto'], /only one part/],
  [['--model', 'line', '--figure', 'fit.png'], /writes SVG/],
  [['--model', 'line', '--figure', 'fit.svg', '--figure-size', '9x6'], /millimetres/],
  [['--formula', 'y ~ a*x + b*dy', '--curve', 'curve.csv'], /one input/],
  [['--formula', 'y ~ a*x', '--x', 'x'], /named --model/],
])('refuses %j', (flags, message) => refused(['fit', 'examples/decay.csv', ...flags], message));

test('the figure has its size, its labels as text, and the rows left out; the curve is the sum of its parts', async () => {
  const [figure, curve] = ['fit.svg', 'curve.csv'].map((name) => join(scratchFolder(), name));
  const flags = [
    '--where',
    'shift > 1200',
    '--figure',
    figure,
    '--curve',
    curve,
    '--figure-size',
    '85x60',
    '--x-label',
    '<ν> & [cm⁻¹]',
  ];
  await json(['fit', 'examples/spectrum.txt', '--model', 'pseudovoigt*3 + line', ...flags]);
  const svg = readFileSync(figure, 'utf8');
  expect(svg).toMatch(/^<svg[^>]* width="85mm" height="60mm"/);
  expect(svg).toContain('&lt;ν&gt; &amp; [cm⁻¹]');
  expect(svg.match(/<circle/g)).toHaveLength(101 + 2 * 300);
  const [header, ...lines] = readFileSync(curve, 'utf8').trim().split('\n');
  expect(header).toBe('shift [1/cm],fitted,confidence_low,confidence_high,peak1,peak2,peak3,line');
  for (const [, fitted, , , ...parts] of lines.map((line) => line.split(',').map(Number)))
    expect(parts.reduce((a, b) => a + b)).toBeCloseTo(fitted, 8);
});

test('models lists every part with its formula', async () => {
  expect((await json(['models'])).map(({ name }) => name)).toEqual(
    expect.arrayContaining([...CATALOGUE.keys(), 'spline', 'shirley']),
  );
  expect((await swarmfit(['models', 'hill'])).stdout).toContain('(x/ec50)^n');
});
