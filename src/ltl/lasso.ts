import type { Term } from '../term/types.js';
import type { Path } from '../trace/path.js';

/** One `{state, rule}` of a counterexample. */
export interface Transition {
  readonly state: Term;
  readonly label: string | undefined;
  readonly deadlock: boolean;
}

/** The path of `counterexample(prefix, loop)`, whose loop is not empty. */
export function lassoPath(prefix: readonly Transition[], loop: readonly Transition[]): Path {
  const transitions = [...prefix, ...loop];
  const states = transitions.map(({ state }) => state);
  const labels = transitions.map(({ label }) => label);
  // The model checker may repeat a deadlocked state, while its automaton catches up.
  const stuck = transitions.findIndex(({ deadlock }) => deadlock);
  if (stuck >= 0) {
    return {
      states: states.slice(0, stuck + 1),
      labels: labels.slice(0, stuck),
      ending: { kind: 'deadlock' },
    };
  }
  return {
    states: [...states, loop[0].state],
    labels,
    ending: { kind: 'loop', to: prefix.length },
  };
}
