import type { Pausable } from '../pausable.js';
import { elementsOf } from '../term/store.js';
import type { Operator, Term } from '../term/types.js';
import type { Derivation } from '../trace/derivation.js';
import type { Spot } from './spots.js';

/** From a term to one of its parts. In a multiset, a part is known by what it is and not by its place. */
type Turn =
  | { readonly op: Operator; readonly index: number }
  | { readonly op: Operator; readonly like: Term; readonly alone: boolean };

/** A part of a state, such as one account's balance, in a form that finds it in the other states. */
export type Datum = readonly Turn[];

/** A stretch of states in which a datum has one value, or none. */
export interface Stretch {
  readonly from: number;
  readonly to: number;
  readonly value: Term | undefined;
}

export function datumAt(spot: Spot): Datum {
  const turns: Turn[] = [];
  for (let at = spot; at.parent; at = at.parent) {
    const { op, args } = at.parent;
    const alone = args.filter((other) => other.op === at.op).length === 1;
    turns.push(op.assoc && op.comm ? { op, like: at.term, alone } : { op, index: at.place - 1 });
  }
  return turns.reverse();
}

/** The element that is `like` in its symbol and key, or else the only one with its symbol. */
function counterpart(elements: readonly Term[], like: Term, alone: boolean): Term | undefined {
  const kin = elements.filter(({ op }) => op === like.op);
  return (
    kin.find((element) => element === like) ??
    kin.find(({ args }) => args.length > 1 && args[0] === like.args[0]) ??
    (alone && kin.length === 1 && like.args.length === 1 ? kin[0] : undefined)
  );
}

/** The terms from the top of a state down to the datum, or nothing if the state lacks it. */
export function wayTo(state: Term, datum: Datum): Term[] {
  const way = [state];
  for (const turn of datum) {
    const [{ op }, term] = [turn, way[way.length - 1]];
    const parts = op.assoc ? elementsOf(op, term) : term.op === op ? term.args : [];
    const part = 'like' in turn ? counterpart(parts, turn.like, turn.alone) : parts[turn.index];
    if (!part) return [];
    way.push(part);
  }
  return way;
}

/** The values of a datum through a run of rules. It pauses after each state. */
export function* historyOf(run: Derivation, datum: Datum): Pausable<Stretch[]> {
  const stretches: { from: number; to: number; value: Term | undefined }[] = [];
  for (let state = 0; state <= run.lastState; state++) {
    const value = wayTo(run.graph.termOf(run.rootOf(state)), datum).at(-1);
    const last = stretches.at(-1);
    if (last && last.value === value) last.to = state;
    else stretches.push({ from: state, to: state, value });
    yield;
  }
  return stretches;
}
