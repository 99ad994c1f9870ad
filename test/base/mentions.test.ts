import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError, option, unworded } from '#src/base/errors';
import { worded, wordedThroughout } from '#src/base/mentions';
import { asFlag } from '#src/options/wording';

test.each([
  [option('lossScale'), '--loss-scale', '`lossScale`'],
  [option('folds', 10), '--folds 10', 'folds: 10'],
  [option('sigma', 'dy'), '--sigma dy', "sigma: 'dy'"],
  [option('formula', 'y ~ a*x'), "--formula 'y ~ a*x'", "formula: 'y ~ a*x'"],
  [option('parameters', { k: '0..1' }), '--param k=0..1', "parameters: { k: '0..1' }"],
  [option('parameters', { k: '..' }), '--param k', "parameters: { k: '..' }"],
  [option('parameters', { 'x[3]': '0..1' }), "--param 'x[3]=0..1'", "parameters: { 'x[3]': '0..1' }"],
])('each face words mention %# in its own way', (mention, onCommandLine, inLibrary) => {
  expect(worded(mention, asFlag)).toBe(onCommandLine);
  expect(worded(mention)).toBe(inLibrary);
});

test('text around a mention is never changed, however much it looks like a flag', () => {
  const pieces = fc.oneof(fc.string(), fc.constantFrom(' --old-data ', '--param k=1', '`seed`', '$&'));
  const texts = fc.array(pieces).map((parts) => parts.join(''));
  fc.assert(
    fc.property(texts, texts, (before, after) => {
      expect(new InputError(before + option('timeLimit') + after).message).toBe(`${before}\`timeLimit\`${after}`);
    }),
  );
});

test('an error keeps its options when it is posted to a thread and built upon', () => {
  const posted = structuredClone(unworded(new InputError(`Drop ${option('sigma')}, or ${option('loss', 'max')}.`)));
  const error = new InputError(`line 3: ${posted}`);
  expect(error.options).toEqual(['sigma', 'loss']);
  expect(worded(unworded(error), asFlag)).toBe('line 3: Drop --sigma, or --loss max.');
});

test('a result is worded at any depth', () => {
  const result = { loss: NaN, groups: [{ warnings: [`Raise ${option('effort')}.`] }] };
  expect(wordedThroughout(result, asFlag)).toEqual({ loss: NaN, groups: [{ warnings: ['Raise --effort.'] }] });
});
