import { describe, expect, test } from '@jest/globals';
import { sameComputation } from '../../../src/proof/terms/same.js';
import { runOf, specOf, type Model } from '../runs.js';

async function compare(module: Model, a: string, b: string, bound?: number): Promise<string> {
  const [first, second] = [await runOf(module, a), await runOf(module, b)];
  const answer = await sameComputation(await specOf(module), first, second, bound);
  return answer.kind === 'different' ? answer.reason : answer.kind;
}

describe('sameComputation', () => {
  const start = 'log & log & log & plank & nail';
  const four = [
    'log & log & log & crate => log & plank & crate',
    'log & plank & plank & nail => log & plank & crate',
    'log & plank & plank & nail => log & plank & nail',
    'log & log & log & nail => log & plank & nail',
  ].map((middle) => `${start} => ${middle} => log & crate`);

  test.each(four.flatMap((a) => four.map((b) => [a, b])))('Example 3.3: %s is %s', async (a, b) => {
    expect(await compare('WORKSHOP', a, b)).toBe('same');
  });

  test('a run with other steps, or from another state, is different', async () => {
    const other = `${start} => log & plank & plank & nail => log & plank & nail => log & nail`;
    expect(await compare('WORKSHOP', four[0], other)).toContain('end in different states');
    expect(await compare('WORKSHOP', four[0], 'log & log => plank')).toContain(
      'start in different',
    );
    expect(
      await compare('PLACES', 'copy(a) => copy(b) => b b', 'copy(a) => a a => a b => b b'),
    ).toBe('the first has 1 and the second 2 steps of ab');
  });

  test('says when the bound was too small to tell', async () => {
    expect(await compare('WORKSHOP', four[0], four[3], 1)).toBe('bound-reached');
  });

  test.each([
    ['a c c => b c c => b d', 'a c c => a d => b d'],
    [
      'count(1) both(a, d) => count(3) both(a, d) => count(3) both(b, d) => count(3) both(b, none)',
      'count(1) both(a, d) => count(1) both(a, none) => count(1) both(b, none) => count(3) both(b, none)',
    ],
    ['merge(a, c c) => sealed(c c) => sealed(d)', 'merge(a, c c) => merge(a, d) => sealed(d)'],
    [
      'sealed(a c c) => opened(a c c) => opened(b c c) => opened(b d)',
      'sealed(a c c) => sealed(a d) => sealed(b d) => opened(b d)',
    ],
    // Neither path says which d was dropped, and Maude's first choices do not go together.
    ['c c d => d d => d', 'c c d => c c => d'],
    ['d c c => d d => d', 'd c c => c c => d'],
    ['d c c d => d d d => d d', 'd c c d => d c c => d d'],
  ])('%s is %s, both ways', async (a, b) => {
    expect([await compare('PLACES', a, b), await compare('PLACES', b, a)]).toEqual([
      'same',
      'same',
    ]);
  });

  test('finds an exchange that an equation hides from one side', async () => {
    const a = 'home(coins(1) cheque(2)) => home(coins(3)) => bank(coins(3))';
    const b = 'home(coins(1) cheque(2)) => bank(coins(1) cheque(2)) => bank(coins(3))';
    expect([await compare('MERGE', a, b), await compare('MERGE', b, a)]).toEqual(['same', 'same']);
  });

  test('steps that use one token in turn do not exchange', async () => {
    const [there, yonder] = ['there => here', 'yonder => here'];
    expect(
      await compare('PLACES', `here => ${there} => ${yonder}`, `here => ${yonder} => ${there}`),
    ).toContain('no exchange');
  });

  test('reverses thirty independent steps well within the bound', async () => {
    const numbers = Array.from({ length: 30 }, (_, i) => i);
    const path = (done: (i: number, steps: number) => boolean): string =>
      [...numbers, 30]
        .map((steps) => numbers.map((i) => `count(${10 * i + (done(i, steps) ? 2 : 0)})`).join(' '))
        .join(' => ');
    const [forwards, backwards] = [path((i, n) => i < n), path((i, n) => i >= 30 - n)];
    expect(await compare('PLACES', forwards, backwards, 500)).toBe('same');
  });
});
