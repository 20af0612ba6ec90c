import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { wrapped } from '../../src/report/wrap.js';

test.each([
  [
    't(1, one) is there, but held(B, 1) is not',
    34,
    ['t(1, one) is there,', 'but held(B, 1) is not'],
  ],
  ['< a | 1, 2 > < b | 3, 4 > < c | 5, 6 >', 34, ['< a | 1, 2 > < b | 3, 4 >', '< c | 5, 6 >']],
  ['say("a b c d e f g h i") twice', 12, ['say("a b c d e f g h i")', 'twice']],
])('%s breaks outside its terms', (text, width, lines) => {
  expect(wrapped(text, width)).toEqual(lines);
});

test('no word is lost, and no line that could break is too long', () => {
  const word = fc.constantFrom('f(a,', 'b)', '<', '>', '[x', 'y]', 'but', '=', 'long-name', '`(');
  fc.assert(
    fc.property(
      fc.array(word, { minLength: 1, maxLength: 60 }),
      fc.integer({ min: 9, max: 50 }),
      (words, width) => {
        const lines = wrapped(words.join(' '), width);
        expect(lines.join(' ')).toBe(words.join(' '));
        expect(lines.filter((line) => line.length > width)).toEqual([]);
      },
    ),
  );
});
