import { describe, expect, test } from '@jest/globals';
import type { ForwardOptions } from '../../../src/api/criteria.js';
import type { ForwardReport } from '../../../src/report/json.js';
import type { View } from '../../../src/slice/view.js';
import { print } from '../../../src/term/print.js';
import { cliFailure, cliOutput } from '../../support/cli.js';
import { DEPOT, forwardOf, LEDGER } from './forward-support.js';

const text = (view: View): string => print(view, { variable: () => '•' });

const BOOKS = '< ann | 30 > ; take(ann, 5) ; < bob | 7 > ; put(bob, 2)';

async function outline(file: string, term: string, options: ForwardOptions) {
  const command = /^[{<]/.test(term) ? 'rewrite' : 'reduce';
  const slice = await forwardOf(file, { command, term }, options);
  const steps = slice.kept.map((state) => slice.derivation.steps[state - 1]);
  return {
    affected: text(slice.final),
    spared: text(slice.spared(slice.last)),
    kept: steps.map((step) => step.statement?.label),
    dependent: steps.filter((step) => slice.depends(step)).map((step) => step.statement?.label),
  };
}

describe('in a run of rules', () => {
  test('a guard makes its step, and all that the step writes, depend on the data', async () => {
    expect(await outline(LEDGER, BOOKS, { observe: 'take(ann, ?)' })).toEqual({
      affected: '< ann | 25 > ; •',
      spared: '< bob | 9 > ; •',
      kept: ['take'],
      dependent: ['take'],
    });
  });

  test('a step that only moves the data is kept, but does not depend on them', async () => {
    expect(
      await outline(DEPOT, '{send(0) ; shelf(1, 1) | nil | 2}', { observe: 'send(?)' }),
    ).toEqual({
      affected: '{• | 0 | •}',
      spared: '{shelf(1, 1) | • | 2}',
      kept: ['send'],
      dependent: [],
    });
  });

  test('a variable for the rest of a multiset carries the data past its rule', async () => {
    const slice = await outline(DEPOT, '{send(0) ; shelf(1, 3) | nil | 2}', {
      observe: 'shelf(_, ?)',
    });
    expect(slice).toMatchObject({ affected: '{shelf(•, 3) | • | •}', kept: [] });
  });

  test('a test for absence depends on the keys that it compares, not on the values', async () => {
    const term = '{audit(0) ; shelf(1, 3) | nil | 2}';
    expect((await outline(DEPOT, term, { observe: 'shelf(?, _)' })).dependent).toEqual(['audit']);
    expect((await outline(DEPOT, term, { observe: 'shelf(_, ?)' })).kept).toEqual([]);
  });

  test('a pattern without ? chooses what it matches, and not its neighbours', async () => {
    const slice = await outline(LEDGER, BOOKS, { observe: 'put(_, _) ; _' });
    expect(slice).toMatchObject({ affected: '< bob | 9 > ; •', kept: ['put'] });
  });

  test('steps before the chosen state are not affected', async () => {
    const query = { command: 'rewrite', term: '< ann | 9 > ; put(ann, 1) ; put(ann, 2)' } as const;
    const observe = '< ann | ? >';
    expect((await forwardOf(LEDGER, query, { observe })).kept).toEqual([1, 2]);
    const later = await forwardOf(LEDGER, query, { observe, state: 1 });
    expect([later.first, later.kept, text(later.state(0))]).toEqual([1, [2], '•']);
  });

  test('with every state, data count from the first state that has them', async () => {
    const query = { command: 'rewrite', term: '{shelf(0, 3) ; draw(0, 1) | nil | 2}' } as const;
    const slice = await forwardOf(DEPOT, query, { observe: 'send(?)', state: 'all' });
    expect([slice.first, slice.kept, text(slice.final)]).toEqual([1, [2, 3], '{• | nil | 0}']);
  });
});

describe('in a reduction', () => {
  test.each([
    ['[fst([1, 2]), 3]', '1.1.1', '[1, •]'],
    ['[fst([1, 2]), 3]', '1.1.2', '•'],
    ['[choose(0, 5, 6), 3]', '1.1', '[5, •]'],
    ['[choose(0, 5, 6), 3]', '1.3', '•'],
    ['[second(1 2 3), 3]', '1.1.3', '•'],
    ['[second(1), 3]', '1.1', '[0, •]'],
    ['[stay(2), 3]', '1.1', '[stay(2), •]'],
    ['[parity(box(2)), 3]', '1.1.1', '[0, •]'],
  ])('%s from position %s affects %s', async (term, at, affected) => {
    expect(await outline(DEPOT, term, { at })).toMatchObject({ affected });
  });

  test('data can be chosen in a state on the way', async () => {
    const query = { command: 'reduce', term: 'swap([down(5), down(8)])' } as const;
    const slice = await forwardOf(DEPOT, query, { at: '1.1', state: 1 });
    expect([1, 2, 3].map((state) => text(slice.state(state)))).toEqual([
      'swap([4, •])',
      'swap([4, •])',
      '[•, 4]',
    ]);
    expect(slice.kept).toEqual([3]);
  });

  test('a term 20,000 deep does not overflow the stack', async () => {
    const query = { command: 'reduce', term: 'count(20000)' } as const;
    const slice = await forwardOf('test/slice/program.maude', query, { at: '1' });
    expect(text(slice.final)).toBe('20000');
  });
});

describe('--forward', () => {
  const command = ['rewrite', LEDGER, BOOKS, '--forward'];

  test('prints the affected steps', async () => {
    const output = await cliOutput([...command, '--observe', 'take(ann, ?)']);
    expect(output).toMatch(/^Chosen +take\(ann, \?\) in state 0\n/);
    expect(output).toMatch(/take +ledger.maude:16 +< ann . 30 → 25 >/);
    expect(output).toMatch(/Dropped +1 step: put/);
    expect(output).toMatch(/Affected +1 of 2 steps; with other data, 1 might not apply/);
  });

  test('starts its JSON states at the chosen one', async () => {
    const flags = ['--at', '*', '--state', '1', '--format', 'json'];
    const report = JSON.parse(await cliOutput([...command, ...flags])) as ForwardReport;
    expect(report.steps).toEqual({ total: 2, kept: 1, firstChosen: 1 });
    expect(report.states?.map(({ index, step }) => [index, step?.depends])).toEqual([
      [1, undefined],
      [2, true],
    ]);
  });

  test.each([
    [2, [], /needs data to start from/],
    [2, ['--at', '1', '--verify'], /--verify is for backward slices/],
    [2, ['--at', '1', '--guards', 'concrete'], /--guards is for backward slices/],
    [2, ['--at', '1', '--state', '3'], /there is no state 3/],
    [1, ['--observe', '< cy | ? >'], /matches nothing in state 0/],
  ])('exits with %i given %j', async (status, flags, message) => {
    expect(await cliFailure(status, [...command, ...flags])).toMatch(message);
  });
});
