// The vector twin of `makeTrial` in src/search/methods/de/trials.ts: mutation and binomial crossover of differential
// evolution. The lanes run along a member's coordinates, so its three donors are read in whole rows.
import { roundUp } from '../graph/arrays.js';
import type { Code, Routine, Value } from '../language/language.js';
import * as v from '../language/language.js';
import { entryPoint, Header, SCORING, SCRATCH_LANES } from './layout.js';
import { GOLDEN_RATIO, scramble } from './random.js';
import type { Update } from './update.js';

/** What the host has drawn for each member: so many words, and so many float64 numbers. */
export const CHOICES = { key: 0, pbest: 1, r1: 2, r2: 3, jRand: 4, length: 5 } as const;
export const RATES = { F: 0, threshold: 1, length: 2 } as const;
/** A random word becomes a float64 number by taking the place of this one's last bits. */
export const WORD_BASE = 2 ** 52;
export const MEMBERS_PER_TILE = 64;

/** `positions` and `stride` are those of the batch, which gets the trials too. */
// biome-ignore format: a table
export const CROSSOVER = new Header([
  'members', 'trials', 'choices', 'rates', 'lower', 'upper', 'count', 'positions', 'stride',
], SCORING.end);

const BYTES = Float64Array.BYTES_PER_ELEMENT;
/** The most float64 numbers in any machine's vector. */
const WIDEST = 8;
const numberAt = (array: Value, index: v.Operand): Value => v.numberAt('float64', array, index);

/** The member's stream: word k is a hash of its key and k. Coordinate j has words 2j and 2j + 1, and uses the second. */
function writeWords(code: Code, key: Value, dimensions: number, words: Value): void {
  code.for('k', 0, 2 * dimensions, v.lanes, (k) => {
    const counters = v.mul(v.add(v.splat(k), v.laneIndices), GOLDEN_RATIO);
    code.store(v.at(words, k), scramble(code, v.add(v.splat(key), counters)));
  });
}

function writeTrial(code: Code, member: Value, dimensions: number, scratch: Value): void {
  const choices = code.let('choices', v.at(CROSSOVER.read('choices'), v.mul(member, CHOICES.length)));
  const rates = code.let('rates', numberAt(CROSSOVER.read('rates'), v.mul(member, RATES.length)));
  const choice = (word: number): Value => v.load('int', v.at(choices, word));
  const rowOf = (name: string, index: Value): Value =>
    code.let(name, numberAt(CROSSOVER.read('members'), v.mul(index, dimensions)));
  const parent = rowOf('parent', member);
  const pbest = rowOf('pbest', choice(CHOICES.pbest));
  const r1 = rowOf('r1', choice(CHOICES.r1));
  const r2 = rowOf('r2', choice(CHOICES.r2));
  const F = code.let('F', v.splat(v.load('double', numberAt(rates, RATES.F))));
  const threshold = code.let('threshold', v.splat(v.load('double', numberAt(rates, RATES.threshold))));
  const lowers = code.let('lowers', CROSSOVER.read('lower'));
  const uppers = code.let('uppers', CROSSOVER.read('upper'));

  writeWords(code, code.let('key', choice(CHOICES.key)), dimensions, scratch);
  // No threshold is below the word 0, so this coordinate is always the mutant's.
  code.store(v.at(numberAt(scratch, choice(CHOICES.jRand)), 1), 0);

  // Each coordinate of the trial takes the place of its random words.
  code.for('offset', 0, dimensions * BYTES, v.mul(v.lanesIn('float64'), BYTES), (offset) => {
    const from = (row: Value): Value => v.load('doubles', v.add(row, offset));
    const x = code.let('x', from(parent));
    const mutant = code.let('mutant', v.add(x, v.mul(F, v.sub(v.add(v.sub(from(pbest), x), from(r1)), from(r2)))));
    const inBox = code.let('inBox', v.min(v.max(mutant, from(lowers)), from(uppers)));
    const repaired = v.select(v.equal(inBox, mutant), mutant, v.mul(v.add(inBox, x), 0.5));
    const word = v.or(v.shr(v.load('longs', v.add(scratch, offset)), 32), v.bits(v.literal('doubles', WORD_BASE)));
    code.store(v.add(scratch, offset), v.select(v.less(threshold, v.fromBits(word)), x, repaired));
  });

  const trial = code.let('trial', numberAt(CROSSOVER.read('trials'), v.mul(member, dimensions)));
  const position = code.let('position', numberAt(CROSSOVER.read('positions'), member));
  const stride = code.let('stride', CROSSOVER.read('stride'));
  code.for('offset', 0, dimensions * BYTES, BYTES, (offset) => {
    const coordinate = code.let('coordinate', v.load('double', v.add(scratch, offset)));
    code.store(v.add(trial, offset), coordinate);
    code.store(position, coordinate);
    code.increase(position, stride);
  });
}

function crossTiles(dimensions: number): Routine {
  return entryPoint('crossTiles', (code, first, end, scratch) => {
    const whole = code.let('whole', v.mul(end, MEMBERS_PER_TILE));
    const count = code.let('count', CROSSOVER.read('count'));
    const stop = code.let('stop', v.select(v.less(whole, count), whole, count));
    code.for('member', v.mul(first, MEMBERS_PER_TILE), stop, 1, (member) =>
      writeTrial(code, member, dimensions, scratch),
    );
  });
}

export const CROSSOVER_UPDATE: Update = {
  suits: ({ precision }) => precision === 'float64',
  routines: ({ program }) => [crossTiles(program.box.lower.length)],
  scratchRows: (dimensions) => Math.ceil(roundUp(dimensions, WIDEST) / SCRATCH_LANES),
};
