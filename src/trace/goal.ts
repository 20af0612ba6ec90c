import type { TermStore } from '../term/store.js';
import { termsOf, type Fragment } from '../term/theory.js';
import type { Operator, Substitution, Term } from '../term/types.js';
import type { Ending } from './path.js';

/** The value of a proposition in a state. */
export interface Fact {
  readonly state: number;
  readonly proposition: Term;
  readonly holds: boolean;
}

/** Why a formula fails on a path. */
export interface Violation {
  /** In the order of their states. The formula fails on every run of this shape that has them. */
  readonly facts: readonly Fact[];
  /** The first state by which failure is settled; the path's last if it takes the infinite run. */
  readonly lastState: number;
  /** How the run goes on, if the failure takes the infinite run: the loop, or the deadlock. */
  readonly forever: Ending | undefined;
  /** The steps that `O` counts and those of the loop, each by the state that it leads to. */
  readonly steps: readonly number[];
  readonly reason: string;
  /** What could move in the loop and never does, a sentence each. */
  readonly neverTaken?: readonly string[];
}

/** The question that a run answers, which is its criterion unless the user gives one. */
export type Goal =
  | {
      readonly kind: 'search';
      readonly pattern: Term;
      readonly condition: readonly Fragment[];
      readonly substitution: Substitution;
      /** True if it asked for a state in which no rule applies. */
      readonly final: boolean;
    }
  | {
      readonly kind: 'check';
      readonly formula: Term;
      readonly satisfies: Operator;
      readonly violation: Violation;
    };

export type FormulaGoal = Extract<Goal, { kind: 'check' }>;

/** Whether the goal rests on no rule applying to the last state. */
export const claimsFinal = (goal: Goal): boolean =>
  goal.kind === 'search' ? goal.final : goal.violation.forever?.kind === 'deadlock';

/** A loop that matters ends where it began, so what is needed in it is shown at its end too. */
export function factsOf({ violation }: FormulaGoal): readonly Fact[] {
  const { facts, forever, lastState } = violation;
  if (forever?.kind !== 'loop') return facts;
  const again = new Map(
    facts.flatMap((fact) => (fact.state >= forever.to ? [[fact.proposition, fact] as const] : [])),
  );
  return [...facts, ...Array.from(again.values(), (fact) => ({ ...fact, state: lastState }))];
}

/** The terms that the goal evaluates, whose reductions a recording must hold. */
export function goalTerms(store: TermStore, goal: Goal, stateAt: (index: number) => Term): Term[] {
  if (goal.kind === 'search')
    return goal.condition.flatMap(termsOf).map((term) => store.substitute(term, goal.substitution));
  const facts = factsOf(goal).map(({ state, proposition }) =>
    store.make(goal.satisfies, [stateAt(state), proposition]),
  );
  return [...new Set(facts)];
}
