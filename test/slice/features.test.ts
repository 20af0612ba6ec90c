import { expect, test } from '@jest/globals';
import { outline, withTrace } from './support.js';

// Module, command, term, criterion; then the first and last sliced state, and the condition if any.
const CASES = [
  [
    'left identity',
    'AXIOMS',
    'reduce',
    'both(name(d) << a, c)',
    { at: '1.*' },
    'both(name(d) << a, •)',
    'both(a, •)',
  ],
  [
    'right identity',
    'AXIOMS',
    'reduce',
    'both(a >> name(d), c)',
    { at: '1.*' },
    'both(a >> name(d), •)',
    'both(a, •)',
  ],
  ['idempotence', 'AXIOMS', 'reduce', 'name(a) ^^ b', {}, 'name(a) ^^ b', 'b'],
  [
    'commutativity',
    'AXIOMS',
    'reduce',
    'both(c, mate(name(a) % a))',
    { at: '2' },
    'both(•, mate(name(a) % a))',
    'both(•, b)',
  ],
  ['a pattern that collapses', 'AXIOMS', 'reduce', 'other(a)', {}, 'other(a)', 'one'],
  [
    'a one-sided identity in a list',
    'AXIOMS',
    'reduce',
    'first(name(d) ! a ! b)',
    {},
    'first(name(d) ! a ! b)',
    'one',
  ],
  [
    'iteration',
    'AXIOMS',
    'reduce',
    'low(up^7(name(a)))',
    { at: 'root' },
    'low(up(up(up(•))))',
    'up(•)',
  ],
  [
    'rationals',
    'BUILT-INS',
    'reduce',
    'make(2/5, 2.0, "hello", 2)',
    { at: '1' },
    'make(2/5, •, •, •)',
    'row(19/30, •, •, •)',
  ],
  [
    'strings',
    'BUILT-INS',
    'reduce',
    'make(-7, 2.0, "hello", 2)',
    { at: '3' },
    'make(•, •, "hello", 2)',
    'row(•, •, "el", •)',
  ],
  [
    'floats and qids',
    'BUILT-INS',
    'reduce',
    'make(2, 4.0, "hi", 2)',
    { observe: 'row(_, ?, _, ?)' },
    'make(•, 4.0, "hi", •)',
    "row(•, 2.0, •, 'hi)",
  ],
  [
    'owise after a failed guard',
    'BUILT-INS',
    'reduce',
    'bigger(-1/2, 1/3)',
    {},
    'bigger(•1, •2)',
    'false',
    '•1 <= •2',
  ],
  [
    'a disjunction',
    'BUILT-INS',
    'reduce',
    'some(5, 1, 2)',
    {},
    'some(•1, •2, 2)',
    '2',
    '•1 > 3 or •2 > 3',
  ],
  [
    'an operand that settles the result',
    'BUILT-INS',
    'reduce',
    '5 > 3 or 1 > 3',
    {},
    '5 > 3 or •',
    'true',
  ],
  [
    'a flat call of a built-in',
    'BUILT-INS',
    'reduce',
    'gcd(12, 18, 27)',
    {},
    'gcd(12, 18, 27)',
    '3',
  ],
  ['random', 'BUILT-INS', 'reduce', 'dice(3, 4)', {}, 'dice(3, •)', '0'],
  [
    'an error term',
    'BUILT-INS',
    'reduce',
    'rescue(inverse(0, 4))',
    {},
    'rescue(inverse(0, •))',
    '0',
  ],
  [
    'counter',
    'TICKETS',
    'rewrite',
    'wait(1) wait(2) wait(3)',
    { observe: 'ticket(2, ?)' },
    'wait(•) wait(2) •',
    'ticket(2, 1) •',
  ],
  [
    'a meta-level call into its own module',
    'META',
    'reduce',
    'reflect(4, 9)',
    {},
    'reflect(4, •)',
    '8',
  ],
  ['a lazy stream', 'STREAMS', 'reduce', 'nth(1, keep(1, 2))', {}, 'nth(1, keep(1, •))', '2'],
  ['a strategy with two tries', 'STREAMS', 'reduce', 'either(3, slow(3))', {}, 'either(3, •)', '2'],
  [
    'a memo table that holds a stuck term',
    'GROUPS',
    'reduce',
    'stuck(none) ; stuck(stuck(none))',
    {},
    'stuck(none) ; stuck(stuck(none))',
    'stuck(none) ; stuck(stuck(none))',
  ],
  [
    'a parameterised module',
    'TWO-STACKS',
    'reduce',
    'size(pop(push(1, push(2, push(3, empty)))))',
    {},
    'size(pop(push(•, push(2, •))))',
    '2',
  ],
  [
    'renaming and overloading',
    'TWO-STACKS',
    'reduce',
    "size(put('a, put('b, empty)))",
    {},
    "size(put('a, •))",
    "'a",
  ],
  ['a set', 'TWO-STACKS', 'reduce', '3 in insert(3, (1, 2))', {}, '•1 in insert(•1, •)', 'true'],
  [
    'an attribute that another rule only carries',
    'OBJECTS',
    'rewrite',
    '< left : Counter | value : 1, hits : 0 > add(left, 5) poke(left)',
    { observe: '< left : Counter | value : ?, _ >' },
    'add(left, 5) < left : Counter | value : 1, • > •',
    '< left : Counter | value : 6, • > •',
  ],
  [
    'big-step rules',
    'BIG-STEP',
    'rewrite',
    "< when('y, plus('x, 2), 4), ('x |-> 1, 'y |-> 3, 'z |-> 8) >",
    {},
    '< when(•1, plus(•2, 2), •), (•2 |-> 1, •1 |-> s •, •) >',
    '< 3 >',
  ],
  [
    'a key that must be unique',
    'TABLES',
    'reduce',
    'get(l, (k := 1) & (l := 2) & (m := 3))',
    {},
    'get(l, (•1 := •2) & (l := 2) & (•3 := •4))',
    '2',
    'get(l, (l := 2) & (•1 := •2) & (•3 := •4)) = 2',
  ],
  ['equations that rely on their order', 'TABLES', 'reduce', 'rank(3, 4)', {}, 'rank(s •, •)', '2'],
  [
    'a module that warns when it is compiled',
    'TABLES',
    'rewrite',
    'tick & (k := 1) & (l := 2)',
    { observe: 'k := ?' },
    'tick & (k := 1) & (• := •)',
    '(k := 2) & •',
  ],
  [
    'a right-hand side that is reduced group by group',
    'GROUPS',
    'rewrite',
    'seed(red) ; tag(red)',
    {},
    'tag(red) ; seed(red)',
    'tag(red) ; seed(red)',
  ],
  ['two sorts of Booleans', 'TWO-TRUTHS', 'reduce', 'zero?(0, 4)', {}, 'zero?(0, •)', 'true'],
  [
    'an associative polymorph',
    'TWO-TRUTHS',
    'reduce',
    'chain(1 + 1, 3, 4)',
    { at: '1' },
    'chain(1 + 1, •, •)',
    'chain(2, •)',
  ],
  [
    'variables in the term, which are data',
    'TABLES',
    'reduce',
    'get(K:Key, (K:Key := N:Nat) & (l := 2))',
    {},
    'get(K:Key, (K:Key := N:Nat) & (l := •))',
    'N:Nat',
  ],
  [
    'equal elements, of which the match takes some',
    'GROUPS',
    'reduce',
    'rest(mark(red) ; mark(red) ; mark(red))',
    {},
    'rest(•1 ; mark(•2) ; mark(red))',
    'mark(red)',
    'rest(•1 ; mark(red) ; mark(•2)) = mark(red)',
  ],
];

