import { execFileSync } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { isAtLeast } from '../../../src/maude/process/health.js';
import { findMaude } from '../../../src/maude/process/locate.js';
import { openSession, type Session } from '../../../src/maude/session/session.js';
import { readSpecification } from '../../../src/maude/session/specification.js';
import { loadProgram } from '../../../src/source/loader.js';
import {
  afterTest,
  failure,
  folderWith,
  open,
  reduce,
  start,
  type Files,
} from '../../support/maude.js';

const value = (name: string, term: string, imports = 'NAT'): string =>
  `fmod ${name} is pr ${imports} . op ${name.toLowerCase()} : -> Nat . eq ${name.toLowerCase()} = ${term} . endfm\n`;

/** What `term` reduces to after the first file: for us, and for Maude when it loads the file itself. */
async function bothResults(folder: string, term: string): Promise<string[]> {
  const session = await openSession(join(folder, 'main'), { lenient: true });
  afterTest(() => session.close());
  const input = `load main\nset print mixfix off .\nreduce ${term} .\n`;
  const own = execFileSync(findMaude(), ['-no-banner', '-no-wrap'], {
    cwd: folder,
    input,
    stdio: 'pipe',
  });
  return [await reduce(session, term), /^result \S+ (.*)/m.exec(String(own))?.[1] ?? String(own)];
}

const linesOf = async (session: Session): Promise<number[]> =>
  (await readSpecification(session)).theory.statements.flatMap(({ source }) => source?.line ?? []);

describe("the result is Maude's own", () => {
  test.each<[string, Files, string, string]>([
    [
      'a second load, which loads its parameters again',
      {
        main: `load m\n${value('P', '2')}load m`,
        m: `load p\n${value('M', 'p + 10', 'P')}`,
        p: value('P', '1'),
      },
      'm',
      '11',
    ],
    [
      'a second load, once what it imports is there',
      { main: `load m\n${value('P', '2')}load m`, m: value('M', 'p + 10', 'P') },
      'm',
      '12',
    ],
    [
      'a second load under other import options',
      { main: `${value('P', '2')}load m\nset protect P on .\nload m`, m: value('M', 'p') },
      'm',
      '2',
    ],
    [
      'a second load, which selects its module',
      { main: `load p\nselect NAT .\nload p`, p: value('P', '1') },
      'p',
      '1',
    ],
    ['cd', { main: 'cd sub\nload p', p: value('P', '2'), 'sub/p': value('P', '1') }, 'p', '1'],
    [
      'pushd, popd, and a cd that fails',
      {
        main: 'pushd sub\nload p\npopd\ncd absent\nload m',
        m: value('M', 'p + 1', 'P'),
        'sub/p': value('P', '1'),
        'sub/m': value('M', '0'),
      },
      'm',
      '2',
    ],
    [
      'a cd, which ends with its file',
      { main: 'load away\nload p', away: 'cd sub\n', p: value('P', '2'), 'sub/p': value('P', '1') },
      'p',
      '2',
    ],
    [
      'a Latin-1 string',
      { main: Buffer.from(value('N', 'length("café")', 'STRING'), 'latin1') },
      'n',
      '4',
    ],
    ['a UTF-8 string', { main: value('N', 'length("café\u00a0")', 'STRING') }, 'n', '7'],
    [
      'an operator named print',
      {
        main: 'fmod P is pr NAT . op print_ : Nat -> Nat . op m[_] : Nat -> Nat . op f : Nat -> Nat . var N : Nat . eq m[print N] = N [print N] . eq f(N) = m [print N] . endfm',
      },
      'f(3)',
      '3',
    ],
    [
      'dashes, stars and brackets in LaTeX',
      {
        main: 'fmod L is pr NAT . op _to_ : Nat Nat -> Nat [latex (#1 --- {)} *** ] ---( #2)) prec 3] .\n eq 1 to 2 = 3 . endfm',
      },
      '1 to 2',
      '3',
    ],
    [
      'a comment that closes a parenthesis first',
      { main: `*** ) (\n${value('N', '2')})\n${value('M', '1')}` },
      'm',
      '1',
    ],
    [
      'a declaration and a statement that do not parse',
      { main: 'fmod M is pr NAT . ops a b : -> Nat .\n var : .\n eq a = c .\n eq a = 1 . endfm' },
      'a',
      '1',
    ],
    [
      'a look at its own rules',
      {
        main: 'mod L is sort S . ops a b : -> S . rl a => b . endm\nfmod I is pr META-LEVEL . endfm',
      },
      "upRls('L, false) == (rl 'a.S => 'b.S [none] .)",
      'true',
    ],
  ])('after %s', async (_, files, term, result) => {
    expect(await bothResults(folderWith(files), term)).toEqual([result, result]);
  });

  test('after a load through a link, .. undoes the name of the link', async () => {
    const folder = folderWith({
      main: 'load link/m',
      'far/lib/m': 'load ../p',
      'far/p': value('P', '1'),
      p: value('P', '2'),
    });
    symlinkSync(join(folder, 'far/lib'), join(folder, 'link'));
    expect(await bothResults(folder, 'p')).toEqual(['2', '2']);
  });
});

test('files that each load the one before twice are read once, and give each module once', async () => {
  const names = Array.from({ length: 40 }, (_, i) => `f${i}`);
  const text = (i: number): string =>
    (i > 0 ? `load f${i - 1}\n`.repeat(2) : '') + value(`M${i}`, '1');
  const folder = folderWith(Object.fromEntries(names.map((name, i) => [name, text(i)])));
  const { parts, files } = await loadProgram(join(folder, 'f39'));
  expect([parts.length, files.map(({ path }) => basename(path))]).toEqual([40, names.reverse()]);
});

