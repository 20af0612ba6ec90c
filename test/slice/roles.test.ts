import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { run } from '../../src/index.js';
import { outline, pathOf } from './support.js';

let trace;
beforeAll(async () => {
  const term = 'db((a -> 1, b -> 3, c -> 2)) ask(b) del(b) set(d, 9)';
  const query = { command: 'srewrite', term, strategy: 'ask ; del ; set' };
  trace = await run(pathOf('test/slice/hazards.maude'), query, { module: 'TABLES' });
});
afterAll(() => trace.close());

/** The text of a state that has each role, without its punctuation. */
const wordsOf = ({ term, roles }) =>
  Object.fromEntries(
    Object.entries(roles).map(([role, spans]) => [
      role,
      spans.flatMap(([start, end]) => term.slice(start, end).match(/[a-z]+|(?<!•)\d|->/g) ?? []),
    ]),
  );

test('the value of a look-up is an origin, its key a cause, and the other entries a precaution', async () => {
  const { states, precautions, sequent } = (await trace.slice({ observe: 'got(_, ?)' })).report();
  expect(wordsOf(states[0])).toEqual({
    origin: ['3'],
    cause: ['db', 'b', '->', 'ask', 'b'],
    precaution: [],
  });
  expect(precautions).toEqual([expect.stringMatching(/^get\(.*\) = 3$/)]);
  expect(sequent.condition).toBe(precautions[0]);
});

test('a precaution that keeps its symbols shows them in state 0 alone', async () => {
  const slice = await trace.slice({ observe: 'got(_, ?)', guards: 'concrete' });
  const { states, precautions } = slice.report();
  expect(precautions).toEqual([]);
  expect(wordsOf(states[0]).precaution).toEqual(expect.arrayContaining(['a', 'c']));
  for (const state of states.slice(1)) expect(wordsOf(state).precaution).toEqual([]);
});

test('a symbol is a hole after the last kept step that reads it', async () => {
  const { states } = outline(await trace.slice({ observe: 'got(_, ?)' }));
  expect(states.slice(1)).toEqual(['got(•, 3) •', 'got(•, 3) •']);
});

test('the stretches of a state lie inside it, and none has two roles', async () => {
  for (const { term, roles } of (await trace.slice({})).report().states) {
    const bounds = Object.values(roles)
      .flat()
      .sort(([a], [b]) => a - b)
      .flat();
    expect(bounds.length).toBeGreaterThan(0);
    expect([0, ...bounds, term.length]).toEqual([0, ...bounds, term.length].sort((a, b) => a - b));
  }
});

test('origins alone leave out the causes and the condition, and say that they claim nothing', async () => {
  const slice = await trace.slice({ observe: 'got(_, ?)', origins: true });
  const { origins, states, sequent, precautions } = slice.report();
  expect({ origins, precautions, condition: sequent.condition }).toEqual({
    origins: true,
    precautions: [],
    condition: 'true',
  });
  expect(states[0].term).toBe('db((• -> 3, •)) •');
  expect(slice.text()).toMatch(/no claim/);
  await expect(slice.verify()).rejects.toMatchObject({ exitCode: 2 });
  expect((await trace.slice({ observe: 'got(_, ?)' })).report()).not.toHaveProperty('origins');
});

test('origins reach through a computation, and not into a guard', async () => {
  const query = { command: 'rewrite', term: '< ann | 30 > ; take(ann, 5)' };
  const ledger = await run(pathOf('test/cases/ledger.maude'), query);
  try {
    const firstState = async (observe) =>
      (await ledger.slice({ observe, origins: true })).report().states[0].term;
    expect(await firstState('< _ | ? >')).toBe('< • | 30 > ; take(•, 5)');
    expect(await firstState('< ? | _ >')).not.toMatch(/30|5/);
  } finally {
    await ledger.close();
  }
});
