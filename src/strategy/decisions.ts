import type { Derivation } from '../trace/derivation.js';
import { callText } from '../trace/script.js';

/** A test by which the strategy chose its branch. */
export interface Decision {
  /** The state that it read. */
  readonly state: number;
  /** With its small values: `sell fails`, `match c(4)`, `restock(2) if 2 < 5`. */
  readonly test: string;
  /** The call of a named strategy that made it. */
  readonly strategy?: string;
  /** Where the definition that holds it is written. */
  readonly file?: string;
  readonly line?: number;
}

/** The decisions in the states from `first` to `last`, in order. A run without a strategy has none. */
export function decisionsIn({ tests }: Derivation, first: number, last: number): Decision[] {
  let [start, end] = [0, tests.length];
  while (start < end) {
    const middle = (start + end) >> 1;
    if (tests[middle].state < first) start = middle + 1;
    else end = middle;
  }
  const decisions: Decision[] = [];
  for (let i = start; i < tests.length && tests[i].state <= last; i++) {
    const { state, test } = tests[i];
    const { text, call, location } = test.action;
    if (text !== undefined && !test.inner)
      decisions.push({ state, test: text, ...(call && { strategy: callText(call) }), ...location });
  }
  return decisions;
}
