import { describe, expect, test } from '@jest/globals';
import { checkProofTerm } from '../../src/proof/check-proof.js';
import { proofTerm } from '../../src/proof/proof-term.js';
import type { RuleRun } from '../../src/proof/run.js';
import { runOf, specOf, termOf, type Firing, type Model } from './runs.js';

async function checked(module: Model, run: RuleRun): Promise<string> {
  const spec = await specOf(module);
  const text = proofTerm(spec.theory, run);
  await checkProofTerm(spec, run, text);
  return text;
}

const tick = (n: number): Firing => ({ rule: 'tick', with: { N: `${n}` } });

describe('proofTerm', () => {
  test.each<[Model, string, (string | Firing)[], string]>([
    ['WORKSHOP', 'log', [], 'idle(log)'],
    ['WORKSHOP', 'log & log & nail', ['saw', 'join'], '(saw & idle(nail)) ; join'],
    ['WORKSHOP', 'log & log & plank & nail', ['saw', 'join'], 'saw & join'],
    ['PLACES', 'a c c b a', ['cd', 'ab', 'ab'], 'ab cd idle(b) ab'],
    ['PLACES', 'c d c', ['drop', 'cd'], '(idle(c) drop idle(c)) ; cd'],
    ['PLACES', 'd a', ['drop', 'ab'], '(drop idle(a)) ; ab'],
    ['PLACES', 'up^5(a)', ['down'], 'up(up(up(down)))'],
    ['PLACES', 'both(a, sealed(a c c))', ['cd', 'ab', 'ab'], 'both(sealed((ab cd)), ab)'],
    ['PLACES', 'later(a, spin(0))', ['ab'], 'later(ab, idle(spin(0)))'],
    ['PLACES', 'count(1) a', [tick(1), 'ab', tick(3)], '(tick(1) ab) ; (tick(3) idle(b))'],
    ['PLACES', 'merge(a, a)', ['ab', 'ab'], 'merge(ab, idle(a)) ; sealed(ab)'],
    [
      'CROWDED',
      'idle',
      [0, 1, 2, 3].map((rule) => ({ rule })),
      "go' ;;; go-2 ;;; rule' ;;; rule-+-",
    ],
  ])('%s: %s by %j is %s', async (module, start, firings, expected) => {
    expect(await checked(module, await runOf(module, start, ...firings))).toBe(expected);
  });

  test('nests the proofs of rewrite conditions, and Maude checks them', async () => {
    const take = { rule: 'take', with: { A: 'ann', X: '30', N: '5', "X'": '25' } };
    const put = { rule: 'put', with: { A: 'bob', X: '1', N: '5', "X'": '6' } };
    const premises = [
      await runOf('LEDGER', '< ann | 30 > ; take(ann, 5)', take),
      await runOf('LEDGER', '< bob | 1 > ; put(bob, 5)', put),
    ];
    const values = { A: 'ann', B: 'bob', X: '30', Y: '1', N: '5', "X'": '25', "Y'": '6' };
    const start = '< ann | 30 > ; < bob | 1 > ; move(ann, bob, 5)';
    const run = await runOf('LEDGER', start, { rule: 'move', with: values, premises });
    expect(await checked('LEDGER', run)).toMatch(
      /^move'\(.*, take'\(ann, .*\), put'\(bob, .*\)\)$/,
    );
    const swapped = await runOf('LEDGER', start, {
      rule: 'move',
      with: values,
      premises: premises.toReversed(),
    });
    await expect(checked('LEDGER', swapped)).rejects.toThrow('has no sort');
  });

  test('handles a long run', async () => {
    const spec = await specOf('PLACES');
    const [step] = (await runOf('PLACES', 'count(0)', tick(0))).steps;
    const [variable] = step.substitution.keys();
    const state = (i: number) => spec.terms.read(`count(${2 * i})`);
    const steps = Array.from({ length: 20_000 }, (_, i) => ({
      ...step,
      before: state(i),
      after: state(i + 1),
      substitution: new Map([[variable, state(i).args[0]]]),
    }));
    expect(await checked('PLACES', { start: state(0), steps })).toContain('tick(39998)');
  });
});

describe('checkProofTerm', () => {
  test.each([
    ['saw ; join', 'has no sort Rw<Marking>'],
    ['join', 'does not start where'],
    ['saw & idle(nail)', 'does not end where'],
    ['saw ; ; join', 'does not parse'],
  ])('rejects %s', async (text, cause) => {
    const run = await runOf('WORKSHOP', 'log & log & nail', 'saw', 'join');
    await expect(checkProofTerm(await specOf('WORKSHOP'), run, text)).rejects.toThrow(cause);
  });

  test('rejects a step under a frozen argument, though its ends are right', async () => {
    const spec = await specOf('GENERALIZED');
    const run = await runOf('GENERALIZED', 'work(1, 2) then work(1, 2)', {
      rule: 0,
      with: { N: '1', M: '2' },
    });
    expect(await checked('GENERALIZED', run)).toBe('rule(1, 2) then idle(work(1, 2))');
    const frozen = {
      ...run.steps[0],
      position: [1],
      after: await termOf(spec, 'work(1, 2) then done(1)'),
    };
    await expect(checked('GENERALIZED', { ...run, steps: [frozen] })).rejects.toThrow(
      'has no sort',
    );
  });
});
