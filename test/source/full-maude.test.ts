import { expect, test } from '@jest/globals';
import { failure, open, reduce } from '../support/maude.js';

test('Core Maude takes a condition whose fragments are in parentheses', async () => {
  const session = await open(`(fmod F is pr INT . op f : Int -> Int . vars N M : Int .
    ceq f(N) = M if ((N : NzNat) /\\ (M := N + N)) /\\ (M > 0) . endfm)`);
  expect([await reduce(session, 'f(2)'), await reduce(session, 'f(0)')]).toEqual(['4', 'f(0)']);
});

test.each([
  ['\n(fmod F[X :: TRIV] is endfm)', /:2: F needs Full Maude itself, for its parameters in square/],
  ['(mod F is\n pr B * (attr n . C to m) . endm)', /:2: F needs .*attr A \. Class to B/],
])('%j is refused with its construct and line', async (text, expected) => {
  const error = await failure(open(text));
  expect([error.code, error.describe()]).toEqual(['unsupported', expect.stringMatching(expected)]);
});
