import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { cliFailure, cliOutput, runCli } from '../support/cli.js';
import { folderWith } from '../support/maude.js';

const LEDGER = [
  'rewrite',
  'maude/examples/ledger.maude',
  '< ann | 30 > ; take(ann, 5) ; < bob | 7 > ; put(bob, 2)',
];
const ANN = [...LEDGER, '--observe', '< ann | ? >'];
const FUNCTIONS = ['reduce', 'test/cases/functions.maude'];

const json = async (args) => JSON.parse(await cliOutput([...args, '--format=json']));
const states = async (args) => (await json(args)).states.map(({ term }) => term);

describe('text', () => {
  test('has the redex and the observed data in colour, unless NO_COLOR is set', async () => {
    const coloured = await cliOutput(ANN, { env: { FORCE_COLOR: '1' } });
    expect(coloured).toContain('\x1b[33mtake\x1b[0m');
    expect(coloured).toContain('\x1b[31m30\x1b[0m → \x1b[32m25\x1b[0m');
    expect(coloured).toContain('\x1b[1;32m25\x1b[0m');
    expect(await cliOutput(ANN, { env: { FORCE_COLOR: '1', NO_COLOR: '1' } })).not.toContain(
      '\x1b',
    );
  });

  test('shows conditions and their steps with --detail', async () => {
    const text = await cliOutput([...ANN, '--detail']);
    expect(text).toContain('with Who = ann, Balance = 30, Amount = 5, Left = 25');
    expect(text).toMatch(/if 30 >= 5\n +if 25 := 30 - 5\n +30 - 5 = 25 +built-in _-_/);
  });

  test('of a long slice is capped, and says how to see the rest', async () => {
    const args = ['reduce', 'benchmarks/speed/speed.maude', 'fib(12)'];
    const [capped, full] = await Promise.all([cliOutput(args), cliOutput([...args, '--full'])]);
    expect(capped).toContain('435 kept steps not shown');
    expect(capped).toContain('--full prints everything');
    expect(full.match(/ → /g)).toHaveLength(697);
    expect(full.split('\n').every((line) => line.length <= 100)).toBe(true);
  });
});

describe('criteria', () => {
  test('a position is the symbols on the way there, and with * the subterm', async () => {
    const term = 'twice([next(1), 2])';
    expect((await states([...FUNCTIONS, term, '--at', '1'])).at(-1)).toBe('box([•, •], [•, •])');
    expect((await states([...FUNCTIONS, term, '--at', '1.1.*']))[0]).toBe('twice([next(1), •])');
  });

  test('every match counts, and criteria add up', async () => {
    expect((await states([...LEDGER, '--observe', '< _ | ? >'])).at(-1)).toBe(
      '< •1 | 25 > ; < •2 | 9 >',
    );
    const both = [...ANN, '--observe', '< bob | N:Nat >'];
    expect((await states(both)).at(-1)).toBe('< ann | 25 > ; < bob | • >');
    expect((await states([...LEDGER, '--observe', '< bob | ?N:Nat >'])).at(-1)).toBe(
      '< bob | 9 > ; •',
    );
  });

  test('--state looks at an earlier state, of a reduction too', async () => {
    expect(await states([...LEDGER, '--observe', 'put(bob, ?)', '--state', '0'])).toEqual([
      'put(bob, 2) ; •',
    ]);
    expect(
      await states([...FUNCTIONS, 'fst([next(4), next(7)])', '--observe', '_ + 1', '--state', '1']),
    ).toEqual(['fst([next(•), •])', 'fst([1 + •, •])']);
  });

  test('one that matches nothing says so, and shows the state', async () => {
    const message = await cliFailure(1, [...LEDGER, '--observe', '< cy | ? >']);
    expect(message).toContain('< cy | ? > matches nothing in state 2');
    expect(message).toContain('< ann | 25 > ; < bob | 9 >');
    expect(await cliFailure(1, [...LEDGER, '--at', '7'])).toContain('no position 7');
  });

  test('a malformed position or state is bad usage', async () => {
    expect(await cliFailure(2, [...LEDGER, '--at', '1..2'])).toContain('is not a position');
    expect(await cliFailure(2, [...LEDGER, '--state', '9'])).toContain('the states are 0 to 2');
  });
});

test('a term may start with a minus sign', async () => {
  expect((await json([...FUNCTIONS, '-3 + 1'])).sequent.to).toBe('-2');
});

