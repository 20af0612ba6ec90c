import type { SourceLocation } from '../errors.js';
import type { Term } from '../term/types.js';

/** A run of rules as Maude reports one: canonical states, without positions or substitutions. */
export interface Path {
  readonly states: readonly Term[];
  /** The label of the rule from each state to the next, where the source names one. */
  readonly labels: readonly (string | undefined)[];
  /** How a counterexample goes on for ever after its last state. */
  readonly ending?: Ending;
  /** For a saved trace, where each state is listed. */
  readonly locations?: readonly SourceLocation[];
  /** What the user should know about how a saved trace was read. */
  readonly notes?: readonly string[];
}

/** The last state either has no successor, or is state `to` over again. */
export type Ending = { readonly kind: 'deadlock' } | { readonly kind: 'loop'; readonly to: number };
