// Writes out definitions, `sum`, `prod` and the elements of vectors, so that only plain names, calls and integrals remain.
import { InputError } from '../../base/errors.js';
import { LIMITS } from '../../base/limits.js';
import { formulaError } from './tokens.js';
import type { Definition, SeriesKind, Span, Tree } from './tree.js';

/** A statement of the greatest length can be nearly this deep, as a long sum is. Deeper trees would overflow the stack. */
const DEEPEST = 2100;

/** A shorter series is not what makes a formula too large. */
const FEWEST_ROWS = 8;
const ROW = 'the row';

const ARITHMETIC: Record<string, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  neg: (a) => -a,
};
const OF_NO_TERMS = { sum: 0, prod: 1, min: Infinity, max: -Infinity } as const;
const OPERATION = { sum: '+', prod: '*', min: 'min', max: 'max' } as const;

function numberIn(tree: Tree): number {
  if (tree.kind === 'number' && !tree.imaginary) return tree.value;
  if (tree.kind !== 'call' || !Object.hasOwn(ARITHMETIC, tree.name)) return NaN;
  const [a, b] = tree.args.map(numberIn);
  return tree.args.length > 2 ? NaN : ARITHMETIC[tree.name](a, b);
}

interface Scope {
  /** What indices, variables of integration and a function's inputs stand for, at the place where they are named. */
  readonly bound: ReadonlyMap<string, (place: Span) => Tree>;
  /** The indices and variables around a definition's use. The definition does not see them. */
  readonly hidden: readonly string[];
  /** The definitions that are being written out, the innermost last. */
  readonly within: readonly Definition[];
  /** The call of the built-in function that is being written out. */
  readonly site?: Span;
}

const binding = (scope: Scope, name: string, meaning: (place: Span) => Tree): Scope => ({
  ...scope,
  bound: new Map(scope.bound).set(name, meaning),
  hidden: [...scope.hidden, name],
});

class TooLargeError extends InputError {}

class Expansion {
  private size = 0;
  private depth = 0;
  /** How often a node will be computed, and how many integrals lie around it. */
  private repeats = 1;
  private integrals = 0;
  /** Whether the next long series may stay a loop. */
  private mayLoop = false;

  constructor(
    private readonly text: string,
    private readonly definitions: ReadonlyMap<string, Definition>,
  ) {}

  loopingOnce(root: Tree, scope: Scope): Tree {
    this.mayLoop = true;
    return this.of(root, scope);
  }

  of(tree: Tree, scope: Scope): Tree {
    this.size += this.repeats;
    if (this.size > LIMITS.formulaNodes || this.depth > DEEPEST) {
      const limit = this.depth > DEEPEST ? `${DEEPEST} levels` : `${LIMITS.formulaNodes} operations`;
      throw new TooLargeError(`With its sums written out, the formula passes the limit of ${limit}.`);
    }
    this.depth++;
    const { start, end } = scope.site ?? tree;
    let expanded: Tree = { ...tree, start, end };
    if (expanded.kind === 'call') {
      const args: Tree[] = [];
      for (const arg of expanded.args) args.push(this.of(arg, scope));
      expanded = { ...expanded, args };
    } else {
      expanded = this.other(expanded, scope);
    }
    this.depth--;
    return expanded;
  }

  private other(tree: Exclude<Tree, { kind: 'call' }>, scope: Scope): Tree {
    switch (tree.kind) {
      case 'number':
      case 'variable':
      case 'rows':
        return tree;
      case 'name':
        return scope.bound.get(tree.name)?.(tree) ?? this.name(tree, scope);
      case 'use':
        return this.use(this.definitions.get(tree.name) as Definition, tree.args, tree, scope);
      case 'element':
        return this.element(tree, scope);
      case 'integral':
        return this.integral(tree, scope);
      default:
        return this.series(tree, scope);
    }
  }

  private name(tree: Extract<Tree, { kind: 'name' }>, scope: Scope): Tree {
    const { name } = tree;
    const definition = this.definitions.get(name);
    if (definition && !definition.inputs) return this.use(definition, [], tree, scope);
    if (definition)
      this.fail(tree, `${name} is a function. Give it its values, as in ${name}(${definition.inputs?.join(', ')}).`);
    if (scope.hidden.includes(name)) {
      const user = scope.within.at(-1)?.name;
      this.fail(
        tree,
        `${user} is used where ${name} runs over a range, but does not see that ${name}. Pass it on, as in ${user}(${name}) := …, or rename one of them.`,
      );
    }
    return tree;
  }

