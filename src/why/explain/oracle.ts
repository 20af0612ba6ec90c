import type { Fragment } from '../../term/theory.js';
import type { Sort, Substitution, Term } from '../../term/types.js';
import type { Derivation } from '../../trace/derivation.js';

/** What only Maude can say. Every "does not apply" in an answer rests on it. */
export interface Oracle {
  reduce(term: Term): Promise<{ readonly value: Term; readonly sort: Sort }>;
  /** The first few matches that meet the condition, which has no rewrite fragment. */
  match(
    pattern: Term,
    subject: Term,
    options?: { readonly extension?: boolean; readonly condition?: readonly Fragment[] },
  ): Promise<Substitution[]>;
  /** The first few ways in which rules take a term to an instance of the pattern. */
  search(term: Term, pattern: Term): Promise<Substitution[]>;
  /** The reduction of a term step by step, unless it is too long to be worth following. */
  trace(term: Term): Promise<Derivation | undefined>;
}
