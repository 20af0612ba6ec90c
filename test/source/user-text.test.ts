import { describe, expect, test } from '@jest/globals';
import fc from 'fast-check';
import { SliceError } from '../../src/errors.js';
import { throwOnWarning } from '../../src/maude/output/warnings.js';
import { conditionText, termText, tokenize } from '../../src/source/user-text.js';
import { failure, open, start } from '../support/maude.js';

const PIECES = [
  ...[
    '(',
    ')',
    '(',
    ')',
    '[',
    ']',
    '{',
    ',',
    '"',
    '`',
    '\\',
    '_',
    '.',
    ' . ',
    ' .\n',
    ' ',
    '\n',
    '\r',
    '\f',
    '\0',
    '\x01',
  ],
  ...[
    '***',
    '---',
    '***(',
    '--->',
    '`(',
    '`)',
    '"a)"',
    '1',
    'x',
    'é',
    ' endm ',
    ' eq ',
    ' = ',
    ' /\\ ',
  ],
  ...['\nparse 424242 .\n', ' quit '],
];
const hostile = fc
  .array(fc.constantFrom(...PIECES), { maxLength: 9 })
  .map((parts) => parts.join(''));

function accepted(guard: typeof termText, seed: number): string[] {
  return fc.sample(hostile, { seed, numRuns: 4000 }).flatMap((text) => {
    try {
      return [guard(text, 'the text')];
    } catch (error) {
      if (error instanceof SliceError && error.code === 'bad-input') return [];
      throw error;
    }
  });
}

describe('tokenize', () => {
  test('splits as Maude does', () => {
    const text = `f(a,'x\`(y)[N:Nat]{"s ) \\" ---"}a\`b _\`,_ a---b *** c\n ---( ( \`) ) ) d`;
    expect(tokenize(text).join('|')).toBe(
      `f|(|a|,|'x\`(y|)|[|N:Nat|]|{|"s ) \\" ---"|}|a\`b|_\`,_|a---b|d`,
    );
  });

  test("agrees with Maude's lexer on any accepted term", async () => {
    const maude = start();
    const terms = accepted(termText, 3);
    // Maude shows the tokens of a statement that it cannot parse.
    const answers = await Promise.all(
      terms.map((term) => maude.ask(`fmod T is eq unknown = ${term} . endfm`)),
    );
    const shown = answers.map((answer) => /^eq unknown = (.*) \.$/m.exec(answer)?.[1] ?? answer);
    expect(shown.map(tokenize)).toEqual(terms.map(tokenize));
  });
});

describe('termText and conditionText', () => {
  test('keep what the text means', async () => {
    expect(termText(' 1 +\n 2 *** two\n', 'the term')).toBe('(1 + 2)');
    expect(conditionText('N:Nat > 1 /\\\n(a . eq) = b', 'it')).toBe('N:Nat > 1 /\\ (a . eq) = b');
    expect(await start().ask(`parse ${termText('"a ) .\\\nquit ***("', 'the term')} .`)).toBe(
      'String: "a ) .quit ***("\n',
    );
  });

  test.each([
    ['1) .\nquit\n(', 'closes a parenthesis'],
    ['f(1', 'parenthesis that is never closed'],
    ['1 ***( x', 'comment'],
    ['"abc', 'string'],
    ['1 \x1b', 'control character'],
    [' *** all comment', 'empty'],
  ])('refuse %j', async (text, cause) => {
    for (const guard of [termText, conditionText]) {
      expect((await failure(() => guard(text, 'the pattern'))).message).toMatch(
        new RegExp(`^the pattern .*${cause}`),
      );
    }
  });

  test.each([
    ['term', termText],
    ['condition', conditionText],
  ])('no %s ends a command or a statement', async (_, guard) => {
    const maude = start();
    const texts = accepted(guard, 2);
    expect(texts.length).toBeGreaterThan(500);
    for (const text of texts) {
      const command = await maude.ask(`search in NAT : 0 =>* N:Nat such that ${text} .`);
      const module = await maude.ask(`mod T is pr NAT . crl 0 => 1 if ${text} . endm`);
      expect(command + module).not.toMatch(/NzNat: 424242|skipped|syntax error|mismatched/);
    }
  });
});

describe('throwOnWarning', () => {
  async function complaint(text: string): Promise<string> {
    const { maude } = await open('fmod M is sort S . op a : -> S . op _+_ : S S -> S . endfm');
    const answer = await maude.ask(`parse ${termText(text, 'the term')} .`);
    const error = await failure(() => throwOnWarning(answer, 'the term', text));
    expect(error.exitCode).toBe(2);
    expect(error.describe()).not.toMatch(/standard input|Warning|Arbitrarily/);
    return error.describe();
  }

  test('gives the cause for a term that does not parse', async () => {
    expect(await complaint('a + b')).toMatch(/^the term does not parse: bad token b\n +a \+ b/);
    expect(await complaint('a + + a')).toMatch(/didn't expect token \+[^]*HERE/);
  });

  test('shows both parses of an ambiguous term', async () => {
    const text = await complaint('a + a + a');
    expect(text).toMatch(/^the term is ambiguous/);
    expect(text).toContain('_+_(_+_(a, a), a)');
    expect(text).toContain('_+_(a, _+_(a, a))');
  });

  test('is not misled by a string', () => {
    expect(() => throwOnWarning('String: "Warning: no"\n', 'the term', '')).not.toThrow();
  });
});
