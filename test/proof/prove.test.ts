import { describe, expect, test } from '@jest/globals';
import { parseCondition } from '../../src/maude/driver/parse-pattern.js';
import { parseImplication } from '../../src/proof/parse-implication.js';
import { proveImplication, proveSequent, type Verdict } from '../../src/proof/prove.js';
import { specOf, termOf, type Model } from './runs.js';

async function prove(module: Model, text: string, depth?: number): Promise<Verdict> {
  const spec = await specOf(module);
  return proveImplication(spec, await parseImplication(spec, text), depth);
}

describe('proveImplication', () => {
  const marking = 'log & log & plank & nail';

  test.each<[Model, string]>([
    ['WORKSHOP', `${marking} => crate`],
    ['WORKSHOP', `${marking} => log & log & crate`],
    ['WORKSHOP', `${marking} => plank & plank & nail`],
    ['WORKSHOP', `${marking} => plank & crate`],
    ['WORKSHOP', 'log & log & M:Marking => plank & M:Marking'],
    ['WORKSHOP', 'M:Marking & nail => crate if M:Marking => log & log'],
    ['WORKSHOP', 'tokens(log & log & P:Place) => 3'],
    ['LEDGER', '< A | X > ; take(A, N) => < A | X - N > if X >= N'],
    ['LEDGER', '< A | X > ; take(A, N) => < A | Y > if N < X /\\ Y := X - N'],
    [
      'LEDGER',
      '< A | X > ; < B | Y > ; move(A, B, N) => < A | X - N > ; < B | N + Y > if not X < N',
    ],
    ['GENERALIZED', 'bySort(N to M, 7) => fine if N <= M'],
    ['GENERALIZED', 'byTest(R, 7) => fine if R : Ordered'],
    ['FUNCTIONS', 'N mod D => sd(N, D) if D <= N and D > sd(N, D)'],
    ['FUNCTIONS', 'pick(I, J, K) => K if I =/= 0'],
    ['FUNCTIONS', 'pick(I, J, K) => J if I == 0'],
    ['FUNCTIONS', 'if true then I else J fi => I'],
    ['FUNCTIONS', 'pick(I, J, K) => if I == 0 then J else K fi'],
    ['CONTAINERS', 'has(N, N # B) => true'],
    ['CONTAINERS', 'has(N, 1 # M) => false if N > 1 /\\ N =/= M'],
    ['CONTAINERS', '("a" |-> N, "b" |-> M)["c"] => undefined'],
    ['CONTAINERS', 'insert("k", N, ("i" |-> M, "j" |-> 2))["j"] => 2'],
    ['TRAPS', 'stops(green, I) => false'],
    ['TRAPS', 'stops(L, I) => false if L =/= red'],
    ['TRAPS', 'large(N) => false if N <= 9'],
    ['TRAPS', 'twins(box(red, I), box(green, N)) => false'],
    ['TRAPS', 'natural(-1) and natural(N) => false'],
    ['TRAPS', 'first(s N) => green'],
    ['TRAPS', 'box(red, I) == box(green, I) => false'],
    ['TRAPS', 'box(L, 1000000000000000000000) =/= box(L, 7) => true'],
    ['TRAPS', 'N :: Int => true'],
    ['TRAPS', '(1 X:List{Nat}) == (2 Y:List{Nat}) => false'],
    ['TRAPS', '(X:List{Nat} s N) == (Y:List{Nat} 0) => false'],
    ['TRAPS', 'sum(N M) => M + N + 0'],
    ['TRAPS', 'triangle(N) => N + triangle(sd(N, 1)) if N =/= 0'],
    ['REFLECTING', 'named(N:Nat) or true => true'],
    ['SNARES', 'kind(less(s N)) => green'],
    ['SNARES', 'kind(less(N)) => green if less(N) : Nat'],
    ['SNARES', 'unwrap(wrap(s N)) => s N'],
    ['SNARES', 'unwrap(wrap(N)) => N if N =/= 0'],
    ['SNARES', 'N => M if wrap(s N) = wrap(s M)'],
    ['SNARES', 'negated(- s N) => s N'],
    ['SNARES', 'count((N, M)) => 2 if N =/= M'],
    ['SNARES', 'holds(N, (N, M, S)) => true'],
    ['SNARES', 'any(cell(N, 1) & cell(N, 2)) => N'],
    ['SNARES', 'full(cell(N, M) & cell(M, 3)) => false if M < 9'],
    ['SNARES', 'lone(cell(N, M) & C:Cell) => false'],
    ['SNARES', 'meets(cell(1, N) & cell(2, N), cell(3, M) & cell(4, M)) => false'],
    ['SNARES', 'hazy(0) => true'],
    ['SNARES', 'loaded(1, crate(1, cell(0, N) & cell(1, M)) & crate(2, P)) => false if N < 9'],
    ['SNARES', 'wrap(s N) == 7 => false'],
    ['SNARES', 'weighed(- s N) => false'],
    ['SNARES', 'floor(N) == 9 => false if floor(N) := floor(N)'],
    [
      'SNARES',
      'ranks(cell(1, N) & cell(2, 0), cell(1, M) & cell(2, M)) => false if N <= M /\\ 0 <= M',
    ],
    ['SNARES', 'gate(red, s N) => gate(green, s N)'],
    ['SNARES', 'lock(N) => ajar if N > 0'],
  ])('%s proves %s', async (module, text) => {
    expect(await prove(module, text)).toEqual({ proved: true });
  });

  test.each<[Model, string]>([
    ['WORKSHOP', `${marking} => log`],
    ['WORKSHOP', 'tokens(log & log & nail) => 2'],
    ['WORKSHOP', 'tokens(M:Marking) => tokens(K:Marking) if M:Marking => K:Marking'],
    ['WORKSHOP', 'log & log => M:Marking'],
    ['LEDGER', '< A | X > ; take(A, N) => < A | X - N >'],
    ['LEDGER', '< A | X > ; take(A, N) => < A | X - N > if X <= N'],
    ['GENERALIZED', 'bySort(N to M, 7) => fine'],
    ['FUNCTIONS', 'pick(I, J, K) => K'],
    ['CONTAINERS', 'has(N, 1 # 2) => false'],
    ['CONTAINERS', 'has(3, 1 # B) => false'],
    ['CONTAINERS', '("a" |-> N, S:String |-> M)["c"] => undefined'],
    ['CONTAINERS', '("a" |-> N, T:Map{String,Nat})["a"] => N'],
    ['TRAPS', 'stops(L, I) => false'],
    ['TRAPS', 'stops(L, I) => true if L =/= red'],
    ['TRAPS', 'stops(first(N), I) => false'],
    ['TRAPS', 'large(N) => false'],
    ['TRAPS', 'large(N) => false if N >= 9'],
    ['TRAPS', 'twins(box(L, I), box(green, I)) => false'],
    ['TRAPS', 'natural(I) => false'],
    ['TRAPS', 'natural(- N) => false'],
    ['TRAPS', 'first(N) => green'],
    ['TRAPS', 'N == M => false'],
    ['TRAPS', 'N =/= 0 => true'],
    ['TRAPS', 'N + 1 == 1 => false'],
    ['TRAPS', 'N NS == N => false'],
    ['TRAPS', '(X:List{Nat} 1) == (2 Y:List{Nat}) => false'],
    ['TRAPS', 'L == red => L == green'],
    ['TRAPS', 'I :: Nat => false'],
    ['TRAPS', 'I :: Nat => true'],
    ['TRAPS', 'occurs(N, 1 2) => false'],
    ['TRAPS', 'triangle(N) => 0'],
    ['REFLECTING', 'named(N:Nat) => false'],
    ['SNARES', 'twice(twice(N)) => N'],
    ['SNARES', `${'wrap('.repeat(40)}N${')'.repeat(40)} == 7 => false`],
    ['REFLECTING', 'named(0) => false'],
    ['REFLECTING', "upTerm(N:Nat) == '0.Zero => false"],
  ])('%s does not prove %s', async (module, text) => {
    expect(await prove(module, text)).toEqual({
      proved: false,
      reason: expect.stringContaining('no path'),
    });
  });

  // Each is shown to be false, by an instance that meets its condition and that Maude does not confirm.
  test.each([
    ['kind(less(N)) => green', 'kind(less(0)) => green'],
    ['less(N) :: Nat => true', 'less(0) :: Nat => true'],
    ['kind(M) => kind(less(N)) if M = N', 'kind(0) => kind(less(0))'],
    ['unwrap(wrap(N)) => N', 'unwrap(wrap(0)) => 0'],
    ['N => M if wrap(N) = wrap(M)', '0 => 1'],
    ['summands(N + 1) => green', 'summands(0 + 1) => green'],
    ['negated(- N) => N', 'negated(- 0) => 0'],
    ['count((N, M)) => 2', 'count((1, 1)) => 2'],
    ['count((N, S)) => s count(S)', 'count((1, 1)) => s count(1)'],
    ['| (N, M) | => 2', '| (1, 1) | => 2'],
    ['(N, M) == N => false', '(1, 1) == 1 => false'],
    ['paired(L ~ blue) => false', 'paired(green ~ blue) => false'],
    ['paired(green ~ T:Team) => false', 'paired(green ~ blue) => false'],
    ['any(cell(N, 1) & cell(M, 1)) => N', 'any(cell(2, 1) & cell(1, 1)) => 2'],
    ['any(cell(N, 1) & cell(M, 1)) => M', 'any(cell(1, 1) & cell(2, 1)) => 2'],
    ['full(cell(N, 1) & P) => false', 'full(cell(0, 1) & cell(0, 10)) => false'],
    ['full(cell(N, 1) & cell(1, N)) => false', 'full(cell(10, 1) & cell(1, 10)) => false'],
    ['lone(cell(N, M) & P) => false', 'lone(cell(0, 0) & nothing) => false'],
    ['lone(cell(N, M) & P) => true', 'lone(cell(0, 0) & cell(0, 0)) => true'],
    ['(P & Q:Soup) == P => false', '(nothing & nothing) == nothing => false'],
    [
      'meets(cell(1, N) & cell(N, 2), cell(3, M)) => false',
      'meets(cell(1, 3) & cell(3, 2), cell(3, 0)) => false',
    ],
    ['hazy(0) => false', 'hazy(0) => false'],
    [
      'loaded(1, crate(1, cell(0, N) & P)) => false if N < 9',
      'loaded(1, crate(1, cell(0, 0) & cell(0, 10))) => false',
    ],
    [
      'loaded(1, crate(1, cell(0, 1)) & crate(M, P)) => false',
      'loaded(1, crate(1, cell(0, 1)) & crate(1, cell(0, 10))) => false',
    ],
    ['wrap(N) == 7 => false', 'wrap(0) == 7 => false'],
    ['weighed(- N) => false', 'weighed(- 0) => false'],
    ['floor(N) == 9 => false if floor(M) := floor(M)', 'floor(10) == 9 => false'],
    [
      'ranks(cell(1, N) & cell(2, 5), cell(1, M) & cell(2, M)) => false if N <= M',
      'ranks(cell(1, 0) & cell(2, 5), cell(1, 0) & cell(2, 0)) => false',
    ],
    ['short(1) => false if 1 2 3 = X:List{Nat} Y:List{Nat}', 'short(1) => false'],
    ['gate(red, N) => gate(green, N)', 'gate(red, 0) => gate(green, 0)'],
    ['lock(N) => ajar', 'lock(0) => ajar'],
  ])('does not prove %s, since not %s', async (claim, instance) => {
    const { maude } = (await specOf('SNARES')).session;
    const [from, to] = instance.split(' => ');
    const goal = (await maude.ask(`reduce ${to} .`)).replace(/^.*result \S+: /s, '').trim();
    const answer = await maude.ask(`search [1] ${from} =>* ${goal} .`);
    expect(answer).toContain('No solution');
    expect((await prove('SNARES', claim)).proved).toBe(false);
  });

  test('searches no deeper than it is told', async () => {
    const proved = async (depth: number) =>
      (await prove('WORKSHOP', `${marking} => crate`, depth)).proved;
    expect([await proved(0), await proved(2), await proved(3)]).toEqual([false, false, true]);
  });

  test.each([
    ['log', 'has no =>'],
    ['=> log', 'has no =>'],
    ['log =>', 'does not parse'],
    ['(log => plank)', 'has no =>'],
    ['log => lag', 'does not parse'],
    ['log => plank if', 'does not parse'],
    ['log => plank . rl log => nail', 'full stop'],
  ])('refuses the text %s', async (text, cause) => {
    await expect(prove('WORKSHOP', text)).rejects.toThrow(cause);
  });
});

