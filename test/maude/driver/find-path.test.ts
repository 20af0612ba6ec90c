import { describe, expect, test } from '@jest/globals';
import {
  checkingModule,
  counterexamplePath,
  searchPath,
  type SearchQuery,
} from '../../../src/maude/driver/find-path.js';
import { ruleLabel } from '../../../src/maude/output/rule-label.js';
import { parseTerm, readSpecification } from '../../../src/maude/session/specification.js';
import { printCondition } from '../../../src/term/print-statement.js';
import { print } from '../../../src/term/print.js';
import { failureOf, sessionOf, specOf, statesOf } from './models.js';

async function search(start: string, query: Omit<SearchQuery, 'start'>, module = 'DIAL') {
  const spec = await specOf(module);
  return searchPath(spec, { ...query, start: await parseTerm(spec, start, 'the term') });
}

async function check(start: string, formula: string, module = 'DIAL-CHECK') {
  const spec = await specOf(module);
  return counterexamplePath(spec, await parseTerm(spec, start, 'the term'), formula);
}

describe('searchPath', () => {
  test('gives the path from the canonical start, with the pattern, condition and bindings', async () => {
    const found = await search('< 0 * 7 >', {
      pattern: '< s N >',
      suchThat: 'N > 0 /\\ K:Nat := N + 5',
    });
    expect(statesOf(found.path)).toEqual(['< 0 >', '< 1 >', '< 2 >']);
    expect(found.path.labels).toEqual(['up', 'up']);
    expect(print(found.pattern)).toBe('< s N:Nat >');
    expect(printCondition(found.condition)).toBe('N:Nat > 0 /\\ K:Nat := N:Nat + 5');
    const bindings = [...found.substitution].map(([op, term]) => `${op.name} ${print(term)}`);
    expect(bindings).toEqual(['N:Nat 1', 'K:Nat 6']);
  });

  test.each([
    [{ arrow: '*' }, ['< 1 >']],
    [{ arrow: '1' }, ['< 1 >', '< 2 >']],
    [{ arrow: '+', solution: 2 }, ['< 1 >', '< 2 >', '< 3 >']],
    [{ arrow: '!' }, ['< 1 >', '< 2 >', '< 3 >', 'jammed']],
    [{ depth: 0 }, ['< 1 >']],
  ] as const)('follows %j', async (options, states) => {
    expect(statesOf((await search('< 1 >', { pattern: 'D:[Dial]', ...options })).path)).toEqual(
      states,
    );
  });

  test('goes round the cycle when the start is its own solution after one or more steps', async () => {
    const { path } = await search('< 1 >', { pattern: '< 1 >', arrow: '+' });
    expect(statesOf(path)).toEqual(['< 1 >', '< 2 >', '< 3 >', '< 1 >']);
    expect(path.labels).toEqual(['up', 'up', 'back']);
  });

  test('reads words of the command that stand in a string as part of the string', async () => {
    const pattern = '[B (letter " such that x --> y" . 1.0)]';
    const found = await search(pattern.replace('B ', ''), { pattern, suchThat: 'B = nil' }, 'POST');
    expect(printCondition(found.condition)).toBe('B:Bag = nil');
  });

  test.each([
    [{ pattern: '< 9 >' }, 'the search has no solution among 5 states'],
    [{ pattern: '< 3 >', depth: 2 }, 'the search has no solution among 3 states, to depth 2'],
    [{ pattern: '< 1 >', depth: 0 }, 'the search has no solution among 1 state, to depth 0'],
    [{ pattern: '< N >', solution: 5 }, 'the search has only 4 solutions among 5 states'],
  ])('has nothing to slice for %j', async (query, message) => {
    expect(await failureOf(search('< 0 >', query))).toMatchObject({
      code: 'nothing-to-slice',
      message,
    });
  });

  test.each([
    [{ pattern: '< oops >' }, /the pattern does not parse.*oops/],
    [{ pattern: '3' }, /the pattern has kind \[.*\], not \[Dial\]/],
    [{ pattern: '< N >', suchThat: 'N >' }, /the condition does not parse/],
    [
      { pattern: '< N >', suchThat: 'K:Nat > 1' },
      /the condition.*K:Nat is used before it is bound/,
    ],
    [{ pattern: '< N >', suchThat: 'true . quit' }, /the condition/],
    [{ pattern: '< N >', solution: 0 }, /solution number must be/],
    [{ pattern: '< N >', depth: 1.5 }, /depth must be/],
  ])('refuses %j, and goes on working', async (query, message) => {
    const failure = await failureOf(search('< 0 >', query));
    expect(failure).toMatchObject({ code: 'bad-input', message: expect.stringMatching(message) });
    expect((await search('< 0 >', { pattern: '< s N >' })).path.states).toHaveLength(2);
  });
});

