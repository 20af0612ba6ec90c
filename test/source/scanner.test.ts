import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { SliceError } from '../../src/errors.js';
import { blankComments } from '../../src/source/lexer.js';
import { scan } from '../../src/source/scanner.js';
import { tokenize } from '../../src/source/user-text.js';
import { folderWith, open, reduce } from '../support/maude.js';

const WORDS =
  `fmod mod view omod M is from endfm endm endv sort op var pr eq ceq rl mb = => : if -> . . . a.
  ( ) [ ] { } metadata "s" owise print latex " \` *** ***( ---> load red set select \0 \f`.split(
    /[ \n]+/,
  );
const word = fc.constantFrom(...WORDS);
const soup = fc
  .array(fc.tuple(word, fc.constantFrom(' ', ' ', '\n', '')), { maxLength: 60, size: 'max' })
  .map((pairs) => pairs.flat().join(''));

test('any text scans into ordered items that lie inside it', () => {
  const property = fc.property(
    fc.oneof(
      soup,
      soup.map((text) => `fmod M is ${text}`),
      fc.string({ unit: 'binary' }),
    ),
    (text) => {
      let reached = 0;
      const passes = (offset: number): boolean =>
        reached <= (reached = offset) && offset <= text.length;
      return scan(text).every((item) => {
        if (item.kind !== 'module') return passes(item.start);
        const inner = item.flaw
          ? []
          : item.statements.flatMap(({ start, slot, end }) => [start, slot.at, end]);
        return [item.start, ...inner, item.end].every(passes);
      });
    },
  );
  fc.assert(property, { seed: 4, numRuns: 5000 });
});

test('blanking comments moves no word and no line', () => {
  const property = fc.property(soup, (text) => {
    const blank = blankComments(text);
    expect(tokenize(blank)).toEqual(tokenize(text));
    expect(blank.split('\n').map((line) => line.length)).toEqual(
      text.split('\n').map((line) => line.length),
    );
  });
  fc.assert(property, { seed: 5, numRuns: 2000 });
});

test('deep nesting, long tokens and many statements scan', () => {
  const deep = `eq a = ${'f('.repeat(100_000)}"${'x'.repeat(2_000_000)}"${')'.repeat(100_000)} .`;
  const [module] = scan(`fmod M is ${deep} ${'eq a = b . '.repeat(50_000)} endfm`);
  expect(module.kind === 'module' && module.statements.length).toBe(50_001);
});

const SAMPLE = tokenize(`
  fmod M is pr NAT . sort S . op a : -> Nat [ctor] . ops f g : Nat -> Nat . var N : Nat .
  eq f(N) = s N [owise] . ceq g(N) = f(N) if N > 0 . endfm
  view V from TRIV to M is sort Elt to Nat . endv
  mod R is pr LIST{V} . rl [r] : a => g(1) [metadata "m"] . endm`);

test('comments and layout change nothing', async () => {
  const gap = fc.constantFrom(
    ' ',
    '\n',
    '\t',
    ' *** endfm "\n',
    ' ---( eq (\n) . ) ',
    '\n***> q (\n',
  );
  const layout = fc.array(gap, { minLength: SAMPLE.length, maxLength: SAMPLE.length });
  const listing = async (text: string): Promise<string> =>
    (await open(text)).maude.ask('show eqs .\nshow rls .');
  const expected = await listing(SAMPLE.join(' '));
  expect(expected.match(/metadata "@/g)).toHaveLength(3);
  for (const gaps of fc.sample(layout, { seed: 6, numRuns: 10 })) {
    expect(await listing(SAMPLE.map((token, i) => token + gaps[i]).join(''))).toBe(expected);
  }
});

test('a damaged file gives a working session or a clear error, and runs no command', async () => {
  const witness = join(folderWith(), 'ran');
  const insertion = fc.oneof(
    word,
    fc.constantFrom('', `\nls > ${witness}\n`, `. endfm\nls > ${witness}\n`),
  );
  const edits = fc.array(fc.tuple(fc.nat(SAMPLE.length - 1), insertion), {
    minLength: 1,
    maxLength: 3,
  });
  const property = fc.asyncProperty(edits, async (changes) => {
    const words = [...SAMPLE];
    for (const [at, replacement] of changes) words[at] = replacement;
    try {
      const session = await open(words.join(' '));
      expect(await reduce(session, 'in NAT : 1 + 1')).toBe('2');
      await session.close();
    } catch (error) {
      if (!(error instanceof SliceError)) throw error;
      expect(error.exitCode).toBe(2);
      expect(error.describe()).toMatch(/main\.maude/);
      expect(error.describe()).not.toMatch(/standard input/);
    }
    expect(existsSync(witness)).toBe(false);
  });
  await fc.assert(property, { seed: 7, numRuns: Number(process.env.FUZZ_RUNS ?? 60) });
});
