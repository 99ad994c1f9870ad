import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sortBestFirst } from '#src/search/scores';

test('the best few come first, with ties by number, and no point is lost', () => {
  const score = fc.tuple(fc.nat(2), fc.nat(9));
  const property = fc.property(fc.array(score, { minLength: 1, maxLength: 60 }), fc.nat(12), (scores, more) => {
    const numbers = [...scores.keys()];
    const order = Int32Array.from(numbers).reverse();
    const part = (k) => Float64Array.from(scores, (own) => own[k]);
    sortBestFirst({ violations: part(0), losses: part(1) }, order, 1 + more);
    const ranked = numbers.toSorted((i, j) => scores[i][0] - scores[j][0] || scores[i][1] - scores[j][1]);
    expect([...order.slice(0, 1 + more)]).toEqual(ranked.slice(0, 1 + more));
    expect([...order.sort()]).toEqual(numbers);
  });
  fc.assert(property, { seed: 1 });
});
