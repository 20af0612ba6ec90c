import { describe, expect, test } from '@jest/globals';
import { withTrace } from '../slice/support.js';

const sliced = (file: string, query) =>
  withTrace(`test/cases/truth/${file}`, query, {}, async (trace) => {
    const slice = await trace.slice();
    const { from, condition } = slice.sequent;
    const text = slice.text({ width: 200 });
    return { from, condition, text, kept: slice.keptSteps, ...(await slice.verify()) };
  });

const checked = (file: string, term: string, formula: string) =>
  sliced(file, { command: 'check', term, formula });

describe('the slice of a counterexample', () => {
  test('keeps the loop, and names the rule that starves', async () => {
    expect(await checked('starve.maude', 'todo | ping', '<> fin')).toMatchObject({
      from: 'todo | ping',
      kept: [1, 2],
      method: 'proved',
      modelChecked: 1,
      text: expect.stringContaining('work is never taken, though it is enabled in every state'),
    });
  });

  test('says why the loop closes', async () => {
    const { condition, method, tried, modelChecked } = await checked(
      'retry.maude',
      '< send, 0, 0 >',
      '<> fin',
    );
    expect(condition).toMatch(/V1:Nat \+ V2:Nat\)? = V1:Nat/);
    expect([method, modelChecked]).toEqual(['proved', tried]);
    expect(tried).toBeGreaterThan(1);
  });

  test('keeps the step that O counts, and no other idle one', async () => {
    const { text, ...slice } = await checked(
      'next.maude',
      'idle | log(1)',
      '[] (asked -> O acked)',
    );
    expect(slice).toMatchObject({ kept: [1, 2], method: 'proved' });
    expect(text).toContain('flush');
    const { from } = await checked('next.maude', 'idle | log(1)', '[] ~ acked');
    expect(from).toBe('idle | V1:Log');
  });

  test('names the process that waits while the rule fires for others', async () => {
    const { text, from } = await checked(
      'turns.maude',
      'key u(1, idle) u(2, idle) log(5)',
      '<> at(2, wait)',
    );
    expect(text).toContain('ask is never taken on u(2, idle)');
    expect(from).not.toContain('5');
  });

  test('proves that a deadlock is one for all values', async () => {
    expect(await checked('turns.maude', 'u(1, wait) log(5)', '<> at(1, use)')).toMatchObject({
      from: expect.stringMatching(/log\(V\d/),
      method: 'proved',
    });
  });
});

describe('a formula on any run', () => {
  const term = '< send, 1, 1 >';

  test.each([
    { command: 'rewrite' },
    { command: 'frewrite' },
    { command: 'search', pattern: '< done, N, K >' },
    { command: 'srewrite', strategy: '(drop ; retry) ! ; ok' },
  ])('$command is sliced from where it first fails', async (query) => {
    const { text, kept } = await sliced('retry.maude', { ...query, term, formula: '[] ~ fin' });
    expect(text).toContain('fin holds in state 5');
    expect(kept).toEqual([1, 2, 3, 4, 5]);
  });

  test('a run that cannot go on stays in its last state', async () => {
    const query = { command: 'rewrite', term, formula: '[] <> ~ fin' };
    expect((await sliced('retry.maude', query)).text).toContain('state 5 is a deadlock');
    await expect(sliced('retry.maude', { ...query, steps: 2 })).rejects.toMatchObject({
      exitCode: 1,
    });
  });

  test('so does a saved path', async () => {
    const text = 'state 0, Soup: u(1, idle)\n===[ rl T => U . ]===>\nstate 1, Soup: u(1, wait)\n';
    const query = { command: 'trace', saved: 'path', text, formula: '<> at(1, use)' };
    expect((await sliced('turns.maude', query)).text).toContain('state 1 is a deadlock');
  });

  test('is checked along the run where the model checker does not end', async () => {
    const query = {
      command: 'rewrite',
      term: 'clock(0) log(1)',
      steps: 200,
      formula: '[] ~ after(70)',
    };
    const { text, tried, modelChecked } = await sliced('turns.maude', query);
    expect(text).toContain('after(70) holds in state 71');
    expect(modelChecked).toBe(0);
    expect(tried).toBeGreaterThan(1);
  });

  test('is refused for a reduction', async () => {
    const failure = sliced('retry.maude', { command: 'reduce', term, formula: '[] ~ fin' });
    await expect(failure).rejects.toMatchObject({ exitCode: 2 });
  });
});

test('a formula in the place of the state is named as such', async () => {
  await expect(checked('turns.maude', '<> at(1, use)', 'key')).rejects.toMatchObject({
    exitCode: 2,
    message: 'the term is a formula, and not a state',
  });
});

describe('a property that holds', () => {
  const start = 'key u(1, idle) u(2, idle)';

  test('is printed as Maude grouped it', async () => {
    await expect(
      checked('turns.maude', start, '[] at(1, use) \\/ at(1, idle)'),
    ).rejects.toMatchObject({
      message: 'the property holds: ([] at(1, use)) \\/ at(1, idle)',
      excerpt: undefined,
    });
  });

  test('says which propositions are never true', async () => {
    await expect(
      checked('turns.maude', start, '[] (at(7, wait) -> <> at(1, use))'),
    ).rejects.toMatchObject({
      exitCode: 1,
      excerpt: 'at(7, wait) is never true, in the 8 states that can be reached',
    });
  });
});

test('the generated objects have each attribute once', async () => {
  const term =
    "{ audit xfer('a, 'b, 5) open('c, 1) < 'a : Acc | bal: 10 > < 'b : Acc | bal: 0, frozen: false > }";
  const { tried } = await withTrace(
    'test/cases/truth/bank.maude',
    { command: 'rewrite', term },
    {},
    async (trace) => (await trace.slice({ observe: 'report(?)' })).verify(),
  );
  expect(tried).toBeGreaterThan(5);
});
