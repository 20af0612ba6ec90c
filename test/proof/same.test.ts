import { describe, expect, test } from '@jest/globals';
import { sameComputation } from '../../src/proof/same.js';
import { runOf, specOf, type Firing, type Model } from './runs.js';

type Firings = (string | Firing)[];

async function compare(module: Model, start: string, a: Firings, b: Firings, bound?: number) {
  const [first, second] = [await runOf(module, start, ...a), await runOf(module, start, ...b)];
  return sameComputation(await specOf(module), first, second, bound);
}

describe('sameComputation', () => {
  const start = 'log & log & log & plank & nail';
  const four = [
    ['join', 'saw', 'dry'],
    ['saw', 'join', 'dry'],
    ['saw', 'dry', 'join'],
    ['dry', 'saw', 'join'],
  ];

  test.each(four.flatMap((a) => four.map((b) => [a, b])))('Example 3.3: %j is %j', async (a, b) => {
    expect(await compare('WORKSHOP', start, a, b)).toBe('same');
  });

  test('a run with other steps, or from another state, is different', async () => {
    expect(await compare('WORKSHOP', start, four[0], ['saw', 'dry', 'dry'])).toBe('different');
    const runs = [
      await runOf('WORKSHOP', 'log & log', 'saw'),
      await runOf('WORKSHOP', start, 'saw'),
    ];
    expect(await sameComputation(await specOf('WORKSHOP'), runs[0], runs[1])).toBe('different');
  });

  test('says when the bound was too small to tell', async () => {
    expect(await compare('WORKSHOP', start, four[0], four[3], 2)).toBe('bound-reached');
  });

  const tick = (n: number): Firing => ({ rule: 'tick', with: { N: `${n}` } });
  const open = (R: string): Firing => ({ rule: 'open', with: { R } });

  test.each<[string, Firings, Firings]>([
    ['a c c', ['ab', 'cd'], ['cd', 'ab']],
    ['count(1) both(a, d)', [tick(1), tick(3), 'ab', 'drop'], ['drop', 'ab', tick(1), tick(3)]],
    ['merge(a, c c)', ['ab', 'cd'], ['cd', 'ab']],
    ['sealed(a c c)', [open('a c c'), 'ab', 'cd'], ['cd', 'ab', open('b d')]],
    ['sealed(a c c)', ['cd', 'ab', open('b d')], [open('a c c'), 'ab', 'cd']],
  ])('from %s, %j is %j', async (state, a, b) => {
    expect(await compare('PLACES', state, a, b)).toBe('same');
  });

  test('the same rules between the same states can be different computations', async () => {
    expect(await compare('PLACES', 'd d', ['drop'], [{ rule: 'drop', place: 1 }])).toBe(
      'different',
    );
  });

  test('reverses thirty independent steps well within the bound', async () => {
    const numbers = Array.from({ length: 30 }, (_, i) => 10 * i);
    const state = numbers.map((n) => `count(${n})`).join(' ');
    expect(
      await compare('PLACES', state, numbers.map(tick), numbers.toReversed().map(tick), 500),
    ).toBe('same');
  });
});
