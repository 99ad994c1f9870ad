// Runs `discover` on problems with known formulas, such as the Feynman equations, and counts those that it recovers.
// The file is a JSON array of { name, formula, target, variables: { NAME: [LOW, HIGH] } }.

import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { column } from '../kernels/graph/graph.js';
import { Tape } from '../kernels/graph/tape.js';
import { mapValues } from '../src/base/records.js';
import { discover, fit } from '../src/index.js';
import { parseExpression } from '../src/model/formula/parse.js';
import { expressionTree } from '../src/model/formula/syntax.js';
import { nodesOf } from '../src/model/formula/tree.js';
import { Random } from '../src/numerics/sampling/random.js';
import { mean, median } from '../src/numerics/statistics.js';

interface Equation {
  name: string;
  formula: string;
  target: string;
  variables: Record<string, [number, number]>;
}

type Columns = Record<string, Float64Array>;

const ROWS = 1000;
const USAGE =
  'usage: npm run bench:discover -- PROBLEMS.json [--noise 0.01] [--seconds 30] [--threads 2] [--seed 0] [NAME…]';
const text = (fallback: string) => ({ type: 'string', default: fallback }) as const;
const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { noise: text('0'), seconds: text('30'), threads: text('2'), seed: text('0') },
});
const [path, ...names] = positionals;
if (!path) {
  console.error(USAGE);
  process.exit(2);
}

/** A `width` of 2 makes each range twice as wide, upwards, so that what was positive stays so. */
const draw = ({ variables }: Equation, width: number, random: Random): Columns =>
  mapValues(variables, ([low, high]) =>
    new Float64Array(ROWS).map(() => low + width * (high - low) * random.uniform()),
  );

function valuesOf(formula: string, columns: Columns): Float64Array {
  const graph = parseExpression(formula, (name) =>
    name in columns ? column(Object.keys(columns).indexOf(name)) : `${name} is unknown`,
  );
  return new Tape([graph], { columns: Object.values(columns), rows: ROWS }).values([])[0];
}

const sizeOf = (formula: string): number => nodesOf(expressionTree(formula, () => true)).length;
const modelOf = (formula: string): string => formula.slice(formula.indexOf('~') + 1);

/** The same form, with its fitted numbers fitted again. */
async function refitted(formula: string, data: Columns): Promise<string> {
  const start: Record<string, number> = {};
  const named = formula.replace(/(?<![\w.])\d+(?:\.\d+(?:e[+-]?\d+)?|e[+-]?\d+)/g, (digits) => {
    const name = `fitted${Object.keys(start).length}`;
    start[name] = Number(digits);
    return name;
  });
  return named === formula
    ? formula
    : (await fit({ data, formula: named, parameters: mapValues(start, () => '..'), start, effort: 0.01, seed: 0 }))
        .fittedFormula;
}

const equations = (JSON.parse(readFileSync(path, 'utf8')) as Equation[]).filter(
  ({ name }) => names.length === 0 || names.includes(name),
);
const noise = Number(flags.noise);
const seed = Number(flags.seed);
const times: number[] = [];
for (const equation of equations) {
  const { name, formula, target } = equation;
  const random = Random.fromSeed(seed);
  const inputs = draw(equation, 1, random);
  const clean = valuesOf(formula, inputs);
  const deviation = noise * Math.sqrt(mean(clean.map((value) => value * value)));
  const data = { ...inputs, [target]: clean.map((value) => value + deviation * random.normal()) };
  const { best, seconds } = await discover({
    data,
    response: target,
    timeLimit: Number(flags.seconds),
    threads: Number(flags.threads),
    seed,
  });
  const found = modelOf(noise > 0 ? await refitted(best.formula, { ...inputs, [target]: clean }) : best.formula);
  const fresh = draw(equation, 2, random);
  const truth = valuesOf(formula, fresh);
  const computed = valuesOf(found, fresh);
  const typical = median(truth.filter(Number.isFinite).map(Math.abs));
  const agrees = truth.every(
    (value, row) =>
      !Number.isFinite(value) || Math.abs(computed[row] - value) <= 1e-6 * Math.max(Math.abs(value), typical),
  );
  const isRecovered = agrees && sizeOf(found) <= 2 * sizeOf(formula);
  if (isRecovered) times.push(seconds);
  console.log(
    `${name.padEnd(10)} ${isRecovered ? 'recovered' : 'missed   '} ${seconds.toFixed(1).padStart(5)} s  ${best.formula}`,
  );
}
const pace = times.length > 0 ? `, in a median of ${median(times).toFixed(1)} s` : '';
console.log(`${times.length} of ${equations.length} recovered${pace}`);
