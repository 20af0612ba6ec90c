import { describe, expect, test } from '@jest/globals';
import { derive } from '../../../src/api/derive.js';
import { checkProofTerm } from '../../../src/proof/terms/check-proof.js';
import { checkedProofTerm } from '../../../src/proof/terms/checked-proof.js';
import { proofTerm } from '../../../src/proof/terms/proof-term.js';
import type { RuleRun } from '../../../src/proof/terms/run.js';
import type { Query } from '../../../src/trace/query.js';
import { runOf, specOf, termOf, type Model } from '../runs.js';

async function checked(module: Model, run: RuleRun): Promise<string> {
  const spec = await specOf(module);
  const text = proofTerm(spec.theory, run);
  await checkProofTerm(spec, run, text);
  return text;
}

async function proofOf(module: Model, query: Query): Promise<string> {
  const spec = await specOf(module);
  return checkedProofTerm(spec, await derive(spec, query));
}

describe('proofTerm', () => {
  test.each<[Model, string, string]>([
    ['WORKSHOP', 'log', 'idle(log)'],
    ['WORKSHOP', 'log & log & nail => plank & nail => crate', '(saw & idle(nail)) ; join'],
    ['WORKSHOP', 'log & log & plank & nail => plank & plank & nail => plank & crate', 'saw & join'],
    ['PLACES', 'a c c b a => a d b a => b d b a => b d b b', 'ab cd idle(b) ab'],
    ['PLACES', 'a c a => a c b', 'idle((a c)) ab'],
    ['PLACES', 'c d c => c c => d', '(idle(c) drop idle(c)) ; cd'],
    ['PLACES', 'd a => a => b', '(drop idle(a)) ; ab'],
    ['PLACES', 'up^5(a) => up^3(c)', 'up(up(up(down)))'],
    [
      'PLACES',
      'both(a, sealed(a c c)) => both(a, sealed(a d)) => both(b, sealed(a d)) => both(b, sealed(b d))',
      'both(sealed((ab cd)), ab)',
    ],
    ['PLACES', 'later(a, spin(0)) => later(b, spin(0))', 'later(ab, idle(spin(0)))'],
    [
      'PLACES',
      'count(1) a => count(3) a => count(3) b => count(5) b',
      '(tick(1) ab) ; (tick(3) idle(b))',
    ],
    ['PLACES', 'merge(a, a) => sealed(a) => sealed(b)', 'merge(ab, idle(a)) ; sealed(ab)'],
    ['CROWDED', 'idle => source => target => X => go', "go' ;;; go-2 ;;; rule' ;;; rule-+-"],
  ])('%s: %s is %s', async (module, states, expected) => {
    expect(await checked(module, await runOf(module, states))).toBe(expected);
  });

  test('nests the proofs of rewrite conditions, and Maude checks them', async () => {
    const run = await runOf(
      'LEDGER',
      '< ann | 30 > ; < bob | 1 > ; move(ann, bob, 5) => < ann | 25 > ; < bob | 6 >',
    );
    expect(await checked('LEDGER', run)).toMatch(
      /^move'\(.*, take'\(ann, .*\), put'\(bob, .*\)\)$/,
    );
    const steps = run.steps.map((step) => ({ ...step, premises: step.premises.toReversed() }));
    await expect(checked('LEDGER', { ...run, steps })).rejects.toThrow('has no sort');
  });
});

describe('checkedProofTerm', () => {
  test('of a reduction is the identity, and leaves the module selected', async () => {
    expect(await proofOf('FUNCTIONS', { command: 'reduce', term: 'next(2)' })).toBe(
      'idle(next(2))',
    );
    const { maude } = (await specOf('FUNCTIONS')).session;
    expect(await maude.ask('parse idle(2) .')).toContain('bad token idle');
  });

  test('handles a long run', async () => {
    const query = { command: 'rewrite', term: 'count(0)', steps: 20_000 } as const;
    expect(await proofOf('PLACES', query)).toContain('tick(39998)');
  });
});

describe('checkProofTerm', () => {
  test.each([
    ['saw ; join', 'has no sort Rw<Marking>'],
    ['join', 'does not start where'],
    ['saw & idle(nail)', 'does not end where'],
    ['saw ; ; join', 'does not parse'],
  ])('rejects %s', async (text, cause) => {
    const run = await runOf('WORKSHOP', 'log & log & nail => plank & nail => crate');
    await expect(checkProofTerm(await specOf('WORKSHOP'), run, text)).rejects.toThrow(cause);
  });

  test('rejects a step under a frozen argument, though its ends are right', async () => {
    const spec = await specOf('GENERALIZED');
    const run = await runOf('GENERALIZED', 'work(1, 2) then work(1, 2) => done(1) then work(1, 2)');
    expect(await checked('GENERALIZED', run)).toBe('rule(1, 2) then idle(work(1, 2))');
    const frozen = {
      ...run.steps[0],
      context: run.steps[0].context.map((frame) => ({ ...frame, left: frame.right, right: [] })),
      after: await termOf(spec, 'work(1, 2) then done(1)'),
    };
    await expect(checked('GENERALIZED', { ...run, steps: [frozen] })).rejects.toThrow(
      'has no sort',
    );
  });
});
