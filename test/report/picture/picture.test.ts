import { describe, expect, test } from '@jest/globals';
import type { SliceOptions } from '../../../src/api/criteria.js';
import { Picture } from '../../../src/report/picture/picture.js';
import { guardWords, plain } from '../../../src/report/text-steps.js';
import type { Query } from '../../../src/trace/query.js';
import { GUESTS, reduce, rewrite, shapes } from '../support.js';

const sliced = shapes();

/** State 0, a line for each kept step, and the last state. */
async function drawn(query: Query, options?: SliceOptions): Promise<string[]> {
  const picture = new Picture((await sliced(query, options)).slice);
  const { values } = picture;
  const lines = values.kept.map((state) => {
    const { changes, guards } = picture.step(state);
    const parts = changes.map(({ kind, object, view }) =>
      [object && `${object}:`, kind === 'read' && 'with', plain(view)].filter(Boolean).join(' '),
    );
    return [...parts, ...guardWords(guards)].join(' | ');
  });
  return [plain(values.state(0)), ...lines, plain(values.final)];
}

test('objects show who acts and the attributes that matter, with numbers as numbers', async () => {
  expect(await drawn(rewrite(GUESTS), { observe: '< a : Guest | mode : ?, _ >' })).toEqual([
    '< a : Guest | mode : idle, • > < desk : Desk | left : 2, • > •',
    'a: mode : idle → waiting | + ask(a)',
    'desk: left : 2 → 1 | - ask(a) | + give(a)',
    'a: mode : waiting → served | - give(a)',
    '< a : Guest | mode : served, • > •',
  ]);
});

test('a name that the claim leaves open is shown, since it says who acts', async () => {
  const query: Query = { command: 'search', term: 'off(b) limit(3)', pattern: 'on(O:Oid) S:Soup' };
  expect(await drawn(query)).toEqual(['off(b) •', '- off(b) | + on(b)', 'on(b) •']);
});

test.each([
  [
    'observable components',
    '{(pc[a]: waiting) (pc[b]: idle) (locked: false)}',
    'pc[a]: waiting → served | locked: false → true',
  ],
  [
    'a queue, and a component that is only read',
    '{limit(9) (queue: (1 100 1000 10000 100000 1000000))}',
    'queue: - 1 … + 10 | with limit(9) | if 1 < 9',
  ],
  ['a tuple, and the test of an if', '< 1, 0, idle >', '< 1 → 0, 0 → 2, idle > | if 0 < 1'],
  ['an if that takes its else', '< 1, 2, idle >', '< 1 → 0, 2 → 6, idle > | if not (2 < 1)'],
  ['a plain term', 'fork(leaf(served), leaf(idle))', 'fork(leaf(served), leaf(idle → waiting))'],
  [
    'a change deep in a term',
    `${'fork(leaf(served), '.repeat(50)}leaf(idle)${')'.repeat(50)}`,
    '… fork(leaf(served), leaf(idle → waiting)) …',
  ],
  ['a record', 'record(a, 1, 7, 8, idle, 9)', 'record(a, 1, …, idle → served, …)'],
  [
    'a machine that reads its memory',
    'machine(0, limit(4) on(a))',
    'machine(0 → 4, …) | with limit(4)',
  ],
  ['a short list', 'row(2 1 3)', 'row(2 1 3 → 1 2 3) | if 2 > 1'],
  [
    'the middle of a long list',
    'row(100 200 400 300 500 600 700)',
    'row(… (400 300 → 300 400) …) | if 400 > 300',
  ],
])('the change of %s', async (_, term, change) => {
  expect((await drawn(rewrite(term)))[1]).toBe(change);
});

describe('a reduction', () => {
  test('has a redex and its contractum in each line, and leaves out what is not needed', async () => {
    expect(await drawn(reduce('first(fee(20), fib(3))'))).toEqual([
      'first(fee(20), •)',
      'fee(20) → 20 * rate(20)',
      'rate(20) → 1 | if 20 > 10',
      '1 * 20 → 20',
      'first(20, 2) → 20',
      '20',
    ]);
  });

  test('shows a value that only a guard tests', async () => {
    expect((await drawn(reduce('rate(12)')))[0]).toBe('rate(12)');
  });
});
