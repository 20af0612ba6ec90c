import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { readFormula, type Connectives } from '../../src/ltl/formula.js';
import { findViolation } from '../../src/ltl/violation.js';
import { NO_ATTRIBUTES, Signature } from '../../src/term/signature.js';
import { TermStore } from '../../src/term/store.js';
import type { Term } from '../../src/term/types.js';
import type { Fact } from '../../src/trace/goal.js';
import type { Path } from '../../src/trace/path.js';

const ARITIES = {
  true: 0,
  false: 0,
  not: 1,
  next: 1,
  and: 2,
  or: 2,
  until: 2,
  release: 2,
  p: 0,
  q: 0,
};
type Name = keyof typeof ARITIES;

const signature = new Signature({
  kinds: [['Formula']],
  supersorts: {},
  declarations: Object.entries(ARITIES).map(([name, arity]) => ({
    ...NO_ATTRIBUTES,
    name,
    domain: Array<string>(arity).fill('Formula'),
    range: 'Formula',
    ctor: true,
    zero: false,
  })),
});
const store = new TermStore(signature);
const connectives = Object.fromEntries(
  signature.operators.map((op) => [op.name, op]),
) as Connectives;
const make = (name: Name, ...args: Term[]): Term => store.make(signature.named(name)[0], args);
const [p, q] = [make('p'), make('q')];
const not = (f: Term): Term => make('not', f);
const eventually = (f: Term): Term => make('until', make('true'), f);
const always = (f: Term): Term => make('release', make('false'), f);

/** Each state is the names of the propositions that hold in it. */
interface Run {
  readonly states: readonly string[];
  readonly loop: number;
}

function violation(formula: Term, { states, loop }: Run) {
  const path: Path = {
    states: Array<Term>(states.length + 1).fill(p),
    labels: [],
    ending: { kind: 'loop', to: loop },
  };
  return findViolation(path, readFormula(not(formula), connectives), (i, { op }) =>
    states[i].includes(op.name),
  );
}

/** The textbook semantics, to test against. */
function holds({ op, args: [f, g] }: Term, run: Run, at = 0): boolean {
  const after = (i: number): number => (i + 1 < run.states.length ? i + 1 : run.loop);
  if (op.name === 'true' || op.name === 'false') return op.name === 'true';
  if (op.name === 'not') return !holds(f, run, at);
  if (op.name === 'next') return holds(f, run, after(at));
  if (op.name === 'and') return holds(f, run, at) && holds(g, run, at);
  if (op.name === 'or') return holds(f, run, at) || holds(g, run, at);
  if (op.name === 'release') return !holds(make('until', not(f), not(g)), run, at);
  if (op.name !== 'until') return run.states[at].includes(op.name);
  for (let i = at, n = 0; n < run.states.length; i = after(i), n++) {
    if (holds(g, run, i)) return true;
    if (!holds(f, run, i)) return false;
  }
  return false;
}

const { formulas } = fc.letrec<{ formulas: Term }>((tie) => ({
  formulas: fc.oneof(
    { maxDepth: 4, depthSize: 'xlarge' },
    fc.constantFrom(p, q, make('true')),
    fc
      .tuple(
        fc.constantFrom(not, always, eventually, (f: Term) => make('next', f)),
        tie('formulas'),
      )
      .map(([op, f]) => op(f)),
    fc
      .tuple(
        fc.constantFrom<Name>('and', 'or', 'until', 'release'),
        tie('formulas'),
        tie('formulas'),
      )
      .map(([name, f, g]) => make(name, f, g)),
  ),
}));
const stateLists = (minLength: number) =>
  fc.array(fc.constantFrom('', 'p', 'q', 'pq'), { minLength, maxLength: 8 });

/** `states`, changed so that the facts are true of them. */
function imposing(facts: readonly Fact[], states: readonly string[]): string[] {
  const changed = [...states];
  for (const { state, proposition, holds } of facts) {
    changed[state] =
      changed[state].replace(proposition.op.name, '') + (holds ? proposition.op.name : '');
  }
  return changed;
}

test('the facts are true, and refute the formula whatever else is', () => {
  fc.assert(
    fc.property(formulas, stateLists(1), fc.nat(), stateLists(8), (formula, states, n, others) => {
      const run = { states, loop: n % states.length };
      if (holds(formula, run))
        return expect(() => violation(formula, run)).toThrow('the formula holds');
      const { facts, lastState } = violation(formula, run);
      for (const fact of facts) expect(holds(fact.proposition, run, fact.state)).toBe(fact.holds);
      // Once failure is settled, not even the shape of the rest of the run matters.
      const other =
        lastState < states.length
          ? { states: imposing(facts, others), loop: n % others.length }
          : { states: imposing(facts, others.slice(0, states.length)), loop: run.loop };
      expect(holds(formula, other)).toBe(false);
    }),
    { seed: 11, numRuns: 3000 },
  );
});

test.each([
  [always(not(p)), ['', 'p', 'p', ''], 3, 1, 1, 'p holds in state 1'],
  [always(make('or', p, q)), ['p', 'q', ''], 0, 2, 2, 'p and q do not hold in state 2'],
  [
    eventually(always(not(p))),
    ['p', '', 'p', 'p', ''],
    1,
    5,
    1,
    'p holds in state 2, and states 1 to 4 repeat for ever',
  ],
  [
    always(eventually(p)),
    ['p', '', '', ''],
    2,
    4,
    2,
    'p never holds from state 1 on, and states 2 and 3 repeat for ever',
  ],
  [
    always(make('or', not(p), eventually(q))),
    ['p', 'q', 'p', 'p', ''],
    4,
    5,
    4,
    'p holds in state 2, q never holds from state 2 on, and state 4 repeats for ever',
  ],
])('case %#: few and early facts, in words', (formula, states, loop, lastState, count, reason) => {
  const found = violation(formula, { states, loop });
  expect([found.lastState, found.facts.length, found.reason]).toEqual([lastState, count, reason]);
});

test('a run of 50,000 states', () => {
  const states = Array.from({ length: 50_000 }, (_, i) => (i % 2 === 1 && i > 40_000 ? 'p' : ''));
  expect(violation(always(not(p)), { states, loop: 0 }).facts).toEqual([
    { state: 40_001, proposition: p, holds: true },
  ]);
  expect(violation(eventually(q), { states, loop: 9 }).reason).toBe(
    'q never holds, and states 9 to 49999 repeat for ever',
  );
});

test('in a long loop, a proposition that is needed once is not kept with one needed throughout', () => {
  const states = Array.from({ length: 20_000 }, (_, i) => (i % 2 === 1 ? 'p' : ''));
  const formula = make('or', not(always(eventually(p))), eventually(q));
  const { facts } = violation(formula, { states, loop: 4 });
  expect(facts.filter(({ holds }) => holds)).toEqual([{ state: 5, proposition: p, holds: true }]);
});

test('a formula nested 20,000 deep', () => {
  let formula = p;
  for (let i = 0; i < 20_000; i++) formula = make('next', formula);
  expect(violation(formula, { states: ['', 'p'], loop: 0 }).facts).toEqual([
    { state: 0, proposition: p, holds: false },
  ]);
});
