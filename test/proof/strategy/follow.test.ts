import { expect, test } from '@jest/globals';
import { verifySlice } from '../../../src/proof/verify.js';
import { Slice } from '../../../src/slice/slice.js';
import { PLAYGROUND, sharedModule } from '../../strategy/support.js';
import { failure } from '../../support/maude.js';

const maude = sharedModule(PLAYGROUND, 'PLAYGROUND');
/** Of a row of two items, the second of which is observed. */
const sliceOf = async (first, second, strategy) => {
  const term = `row(< ${first} > & < ${second} > & < done >)`;
  const observe = ['row(< _ > & < ? > & < done >)'];
  return (await maude.slice({ command: 'srewrite', term, strategy }, { observe })).slice;
};

test.each([
  ['c(2)', 'c(0)', 'matchrew row(< c(N) > & < Y > & R) s.t. N > 0 by Y using reach(N)'],
  ['ice(c(2))', 'p(c(2), c(1))', 'left{inc ; inc} ; not(match row(< c(3) > & R))'],
  ['c(0)', 'c(2)', 'aim(1 + 1)'],
  ['c(2)', 'ice(c(1))', 'amatchrew ice(X) by X using dec'],
])('Maude follows %s and %s using %s on other terms', async (first, second, strategy) => {
  const { method, tried } = await verifySlice(maude.spec, await sliceOf(first, second, strategy));
  expect(method).toBe('tested');
  expect(tried).toBeGreaterThan(2);
});

test('a branch with plain rules and no test can be proved', async () => {
  const slice = await sliceOf('c(0)', 'c(1)', 'dec');
  expect((await verifySlice(maude.spec, slice)).method).toBe('proved');
});

test.each(['match row(< c(N) > & R) s.t. N > 1', 'not(match row(< c(N) > & R) s.t. N < 2)'])(
  'a slice that leaves out what %s read is refuted',
  async (check) => {
    const { derivation, criteria } = await sliceOf('c(2)', 'p(c(3), c(2))', `(${check}) ; swap`);
    const tests = derivation.tests.splice(0);
    const careless = new Slice(derivation, criteria, 'symbolic');
    derivation.tests.push(...tests);
    expect((await failure(verifySlice(maude.spec, careless))).message).toMatch(
      /fails a test of the strategy/,
    );
  },
);