test('--verify says how the slice was confirmed', async () => {
  const { verification } = await json([...ANN, '--verify']);
  expect(verification).toEqual({ method: 'proved', tried: 12 });
  const tickets = [
    'rewrite',
    'test/slice/features.maude',
    'wait(1) wait(2)',
    '--module=TICKETS',
    '--observe=ticket(2, ?)',
  ];
  expect(await cliOutput([...tickets, '--verify'])).toMatch(
    /tested by Maude, on the real run and \d+ other/,
  );
});

describe.each(['text', 'json', 'dot', 'html'])('--format %s', (format) => {
  const big = `mod BIG is
    protecting NAT .
    sorts Chain Bag .  subsort Nat < Bag .
    op end : -> Chain [ctor] .  op link : Chain -> Chain [ctor] .  op open : Chain -> Chain [ctor frozen] .
    op __ : Bag Bag -> Bag [ctor assoc comm] .  op take : Nat -> Bag [ctor] .
    op chain : Nat Chain -> Chain .  op range : Nat Nat -> Bag .
    vars M N : Nat .  var C : Chain .
    eq chain(0, C) = C .  eq chain(s N, C) = link(chain(N, C)) .
    eq range(N, N) = N .
    ceq range(M, N) = range(M, (M + N) quo 2) range(s ((M + N) quo 2), N) if M < N .
    rl [open] : open(link(C)) => C .
    rl [take] : take(N) N => 0 .
  endm`;

  test.each([
    ['a term 100,000 deep', 'open(chain(100001, end))'],
    ['a multiset of 10,000 elements', 'range(1, 10000) take(5000)'],
  ])('works on %s', async (_, term) => {
    const file = join(folderWith({ 'big.maude': big }), 'big.maude');
    const output = await cliOutput(['rewrite', file, term, `--format=${format}`]);
    expect(output).toContain(term.startsWith('open') ? 'open' : 'take');
  });
});

test('a search with no solution names the rules that never applied, and only those', async () => {
  const search = (term) => ['search', 'maude/examples/printer.maude', term, "cancelled('none)"];
  const message = await cliFailure(1, search("printer waiting('memo, 2)"));
  expect(message).toMatch(/1 rule never applied.*\n +cancel +printer.maude:13\s[^]*2 > 100/);
  const all = await cliFailure(1, search("printer waiting('memo, 2) waiting('book, 200)"));
  expect(all).not.toContain('never applied');
});

test('a search pattern that lacks the rest of the state is given it, if that finds a solution', async () => {
  const search = (...args) =>
    cliFailure(1, ['search', 'maude/examples/printer.maude', "printer waiting('memo, 2)", ...args]);
  expect(await search('done(J:Qid)')).toMatch(/finds a solution:\n +Rest1:Office done\(J:Qid\)\n/);
  expect(await search('done(J:Qid)', '--such-that', "J:Qid == 'book")).not.toContain('Rest1');
});

test('a pattern that matches nothing says what differs', async () => {
  const observe = (pattern) => cliFailure(1, [...LEDGER, '--observe', pattern]);
  expect(await observe('< _ | 99 >')).toMatch(
    /hint: in < \w+ \| \d+ >, it needs 99 where there is \d+;/,
  );
});

test('a step with a rewrite condition names the rule that did the work', async () => {
  const report = await cliOutput([
    'rewrite',
    'test/why/explain/sums.maude',
    'run(plus(1, plus(2, 3)))',
  ]);
  expect(report).toMatch(/\n 1 +step .*by add \(sums.maude:8\)\n/);
  expect(report).not.toContain('by right');
});

test('the calls that stayed closed are named, with the flag that opens them', async () => {
  const args = ['rewrite', 'test/report/shapes.maude', '< 2, 5, idle >', '--budget', '1'];
  expect(await cliOutput(args)).toMatch(
    /fee\(5\) = 15 +closed[^]*Closed +2 calls of fee.*--budget/,
  );
});

test('a run that goes nowhere says why that may be', async () => {
  expect((await runCli([...LEDGER.slice(0, 2), '< ann | 1 > ; take(ann, 5)'])).stderr).toContain(
    'no rule applies',
  );
  expect((await runCli([...FUNCTIONS, 'sign(1 quo 0)'])).stderr).toContain(
    'only the kind [Colour]',
  );
  expect(await cliFailure(2, [...FUNCTIONS, 'next(1) .'])).toContain('leave out the full stop');
});
