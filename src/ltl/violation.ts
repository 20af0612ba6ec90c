// Why does a formula fail on a run? The answer is a few facts, and the steps that may not be left out.
// `[] (asked -> O acked)` fails since `asked` holds in state 1, `acked` does not in state 2, and one
// step lies between them. Nothing here knows Maude: propositions are given by their values.
import { SliceError } from '../errors.js';
import type { Fact, Violation } from '../trace/goal.js';
import type { Ending, Path } from '../trace/path.js';
import {
  FAILS,
  follows,
  HOLDS,
  UNKNOWN,
  type Formula,
  type Shape,
  type Valuation,
} from './formula.js';
import { describeFacts } from './reason.js';

/** The most (subformula, position) pairs to evaluate before facts are dropped only in blocks. */
const EFFORT = 3e7;

/** True if the first `length` states settle that the formula fails, whatever comes after them. */
export function hasFailed(length: number, negation: Formula, valuation: Valuation): boolean {
  return follows(negation, ...upTo(valuesOf(length, negation, valuation), length - 1));
}

/** True if the formula fails on every run of `steps` steps that has the facts and goes on `forever`. */
export function factsRefute(
  negation: Formula,
  facts: readonly Fact[],
  steps: number,
  forever: Ending | undefined,
): boolean {
  const { propositions } = negation;
  const known = propositions.map(() => new Int8Array(steps + 1));
  for (const { state, proposition, holds } of facts)
    known[propositions.indexOf(proposition)][state] = holds ? HOLDS : FAILS;
  if (!forever) return follows(negation, ...upTo(known, steps));
  if (forever.kind === 'deadlock')
    return follows(negation, { length: steps + 1, loop: steps }, known);
  return forever.to < steps && follows(negation, { length: steps, loop: forever.to }, known);
}

const valuesOf = (length: number, { propositions }: Formula, valuation: Valuation): Int8Array[] =>
  propositions.map((proposition) =>
    Int8Array.from({ length }, (_, state) => (valuation(state, proposition) ? HOLDS : FAILS)),
  );

/** The run up to a state, followed by states of which nothing is known. */
const upTo = (values: readonly Int8Array[], last: number): [Shape, Int8Array[]] => [
  { length: last + 2, loop: last + 1 },
  values.map((row) => {
    const known = new Int8Array(last + 2);
    known.set(row.subarray(0, last + 1));
    return known;
  }),
];

/** Finds few and early facts from which `negation`, the negated property, follows on the path. */
export function findViolation(
  path: Pick<Path, 'states' | 'ending'>,
  negation: Formula,
  valuation: Valuation,
): Violation {
  const { states, ending } = path;
  const length = ending?.kind === 'loop' ? states.length - 1 : states.length;
  const values = valuesOf(length, negation, valuation);
  const settled = firstWhere(length, (last) => follows(negation, ...upTo(values, last)));
  if (settled < length) {
    const [shape, known] = upTo(values, settled);
    const facts = neededFacts(negation, shape, known);
    const steps = countedSteps(negation, shape, known, settled);
    return { facts, lastState: settled, forever: undefined, steps, reason: describeFacts(facts) };
  }
  if (!ending) {
    throw new SliceError('nothing-to-slice', 'the formula does not fail within this finite trace', {
      hint: 'a property that fails only on an infinite run needs a counterexample, with its loop',
    });
  }
  const shape = { length, loop: ending.kind === 'loop' ? ending.to : length - 1 };
  if (!follows(negation, shape, values)) {
    throw new SliceError('nothing-to-slice', 'the formula holds on this trace', {
      hint: 'is it the formula that this run should fail? `check` looks at every run',
    });
  }
  const facts = neededFacts(negation, shape, values);
  const reason = describeFacts(facts, {
    ...shape,
    deadlock: ending.kind === 'deadlock',
    valuation,
  });
  const lastState = states.length - 1;
  const steps = countedSteps(negation, shape, values, shape.loop);
  for (let state = shape.loop + 1; state <= lastState; state++) steps.push(state);
  return { facts, lastState, forever: ending, steps, reason };
}

/**
 * The steps up to state `last` without which the formula would not follow from what is known. Only
 * `O` tells a state from its repetition, so any other step may go if it changes no known value.
 */
function countedSteps(
  formula: Formula,
  shape: Shape,
  known: readonly Int8Array[],
  last: number,
): number[] {
  if (!formula.subformulas.some(({ kind }) => kind === 'next')) return [];
  const taken = new Int8Array(shape.length).fill(HOLDS);
  const steps = Array.from({ length: last }, (_, state) => ({ state, row: taken, value: HOLDS }));
  forget(() => follows(formula, shape, known, taken), steps, evaluationsFor(formula, shape));
  return steps.flatMap(({ state }) => (taken[state] === UNKNOWN ? [] : state + 1));
}

const evaluationsFor = ({ subformulas }: Formula, { length }: Shape): number =>
  EFFORT / (length * subformulas.length);

/** The first number below `limit` from which on `test` holds, or else `limit`. */
function firstWhere(limit: number, test: (n: number) => boolean): number {
  let [low, high] = [0, limit];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** What is known of one state: the value of a proposition, or that the step from it is taken. */
interface Value {
  readonly state: number;
  readonly row: Int8Array;
  readonly value: number;
}

function neededFacts(formula: Formula, shape: Shape, known: readonly Int8Array[]): Fact[] {
  const literals = formula.subformulas.filter((sub) => sub.kind === 'literal');
  const candidates: Value[] = [];
  for (let state = 0; state < shape.length; state++) {
    for (const { proposition, holds } of literals) {
      const value = holds ? HOLDS : FAILS;
      const row = known[proposition];
      if (row[state] === value) candidates.push({ state, row, value });
    }
  }
  const left = (): Value[] => candidates.filter(({ state, row }) => row[state] !== UNKNOWN);
  const suffices = (): boolean => follows(formula, shape, known);
  const evaluations = evaluationsFor(formula, shape);
  if (!forget(suffices, candidates, evaluations)) {
    // A proposition that is needed in every state kept the others in its blocks with it.
    for (const values of known) {
      const own = left().filter(({ row }) => row === values);
      forget(suffices, own, evaluations / known.length);
    }
  }
  return left().map(({ state, row, value }) => ({
    state,
    proposition: formula.propositions[known.indexOf(row)],
    holds: value === HOLDS,
  }));
}

/**
 * Forgets each of the values for as long as the rest `suffices`, the latest first. Whole blocks are
 * tried before their halves, so that a few facts in a long run cost a few evaluations. Gives false
 * if, for lack of `evaluations`, some block was kept unsplit.
 */
function forget(suffices: () => boolean, values: readonly Value[], evaluations: number): boolean {
  const blocks = [values];
  let thorough = true;
  for (let spent = 0, block = blocks.pop(); block; spent++, block = blocks.pop()) {
    for (const { state, row } of block) row[state] = UNKNOWN;
    if (suffices()) continue;
    for (const { state, row, value } of block) row[state] = value;
    const middle = block.length >> 1;
    if (middle === 0) continue;
    if (spent > evaluations && block.length <= values.length / evaluations) thorough = false;
    else blocks.push(block.slice(0, middle), block.slice(middle));
  }
  return thorough;
}
