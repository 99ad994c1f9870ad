// A formula as it was written, before its names have a meaning.

export interface Span {
  readonly start: number;
  readonly end: number;
}

export type SeriesKind = 'sum' | 'prod' | 'min' | 'max';

export type Tree = Span &
  (
    | { readonly kind: 'number'; readonly value: number; readonly imaginary?: boolean }
    | { readonly kind: 'name'; readonly name: string }
    /** A function by its plain name, an operator by its symbol, `neg`, `pi` or `?`. `+` and `*` take any number of values. */
    | { readonly kind: 'call'; readonly name: string; readonly args: readonly Tree[] }
    | { readonly kind: 'element'; readonly name: string; readonly args: readonly [index: Tree] }
    /** A function that is written in the language itself, by the user or in library.ts. */
    | { readonly kind: 'use'; readonly name: string; readonly args: readonly Tree[] }
    /** A series that is too long to write out. Its index is the variable `name`, and counts the rows of a table. */
    | {
        readonly kind: 'rows';
        readonly name: string;
        readonly of: SeriesKind;
        readonly first: number;
        readonly count: number;
        readonly args: readonly [term: Tree];
      }
    /** That of the integral or the rows with this name. */
    | { readonly kind: 'variable'; readonly name: string }
    | {
        readonly kind: 'integral';
        readonly name: string;
        readonly args: readonly [from: Tree, to: Tree, integrand: Tree];
        readonly points: number;
        /** Where the number of points stands in the text with its comma, or would. */
        readonly pointsAt: Span;
      }
    | {
        readonly kind: SeriesKind;
        readonly name: string;
        readonly args: readonly [from: Tree, to: Tree, term: Tree];
      }
  );

export interface Equation {
  readonly measured: Tree;
  readonly model: Tree;
}

/** `name := tree`, or a function with `inputs`. Its span is the whole statement. */
export interface Definition extends Span {
  readonly name: string;
  readonly inputs?: readonly string[];
  readonly tree: Tree;
  /** Its spans then point into another text. */
  readonly isBuiltIn?: boolean;
}

/** Every node, from left to right. */
export function nodesOf(tree: Tree, nodes: Tree[] = []): Tree[] {
  nodes.push(tree);
  if ('args' in tree) for (const arg of tree.args) nodesOf(arg, nodes);
  return nodes;
}

export const namesOf = (trees: readonly Tree[]): string[] => [
  ...new Set(trees.flatMap((tree) => nodesOf(tree)).flatMap((node) => (node.kind === 'name' ? [node.name] : []))),
];
