/**
 * xoshiro128+ (Blackman and Vigna, "Scrambled linear pseudorandom number generators", 2021). Every particle has a
 * stream of its own, which depends only on the seed and the particle's number, so no division of work changes it.
 */

const GOLDEN_RATIO = 0x9e3779b9;

/** The finaliser of MurmurHash3: a bijection in which every bit of the input reaches every bit of the output. */
export function scramble(word: number): number {
  const a = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const b = Math.imul(a ^ (a >>> 13), 0xc2b2ae35);
  return b ^ (b >>> 16);
}

/** One of the four words that stand for a seed. Seeds are whole numbers below 2^53. */
export function keyWord(seed: number, word: number): number {
  const high = scramble(Math.floor(seed / 2 ** 32) + Math.imul(word + 1, GOLDEN_RATIO));
  return scramble(scramble(seed ^ high) + high);
}

export function drawSeed(): number {
  return Math.floor(Math.random() * 2 ** 32);
}

/** What `Random.below` makes of a word, for a count below 2^31. */
export const belowFrom = (word: number, count: number): number => ((word >>> 0) * 2 ** -32 * count) | 0;

/** What a checkpoint holds of a generator. `spare` is a normal number that has been drawn and not used, or NaN. */
export interface RandomState {
  readonly words: readonly number[];
  readonly spare: number;
}

export class Random {
  s0 = 0;
  s1 = 0;
  s2 = 0;
  s3 = 0;
  private spare = NaN;

  static fromSeed(seed: number, stream = 0): Random {
    const key = Int32Array.from([0, 1, 2, 3], (word) => keyWord(seed, word));
    return new Random().start(key, 0, stream);
  }

  static fromState({ words, spare }: RandomState): Random {
    const random = new Random();
    random.load(Int32Array.from(words), 0, 1);
    random.spare = spare;
    return random;
  }

  get state(): RandomState {
    return { words: [this.s0, this.s1, this.s2, this.s3], spare: this.spare };
  }

  /** Begins stream number `stream` of the key at `words[at]`. */
  start(words: Int32Array, at: number, stream: number): this {
    const offset = Math.imul(stream, GOLDEN_RATIO);
    this.s0 = scramble((words[at] + offset) | 0);
    this.s1 = scramble((words[at + 1] + offset) | 0);
    this.s2 = scramble((words[at + 2] + offset) | 0);
    this.s3 = scramble((words[at + 3] + offset) | 0);
    return this;
  }

  load(states: Int32Array, lane: number, stride: number): void {
    this.s0 = states[lane];
    this.s1 = states[lane + stride];
    this.s2 = states[lane + 2 * stride];
    this.s3 = states[lane + 3 * stride];
  }

  store(states: Int32Array, lane: number, stride: number): void {
    states[lane] = this.s0;
    states[lane + stride] = this.s1;
    states[lane + 2 * stride] = this.s2;
    states[lane + 3 * stride] = this.s3;
  }

  word(): number {
    const result = (this.s0 + this.s3) >>> 0;
    const shifted = this.s1 << 9;
    this.s2 ^= this.s0;
    this.s3 ^= this.s1;
    this.s1 ^= this.s2;
    this.s0 ^= this.s3;
    this.s2 ^= shifted;
    this.s3 = (this.s3 << 11) | (this.s3 >>> 21);
    return result;
  }

  /** The next words, as `word` would give them. The state stays in registers meanwhile, which is several times as fast. */
  fill(words: Int32Array): void {
    let { s0, s1, s2, s3 } = this;
    for (let at = 0; at < words.length; at++) {
      words[at] = s0 + s3;
      const shifted = s1 << 9;
      s2 ^= s0;
      s3 ^= s1;
      s1 ^= s2;
      s0 ^= s3;
      s2 ^= shifted;
      s3 = (s3 << 11) | (s3 >>> 21);
    }
    this.s0 = s0;
    this.s1 = s1;
    this.s2 = s2;
    this.s3 = s3;
  }

  /** In [0, 1), from the top 24 bits: the generator's best, and exact in float32. */
  uniform(): number {
    return (this.word() >>> 8) * 2 ** -24;
  }

  /** Marsaglia's polar method. */
  normal(): number {
    const { spare } = this;
    this.spare = NaN;
    if (!Number.isNaN(spare)) return spare;
    for (;;) {
      const x = 2 * this.uniform() - 1;
      const y = 2 * this.uniform() - 1;
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const factor = Math.sqrt((-2 * Math.log(square)) / square);
      this.spare = y * factor;
      return x * factor;
    }
  }

  below(count: number): number {
    return Math.floor((this.word() / 2 ** 32) * count);
  }

  /** True with this probability. */
  chance(probability: number): boolean {
    return this.uniform() < probability;
  }

  /** 1 with this probability, and otherwise −1. */
  sign(probability = 0.5): number {
    return this.chance(probability) ? 1 : -1;
  }

  /** Between two powers of ten, with every order of magnitude as likely. */
  decades(from: number, to: number): number {
    return 10 ** (from + (to - from) * this.uniform());
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)];
  }

  /** A seed for another swarm or another generator. */
  seed(): number {
    return (this.word() >>> 11) * 2 ** 32 + this.word();
  }

  shuffled<Item>(items: readonly Item[]): Item[] {
    const result = [...items];
    for (let i = result.length - 1; i > 0; i--) {
      const j = this.below(i + 1);
      [result[i], result[j]] = [result[j], result[i]];
    }
    return result;
  }
}
