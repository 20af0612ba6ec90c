import type { Statement } from '../../term/theory.js';
import type { Substitution, Term } from '../../term/types.js';
import type { Context } from './contexts.js';

/** A computation as rules see it: equations only show in that every state is canonical. */
export interface RuleRun {
  readonly start: Term;
  readonly steps: readonly RuleApplication[];
}

export interface RuleApplication {
  readonly statement: Statement;
  /** Binds every variable of the rule, also those that its condition binds. */
  readonly substitution: Substitution;
  readonly before: Term;
  readonly after: Term;
  /** What surrounds the instance of the rule's left-hand side in `before`. */
  readonly context: Context;
  /** One run for each rewrite fragment of the rule's condition, in order. */
  readonly premises: readonly RuleRun[];
}

export const endOf = (run: RuleRun): Term => run.steps.at(-1)?.after ?? run.start;

/** The run and all the runs nested in its conditions, each after its own premises. */
export function withPremises(root: RuleRun): RuleRun[] {
  const runs = [root];
  for (const run of runs) for (const step of run.steps) runs.push(...step.premises);
  return [...new Set(runs.reverse())];
}
