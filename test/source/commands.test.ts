import { describe, expect, test } from '@jest/globals';
import { moduleNamedBy, queryOf, readCommand } from '../../src/source/commands.js';
import { commandsIn, runAt } from '../../src/source/file-commands.js';
import { SourceFile } from '../../src/source/source-file.js';
import { failure } from '../support/maude.js';

describe('a command as it is typed', () => {
  test.each([
    ['red in M : f(a) .', 'M', { command: 'reduce', term: 'f(a)' }],
    ['Maude> red\u00a0[1] a *** why', undefined, { command: 'reduce', term: '[1] a' }],
    ['debug red a.', undefined, { command: 'reduce', term: 'a' }],
    ['rew [ 3 ] in M :\n a .', 'M', { command: 'rewrite', term: 'a', steps: 3 }],
    ['rew in M :(a) .', 'M', { term: '(a)', steps: undefined }],
    ['rew [3] .', undefined, { term: '[3]', steps: undefined }],
    ['rew [1, 2] c .', undefined, { term: '[1, 2] c', steps: undefined }],
    ['rew [a | b] c', undefined, { term: '[a | b] c' }],
    ['frew [4, 2] a .', undefined, { command: 'frewrite', term: 'a', steps: 4, gas: 2 }],
    ['erew [, 2] in M : <> a .', 'M', { command: 'erewrite', steps: undefined, gas: 2 }],
    ['search [1, 9] in M : a =>! X:S .', 'M', { term: 'a', pattern: 'X:S', arrow: '!', depth: 9 }],
    ['search [,2] a =>+ X s.t. X > 1', undefined, { term: 'a', suchThat: 'X > 1', depth: 2 }],
    ['search [1] =>1 [X] such that X = "=>*"', undefined, { term: '[1]', suchThat: 'X = "=>*"' }],
    ['search f(a =>* b) =>* X', undefined, { term: 'f(a =>* b)', pattern: 'X' }],
    ['srew [2] a using r ; s', undefined, { command: 'srewrite', term: 'a', strategy: 'r ; s' }],
    ['srew [2] using r', undefined, { term: '[2]', strategy: 'r' }],
    [
      'dsrew in M : a using matchrew X by X using r .',
      'M',
      { command: 'dsrewrite', term: 'a', strategy: 'matchrew X by X using r' },
    ],
    ['(search a =>* X such that (Y := X) .)', undefined, { suchThat: 'Y := X' }],
    [
      '(search a =>* X s.t. ((Y := X) /\\ (Y : S)) .)',
      undefined,
      { suchThat: 'Y := X  /\\  Y : S' },
    ],
    ['(search a =>* X s.t. ((X = Y) or b) .)', undefined, { suchThat: '((X = Y) or b)' }],
    ['(search a =>* X s.t. f((X = Y)) .)', undefined, { suchThat: 'f((X = Y))' }],
    ['(search a =>* X s.t. ((X = Y)) in Z .)', undefined, { suchThat: '((X = Y)) in Z' }],
  ])('%s', (typed, module, query) => {
    const command = readCommand(typed);
    expect(queryOf(command)).toMatchObject(query);
    expect(moduleNamedBy(command)).toBe(module);
  });

  test.each([
    ['{fold} vu-narrow a =>* X .', 'unsupported', /^vu-narrow cannot be sliced/],
    ['smt-search a =>* X .', 'unsupported', /^smt-search cannot be sliced/],
    ['search a =># X .', 'unsupported', /=>#/],
    ['(red in LIST{Nat} : nil .)', 'unsupported', /module expression/],
    ['(search a ~>* X .)', 'unsupported', /^narrowing cannot be sliced/],
    ['(down M : red t .)', 'unsupported', /^down needs Full Maude/],
    ['search a .', 'bad-input', /has no =>1/],
    ['srew a .', 'bad-input', /has no "using"/],
    ['red f(a .', 'bad-input', /parenthesis/],
    ['red a .\nred b .', 'bad-input', /one command/],
    ['ls > x', 'bad-input', /not a command that runs/],
    ['init', 'bad-input', /not a command that runs/],
    ['', 'bad-input', /not a command that runs/],
  ])('%j is refused', async (typed, code, message) => {
    expect(await failure(() => queryOf(readCommand(typed)))).toMatchObject({
      code,
      message: expect.stringMatching(message),
    });
  });
});

describe('the commands of a file', () => {
  const file = new SourceFile(
    'a.maude',
    `set trace on .
red a
  + b .
show path 3 . rew c .
--- red d .
*** search e
*** =>* X .
***( red f . )
eof
in the following (unfinished, we
search for a bug, and
red g .
check that it works.
***( never closed
Maude> red h .
rew [2] in M : i .`,
  );

  test('are found after eof too, among prose', () => {
    expect(commandsIn(file).map(({ start }) => file.locate(start).line)).toEqual([2, 4, 12, 16]);
  });

  test.each([
    [3, 2, /^a\s+\+ b$/],
    [5, 5, /^d$/],
    [6, 6, /^e$/],
    [8, 8, /^f$/],
    [12, 12, /^g$/],
    [15, 15, /^h$/],
  ])('line %i belongs to the command of line %i', (line, first, term) => {
    expect(runAt(file, line)).toMatchObject({
      line: first,
      query: { term: expect.stringMatching(term) },
    });
  });

  test.each([undefined, 1, 11, 99])('are listed for line %s', async (line) => {
    expect((await failure(() => runAt(file, line))).describe()).toMatch(
      / 2 {2}reduce a \+ b \.\n.* 4 {2}rewrite c \.\n[^]*maude-slice a.maude:2$/,
    );
  });
});

describe('continue', () => {
  const last = (text: string) => () =>
    runAt(new SourceFile('a.maude', text), text.split('\n').length);

  test.each([
    ['rew [2] in M : a .\ncont 3 .\nshow path 1 .\ncontinue 4 .', { command: 'rewrite', steps: 9 }],
    ['frew [2, 5] a .\ncont .', { command: 'frewrite', steps: undefined, gas: 5 }],
    ['search [2, 9] a =>* X .\ncont 1 .', { command: 'search', solution: 3, depth: 9 }],
    ['srew [1] a using r .\ncont 2 .\ncont 7 .', { command: 'srewrite', solution: 4 }],
  ])('goes on from the run before it in %j', (text, query) => {
    expect(last(text)()).toMatchObject({ line: 1, query });
  });

  test.each([
    ['rew a .\ncont 1 .', /:2: the rewrite before this has no bound/],
    ['rew [1] a .\ncont .\ncont 1 .', /:3: .*nothing to continue/],
    ['rew [1] a .\ncont x .', /:2: continue takes a number/],
    ['cont 1 .', /:1: continue cannot be sliced/],
  ])('is refused in %j', async (text, message) => {
    expect((await failure(last(text))).describe()).toMatch(message);
  });
});
