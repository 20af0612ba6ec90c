import { SliceError } from '../errors.js';
import type { Fact, Violation } from '../trace/goal.js';
import type { Path } from '../trace/path.js';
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

/** Finds few and early facts from which `negation`, the negated property, follows on the path. */
export function findViolation(path: Path, negation: Formula, valuation: Valuation): Violation {
  const { states, ending } = path;
  const length = ending?.kind === 'loop' ? states.length - 1 : states.length;
  const values = negation.propositions.map((proposition) =>
    Int8Array.from({ length }, (_, state) => (valuation(state, proposition) ? HOLDS : FAILS)),
  );
  /** The run up to a state, followed by states of which nothing is known. */
  const upTo = (last: number): [Shape, Int8Array[]] => [
    { length: last + 2, loop: last + 1 },
    values.map((row) => {
      const known = new Int8Array(last + 2);
      known.set(row.subarray(0, last + 1));
      return known;
    }),
  ];
  const settled = firstWhere(length, (last) => follows(negation, ...upTo(last)));
  if (settled < length) {
    const facts = neededFacts(negation, ...upTo(settled));
    return { facts, lastState: settled, forever: false, reason: describeFacts(facts) };
  }
  if (!ending) {
    throw new SliceError('nothing-to-slice', 'the formula does not fail within this finite trace', {
      hint: 'a property that fails only on an infinite run needs a counterexample, with its loop',
    });
  }
  const shape = { length, loop: ending.kind === 'loop' ? ending.to : length - 1 };
  if (!follows(negation, shape, values)) {
    throw new SliceError('nothing-to-slice', 'the formula holds on this trace', {
      hint: 'is it the formula that the counterexample was found for?',
    });
  }
  const facts = neededFacts(negation, shape, values);
  const reason = describeFacts(facts, {
    ...shape,
    deadlock: ending.kind === 'deadlock',
    valuation,
  });
  return { facts, lastState: states.length - 1, forever: true, reason };
}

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

/** The value of one proposition in one state, both by their index. */
interface Value {
  readonly state: number;
  readonly proposition: number;
  readonly value: number;
}

function neededFacts(formula: Formula, shape: Shape, known: readonly Int8Array[]): Fact[] {
  const literals = formula.subformulas.filter((sub) => sub.kind === 'literal');
  const candidates: Value[] = [];
  for (let state = 0; state < shape.length; state++) {
    for (const { proposition, holds } of literals) {
      const value = holds ? HOLDS : FAILS;
      if (known[proposition][state] === value) candidates.push({ state, proposition, value });
    }
  }
  const left = (): Value[] =>
    candidates.filter(({ state, proposition }) => known[proposition][state] !== UNKNOWN);
  if (!forget(formula, shape, known, candidates, EFFORT)) {
    // A proposition that is needed in every state kept the others in its blocks with it.
    for (let p = 0; p < known.length; p++) {
      const own = left().filter(({ proposition }) => proposition === p);
      forget(formula, shape, known, own, EFFORT / known.length);
    }
  }
  return left().map(({ state, proposition, value }) => ({
    state,
    proposition: formula.propositions[proposition],
    holds: value === HOLDS,
  }));
}

/**
 * Forgets each of the values that the formula follows without, the latest first. Whole blocks are
 * tried before their halves, so that a few facts in a long run cost a few evaluations. Gives false
 * if, for lack of `effort`, some block was kept unsplit.
 */
function forget(
  formula: Formula,
  shape: Shape,
  known: readonly Int8Array[],
  values: readonly Value[],
  effort: number,
): boolean {
  const evaluations = effort / (shape.length * formula.subformulas.length);
  const blocks = [values];
  let thorough = true;
  for (let spent = 0, block = blocks.pop(); block; spent++, block = blocks.pop()) {
    for (const { state, proposition } of block) known[proposition][state] = UNKNOWN;
    if (follows(formula, shape, known)) continue;
    for (const { state, proposition, value } of block) known[proposition][state] = value;
    const middle = block.length >> 1;
    if (middle === 0) continue;
    if (spent > evaluations && block.length <= values.length / evaluations) thorough = false;
    else blocks.push(block.slice(0, middle), block.slice(middle));
  }
  return thorough;
}
