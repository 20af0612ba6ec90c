import { expect, test } from '@jest/globals';
import { cliFailure, cliOutput, runCli } from '../support/cli.js';
import { folderWith } from '../support/maude.js';

const counter = (step: number): string =>
  `mod COUNT is pr NAT . sort C . op c : Nat -> C . op help : -> C . eq help = c(0) . rl [up] : c(N:Nat) => c(N:Nat + ${step}) . endm`;
const FILES = {
  'count.maude': [counter(1), 'rew [2] c(0) .', counter(5), 'quit', 'rew [2] c(0) .'].join('\n'),
  'one:1.maude': 'load count\nsearch c(0) =>+ c(N:Nat) .',
  'check.maude': `load model-checker
    mod M is inc MODEL-CHECKER . ops a b : -> State . op p : -> Prop . rl a => b . eq a |= p = true . endm
    red modelCheck(a, [] p) .`,
};

async function reportOf(...args: string[]): Promise<any> {
  const cwd = folderWith(FILES);
  return JSON.parse(await cliOutput([...args, '--format', 'json', '--summary'], { cwd }));
}

test.each([
  [['count.maude:2'], 'c(2)'],
  [['count.maude:5:3'], 'c(10)'],
  [['--solution', '3', 'one:1.maude', '--at', '*'], 'c(15)'],
  [['run', 'count.maude', 'rew [1] c(0) .'], 'c(5)'],
  [['run', 'count.maude:2', 'rew [3] c(0)'], 'c(3)'],
  [['run', 'count.maude', 'red in NAT : 1 + 2 .'], '3'],
  [['reduce', 'count.maude', 'help'], 'c(0)'],
])('%j runs with the modules as they stand there', async (args, result) => {
  expect((await reportOf(...args)).sequent.to).toBe(result);
});

test('a modelCheck is a check', async () => {
  expect((await reportOf('check.maude')).query).toMatchObject({ command: 'check', term: 'a' });
});

test('with several commands and no line, they are listed', async () => {
  expect(await cliFailure(2, ['count.maude'], { cwd: folderWith(FILES) })).toMatch(
    /count.maude has 2 commands\n +2 {2}rewrite \[2\] c\(0\) \.\n +5 /,
  );
});

test('--lenient goes on past what does not parse, and names it', async () => {
  const cwd = folderWith({
    'a.maude': 'fmod A is pr NAT . ops a b : -> Nat .\n eq b = c .\n eq a = 1 . endfm\nred a .',
  });
  expect(await cliFailure(2, ['a.maude'], { cwd })).toMatch(/a.maude:2: [^]*--lenient/);
  expect(await runCli(['a.maude', '--lenient'], { cwd })).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^warning: a.maude:2: .*bad token c; it is skipped\n$/),
  });
});