describe('proveSequent', () => {
  async function proveSlice(
    module: Model,
    states: string[],
    condition: string,
    labels?: string[],
    seconds?: number,
  ) {
    const spec = await specOf(module);
    const [from, ...via] = await Promise.all(states.map((state) => termOf(spec, state)));
    const [to] = via.splice(-1);
    const rules = (labels ?? []).map((name) =>
      spec.theory.statements.find(({ label }) => label === name),
    );
    const fragments = await parseCondition(spec, condition);
    return proveSequent(
      spec,
      { from, via, to, condition: fragments, equational: !labels, rules },
      seconds,
    );
  }

  const withdrawals = [
    '< ann | V1:Nat > ; take(ann, V2:Nat) ; take(ann, V3:Nat) ; R:Books',
    '< ann | V4:Nat > ; take(ann, V3:Nat) ; S:Books',
    '< ann | V5:Nat > ; T:Books',
  ];
  const firstGuard = 'V1:Nat >= V2:Nat /\\ V4:Nat := V1:Nat - V2:Nat';
  const bothGuards = `${firstGuard} /\\ V4:Nat >= V3:Nat`;

  test('follows the kept steps, with a value for each new hole', async () => {
    expect(await proveSlice('LEDGER', withdrawals, bothGuards, ['take', 'take'])).toEqual({
      proved: true,
    });
  });

  test('names the step that lacks a guard, or that is not the kept rule', async () => {
    expect(
      (await proveSlice('LEDGER', withdrawals, firstGuard, ['take', 'take'])).reason,
    ).toContain('kept step 2 (take)');
    expect((await proveSlice('LEDGER', withdrawals, bothGuards, ['put', 'take'])).reason).toContain(
      'kept step 1 (put)',
    );
  });

  test('holds a hole to one value', async () => {
    const states = [
      '< ann | X > ; put(ann, N) ; put(ann, N)',
      '< ann | Y > ; put(ann, N)',
      '< ann | Y >',
    ];
    expect((await proveSlice('LEDGER', states, 'true', ['put', 'put'])).reason).toContain(
      'kept step 2',
    );
  });

  test('solves rewrite conditions', async () => {
    const states = ['< A | X > ; < bob | 1 > ; move(A, bob, 5)', '< bob | 6 > ; R:Books'];
    expect(await proveSlice('LEDGER', states, 'X >= 5', ['move'])).toEqual({ proved: true });
  });

  test('takes no rule step for a reduction, or where none was kept', async () => {
    expect((await proveSlice('FUNCTIONS', ['same(next(I), J)', 'green'], 'I + 1 = J')).proved).toBe(
      true,
    );
    expect((await proveSlice('FUNCTIONS', ['sign(I - J)', 'green'], 'I - J : Nat')).proved).toBe(
      true,
    );
    expect((await proveSlice('TRAPS', ['box(red, I)', 'box(L, I)'], 'true', [])).proved).toBe(true);
    expect((await proveSlice('TRAPS', ['red', 'green'], 'true')).proved).toBe(false);
  });

  test('carries what a state leaves open to the later step that needs it', async () => {
    const states = [
      '< ann | X > ; put(ann, 1) ; take(ann, N)',
      '< ann | Y > ; take(ann, M:Nat)',
      "< ann | Y' >",
    ];
    const proved = async (condition: string) =>
      (await proveSlice('LEDGER', states, condition, ['put', 'take'])).proved;
    expect([await proved('X + 1 >= N'), await proved('X + 2 >= N')]).toEqual([true, false]);
  });

  test('takes no call for a result that an instance reduces further', async () => {
    const proved = async (from: string) =>
      (await proveSlice('SNARES', [from, 'wrap(M)'], 'true')).proved;
    expect([await proved('wrap(less(s s N))'), await proved('wrap(less(s N))')]).toEqual([
      true,
      false,
    ]);
  });

  test('survives a term that reduces ever deeper', async () => {
    expect((await proveSlice('SNARES', ['deep(N)', '0'], 'true')).reason).toContain('did not end');
    const { maude } = (await specOf('SNARES')).session;
    expect(await maude.ask('reduce lock(0) .')).toContain('result Bag: shut');
  });

  test('gives up on a term that reduces for ever, and leaves the session usable', async () => {
    expect((await proveSlice('TRAPS', ['forever(N)', '0'], 'true', undefined, 1)).reason).toContain(
      'did not end',
    );
    expect((await proveSlice('TRAPS', ['first(0)', 'red'], 'true')).proved).toBe(true);
  });
});