describe('counterexamplePath', () => {
  test('ends a loop with the state that it returns to', async () => {
    const { path, formula } = await check('< 0 >', '<> stuck');
    expect(print(formula)).toBe('<> stuck');
    expect(statesOf(path)).toEqual(['< 0 >', '< 1 >', '< 2 >', '< 3 >', '< 1 >']);
    expect(path).toMatchObject({
      labels: ['up', 'up', 'up', 'back'],
      ending: { kind: 'loop', to: 1 },
    });
  });

  test('lists a deadlocked state once', async () => {
    const { path } = await check('< 2 >', '[] (stuck -> O O O ~ stuck)');
    expect(statesOf(path)).toEqual(['< 2 >', '< 3 >', 'jammed']);
    expect(path).toMatchObject({ labels: ['up', undefined], ending: { kind: 'deadlock' } });
  });

  test('says so if modelCheck gives no verdict', async () => {
    const failure = await failureOf(check('< 0 >', '[] stuck', 'DIAL-HIJACKED'));
    expect(failure.describe()).toMatch(/neither true nor a counterexample\n *false/);
  });

  test('finds the model checker under other names', async () => {
    const { path } = await check('jammed', '<> at(1)', 'DIAL-RENAMED');
    expect(path).toMatchObject({ labels: [], ending: { kind: 'deadlock' } });
  });

  test.each([
    ['< 0 >', '<> at(3)', 'nothing-to-slice', /the property holds: <> at\(3\)/],
    ['< 0 >', '[] nonsense', 'bad-input', /the formula does not parse/],
    ['< 0 >', 'true', 'bad-input', /the formula has kind/],
    ['3', '[] stuck', 'bad-input', /is not a state/],
    ['< 0 >', '[] at(3 quo 0)', 'bad-input', /the formula is not well sorted/],
  ])('refuses %s with %s', async (start, formula, code, message) => {
    expect(await failureOf(check(start, formula))).toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });
});

describe('checkingModule', () => {
  test('adds the model checker to a module with propositions, and keeps its variables', async () => {
    const session = await sessionOf('DIAL-PROPS');
    await checkingModule(session);
    const spec = await readSpecification(session);
    const { path } = await counterexamplePath(
      spec,
      await parseTerm(spec, '< 3 >', 'the term'),
      '[] ~ stuck',
    );
    expect(statesOf(path).at(-1)).toBe('jammed');
    expect(print(await parseTerm(spec, '< M >', 'the term'))).toBe('< M:Nat >');
  });

  test('leaves alone a module that has it', async () => {
    const session = await sessionOf('DIAL-RENAMED');
    await checkingModule(session);
    expect(session.module).toBe('DIAL-RENAMED');
  });

  test('says what a module without propositions lacks', async () => {
    const failure = await failureOf(checkingModule(await sessionOf('DIAL')));
    expect(failure.describe()).toMatch(/DIAL has no propositions.*SATISFACTION/s);
  });
});

test.each([
  ['rl a => b [label go] .', 'go'],
  ['crl [go] : a => b if c = true [metadata "label x"] .', 'go'],
  ['rl [x] : y => [z] [label go metadata "]"] .', 'go'],
  ['rl [a, b] => [c] .', undefined],
])('the label of %s is %s', (rule, label) => {
  expect(ruleLabel(rule)).toBe(label);
});
