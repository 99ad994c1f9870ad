// The parts of a formula that differ only in the names of their parameters, such as the peaks of a spectrum.
import { type Expr, postorder } from '../../../kernels/graph/graph.js';
import { memo } from '../../../kernels/graph/memo.js';

/** A part of a formula, as its parameters in the order in which they stand there. One may come several times. */
export type Term = readonly number[];

export interface LikeTerms {
  readonly terms: readonly Term[];
  /** False for parts that hold no column, such as bare parameters. Those are alike mostly by chance. */
  readonly usesData: boolean;
}

/** A part with more parameters than this is a sum of terms, and no term. */
const LONGEST_TERM = 64;

interface Part {
  /** Equal for parts that are alike. */
  readonly shape: number;
  readonly term: Term | undefined;
}

function partsOf(model: Expr): Map<Expr, Part> {
  const shapes = new Map<string, number>();
  const parts = new Map<Expr, Part>();
  for (const node of postorder([model])) {
    const args = node.args.map((arg) => parts.get(arg) as Part);
    if (node.op === 'add' || node.op === 'mul') args.sort((a, b) => a.shape - b.shape);
    const isParameter = node.op === 'parameter';
    const key = `${node.op} ${isParameter ? '' : node.value} ${args.map(({ shape }) => shape)}`;
    const shape = shapes.get(key) ?? shapes.size;
    shapes.set(key, shape);
    const uses = isParameter ? [node.value] : args.flatMap((arg) => arg.term ?? NaN);
    // A special function names its few parameters very often.
    const term = uses.length > LONGEST_TERM ? [...new Set(uses)] : uses;
    parts.set(node, { shape, term: term.length > LONGEST_TERM || term.includes(NaN) ? undefined : term });
  }
  return parts;
}

/** The largest parts first. Within a kind, the terms are in the formula's order. */
export const likeTermsIn = memo((model: Expr): LikeTerms[] => {
  const kinds = new Map<number, { terms: Map<string, Term>; usesData: boolean }>();
  for (const [{ usesData }, { shape, term }] of partsOf(model)) {
    if (!term?.length) continue;
    const kind = kinds.get(shape) ?? { terms: new Map(), usesData };
    kind.terms.set(String(term), term);
    kinds.set(shape, kind);
  }
  return [...kinds.values()]
    .map(({ terms, usesData }) => ({ terms: [...terms.values()], usesData }))
    .filter(({ terms }) => terms.length > 1)
    .sort((a, b) => b.terms[0].length - a.terms[0].length || Number(b.usesData) - Number(a.usesData));
});

/** The parameters that two like terms do not share, side by side. Undefined if no exchange turns one into the other. */
export function ownParameters(first: Term, second: Term): [Term, Term] | undefined {
  const partners = new Map<number, number>();
  for (const [at, d] of first.entries()) {
    if ((partners.get(d) ?? second[at]) !== second[at]) return undefined;
    partners.set(d, second[at]);
  }
  const pairs = [...partners].filter(([d, partner]) => d !== partner);
  const own = pairs.map(([d]) => d);
  const others = pairs.map(([, partner]) => partner);
  const areApart = new Set(others).size === others.length && others.every((d) => !partners.has(d));
  return areApart ? [own, others] : undefined;
}
