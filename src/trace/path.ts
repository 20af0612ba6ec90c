import type { Term } from '../term/types.js';

/** A run of rules as Maude reports one: canonical states, without positions or substitutions. */
export interface Path {
  readonly states: readonly Term[];
  /** The label of the rule from each state to the next, where the source names one. */
  readonly labels: readonly (string | undefined)[];
  /** How a counterexample goes on for ever after its last state. */
  readonly ending?: Ending;
}

/** The last state either has no successor, or is state `to` over again. */
export type Ending = { readonly kind: 'deadlock' } | { readonly kind: 'loop'; readonly to: number };
