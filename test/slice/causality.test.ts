import { expect, test } from '@jest/globals';
import type { SliceOptions } from '../../src/api/criteria.js';
import { causalOrder } from '../../src/slice/causality.js';
import { backwardOf, DEPOT, forwardOf, LEDGER } from './forward/forward-support.js';

/** Each edge of the order as "cause < effect", by the rules' labels. */
async function edges(file: string, term: string, options?: SliceOptions): Promise<string[]> {
  const slice = await backwardOf(file, { command: 'rewrite', term }, options);
  const name = (state: number): string => `${slice.derivation.steps[state - 1].statement?.label}`;
  return causalOrder(slice)
    .flatMap(({ state, after }) => after.map((cause) => `${name(cause)} < ${name(state)}`))
    .sort();
}

const ORDER = 'test/slice/causality.maude';

test('steps on different accounts are side by side, and a transfer joins them', async () => {
  const term = '< ann | 30 > ; take(ann, 5) ; < bob | 7 > ; put(bob, 2) ; move(ann, bob, 3)';
  const order = causalOrder(await backwardOf(LEDGER, { command: 'rewrite', term }));
  expect(order.map(({ state, after, level }) => ({ state, after, level }))).toEqual([
    { state: 1, after: [], level: 0 },
    { state: 2, after: [], level: 0 },
    { state: 3, after: [1, 2], level: 1 },
  ]);
});

test.each([
  ['rules that carry each other’s data along', '{incX incY | 0 | 0}', []],
  ['a rule that overwrites what another wrote', '{incX zeroX | 0 | 0}', ['incX < zeroX']],
  ['a rule that copies what another wrote', '{incX copy | 0 | 0}', ['incX < copy']],
  ['a rule that overwrites what another copied', '{copy zeroX | 1 | 0}', ['copy < zeroX']],
  ['two rules that only look at a lamp', '{lamp look look | 0 | 0}', []],
  ['a rule that takes away what another looked at', '{lamp look snuff | 0 | 0}', ['look < snuff']],
  ['an edge that two others imply', '{fork | 0 | 0}', ['fork < middle', 'middle < join']],
])('the order of %s', async (_, term, expected) => {
  expect(await edges(ORDER, term)).toEqual(expected);
});

test('an equation counts for the rule that set it off', async () => {
  expect(await edges(ORDER, '{makeL makeR | 0 | 0}')).toEqual(['makeL < makeR', 'makeR < use']);
});

test('dropped steps are left out', async () => {
  const term = '{shelf(0, 3) ; draw(0, 1) ; shelf(1, 1) ; add(1, 1) | nil | 2}';
  expect(await edges(DEPOT, term, { at: '3' })).toEqual(['draw < send', 'send < ship']);
});

test('a forward slice has an order too', async () => {
  const term = '< ann | 9 > ; put(ann, 1) ; put(ann, 2) ; < bob | 7 > ; put(bob, 2)';
  const slice = await forwardOf(LEDGER, { command: 'rewrite', term }, { observe: '< ann | ? >' });
  expect(causalOrder(slice).map(({ after }) => after)).toEqual([[], [slice.kept[0]]]);
});

test('in a reduction, the arguments of a call are side by side', async () => {
  const slice = await backwardOf(DEPOT, { command: 'reduce', term: 'down(5) + down(8)' });
  expect(causalOrder(slice).map(({ after }) => after)).toEqual([[], [], [1, 2]]);
});
