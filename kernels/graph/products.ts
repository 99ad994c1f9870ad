// Regroups the factors of a product, so that those of the data alone can be computed once.
import { apply, constant, div, type Expr, isConstant, mul, postorder, withArgs } from './graph.js';
import { simplify } from './simplify.js';

interface Factor {
  readonly node: Expr;
  readonly divides: boolean;
}

const isProduct = (node: Expr): boolean =>
  node.usesParameters && (node.op === 'mul' || node.op === 'div' || node.op === 'neg');

const isScaledParameter = (node: Expr): boolean => !node.usesData && node.args.some((arg) => arg.op === 'constant');

function productOf(nodes: readonly Expr[]): Expr {
  return nodes.length === 0 ? constant(1) : nodes.reduce((product, node) => mul(product, node));
}

function quotientOf(factors: readonly Factor[]): Expr {
  const side = (divides: boolean): Expr[] => factors.filter((f) => f.divides === divides).map((f) => f.node);
  return side(true).length === 0 ? productOf(side(false)) : div(productOf(side(false)), productOf(side(true)));
}

function assemble(factors: readonly Factor[]): Expr {
  const having = (usesData: boolean, usesParameters: boolean): Factor[] =>
    factors.filter(({ node }) => node.usesData === usesData && node.usesParameters === usesParameters);
  const ofData = having(true, false);
  const ofParameters = having(false, true);
  const mixed = having(true, true);
  const scale = simplify(quotientOf(having(false, false)));
  if (isConstant(scale, -1) && ofData.length + ofParameters.length === 0) return apply('neg', quotientOf(mixed));
  // A constant costs nothing in a column, and little in a term that is computed once a particle.
  if (!isConstant(scale, 1)) (ofData.length > 0 ? ofData : ofParameters).push({ node: scale, divides: false });
  const hoistable = [ofParameters, ofData].filter((group) => group.length > 0);
  return quotientOf([...hoistable.map((group) => ({ node: quotientOf(group), divides: false })), ...mixed]);
}

/**
 * Sorts the factors of each product by what they depend on, so that they can leave the row loop:
 * `2*pi*x/b` becomes a column times a reciprocal that is taken once a particle.
 */
export function regroupProducts(root: Expr): Expr {
  const uses = new Map<Expr, number>();
  for (const arg of postorder([root]).flatMap((node) => node.args)) uses.set(arg, (uses.get(arg) ?? 0) + 1);

  const factorsOf = (product: Expr, divides: boolean): Factor[] => {
    const factors = product.args.flatMap((arg, i) => {
      const argDivides = divides !== (product.op === 'div' && i === 1);
      const opens = isProduct(arg) && (uses.get(arg) === 1 || isScaledParameter(arg));
      return opens ? factorsOf(arg, argDivides) : [{ node: regroup(arg), divides: argDivides }];
    });
    return product.op === 'neg' ? [{ node: constant(-1), divides: false }, ...factors] : factors;
  };

  const done = new Map<Expr, Expr>();
  const regroup = (node: Expr): Expr => {
    if (!node.usesData) return node;
    const result =
      done.get(node) ??
      (isProduct(node) && node.usesData ? assemble(factorsOf(node, false)) : withArgs(node, node.args.map(regroup)));
    done.set(node, result);
    return result;
  };
  return regroup(root);
}