test.each(CASES.map(([name, ...rest]) => [name, rest]))('%s', async (_, row) => {
  const [module, command, term, criterion, first, last, expected = 'true'] = row;
  await withTrace(
    'test/slice/features.maude',
    { command, term, steps: 6 },
    { module },
    async (trace) => {
      const slice = await trace.slice(criterion);
      const { states, condition } = outline(slice);
      expect([states[0], states.at(-1), condition]).toEqual([first, last, expected]);
      expect((await slice.verify()).tried).toBeGreaterThan(0);
    },
  );
});

test('sharing that saves Maude 2^40 steps saves them for us too', async () => {
  const query = { command: 'reduce', term: 'slow(40)' };
  const slice = await withTrace(
    'test/slice/features.maude',
    query,
    { module: 'STREAMS' },
    (trace) => trace.slice(),
  );
  expect(slice.sequent).toMatchObject({ from: 'slow(40)', to: '1099511627776' });
  expect(slice.text()).toContain('long parts are left out');
  expect(() => slice.report()).toThrow('too many to print');
});

test('rewrite conditions nest to any depth', async () => {
  const query = { command: 'rewrite', term: "< nest(150), ('x |-> 1, 'y |-> 3) >" };
  const slice = await withTrace(
    'test/slice/features.maude',
    query,
    { module: 'BIG-STEP' },
    (trace) => trace.slice(),
  );
  const { term, detail } = slice.report({ detail: true }).states[1];
  expect(term).toBe('< 151 >');
  expect(detail.filter(({ label }) => label === 'plus')).toHaveLength(149);
  expect(slice.sequent.from).not.toContain("'y");
});

