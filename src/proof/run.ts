import type { Statement } from '../term/theory.js';
import type { Substitution, Term } from '../term/types.js';

/** A computation as rules see it: equations only show in that every state is canonical. */
export interface RuleRun {
  readonly start: Term;
  readonly steps: readonly RuleApplication[];
}

/** What the rule left unmatched of the subterm at its position. */
export interface Extension {
  /** The other arguments of a flat associative operator, before and after the matched ones. */
  readonly left: readonly Term[];
  readonly right: readonly Term[];
  /** How many applications of an `iter` operator stand above the matched ones. */
  readonly extraCount?: bigint;
}

export interface RuleApplication {
  readonly statement: Statement;
  /** Binds every variable of the rule, also those that its condition binds. */
  readonly substitution: Substitution;
  readonly before: Term;
  readonly after: Term;
  /** Indices into `Term.args`, from the root of `before` down to the redex. */
  readonly position: readonly number[];
  readonly extension: Extension;
  /** One run for each rewrite fragment of the rule's condition, in order. */
  readonly premises: readonly RuleRun[];
}

export const endOf = (run: RuleRun): Term => run.steps.at(-1)?.after ?? run.start;

/** The runs and all the runs nested in their conditions, each after its own premises. */
export function withPremises(...roots: readonly RuleRun[]): RuleRun[] {
  const runs = [...roots];
  for (const run of runs) for (const step of run.steps) runs.push(...step.premises);
  return [...new Set(runs.reverse())];
}
