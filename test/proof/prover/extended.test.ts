import { expect, test } from '@jest/globals';
import { parseImplication } from '../../../src/proof/parse-implication.js';
import { proveImplication } from '../../../src/proof/prove.js';
import { specOf } from '../runs.js';

test.each([
  ['N * N => 0', false],
  ['N quo 2 => N', false],
  ['I == - I => false', false],
  ['head(N L) => N', false],
  ['late(T, U) => yes if T < U = false', false],
  ['T + oo => oo', true],
  ['early(I, oo) => yes', true],
  ['early(T, U) => no if T < U = false', true],
])('with extended built-ins, that %s is proved is %s', async (text, proved) => {
  const spec = await specOf('EXTENDED');
  expect(await proveImplication(spec, await parseImplication(spec, text))).toMatchObject({
    proved,
  });
});
