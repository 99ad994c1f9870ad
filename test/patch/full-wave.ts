// The natural resonance of a perfectly conducting disk on an infinite grounded slice, without a feed, from Maxwell's
// equations: Galerkin's method in the Hankel-transform domain. It shares nothing with the formulas that it checks.
// The disk has radius 1, and a complex number is a pair.

const add = (a, b) => [a[0] + b[0], a[1] + b[1]];
const sub = (a, b) => [a[0] - b[0], a[1] - b[1]];
const mul = (a, b) => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
const scale = (a, factor) => [a[0] * factor, a[1] * factor];
const div = (a, b) => scale(mul(a, [b[0], -b[1]]), 1 / (b[0] ** 2 + b[1] ** 2));
const polar = (size, angle) => [size * Math.cos(angle), size * Math.sin(angle)];
const sqrt = (a) => polar(Math.sqrt(Math.hypot(...a)), Math.atan2(a[1], a[0]) / 2);
const ZERO = [0, 0];
const ONE = [1, 0];

function coth(z) {
  const decay = polar(Math.exp(-2 * z[0]), -2 * z[1]);
  return div(add(ONE, decay), sub(ONE, decay));
}

/** The spherical Bessel function: by its series near 0, and by recurrence further out, where the path is real. */
function bessel(order, k) {
  if (k[0] > 8) {
    let before = Math.cos(k[0]) / k[0];
    let current = Math.sin(k[0]) / k[0];
    for (let l = 0; l < order; l++) [before, current] = [current, ((2 * l + 1) / k[0]) * current - before];
    return [current, 0];
  }
  let term = ONE;
  let sum = ZERO;
  for (let l = 1; l <= order; l++) term = mul(term, scale(k, 1 / (2 * l + 1)));
  for (let i = 1; i < 40; i++) {
    sum = add(sum, term);
    term = mul(term, scale(mul(k, k), -1 / (2 * i * (2 * order + 2 * i + 1))));
  }
  return sum;
}

const FAR = 600;
/** From, to and panels. The path passes above the branch point and the surface waves' poles. */
// biome-ignore format: a table
const PATH = [[ZERO, [0.2, 1], 6], [[0.2, 1], [6, 1], 20], [[6, 1], [7, 0], 4], [[7, 0], [FAR, 0], FAR / 2]];
// biome-ignore format: a table
const GAUSS = [[-0.8611363116, 0.3478548451], [-0.3399810436, 0.6521451549], [0.3399810436, 0.6521451549], [0.8611363116, 0.3478548451]];

/** The path's nodes, with the TM and TE parts of five currents of order n that meet the edge condition. */
function nodesFor(n) {
  return PATH.flatMap(([from, to, panels]) =>
    Array.from({ length: panels }).flatMap((_, panel) =>
      GAUSS.map(([place, share]) => {
        const step = scale(sub(to, from), 1 / panels);
        const k = add(from, scale(step, panel + (place + 1) / 2));
        const charged = (m) => div(bessel(n + 2 * m, k), k);
        // The integrand falls as 1/k², so what lies beyond FAR equals the half before it.
        const weight = scale(mul(step, k), k[0] > FAR / 2 ? share : share / 2);
        const tm = [charged(0), charged(1), charged(2), ZERO, ZERO];
        return { k, weight, tm, te: [charged(0), ZERO, ZERO, bessel(n + 1, k), bessel(n + 3, k)] };
      }),
    ),
  );
}

function reactions(nodes, k0, thickness, eps) {
  const matrix = Array.from({ length: 5 }, () => Array(5).fill(ZERO));
  const k0Squared = mul(k0, k0);
  for (const { k, weight, tm, te } of nodes) {
    // Turned so that the branch cut runs down from k0, away from the path.
    const air = mul(mul(sqrt(mul(sub(k, k0), [0, -1])), polar(1, Math.PI / 4)), sqrt(add(k, k0)));
    const slice = sqrt(sub(mul(k, k), scale(k0Squared, eps)));
    const short = coth(scale(slice, thickness));
    const greenTm = div(weight, add(div(ONE, air), scale(div(short, slice), eps)));
    const greenTe = div(mul(weight, k0Squared), add(air, mul(slice, short)));
    for (let i = 0; i < 5; i++) {
      const fieldTm = mul(greenTm, tm[i]);
      const fieldTe = mul(greenTe, te[i]);
      for (let j = 0; j < 5; j++) matrix[i][j] = add(matrix[i][j], sub(mul(fieldTm, tm[j]), mul(fieldTe, te[j])));
    }
  }
  return matrix;
}

function determinant([top, ...rest]) {
  if (rest.length === 0) return top[0];
  const minor = (column) => determinant(rest.map((row) => row.toSpliced(column, 1)));
  return top.reduce((sum, entry, column) => add(sum, scale(mul(entry, minor(column)), (-1) ** column)), ZERO);
}

const NODES = { 1: nodesFor(1), 2: nodesFor(2) };

/** The frequency of TM11, or with n = 2 of TM21, in hertz. */
export function fullWaveHz({ radiusM, heightM, eps }, n = 1) {
  const thickness = heightM / radiusM;
  const at = (k0) => determinant(reactions(NODES[n], k0, thickness, eps));
  let previous = scale([1, 0.01], (n === 1 ? 1.84 : 3.05) / Math.sqrt(eps) / (1 + thickness / Math.sqrt(eps)));
  let current = scale(previous, 0.99);
  let atPrevious = at(previous);
  for (let step = 0; step < 30; step++) {
    const value = at(current);
    const move = div(mul(value, sub(current, previous)), sub(value, atPrevious));
    [previous, current, atPrevious] = [current, sub(current, move), value];
    if (Math.hypot(...move) < 1e-6) return (current[0] * 299_792_458) / (2 * Math.PI * radiusM);
  }
  throw new Error(`No resonance found for h/a ${thickness} and eps ${eps}.`);
}
