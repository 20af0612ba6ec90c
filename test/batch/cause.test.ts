import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { withoutLoops } from '../../src/batch/cause.js';
import { ROOT } from '../support/cli.js';
import { folderWith } from '../support/maude.js';
import { batch, manifest, summaryIn } from './support.js';

/** A shop that can oversell by a race, or by a refund; and that can lose an order, or wait for ever. */
const SHOP = `load model-checker
mod SHOP is including MODEL-CHECKER . protecting INT . protecting QID .
  sorts Name Thing Things . subsorts Thing < Things . subsort Qid < Name .
  ops tea jam : -> Name [ctor] .
  op stock : Name Int -> Thing [ctor] .
  ops want ok spoil : Name Nat -> Thing [ctor] .
  op late : Nat Name Nat -> Thing [ctor] .
  op clock : Nat -> Thing [ctor] .
  op none : -> Things [ctor] .
  op __ : Things Things -> Things [ctor assoc comm id: none] .
  op <_> : Things -> State [ctor] .
  var W : Name . var B : Int . vars N T : Nat . var C : Things .
  crl [check] : stock(W, B) want(W, N) => stock(W, B) ok(W, N) if B >= N .
  rl [sell] : stock(W, B) ok(W, N) => stock(W, B - N) .
  rl [spoil] : stock(W, B) spoil(W, N) => stock(W, B - N) .
  rl [wait] : late(s T, W, N) => late(T, W, N) .
  rl [arrive] : late(0, W, N) => spoil(W, N) .
  rl [tick] : clock(s T) => clock(T) .
  ops short empty : Name -> Prop [ctor] .
  ceq < stock(W, B) C > |= short(W) = true if B < 0 .
  ceq < stock(W, B) C > |= empty(W) = true if B <= 0 .
  op total : Things -> Int .
  eq total(none) = 0 .
  eq total(stock(W, B) C) = B + total(C) .
  eq total(want(W, N) C) = total(C) - N .
endm`;

const check = (things: string, proposition: string): object => ({
  command: 'check',
  term: `< ${things} >`,
  formula: `[] ~ ${proposition}`,
});
const saved = (name: string): object => ({ command: 'trace', saved: name, observe: 'stock(_, ?)' });
const total = (things: string): object => ({ command: 'reduce', term: `total(${things})` });
const path = (...states: string[]): string =>
  states.map((state, i) => `state ${i}, State: < ${state} >`).join('\n--- --->\n');

const BUGS: Record<string, object[]> = {
  race: [
    check('stock(tea, 5) want(tea, 4) want(tea, 3)', 'short(tea)'),
    check('stock(jam, 90) want(jam, 90) want(jam, 90) clock(2)', 'short(jam)'),
    check("stock('x, 2) want('x, 1) want('x, 2) stock(tea, 9) want(tea, 1)", "short('x)"),
    check('stock(tea, 5) want(tea, 2) want(tea, 2) want(tea, 2)', 'short(tea)'),
  ],
  spoilt: [
    check('stock(tea, 1) spoil(tea, 2)', 'short(tea)'),
    check('stock(jam, 0) spoil(jam, 7) clock(3)', 'short(jam)'),
  ],
  'another proposition': [check('stock(tea, 1) spoil(tea, 2)', 'empty(tea)')],
  'spoilt after a wait': [3, 8].map((t) => check(`stock(tea, 1) late(${t}, tea, 2)`, 'short(tea)')),
  'independent steps': [saved('tea-first'), saved('jam-first')],
  'spoilt before a sale': [saved('spoil-first')],
  'spoilt after a sale': [saved('sell-first')],
  sum: [total('stock(tea, 1)'), total('stock(tea, 4) stock(jam, 5)')],
  'sum with a debt': [total('stock(tea, 1) want(tea, 2)')],
};