  private use(definition: Definition, args: readonly Tree[], place: Span, scope: Scope): Tree {
    const { name, inputs = [], isBuiltIn } = definition;
    if (scope.within.includes(definition)) {
      const circle = [...scope.within.slice(scope.within.indexOf(definition)), definition].map((own) => own.name);
      this.fail(place, `${name} is defined by itself: ${circle.join(' uses ')}. Write one of them without the other.`);
    }
    if (args.length !== inputs.length) {
      const count = inputs.length === 1 ? 'one value' : `${inputs.length} values`;
      this.fail(place, `${name} takes ${count}, as in ${name}(${inputs.join(', ')}), and was given ${args.length}.`);
    }
    const bound = new Map(inputs.map((input, at) => [input, (): Tree => this.of(args[at], scope)]));
    const within = [...scope.within, definition];
    return this.of(definition.tree, { bound, hidden: scope.hidden, within, site: isBuiltIn ? place : undefined });
  }

  private element(tree: Extract<Tree, { kind: 'element' }>, scope: Scope): Tree {
    const { name, start, end } = tree;
    if (scope.bound.has(name) || this.definitions.has(name))
      this.fail(tree, `${name} is one value, and takes no index.`);
    const index = this.wholeNumber(tree.args[0], scope);
    if (index < 1) this.fail(tree, `There is no ${name}[${index}]: a vector starts at 1.`);
    return { kind: 'name', name: `${name}[${index}]`, start, end };
  }

  private integral(tree: Extract<Tree, { kind: 'integral' }>, scope: Scope): Tree {
    const [from, to] = tree.args.slice(0, 2).map((end) => this.of(end, scope));
    // Nested integrals must not share a variable, even where a function hides one from the other.
    const name = tree.name + "'".repeat(this.integrals++);
    this.repeats *= tree.points;
    const integrand = this.of(
      tree.args[2],
      binding(scope, tree.name, ({ start, end }) => ({ kind: 'variable', name, start, end })),
    );
    this.repeats /= tree.points;
    this.integrals--;
    return { ...tree, name, args: [from, to, integrand] };
  }

  private series(tree: Extract<Tree, { kind: SeriesKind }>, scope: Scope): Tree {
    const { kind, name, start, end } = tree;
    const from = this.wholeNumber(tree.args[0], scope);
    const to = this.wholeNumber(tree.args[1], scope);
    if (to - from >= LIMITS.seriesTerms)
      this.fail(tree, `This has ${to - from + 1} terms, and the limit is ${LIMITS.seriesTerms}.`);
    if (to < from) return { kind: 'number', value: OF_NO_TERMS[kind], start, end };
    if (this.mayLoop && scope.hidden.length === 0 && to - from >= FEWEST_ROWS) {
      const loop = this.asRows(tree, scope, from, to);
      if (loop) return loop;
    }
    const args = Array.from({ length: to - from + 1 }, (_, k) =>
      this.of(
        tree.args[2],
        binding(scope, name, (place) => ({ kind: 'number', value: from + k, start: place.start, end: place.end })),
      ),
    );
    return args.length === 1 ? args[0] : { kind: 'call', name: OPERATION[kind], args, start, end };
  }

  /** Undefined where the index picks elements or ends another series, which a row's number cannot. */
  private asRows(tree: Extract<Tree, { kind: SeriesKind }>, scope: Scope, from: number, to: number): Tree | undefined {
    const { kind, name, start, end } = tree;
    const trial = new Expansion(this.text, this.definitions);
    try {
      const term = trial.of(
        tree.args[2],
        binding(scope, name, (place) => ({ kind: 'variable', name: ROW, start: place.start, end: place.end })),
      );
      if (trial.size * (to - from) < LIMITS.formulaNodes / 2) return undefined;
      this.mayLoop = false;
      this.size += trial.size;
      return { kind: 'rows', name: ROW, of: kind, first: from, count: to - from + 1, args: [term], start, end };
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  private wholeNumber(tree: Tree, scope: Scope): number {
    const value = numberIn(this.of(tree, scope));
    if (Number.isInteger(value)) return value;
    const advice = 'Put a column name that has brackets in `backticks`.';
    return this.fail(tree, `An index must be a whole number, made of numbers and the indices of sums. ${advice}`);
  }

  private fail(place: Span, problem: string): never {
    throw formulaError(this.text, place, problem);
  }
}

/** The roots share one limit of size. With `mayLoop`, one series of each stays a loop if they would pass that. */
export function writtenOut(
  roots: readonly Tree[],
  text: string,
  definitions: ReadonlyMap<string, Definition>,
  mayLoop = false,
): Tree[] {
  const scope: Scope = { bound: new Map(), hidden: [], within: [] };
  try {
    const expansion = new Expansion(text, definitions);
    return roots.map((root) => expansion.of(root, scope));
  } catch (error) {
    if (!mayLoop || !(error instanceof TooLargeError)) throw error;
    const expansion = new Expansion(text, definitions);
    return roots.map((root) => expansion.loopingOnce(root, scope));
  }
}
