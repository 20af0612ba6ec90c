import type { TermStore } from './store.js';
import type { Substitution } from './types.js';

/** Definition 7: `second` overrides the bindings of `first` that it shares and instantiates the rest. */
export function refine(store: TermStore, first: Substitution, second: Substitution): Substitution {
  return new Map(
    [...first].map(([variable, term]) => [
      variable,
      second.get(variable) ?? store.substitute(term, second),
    ]),
  );
}
