// Discovers an effective radius for the paper's antennas, and then measures that whole procedure: for each source in turn,
// it is run without the source's antennas, and predicts them.

import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { errorsOf } from '../src/fit/errors.js';
import { frequencyFormula, RADIUS_MODELS, TRUE_CONSTANTS } from '../src/fit/patch/formulas.js';
import { discover } from '../src/index.js';
import { frequencyFunction } from '../src/patch/models/model.js';

const SEARCH = { functions: 'sqrt,pow,exp,log', maxSize: 30, evaluations: 50_000 };
const SEEDS = [1, 2, 3, 4];
const MOST_CONSTANTS = 4;
const FROM_SHEN = 0.04;
const STEPS = 5000;

const [header, ...lines] = readFileSync('examples/anchored-antennas.csv', 'utf8').trim().split('\n');
const rows = lines.map((line) => {
  const [a, h, eps, f, source] = line.split(',');
  return {
    line,
    source,
    patch: { radiusM: Number(a) / 100, heightM: Number(h) / 100, eps: Number(eps) },
    hertz: Number(f) * 1e6,
  };
});
const measured = rows.filter(({ source }) => !source.startsWith('computed'));
const frequencyBy = (radius: string) => frequencyFunction(frequencyFormula(radius, TRUE_CONSTANTS), {});
const shen = frequencyBy(RADIUS_MODELS.shen.formula);
const thin = [0.001, 0.01, 0.03, 0.06, 0.1].flatMap((heightM) =>
  Array.from({ length: STEPS + 1 }, (_, step) => ({ radiusM: 1, heightM, eps: 12 ** (step / STEPS) })),
);

/** Every number counts, exponents too, but for 1 and 2. */
const constantsIn = (radius: string): number =>
  (radius.match(/\d[\d.]*(?:e[+-]?\d+)?|pi/g) ?? []).filter((number) => !['1', '2'].includes(number)).length;

function isAdmitted(radius: string): boolean {
  const own = frequencyBy(radius);
  // Without fringing the frequency goes as eps to the power −1/2. A step or a spike shows as a power far from that.
  const isSmooth = (at: number): boolean =>
    thin[at].eps === 1 || Math.abs((STEPS * Math.log(own(thin[at]) / own(thin[at - 1]))) / Math.log(12) + 0.5) < 0.5;
  return (
    constantsIn(radius) <= MOST_CONSTANTS &&
    thin.every((patch, at) => Math.abs(own(patch) / shen(patch) - 1) <= FROM_SHEN && isSmooth(at))
  );
}

/** The most exact admitted formula on the fronts of all seeds. */
async function radiusWithout(source: string | undefined, table: string): Promise<{ radius: string; seed: number }> {
  writeFileSync(table, [header, ...rows.filter((row) => row.source !== source).map(({ line }) => line)].join('\n'));
  let best = { radius: '', seed: 0, loss: Infinity };
  for (const seed of SEEDS) {
    for (const { radiusFormula: radius = '', loss } of (await discover({ table, seed, ...SEARCH })).front)
      if (loss < best.loss && isAdmitted(radius)) best = { radius, seed, loss };
  }
  return best;
}

const scratch = mkdtempSync(join(tmpdir(), 'swarmfit-radius-'));
const [truth, predicted]: number[][] = [[], []];
for (const source of [undefined, ...new Set(measured.map((row) => row.source))]) {
  const { radius, seed } = await radiusWithout(source, join(scratch, 'antennas.csv'));
  const judged = measured.filter((row) => source === undefined || row.source === source);
  const own = judged.map(({ hertz }) => hertz);
  const computed = judged.map(({ patch }) => frequencyBy(radius)(patch));
  const error = errorsOf(own, computed).meanErrorPercent.toFixed(3);
  console.log(`${(source ?? 'none').padEnd(30)} held out: ${error} %, seed ${seed}, ${radius}`);
  if (source === undefined) continue;
  truth.push(...own);
  predicted.push(...computed);
}
rmSync(scratch, { recursive: true });
const { meanErrorPercent, worstErrorPercent } = errorsOf(truth, predicted);
console.log(
  `The whole procedure: a mean of ${meanErrorPercent.toFixed(2)} %, and ${worstErrorPercent.toFixed(2)} % at worst.`,
);