test('a membership axiom is a step, whose guard decides the sort', async () => {
  const query = { command: 'reduce', term: 'bySort(1 to 4, 7)' };
  await withTrace('test/cases/generalized.maude', query, {}, async (trace) => {
    expect(outline(await trace.slice())).toMatchObject({
      states: ['bySort(•1, •)', 'fine'],
      condition: '•1 : Ordered',
    });
    expect(outline(await trace.slice({ guards: 'concrete' }))).toMatchObject({
      states: ['bySort(1 to 4, •)', 'fine'],
    });
    expect((await trace.slice({ guards: 'concrete' })).text({ detail: true })).toContain(
      '1 to 4 : Ordered',
    );
  });
});

test.each([
  [
    'a loop keeps the step that closes it',
    { command: 'check', term: 'spin(0, 3, 7)', formula: '<> done' },
    'spin(0, •1, •)',
    ['out', 'back'],
    '•1 < 5',
  ],
  [
    'a deadlock keeps the guard that failed',
    { command: 'check', term: 'halt(0, 3, 7)', formula: '<> done' },
    'halt(0, •1, •)',
    ['start'],
    '•1 <= 5',
  ],
  [
    'so does a search for a final state',
    { command: 'search', term: 'halt(0, 3, 7)', pattern: 'S:State', arrow: '!' },
    'halt(0, •1, •)',
    ['start'],
    '•1 <= 5',
  ],
])('%s', async (_, query, first, steps, condition) => {
  await withTrace('test/slice/features.maude', query, { module: 'FOREVER' }, async (trace) => {
    const slice = await trace.slice();
    const { states, ...rest } = outline(slice);
    expect([states[0], rest]).toEqual([first, { steps, condition }]);
    expect((await slice.verify()).method).toBe('proved');
  });
});

test('the test of a conditional is shown until it is taken', async () => {
  const query = { command: 'reduce', term: 'pick(0, 10, 20)' };
  const slice = await withTrace('test/cases/functions.maude', query, {}, (trace) => trace.slice());
  expect(outline(slice).states).toEqual(['pick(0, 10, •)', 'if 0 == 0 then 10 else • fi', '10']);
});

test.each([
  ['the numbers of the SMT signature', 'BOUNDS', 'bound(3, 4)', ['bound(3, •)', '3 + 1 < 10']],
  ['a sort with colons in its name', 'ODD-SORTS', '1 in (1, 2)', ['•1 in (•1, •)', 'true']],
])('%s', async (_, module, term, states) => {
  const query = { command: 'reduce', term };
  const slice = await withTrace('test/slice/names.maude', query, { module }, (trace) =>
    trace.slice(),
  );
  expect(outline(slice).states).toEqual(states);
});
