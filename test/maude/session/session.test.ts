import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { isAtLeast } from '../../../src/maude/process/health.js';
import { findMaude } from '../../../src/maude/process/locate.js';
import type { Session } from '../../../src/maude/session/session.js';
import { failure, folderWith, open, reduce, script, setEnv, start } from '../../support/maude.js';

/** A one-line module whose constant, its name in lower case, has this value. */
const constant = (name: string, value: string, imports = 'NAT'): string =>
  `fmod ${name} is pr ${imports} . op ${name.toLowerCase()} : -> Nat . eq ${name.toLowerCase()} = ${value} . endfm\n`;
const GOOD = constant('GOOD', '1');

describe('loads', () => {
  test.each([
    'load lib/a',
    'load lib/a.maude',
    'load lib/a.maude .',
    'sload "lib/a"',
    'in ./lib/../lib/a *** a comment',
    'load lib/a\nload lib/a\nsload lib/b\\ c',
  ])('%j is followed from the folder of the file (Hets 850)', async (line) => {
    const session = await open({
      'main.maude': `${line}\n${constant('M', 'a + 1', 'A')}`,
      'lib/a.maude': `load "b c"\n${constant('A', 'b + 1', 'B')}quit\nfmod A is endfm`,
      'lib/b c.maude': `\n${constant('B', '1')}eof\nload nothing`,
    });
    expect([await reduce(session, 'm'), session.warnings]).toEqual(['3', []]);
    const { file, line: number } = session.statementSource(0).location;
    expect([basename(file), number]).toEqual(['b c.maude', 2]);
  });

  test('a file is found in MAUDE_LIB, and its commands are not run either', async () => {
    const library = folderWith({ 'mine.maude': `${GOOD}quit` });
    setEnv('MAUDE_LIB', `${library}:${process.env.MAUDE_LIB ?? ''}`);
    expect(await reduce(await open('load mine'), 'good')).toBe('1');
  });

  test('a second load restores what was redefined', async () => {
    const files = { main: `load a\n${constant('A', '2')}load a`, a: constant('A', '1') };
    expect(await reduce(await open(files), 'a')).toBe('1');
  });

  test('a circle is an error, unless sload breaks it', async () => {
    const error = await failure(open({ a: 'load b', b: `${GOOD}load a` }));
    expect(error.describe()).toMatch(/b:2: circular load: a -> b -> a/);
    expect((await open({ a: 'sload b', b: `${GOOD}sload a` })).module).toBe('GOOD');
  });

  test('a missing file is fatal only if the run needs it', async () => {
    const text = `${GOOD}load absent\n${constant('M', '1', 'ABSENT')}`;
    expect((await failure(open(text))).describe()).toMatch(
      /main.maude:2: cannot find the file "absent"/,
    );
    expect((await open(text, { module: 'GOOD' })).warnings).toEqual([
      expect.stringContaining('absent'),
    ]);
  });

  test.each(['', 'load model-checker', 'load /opt/elsewhere/model-checker.maude'])(
    'the model checker is there after %j',
    async (line) => {
      const session = await open(`${line}\nmod M is inc MODEL-CHECKER . op s : -> State . endm`);
      expect([await reduce(session, 'modelCheck(s, True)'), session.warnings]).toEqual([
        expect.stringMatching(/^\(?true/),
        [],
      ]);
    },
  );

  test('the model checker is loaded on request, and the default module stays', async () => {
    const session = await open(GOOD, { modelChecker: true });
    expect(session.module).toBe('GOOD');
    expect(await session.maude.ask('parse in LTL : True .')).toBe('Formula: True\n');
  });
});

describe("a file's own commands", () => {
  test('are kept as data', async () => {
    const session = await open(
      `${GOOD}red good *** why\n + 1.\n${constant('B', '2')}rew [3] in GOOD : good .\nsearch good =>* N:Nat .\ncd /\n`,
    );
    expect(
      session.commands.map(({ location, partsBefore: _, ...rest }) => ({
        ...rest,
        line: location.line,
      })),
    ).toEqual([
      { keyword: 'reduce', text: expect.stringMatching(/^good\s+\+ 1$/), module: 'GOOD', line: 2 },
      { keyword: 'rewrite', text: '[3] in GOOD : good', module: 'GOOD', line: 5 },
      { keyword: 'search', text: 'good =>* N:Nat', module: 'GOOD', line: 6 },
      { keyword: 'cd', text: '/', module: 'GOOD', line: 7 },
    ]);
    expect(session.module).toBe('B');
  });

  test.each([
    ['at the top', 'LS'],
    ['after a bad header', 'fmod X { . \nLS\nendfm'],
    ['after a bad view', 'view V from . \nLS\nendv'],
    ['after a bad mapping', 'view V from TRIV to NAT is sort . . endfm \nLS\nendv'],
    ['after a bad declaration', 'fmod X is sort ) x. eq ( . endfm \nLS\n) = a . endfm'],
    ['after a quote in LaTeX', 'fmod X is sort S . op a : -> S [latex (" . endfm LS #")] . endfm'],
    ['after a zero byte in a comment', 'fmod X is ***( \0 endfm \nLS\n) endfm'],
    ['after a keyword as a sort', 'fmod X is sort\n op endfm \nLS\n : -> S . endfm'],
    ['after a missing full stop', 'fmod X is sort S . var\n eq : S endfm \nLS\n = a . endfm'],
  ])('are not run %s', async (_, text) => {
    const witness = join(folderWith(), 'ran');
    const session = await open(`${text.replace('LS', `ls > ${witness}`)}\n${GOOD}`);
    expect([await reduce(session, 'good'), existsSync(witness)]).toEqual(['1', false]);
  });

  test('do not change how Maude prints, and an endless one does no harm', async () => {
    const session = await open(`
      fmod M is pr NAT . op _!_ : Nat Nat -> Nat [format (n d n d)] . op f : Nat -> Nat . var N : Nat .
        eq f(N) = N ! N [print "noise"] . endfm
      set trace on . set print attribute on . set print number off . set print with parens on .
      mod LOOP is pr NAT . rl N:Nat => s N:Nat . endm
      rew 0 .
      select M .`);
    expect(await session.maude.ask('reduce f(2) .')).toMatch(
      /^=+\nreduce in M : f\(2\) .\nrewrites: 1\nresult Nat: _!_\(2, 2\)\n$/,
    );
    expect(await session.maude.ask('show ops .')).toContain('id-hook SuccSymbol');
  });

  test('set include is obeyed', async () => {
    const text =
      'set include BOOL off .\nset protect NAT on .\nfmod A is endfm\nset protect NAT off .\nfmod B is sort S . endfm';
    const session = await open(text);
    expect(await session.maude.ask('show sorts .')).not.toContain('Bool');
    await session.select('A');
    expect([session.module, await reduce(session, '1 + 1')]).toEqual(['A', '2']);
  });

  test("leave the file's import options to the user's modules only", async () => {
    const session = await open('set include BOOL off .\nset protect NAT on .\nfmod A is endfm');
    expect(await reduce(session, '1 + 1')).toBe('2');
    await session.maude.ask('fmod HELPER is sort S . endfm');
    expect(await session.maude.ask('show sorts .')).toMatch(/^sort Bool .\nsort S .\n$/);
  });
});

describe('errors name the file and line, and nothing of our input (k-legacy 476, 494)', () => {
  const FAULTS: [string, string, RegExp][] = [
    [
      'a bad token',
      'fmod M is pr NAT .\n ***( a\n b ) op a : -> Nat .\n eq a = b .\nendfm',
      /:4: .*bad token b/,
    ],
    ['a syntax error', 'fmod M is sort S .\n op a : -> S [what] .\nendfm', /:2: .*syntax error/],
    ['a bad header', '\nfmod M{ is endfm', /:2: .*syntax error/],
    ['an unknown import', 'fmod M is\n\n pr NAUGHT .\nendfm', /:3: .*NAUGHT does not exist/],
    ['an unclosed module', '\nfmod M is sort S .', /:2: fmod M is never closed/],
    [
      'an unclosed comment',
      'fmod M is\n *** (a remark\n sort S .',
      /:2: this comment is never closed/,
    ],
    ['an unclosed parenthesis', 'fmod M is\n eq f(a = a .\nendfm', /:2: .*parenthesis/],
    ['a missing "if"', 'fmod M is\n ceq a = a .\nendfm', /:2: .*lacks its "if"/],
    ['a missing full stop (Hets 746)', 'fmod M is\n eq a = a\nendfm', /:2: .*lacks its full stop/],
    [
      'an unclosed string',
      'fmod M is pr STRING . op a : -> String .\n eq a = "x y .\nendfm',
      /:2: /,
    ],
  ];

  test.each(FAULTS)('%s', async (_, text, expected) => {
    const error = await failure(open(text));
    expect(error.exitCode).toBe(2);
    expect(error.describe()).toMatch(expected);
    expect(error.describe()).not.toMatch(/standard input|metadata/);
  });

  test.each(FAULTS.filter(([name]) => name !== 'an unclosed comment'))(
    '%s matters only to the modules that import it',
    async (_, text, expected) => {
      const session = await open(`${text}\n${GOOD}fmod USER is pr M . endfm`, { module: 'GOOD' });
      expect((await failure(session.select('USER'))).describe()).toMatch(expected);
      expect([session.module, await reduce(session, 'good')]).toEqual(['GOOD', '1']);
    },
  );

  test('lines stay right after meta-terms, and in a loaded file', async () => {
    const meta = "  eq m = (fmod 'A is nil sorts none . none none none none\n endfm) .\n".repeat(3);
    const lib = `fmod L is pr META-LEVEL . op m : -> Module .\n${meta}  eq m = oops .\nendfm`;
    const { location, excerpt } = await failure(open({ main: `${GOOD}load lib`, lib }));
    expect([basename(location?.file ?? ''), location?.line, excerpt]).toEqual([
      'lib',
      8,
      'eq m = oops .',
    ]);
  });

  test('a comment that hides the last module', async () => {
    expect((await failure(open(`${GOOD}---( note\n${constant('B', '2')}`))).location?.line).toBe(2);
  });

  test.each(['NONE', 'GOOD .\nquit', '***(', ''])(
    'the unknown module %j lists the known ones',
    async (module) => {
      const error = await failure(open(GOOD + constant('B', '2'), { module }));
      expect([error.exitCode, error.message]).toEqual([2, expect.stringContaining('GOOD, B')]);
    },
  );

  test('a file with no module', async () => {
    expect((await failure(open('*** nothing'))).message).toContain('defines no module');
  });

  test.each([
    ['eq a = N:Nat .', /main.maude:2: .*before it is bound/],
    ['op b : -> S .', /main.maude:2: .*undeclared sort S/],
    [
      "op m : -> Module\n eq m = (fmod 'A is nil sorts none . none none none none endfm) .",
      /period/,
    ],
  ])('a warning that drops nothing is passed on: %s', async (text, warning) => {
    const session = await open(`fmod M is pr META-LEVEL . op a : -> Nat .\n ${text} endfm`);
    expect(session.warnings).toEqual([expect.stringMatching(warning)]);
  });
});

describe('what is refused', () => {
  const OBJECTS = `${GOOD}omod O is pr NAT . class C | n : Nat . rl < O:Oid : C | n : 0 > => none . endom`;

  test('omod before Maude 3.3, if the run needs it', async () => {
    const maude = script(`echo "Maude 3.2.2"\nexec "${findMaude()}" -no-banner "$@"`);
    const error = await failure(open(OBJECTS, { maude }));
    expect([error.code, error.message]).toEqual([
      'unsupported',
      expect.stringMatching(/omod O needs Maude 3.3/),
    ]);
    expect((await open(OBJECTS, { maude, module: 'GOOD' })).module).toBe('GOOD');
  });

  test('omod is decided by the version in use', async () => {
    const outcome = await open(OBJECTS).then(
      (session) => session.maude.ask('show rls .'),
      (error: Error) => error.message,
    );
    expect(outcome).toContain(
      isAtLeast(await start().version, '3.3') ? 'metadata "@1"' : 'needs Maude 3.3',
    );
  });
});

describe('statements', () => {
  const STATEMENTS = [
    'eq a = 1.',
    'eq [named] : b = 2 [owise].',
    'ceq c = 3 *** why\n    if true [metadata "mine" label x] .',
    'eq d = [ a ] .',
    'eq e = 1 [ print(2) ] .',
    'eq f(N) = N [print "n = " N] .',
    'eq g = a . b .',
    'mb a : Small .',
    'cmb b : Small if true [nonexec] .',
    'rl [r] : a => [ label ] .',
    'crl b => size("] . eq") if a => b .',
  ];
  const TEXT = `mod M is pr STRING . sort Small . subsort Small < Nat . var N : Nat .
    ops a b c d e g label : -> Nat . ops f print ([_]) : Nat -> Nat . ops (_[_]) (_._) : Nat Nat -> Nat .
    op size : String -> Nat .
    ${STATEMENTS.join('\n')}\nendm`;
  const listing = (session: Session): Promise<string> =>
    session.maude.ask('show eqs .\nshow mbs .\nshow rls .');

  test('each is known by where it was written', async () => {
    const session = await open(TEXT);
    const shown = await listing(session);
    const tagOf = await session.tags();
    const tags = shown.split('\n').flatMap((line) => tagOf(line) ?? []);
    expect(tags.map((tag) => session.statementSource(tag).text)).toEqual(STATEMENTS);
    expect(tags.map((tag) => session.statementSource(tag).location.line)).toEqual([
      4, 5, 6, 8, 9, 10, 11, 12, 13, 14, 15,
    ]);
    expect(shown).toContain('metadata "mine"');
    // Maude itself says that of the first statement.
    expect(session.warnings.filter((text) => !text.includes('missing space'))).toEqual([]);
  });

  test('sourceText is one loadable text with the kept statements only', async () => {
    const session = await open({
      main: `load lib\nfmod BAD is op x : -> Y . endfm\nmod M is pr B + MODEL-CHECKER . op m : -> Nat .\n  eq m = 0 . *** dropped\n  eq m = b . *** kept\nendm\nred m .`,
      lib: `${constant('A', '1')}${constant('B', 'a', 'A')}${constant('A', '5')}`,
    });
    const text = session.sourceText((tag) => session.statementSource(tag).text !== 'eq m = 0 .');
    expect(text).toContain('op m : -> Nat .\n  eq m = b . *** kept\nendm');
    expect(text).not.toMatch(/BAD|metadata|load lib|red m/);
    expect(await start().ask(`${text}reduce m .`)).toMatch(/^=+\n.*\n.*\nresult NzNat: 5\n$/);
  });
});
