import { expect, test } from '@jest/globals';
import { verifySlice } from '../../../src/proof/verify.js';
import { Slice } from '../../../src/slice/slice.js';
import { PLAYGROUND, sharedModule } from '../../strategy/support.js';
import { failure } from '../../support/maude.js';

const maude = sharedModule(PLAYGROUND, 'PLAYGROUND');
const sliceOf = async (term, strategy, observe) =>
  (await maude.slice({ command: 'srewrite', term, strategy }, { observe: [observe] })).slice;

test.each([
  ['p(c(2), c(0))', 'matchrew p(c(N), Y) s.t. N > 0 by Y using reach(N)'],
  ['p(c(2), c(1))', 'left{inc ; inc} ; not(match p(c(3), Y))'],
  ['p(c(2), ice(c(1)))', 'amatchrew ice(X) by X using dec'],
])('Maude follows %s using %s on other terms', async (term, strategy) => {
  const { method, tried } = await verifySlice(maude.spec, await sliceOf(term, strategy, 'p(_, ?)'));
  expect(method).toBe('tested');
  expect(tried).toBeGreaterThan(2);
});

test('a branch with plain rules and no test can be proved', async () => {
  expect(
    (await verifySlice(maude.spec, await sliceOf('p(c(2), c(1))', 'swap', 'p(_, ?)'))).method,
  ).toBe('proved');
});

test.each(['match p(c(N), Y) s.t. N > 1', 'not(match p(c(N), Y) s.t. N < 2)'])(
  'a slice that leaves out what %s read is refuted',
  async (check) => {
    const { derivation, criteria } = await sliceOf('p(c(2), c(1))', `${check} ; swap`, 'p(?, _)');
    const tests = derivation.tests.splice(0);
    const careless = new Slice(derivation, criteria, 'symbolic');
    derivation.tests.push(...tests);
    expect((await failure(verifySlice(maude.spec, careless))).message).toMatch(
      /fails a test of the strategy/,
    );
  },
);
