import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { cliFailure, runCli } from '../support/cli.js';
import { folderWith, type Files } from '../support/maude.js';
import { ENDLESS } from './support.js';

const GOOD = 'fmod GOOD is pr NAT . op good : -> Nat . eq good = 1 + 1 . endfm\n';
const REDUCE = ['reduce', 'main.maude', 'good'];

describe('a faulty file is named with its line, and nothing of our own input (k-legacy 476, 494)', () => {
  test.each<[string, string | Files, RegExp]>([
    ['a syntax error', 'fmod M is sort S .\n op a : -> S [what] .\nendfm', /:2: .*syntax error/],
    [
      'a statement that does not parse',
      'fmod M is pr NAT .\n eq 1 + = 2 .\nendfm',
      /:2: text in M does not parse.*\n +eq 1 \+ = 2 \./,
    ],
    ['an unclosed module', '\nfmod M is sort S .', /:2: fmod M is never closed/],
    ['an unclosed comment', `${GOOD}***( note\n${GOOD}`, /:2: this comment is never closed/],
    [
      'a missing full stop (Hets 746)',
      'fmod M is\n eq a = a\nendfm\nfmod NEXT is pr M . endfm',
      /:2: this statement lacks its full stop/,
    ],
    [
      'a missing full stop before a label',
      'mod M is sort S . ops a b : -> S .\n rl [up] : a => b\n rl [down] : b => a .\nendm',
      /:2: .*this statement lacks its full stop/,
    ],
    [
      'a condition on an rl',
      'mod M is pr NAT . var N : Nat .\n rl [up] : N => N + 1 if N < 3 .\nendm',
      /:2: .*starts with crl, not rl/,
    ],
    ['a missing load', 'load lib\nfmod M is pr LIB . endfm', /:1: cannot find the file "lib"/],
    [
      'a circular load',
      { 'main.maude': 'load lib', 'lib.maude': '\nload main' },
      /lib.maude:2: circular load: main.maude -> lib.maude -> main.maude/,
    ],
  ])('%s', async (_, source, expected) => {
    const cwd = folderWith(typeof source === 'string' ? { 'main.maude': source } : source);
    const message = await cliFailure(2, REDUCE, { cwd });
    expect(message).toMatch(/^maude-slice: \w+\.maude:\d: /);
    expect(message).toMatch(expected);
    expect(message).not.toMatch(/standard input|metadata|Warning/);
  });
});

test.each([
  [['main.maude:2'], /main.maude:2: this red command lacks its full stop/],
  [['main.maude'], /main.maude:2: this red command lacks its full stop/],
  [['main.maude', '2'], /write main.maude:2/],
  [['why', 'main.maude:2'], /usage: maude-slice why <file> <term>/],
])('%j says what to write', async (args, expected) => {
  const cwd = folderWith({ 'main.maude': `${GOOD}red good\n` });
  expect(await cliFailure(2, args, { cwd })).toMatch(expected);
});

test('a missing file is named', async () => {
  expect(await cliFailure(2, REDUCE, { cwd: folderWith() })).toBe(
    'maude-slice: cannot read main.maude: no such file\n',
  );
});

test('an unknown module lists the known ones', async () => {
  const cwd = folderWith({ 'main.maude': `${GOOD}fmod OTHER is endfm` });
  expect(await cliFailure(2, [...REDUCE, '--module', 'GOD'], { cwd })).toContain(
    'there is no module GOD in main.maude, which defines GOOD, OTHER',
  );
});

describe('a broken module', () => {
  const files = { 'main.maude': `fmod BAD is pr NAUGHT . endfm\n${GOOD}` };

  test('is not fatal if the run does not use it', async () => {
    const { status, stdout } = await runCli(REDUCE, { cwd: folderWith(files) });
    expect([status, stdout]).toEqual([0, expect.stringContaining('1 + 1')]);
  });

  test('is not replaced by another one if --module names it', async () => {
    expect(await cliFailure(2, [...REDUCE, '--module', 'BAD'], { cwd: folderWith(files) })).toMatch(
      /main.maude:1: .*NAUGHT does not exist/,
    );
  });
});

test.each([
  ['good +', /the term does not parse: it ends too soon\n +good \+\n/],
  ['- good !', /the term is ambiguous[^]*add parentheses/],
  ['', /the term is empty/],
])('the term %j is refused', async (term, expected) => {
  const cwd = folderWith({
    'main.maude': `${GOOD}fmod M is pr GOOD . ops -_ _! : Nat -> Nat . endfm`,
  });
  expect(await cliFailure(2, ['reduce', 'main.maude', term], { cwd })).toMatch(expected);
});

describe("a user's text stays text", () => {
  test.each<[string, (text: string) => string[]]>([
    ['a term', (text) => ['reduce', ENDLESS, `leaf${text}`]],
    ['a search pattern', (text) => ['search', ENDLESS, 'leaf', `leaf${text}`]],
    ['a condition', (text) => ['search', ENDLESS, 'leaf', 'leaf', '--such-that', `true${text}`]],
    ['a criterion', (text) => ['reduce', ENDLESS, 'leaf', '--observe', `leaf${text}`]],
    ['a formula', (text) => ['check', ENDLESS, 'leaf', `never${text}`]],
    ['a module name', (text) => ['reduce', ENDLESS, 'leaf', '--module', `ENDLESS${text}`]],
  ])('in %s', async (_, command) => {
    const witness = join(folderWith(), 'ran');
    for (const stop of [' .', ') .']) {
      await cliFailure(
        2,
        command(`${stop}\nls > ${witness}\nreduce ${stop === ' .' ? '' : '('}leaf`),
      );
    }
    expect(existsSync(witness)).toBe(false);
  });

  test("in a file's name, and the file's own commands are not run", async () => {
    const witness = join(folderWith(), 'ran');
    const name = 'a .\nquit\n"b" $(c).maude';
    const cwd = folderWith({ [name]: `cd /\nls > ${witness}\n${GOOD}red good .\nquit\nprose` });
    expect(await runCli(['reduce', name, 'good'], { cwd })).toMatchObject({
      status: 0,
      stderr: '',
    });
    expect(existsSync(witness)).toBe(false);
  });
});