test('the runs of one bug have one cause, and no two bugs share one', async () => {
  const both = 'stock(tea, 3) ok(tea, 1) stock(jam, 3) spoil(jam, 1)';
  const end = 'stock(tea, 2) stock(jam, 2)';
  const one = 'stock(tea, 3) ok(tea, 1) spoil(tea, 1)';
  const folder = folderWith({
    'shop.maude': SHOP,
    'tea-first': path(both, 'stock(tea, 2) stock(jam, 3) spoil(jam, 1)', end),
    'jam-first': path(both, 'stock(tea, 3) ok(tea, 1) stock(jam, 2)', end),
    'spoil-first': path(one, 'stock(tea, 2) ok(tea, 1)', 'stock(tea, 1)'),
    'sell-first': path(one, 'stock(tea, 2) spoil(tea, 1)', 'stock(tea, 1)'),
    'jobs.json': manifest(Object.values(BUGS).flat(), { file: 'shop.maude' }),
  });
  const { stdout } = await batch(folder, 'jobs.json');
  expect(stdout).toMatch(/^16 jobs: 16 sliced \(9 causes\)\n +4 × jobs-1\n/);
  const bugs = Object.entries(BUGS).flatMap(([bug, jobs]) => jobs.map(() => bug));
  const causes = summaryIn(folder).map(({ cause }) => cause);
  expect(causes.map((cause) => bugs[causes.indexOf(cause)])).toEqual(bugs);
});

/** One rule, with a fault in each case of its fee, of its guard and of the proposition. */
const TOLL = `load model-checker
mod TOLL is including MODEL-CHECKER . protecting INT .
  sorts Kind Kinds . subsort Kind < Kinds .
  ops car van bus tank cart : -> Kind [ctor] .
  op nil : -> Kinds [ctor] . op __ : Kinds Kinds -> Kinds [ctor assoc id: nil] .
  op <_,_,_> : Kinds Kinds Int -> State [ctor] .
  var K : Kind . vars Q R : Kinds . var T : Int .
  op fee : Kind -> Int .
  eq fee(car) = -1 . eq fee(van) = -2 . eq fee(K) = 100 [owise] .
  op may : Kind -> Bool .
  eq may(bus) = true . eq may(K) = true [owise] .
  op size : Kinds -> Nat .
  eq size(nil) = 0 . eq size(K Q) = s size(Q) .
  crl [pass] : < K Q, R, T > => < Q, R, T + fee(K) * s size(R) > if may(K) .
  op odd : -> Prop [ctor] .
  ceq < Q, R, T > |= odd = true if T < 0 .
  ceq < Q, R, T > |= odd = true if T >= 100 and T < 1000 .
  ceq < Q, R, T > |= odd = true if T >= 1000 .
endm`;

test('bugs in different equations behind the same rules have different causes', async () => {
  const bugs = [
    ['car, nil, 0', 'car, bus van cart, 1'],
    ['van, nil, 0'],
    ['tank, nil, 0', 'cart, car, 5'],
    ['bus, nil, 0'],
    ['tank, car car car car car car car car car, 0'],
  ];
  const jobs = bugs.flat().map((state) => check(state, 'odd'));
  const folder = folderWith({
    'toll.maude': TOLL,
    'm.json': manifest(jobs, { file: 'toll.maude' }),
  });
  await batch(folder, 'm.json');
  const causes = summaryIn(folder).map(({ cause }) => cause);
  expect(causes.map((cause) => causes.indexOf(cause))).toEqual([0, 0, 2, 3, 3, 5, 6]);
});

test('reductions that end in different cases of one recursion have different causes', async () => {
  const folder = folderWith({
    'half.maude': `fmod HALF is pr NAT . op half : Nat -> Nat .
      eq half(0) = 7 .
      eq half(1) = 9 .
      eq half(s s N:Nat) = s half(N:Nat) . endfm
      red half(4) .
      red half(10) .
      red half(5) .`,
  });
  const { stdout } = await batch(folder, 'half.maude');
  expect(stdout).toMatch(/2 × half.maude:5\n.*\n +by equations at lines 2, 4\n +1 × half.maude:7/);
});

test.each([
  ['abbbbc', 'abc'],
  ['xabcabcabcy', 'xabcy'],
  ['abbcabbbcd', 'abcd'],
  ['abcacb', 'abcacb'],
])('the loops of %s are gone round once', (steps, short) => {
  expect(withoutLoops([...steps]).join('')).toBe(short);
});

test('runs of one rule differ in cause by the rules inside its rewrite condition', async () => {
  const file = join(ROOT, 'test/why/explain/sums.maude');
  const terms = ['plus(1, 2)', 'plus(5, 7)', 'under(1, 2)'];
  const jobs = terms.map((term) => ({ file, command: 'rewrite', term: `run(${term})` }));
  const folder = folderWith({ 'jobs.json': manifest(jobs) });
  await batch(folder, 'jobs.json');
  const [sum, other, comparison] = summaryIn(folder).map(({ cause }) => cause);
  expect(other).toBe(sum);
  expect(comparison).not.toBe(sum);
});
