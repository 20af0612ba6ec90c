import { StateViews } from '../slice/state-view.js';
import type { Derivation } from '../trace/derivation.js';
import { spotsOf, type Spot } from './spots.js';

/** More than fit on a screen. */
const REMEMBERED = 100;

const known = new WeakMap<Derivation, { views: StateViews; states: Map<number, Spot> }>();

/** A state in full. It is the same for every slice, so the recent ones are kept. */
export function wholeState(derivation: Derivation, state: number): Spot {
  const { graph } = derivation;
  const entry = known.get(derivation) ?? {
    views: new StateViews(graph),
    states: new Map<number, Spot>(),
  };
  known.set(derivation, entry);
  const { views, states } = entry;
  const root =
    states.get(state) ??
    spotsOf(graph.store, views.at(derivation.rootOf(state), derivation.timeOf(state)));
  states.delete(state);
  states.set(state, root);
  if (states.size > REMEMBERED) states.delete(states.keys().next().value as number);
  return root;
}
