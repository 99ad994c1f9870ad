// The products by which many candidate columns are screened for a least-squares problem.
import type { Code, Routine, Value } from '../language/language.js';
import * as v from '../language/language.js';
import { entryPoint, Header } from './layout.js';

/** The candidates lie in blocks of this many, a row after another. That is two of WebAssembly's vectors. */
export const BLOCK = 8;
const VECTOR_LANES = [0, 4];
/** So many directions are taken in one pass over a block. More would not fit in the registers. */
export const PASS = 4;
/** For each block there are three rows of results: f·d₀, Σ f² w, and the sum of (f·d)² over the other directions. */
export const RESULT_ROWS = { along: 0, squares: 1, explained: 2, length: 3 } as const;

/** The directions lie in passes, each a row after another, and the squared weights w follow them. */
export const SCREEN = new Header(['candidates', 'rows', 'directions', 'weights']);

const BYTES = Float32Array.BYTES_PER_ELEMENT;

const zeros = (code: Code, name: string): Value[] => VECTOR_LANES.map(() => code.let(name, v.literal('floats', 0)));
const factorAt = (code: Code, address: Value): Value => code.let('factor', v.splat(v.load('float', address)));

function screenBlock(code: Code, block: Value, blockEnd: Value, results: Value): void {
  const forEachRow = (visit: (values: Value[]) => void): void =>
    code.for('row', block, blockEnd, BYTES * BLOCK, (row) =>
      visit(VECTOR_LANES.map((lane) => code.let('f', v.load('floats', v.at(row, lane))))),
    );
  const storeRow = (row: number, sums: readonly Value[]): void => {
    for (const [half, lane] of VECTOR_LANES.entries()) code.store(v.at(results, row * BLOCK + lane), sums[half]);
  };

  const squares = zeros(code, 'squares');
  const weights = code.let('weights', SCREEN.read('weights'));
  forEachRow((values) => {
    const weight = factorAt(code, weights);
    for (const [half, f] of values.entries()) code.increase(squares[half], v.mul(v.mul(f, f), weight));
    code.increase(weights, BYTES);
  });

  const explained = zeros(code, 'explained');
  const cursor = code.let('cursor', SCREEN.read('directions'));
  code.while(v.less(cursor, SCREEN.read('weights')), () => {
    const isFirstPass = code.let('isFirstPass', v.equal(cursor, SCREEN.read('directions')));
    const products = Array.from({ length: PASS }, () => zeros(code, 'product'));
    forEachRow((values) => {
      for (const [k, sums] of products.entries()) {
        const entry = factorAt(code, v.at(cursor, k));
        for (const [half, f] of values.entries()) code.increase(sums[half], v.mul(f, entry));
      }
      code.increase(cursor, BYTES * PASS);
    });
    code.if(isFirstPass, () => {
      storeRow(RESULT_ROWS.along, products[0]);
      for (const sum of products[0]) code.set(sum, 0);
    });
    for (const sums of products) {
      for (const [half, sum] of sums.entries()) code.increase(explained[half], v.mul(sum, sum));
    }
  });
  storeRow(RESULT_ROWS.squares, squares);
  storeRow(RESULT_ROWS.explained, explained);
}

/** For WebAssembly. Its tiles are blocks, and it writes the results to its scratch. */
export function screenRoutine(): Routine {
  return entryPoint('screen', (code, first, end, results) => {
    const blockBytes = code.let('blockBytes', v.mul(SCREEN.read('rows'), BYTES * BLOCK));
    code.for('index', first, end, 1, (index) => {
      const block = code.let('block', v.add(SCREEN.read('candidates'), v.mul(index, blockBytes)));
      screenBlock(code, block, code.let('blockEnd', v.add(block, blockBytes)), results);
      code.increase(results, BYTES * BLOCK * RESULT_ROWS.length);
    });
  });
}
