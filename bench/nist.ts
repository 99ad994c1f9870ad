// Fits NIST's certified nonlinear regression problems with no bounds and no starting values.
// usage: node dist/bench/nist.js FOLDER [SEEDS] [NAME…]
// FOLDER holds the .dat files as NIST publishes them, and problems.json with each one's formula and columns.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fit } from '../src/index.js';

interface NistProblem {
  name: string;
  formula: string;
  columns: string[];

  certifiedSumOfSquares: number;
}

const FIRST_DATA_LINE = 61;
/** Lanczos1 is an exact fit, whose certified sum is only the rounding of its data. */
const EXACT = 1e-18;

function readData(folder: string, { name, columns }: NistProblem): Record<string, number[]> {
  const lines = readFileSync(join(folder, `${name}.dat`), 'utf8')
    .split('\n')
    .slice(FIRST_DATA_LINE - 1);
  const rows = lines.filter((line) => line.trim()).map((line) => line.trim().split(/\s+/).map(Number));
  return Object.fromEntries(columns.map((column, index) => [column, rows.map((row) => row[index])]));
}

/** From lines such as "b1 = 500 250 2.38E+02 2.7E+00". Terms can swap places, so the deviations are compared in order of size. */
function certifiedDeviations(folder: string, { name }: NistProblem): number[] {
  const lines = readFileSync(join(folder, `${name}.dat`), 'utf8').matchAll(/^\s*b\d+\s*=.*\s(\S+)\s*$/gm);
  return [...lines].map(([, deviation]) => Number(deviation)).sort((a, b) => a - b);
}

const [folder, seedsText = '1', ...names] = process.argv.slice(2);
if (!folder) {
  console.error('usage: npm run bench:nist -- FOLDER [SEEDS] [NAME…]');
  process.exit(2);
}
const seeds = Number(seedsText);
const all: NistProblem[] = JSON.parse(readFileSync(join(folder, 'problems.json'), 'utf8'));
const problems = all.filter(({ name }) => names.length === 0 || names.includes(name));
let solved = 0;
for (const problem of problems) {
  const certified = problem.certifiedSumOfSquares;
  const data = readData(folder, problem);
  let reached = 0;
  let slowest = 0;
  let agreed = 0;
  let searches = 0;
  let offBy = 0;
  const deviations = certifiedDeviations(folder, problem);
  for (let seed = 0; seed < seeds; seed++) {
    const result = await fit({ data, formula: problem.formula, seed });
    reached += Number(certified < EXACT ? result.loss < EXACT : Math.abs(result.loss / certified - 1) <= 1e-6);
    slowest = Math.max(slowest, result.seconds);
    agreed += result.searches.sameLoss ?? 0;
    const errors = Object.values(result.standardErrors)
      .map(Number)
      .sort((a, b) => a - b);
    offBy = Math.max(offBy, ...errors.map((error, k) => Math.abs(error / deviations[k] - 1)));
    searches += result.searches.total;
  }
  solved += Number(reached === seeds);
  const agreement = `${((100 * agreed) / searches).toFixed(1)} % of searches reached it, standard errors within ${offBy.toExponential(0)}`;
  console.log(`${problem.name.padEnd(9)} ${reached} of ${seeds} seeds, slowest ${slowest.toFixed(2)} s, ${agreement}`);
}
console.log(`${solved} of ${problems.length} problems reached the certified sum of squares on every seed`);
process.exitCode = solved === problems.length ? 0 : 1;