test('no-break spaces are spaces', async () => {
  const session = await open(value('N', '1 + 2').replaceAll(' ', '\u00a0'));
  expect([await reduce(session, 'n'), session.warnings]).toEqual(['3', []]);
});

describe('statements that a specification can look at', () => {
  const TEXT = `fmod BOX{X :: TRIV} is op id : X$Elt -> X$Elt .
    eq id(X:X$Elt) = X:X$Elt [metadata "@7 mine"] . endfm
    mod M is pr BOX{Nat} * (op id to same) + BOX{Qid} + META-LEVEL . op a : -> Nat .
    rl [r] : a => 1 [metadata ""] . endm`;

  test('have no tags, and still their lines', async () => {
    const session = await open(TEXT);
    expect(await reduce(session, "upRls('M, false)")).toMatch(/metadata\(""\)/);
    expect(await linesOf(session)).toEqual([2, 2, 4]);
  });

  test('have none in META-LEVEL itself', async () => {
    const session = await open(value('N', '1'), { module: 'META-LEVEL' });
    expect(await reduce(session, "upEqs('N, false)")).toMatch(/^eq_=_.*'n.Nat.*none/);
  });
});

describe('what does not parse', () => {
  const TYPO =
    'fmod M is sort Pair .\n op p : -> Piar .\n op f : Pair -> Pair .\n eq f(p) = p .\n endfm';

  test('is reported by the first warning, with what followed from it', async () => {
    const { location, message, hint } = await failure(open(TYPO));
    expect([location?.line, message]).toEqual([2, expect.stringContaining('Piar')]);
    expect(hint).toMatch(/main.maude:4: [^]*--lenient/);
  });

  test('is named when it is skipped, however much there is', async () => {
    const bad = Array.from({ length: 15 }, (_, i) => `eq a = b${i} .\n`).join('');
    const { warnings } = await open(`fmod M is op a : -> Bool .\n${bad}endfm`, { lenient: true });
    expect(warnings.map((line) => Number(/:(\d+): .*skipped$/.exec(line)?.[1]))).toEqual(
      Array.from({ length: 15 }, (_, i) => i + 2),
    );
  });
});

describe('Full Maude', () => {
  const METER = `load full-maude
    (fmod TWICE is pr NAT . op twice : Nat -> Nat . vars N M : Nat .
      ceq twice(N) = M if (M := N + N) /\\ (M > 0) /\\ (M = M) . endfm)
    (red twice(2) .)`;

  test('is taken as Core Maude, and its program slice is Core Maude', async () => {
    const session = await open({
      main: METER,
      'full-maude.maude': 'fmod SLOW is endfm\nloop init .',
    });
    expect([await reduce(session, 'twice(2)'), session.warnings]).toEqual(['4', []]);
    expect(session.commands).toMatchObject([
      { keyword: 'reduce', text: 'twice(2)', module: 'TWICE' },
    ]);
    expect(await linesOf(session)).toEqual([3]);
    expect(await start().ask(`${session.sourceText(() => true)}red twice(3) .`)).toMatch(
      /^=.*\n.*\n.*\nresult NzNat: 6\n$/,
    );
  });

  test('has objects from Maude 3.3 on', async () => {
    const text =
      '(omod O is pr NAT . class C | n : Nat . rl < O:Oid : C | n : 0 > => none . endom)';
    if (isAtLeast(await start().version, '3.3'))
      expect(await linesOf(await open(text))).toEqual([1]);
    else
      expect((await failure(open(text))).describe()).toMatch(/needs Maude 3.3[^]*setup --upgrade/);
  });

  test('is loaded for a module that imports part of it', async () => {
    const files = {
      main: `load full-maude\n${value('M', 'part', 'PART')}`,
      'full-maude.maude': value('PART', '7'),
    };
    expect(await reduce(await open(files), 'm')).toBe('7');
  });

  test.each([
    [
      '(fmod F is\n pr TUPLE[2]{Nat, Nat} . endfm)',
      /:2: F needs Full Maude itself, for TUPLE\[n\]/,
    ],
    ['\n(tomod F is class C . endtom)', /:2: F needs Full Maude itself, for tomod/],
    ['(fmod F(X :: TRIV) is endfm)', /:1: .*parameters in parentheses/],
    [
      '(fmod F is op t : -> Bool .\n eq t = up(NAT, 1) . endfm)',
      /:2: .*bad token up.*Full Maude itself/,
    ],
  ])('is refused, if the run needs it, for %j', async (text, expected) => {
    const error = await failure(open(`${text}\nfmod USER is pr F . endfm`));
    expect([error.code, error.describe()]).toEqual([
      'unsupported',
      expect.stringMatching(expected),
    ]);
    expect(await reduce(await open(`${text}\n${value('N', '1')}`), 'n')).toBe('1');
  });
});

test('MODEL-CHECKER+ is there from Maude 3.5 on', async () => {
  const text = 'mod M is including MODEL-CHECKER+ . endm';
  if (isAtLeast(await start().version, '3.5')) expect((await open(text)).module).toBe('M');
  else expect((await failure(open(text))).describe()).toMatch(/Maude 3.5.*setup --upgrade/);
});
