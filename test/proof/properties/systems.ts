import fc from 'fast-check';

// Small random systems with finitely many states: no rule makes a state larger, and numbers stay small.

const PRELUDE = `load model-checker
mod RANDOM is
  protecting NAT .  including MODEL-CHECKER .
  sorts Ph Item Soup Queue Sys .
  subsort Item < Soup .  subsort Ph < Queue .  subsort Sys < State .
  ops a b c : -> Ph [ctor] .
  op none : -> Soup [ctor] .  op __ : Soup Soup -> Soup [ctor assoc comm id: none] .
  op nil : -> Queue [ctor] .  op _;_ : Queue Queue -> Queue [ctor assoc id: nil] .
  op p : Nat Ph -> Item [ctor] .  ops tok msg : Ph -> Item [ctor] .  op cnt : Nat -> Item [ctor] .
  op box : Soup -> Item [ctor] .  op link : Ph Ph -> Item [ctor comm] .
  op <_|_|_> : Soup Queue Nat -> Sys [ctor] .
  vars I J N : Nat .  vars X Y : Ph .  vars S T : Soup .  var Q : Queue .
  op next : Ph -> Ph .  eq next(a) = b .  eq next(b) = a .  eq next(X) = X [owise] .
  op busy : Soup -> Bool .  eq busy(p(I, c) S) = true .  eq busy(S) = false [owise] .
  op turn : Soup -> Soup .  eq turn(msg(X) S) = msg(next(X)) turn(S) .  eq turn(S) = S [owise] .
  op at : Nat Ph -> Prop .  eq < p(I, X) S | Q | N > |= at(I, X) = true .
  op has : Ph -> Prop .  eq < tok(X) S | Q | N > |= has(X) = true .
  op front : Ph -> Prop .  eq < S | X ; Q | N > |= front(Y) = X == Y .
  op big : -> Prop .  eq < S | Q | N > |= big = N > 1 .
  op calm : -> Prop .  eq < S | Q | N > |= calm = not busy(S) .`;

/** Each `@` becomes a phase. */
const RULES = [
  'p(I, @) => p(I, @)',
  'p(I, X) => p(I, next(X))',
  'p(0, @) => p(0, @)',
  'p(I, @) tok(@) => p(I, @) tok(@)',
  'p(I, X) tok(Y) => p(I, Y) tok(X)',
  'p(I, X) p(J, @) => p(I, @) p(J, X) if I < J',
  'p(I, @) cnt(N) => p(I, @) cnt((N + I) rem 3)',
  'cnt(s N) => cnt(N)',
  'cnt(N) tok(@) => cnt(0) tok(@) if N =/= 2',
  'tok(@) => msg(@)',
  'msg(X) => tok(X)',
  'tok(@) => none',
  'link(X, @) => link(next(X), @)',
  'box(S) tok(@) => box(none) S tok(@)',
  'box(S) msg(X) => box(S msg(X))',
  '< box(S) T | Q | N > => < box(T) S | Q | N >',
  '< tok(@) S | Q | N > => < tok(@) | Q | N >',
  '< tok(@) S | Q | N > => < tok(@) turn(S) | Q | N >',
  '< S | X ; Q | N > => < S | Q ; X | N >',
  '< S | @ ; Q | N > => < S | @ ; Q | N >',
  '< tok(X) S | Q | N > => < S | X ; Q | N >',
  '< S | X ; Q | N > => < tok(X) S | Q | N >',
  '< p(I, @) S | Q | N > => < p(I, @) S | Q | (N + I) rem 3 > if not busy(S)',
  '< cnt(I) S | Q | N > => < cnt(N) S | Q | I >',
  '< S | Q | N > => < S | Q | sd(N, 2) > if N < 3',
];
/** Loops that are one only for some values. */
const RETRIES = [
  'p(I, X) cnt(N) => p(I, X) cnt(N + I) if N < 3',
  'p(I, X) => p(I * 2, X) if I < 3',
  'tok(X) => tok(if X == a then a else c fi) if X =/= c',
];
/** With this, `big` comes true unless it is blocked, or something else goes on for ever. */
const PROGRESS = ['Q', 'Q', 'a ; Q'].map((q) => `< S | ${q} | N > => < S | ${q} | s N > if N < 2`);
const ON_PROGRESS = ['<> big', '<> big', 'O big', 'O O big', '<> [] big', '[] (~ big -> O O big)'];
const ITEMS = ['p(0, @)', 'p(1, @)', 'p(#, @)', 'tok(@)', 'tok(@)', 'msg(@)', 'cnt(#)'].concat([
  'link(@, @)',
  'box(none)',
  'box(tok(@))',
]);
const PROPOSITIONS = ['at(0, @)', 'at(1, @)', 'has(@)', 'front(@)', 'big', 'calm'];
/** Each `%` becomes a formula. The first ones are those that people write. */
const FORMULAS = [
  '<> %',
  '[] <> %',
  '<> [] %',
  '[] (% -> <> %)',
  '[] (% -> O %)',
  '[] %',
  'O %',
].concat(['O O %', '% U %', '% W %', '% \\/ %', '% /\\ %', '~ %', '<> (% /\\ O %)']);

function write(tape: number[]) {
  let at = 0;
  const below = (bound: number): number => tape[at++ % tape.length] % bound;
  const pick = (items: string[]): string => items[below(items.length)];
  const fill = (text: string): string =>
    text.replace(/[@#]/g, (mark) =>
      pick(mark === '@' ? ['a', 'b', 'c', 'a', 'b'] : ['0', '1', '2']),
    );
  const some = (count: number, make: (i: number) => string): string[] =>
    Array.from({ length: count }, (_, i) => make(i));
  const formula = (depth: number): string =>
    pick(FORMULAS).replace(/%/g, () =>
      depth > 0 && below(4) === 0 ? `(${formula(depth - 1)})` : fill(pick(PROPOSITIONS)),
    );
  const progress = below(2) === 0;
  const rules = (
    progress
      ? [...some(below(3), () => pick(RULES)), pick(RETRIES), pick(PROGRESS)]
      : some(4 + below(5), () => pick(RULES))
  ).map((rule, i) => {
    const keyword = / if (?!X ==)/.test(rule) ? 'crl' : 'rl';
    return `  ${keyword} ${below(5) ? `[r${i}] : ` : ''}${fill(rule)} .`;
  });
  const state = (): string => {
    const soup = some(1 + below(4), () => pick(ITEMS)).join(' ');
    return fill(`< ${soup} | ${pick(['nil', '@', '@ ; @'])} | # >`);
  };
  return {
    text: `${PRELUDE}\n${rules.join('\n')}\nendm\n`,
    checks: Array.from({ length: 5 }, () => ({
      term: state(),
      formula: progress && below(4) > 0 ? pick(ON_PROGRESS) : formula(1),
    })),
  };
}

export const systems = fc
  .array(fc.noBias(fc.nat(99_999)), { minLength: 300, maxLength: 300 })
  .map(write);
