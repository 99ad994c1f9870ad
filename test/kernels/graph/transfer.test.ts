import { expect, test } from 'vitest';
import { add, column, div, graphKey, parameter } from '#kernels/graph/graph';
import { envelope } from '#kernels/graph/transfer';

function longSum(terms: number) {
  let sum = parameter(0);
  for (let i = 1; i <= terms; i++) sum = add(sum, div(parameter(1), add(i, column(0))));
  return sum;
}

test('a graph too deep to be cloned arrives whole in an envelope', () => {
  const sum = longSum(5000);
  const message = { task: [{ roots: new Map([['loss', sum]]) }], first: sum.args[0], data: Float64Array.of(1, 2) };
  expect(() => structuredClone(message)).toThrow(RangeError);

  const arrived = structuredClone(envelope(message)).message;
  const copy = arrived.task[0].roots.get('loss');
  expect(graphKey([copy])).toBe(graphKey([sum]));
  expect(copy.args.indexOf(arrived.first)).toBe(0);
  expect(arrived.data).toEqual(message.data);
});

test.each([[undefined], [null], [3], ['text'], [{ args: ['--flag', 2] }]])('%j passes as it is', (message) => {
  expect(structuredClone(envelope(message)).message).toEqual(message);
});
