import { readFileSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import { parseCondition, parsePattern } from '../../../src/maude/driver/parse-pattern.js';
import { parseTerm } from '../../../src/maude/session/specification.js';
import { printCondition } from '../../../src/term/print-statement.js';
import { bareName, print } from '../../../src/term/print.js';
import { variablesOf } from '../../../src/term/store.js';
import { isKind, sortOfVariable } from '../../../src/term/types.js';
import { failureOf, specOf } from './models.js';

async function readings(text: string, module = 'QUERIES'): Promise<string[]> {
  const terms = await parsePattern(await specOf(module), text);
  return terms.map((term) => print(term, { style: 'prefix', variable: bareName })).sort();
}

describe('parsePattern', () => {
  test.each([
    ['< ? ; _ >', ['<_;_>(?1, _1)']],
    ['< K ; ?S >', ['<_;_>(K, ?S)']],
    ['<_;_>(_,?)', ['<_;_>(_1, ?1)']],
    ['< _ ; "a _ b ? c" >', ['<_;_>(_1, "a _ b ? c")']],
    ['home ? 3', ['_?_(home, 3)']],
    ['(home ? ?) ?', ['_?(_?_(home, ?1))']],
    ['_ 3 ? _', ['__(__(_1, 3), __(?1, _2))']],
  ])('reads %s', async (text, expected) => {
    expect(await readings(text)).toEqual(expect.arrayContaining(expected));
  });

  test('gives wildcards a kind, and leaves variables their sort', async () => {
    const [term] = await parsePattern(await specOf('QUERIES'), '? ?N:NzNat _ ?');
    const variables = variablesOf(term).map((op) => [bareName(op), isKind(sortOfVariable(op))]);
    expect(variables).toEqual([
      ['?1', true],
      ['?N', false],
      ['_1', true],
      ['?2', true],
    ]);
  });

  test('reads a lone wildcard once in each kind', async () => {
    const spec = await specOf('QUERIES');
    const terms = await parsePattern(spec, '?');
    expect(terms.map(({ op }) => op.kind.name)).toEqual(
      spec.theory.signature.kinds.map(({ name }) => name),
    );
  });

  test('gives each reading of an overloaded operator', async () => {
    const spec = await specOf('QUERIES');
    const kinds = async (text: string) =>
      (await parsePattern(spec, text)).map(({ args }) => args[0].op.kind.name).sort();
    expect(await kinds('twin(?)')).toEqual(['[Key]', '[Pair]', '[Url]']);
    expect(await kinds('size(?)')).toHaveLength(2);
  });

  test('works in a parameterised module and in a theory', async () => {
    expect(await readings('head(E ?)', 'LIST')).toEqual(['head(__(E, ?1))']);
    expect(await readings('? < _', 'STRICT-TOTAL-ORDER')).toEqual(['_<_(?1, _1)']);
  });

  test('works in a module with Booleans of its own', async () => {
    expect(await readings('true and ?', 'OWN-BOOLEANS')).toEqual(['_and_(true, ?1)']);
  });

  test('names what does not parse, and leaves the module as it was', async () => {
    const spec = await specOf('QUERIES');
    const failure = await failureOf(parsePattern(spec, '< _ ; oops >'));
    expect(failure.describe()).toMatch(/the pattern does not parse.*oops/);
    expect(failure.describe()).not.toContain('$');
    expect(print(await parseTerm(spec, 'twin(?)', 'the term'))).toBe('twin(?)');
  });

  test('reads the criteria of the Webmail experiments, all at once', async () => {
    const spec = await specOf('WEBMAIL', 'benchmarks/webmail/webmail.maude');
    const experiments: { criteria: { observe: string[] }[] }[] = JSON.parse(
      readFileSync('benchmarks/webmail/experiments.json', 'utf8'),
    );
    const texts = [...new Set(experiments.flatMap((e) => e.criteria.flatMap((c) => c.observe)))];
    const parsed = await Promise.all(texts.map((text) => parsePattern(spec, text)));
    expect(parsed.map((terms) => variablesOf(...terms).length)).toEqual(
      texts.map((text) => text.match(/[?_]/g)?.length),
    );
  });
});

describe('parseCondition', () => {
  test('reads every kind of fragment, with variables that nothing binds', async () => {
    const condition = await parseCondition(
      await specOf('DIAL'),
      'N > 1 /\\ N = 2 /\\ s K:Nat := N /\\ N : NzNat /\\ < N > => jammed',
    );
    expect(printCondition(condition)).toBe(
      'N:Nat > 1 /\\ N:Nat = 2 /\\ s K:Nat := N:Nat /\\ N:Nat : NzNat /\\ < N:Nat > => jammed',
    );
  });

  test.each([
    ['N > oops', /the condition does not parse/],
    ['nil = nil', /the condition is ambiguous/],
  ])('refuses %s', async (text, message) => {
    const failure = await failureOf(parseCondition(await specOf('POST'), text));
    expect(failure.message).toMatch(message);
    expect(failure.describe()).not.toContain('$');
  });
});
