import type { Fragment } from '../term/theory.js';
import type { Operator, Substitution, Term } from '../term/types.js';
import type { Path } from './path.js';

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
  /** True if the failure takes the infinite run: the loop, or the deadlock. */
  readonly forever: boolean;
  readonly reason: string;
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

/** Whether the goal rests on no rule applying to the last state. */
export const claimsFinal = (goal: Goal, ending: Path['ending']): boolean =>
  goal.kind === 'search' ? goal.final : goal.violation.forever && ending?.kind === 'deadlock';

/** A loop that matters ends where it began, so what is needed in it is needed at its end too. */
export function factsOf(
  { violation }: Goal & { kind: 'check' },
  ending: Path['ending'],
): readonly Fact[] {
  const { facts, forever, lastState } = violation;
  if (!forever || ending?.kind !== 'loop') return facts;
  const again = new Map(
    facts.flatMap((fact) => (fact.state >= ending.to ? [[fact.proposition, fact] as const] : [])),
  );
  return [...facts, ...Array.from(again.values(), (fact) => ({ ...fact, state: lastState }))];
}
