import { describe, expect, test } from '@jest/globals';
import { withTrace } from '../slice/support.js';

const verified = (file: string, query, options, observe = {}) =>
  withTrace(`test/cases/truth/${file}`, query, options, async (trace) => {
    const slice = await trace.slice(observe);
    await slice.verify();
    return slice.sequent;
  });

describe.each(['auto', 'commands'])("with the driver %s, the result is Maude's", (driver) => {
  test.each([
    [
      'a module that lists its rules',
      'reflect-own-rules',
      { command: 'reduce', term: 'plain' },
      'true',
    ],
    ['rules inside metaRewrite', 'metarew', { command: 'rewrite', term: 'go(a)' }, 'done(b)'],
    [
      "another module's equations inside metaReduce",
      'metaeq',
      { command: 'reduce', term: 'p(inner, f(a))' },
      'p(c, d)',
    ],
    [
      'variables in a state',
      'vars',
      { command: 'search', term: 'p(a, Z:S)', pattern: 'r(W:S)', suchThat: 'W:S =/= a' },
      /^r\(/,
    ],
    [
      'a rewrite in such that',
      'such-that',
      { command: 'search', term: 'c(0)', pattern: 'c(N)', suchThat: 'N > 0 /\\ t(N) => t(3)' },
      /^c\(/,
    ],
  ])('for %s', async (_, name, query, to) => {
    expect((await verified(`${name}.maude`, query, { driver })).to).toMatch(to);
  });
});

test('the failure of an extended comparison is not its converse', async () => {
  const { condition } = await verified(
    'inf.maude',
    { command: 'reduce', term: 'early(oo, 3)' },
    {},
  );
  expect(condition).toMatch(/ < .* = false$/);
});

test('no hole has the name of a variable in the run', async () => {
  const query = { command: 'search', term: 'p(V1:S, a)', pattern: 'r(X:S)' };
  const { from } = await verified('vars.maude', query, {}, { observe: 'r(?)' });
  expect(from).toBe('p(V1:S, V2:S)');
});
