import type { Formula } from '../../../ltl/formula.js';
import type { Term } from '../../../term/types.js';
import { chainTo, type StateGraph } from './state-graph.js';
import { waysToMeet } from './tableau.js';

/** The states of an infinite run, which goes on from `loop` after the last. A deadlock loops on itself. */
export interface Lasso {
  readonly states: readonly Term[];
  readonly loop: number;
}

/** A shorter lasso is looked for among this many states around the given one. */
const NEIGHBOURHOOD = 2_000;

/** A state, paired with the subformulas that are still to be met there. */
interface Pair {
  readonly state: Term;
  readonly due: readonly number[];
  /** The one before it on a shortest way from the start, and the length of that way. */
  readonly from: Pair | undefined;
  readonly distance: number;
  readonly arcs: { readonly to: Pair; readonly postponed: bigint }[];
}

/** A short lasso on which the formula holds, as it does on `first`: a nearest way round among the pairs. */
export async function shortenLasso(
  graph: StateGraph,
  formula: Formula,
  first: Lasso,
  hasTime: () => boolean,
): Promise<Lasso> {
  if (!(await graph.explore(first.states))) return first;
  for (let edge = first.states; edge.length > 0 && graph.size < NEIGHBOURHOOD;) {
    const beyond = new Set(edge.flatMap((state) => graph.successors(state) ?? []));
    edge = [...beyond].filter((state) => !graph.successors(state)).slice(0, NEIGHBOURHOOD);
    if (!(await graph.explore(edge))) break;
  }
  let best = first;
  let longest = Infinity;
  for (const pair of pairsFrom(graph, formula, first.states[0])) {
    if (pair.distance >= longest || !hasTime()) break;
    const round = wayRound(pair, longest - pair.distance);
    if (!round) continue;
    // The pairs may repeat later than their states do, so a way that is no shorter may still win.
    longest = pair.distance + round.length;
    const lasso = tightened([...statesBefore(pair), ...round], pair.distance);
    if (lasso.states.length < best.states.length) best = lasso;
  }
  return best;
}

/** The pairs that can be reached through explored states, the nearest first. */
function pairsFrom(graph: StateGraph, formula: Formula, start: Term): Iterable<Pair> {
  const pairs = new Map<string, Pair>();
  const reach = (state: Term, due: readonly number[], from?: Pair): Pair => {
    const key = `${state.id} ${due.join()}`;
    const pair = pairs.get(key) ?? {
      state,
      due,
      from,
      distance: from ? from.distance + 1 : 0,
      arcs: [],
    };
    pairs.set(key, pair);
    return pair;
  };
  reach(start, [formula.subformulas.length - 1]);
  for (const pair of pairs.values()) {
    const { state, due, arcs } = pair;
    const successors = graph.successors(state) ?? [];
    const next =
      successors.length > 0 ? successors.filter((other) => graph.successors(other)) : [state];
    for (const { later, postponed } of waysToMeet(formula, due, (p) => graph.holds(state, p)))
      for (const other of next) arcs.push({ to: reach(other, later, pair), postponed });
  }
  return pairs.values();
}

/** A pair on the way round, with the `until`s that every step so far has put off. */
interface Stop {
  readonly pair: Pair;
  readonly owed: bigint;
  readonly from: Stop | undefined;
}

/** The states of a shortest way back to the pair, of at most `most` steps, that meets every `until`. */
function wayRound(start: Pair, most: number): Term[] | undefined {
  const seen = new Map<Pair, bigint[]>();
  let layer: Stop[] = [{ pair: start, owed: -1n, from: undefined }];
  for (let steps = 0; steps < most && layer.length > 0; steps++) {
    const next: Stop[] = [];
    for (const stop of layer) {
      for (const { to, postponed } of stop.pair.arcs) {
        const owed = stop.owed & postponed;
        if (to === start && owed === 0n) return chainTo(stop).map(({ pair }) => pair.state);
        const known = seen.get(to) ?? [];
        // A way round through a nearer pair was tried from there.
        if (to.distance < start.distance || known.includes(owed)) continue;
        seen.set(to, [...known, owed]);
        next.push({ pair: to, owed, from: stop });
      }
    }
    layer = next;
  }
  return undefined;
}

const statesBefore = ({ from }: Pair): Term[] => chainTo(from).map(({ state }) => state);

/** The same run, with a loop that goes round once and begins as early as it can. */
function tightened(states: readonly Term[], start: number): Lasso {
  const round = states.slice(start);
  const repeatsAfter = (length: number): boolean =>
    round.length % length === 0 && round.every((state, i) => state === round[i % length]);
  const period = 1 + round.findIndex((_, i) => repeatsAfter(i + 1));
  let loop = start;
  while (loop > 0 && states[loop - 1] === states[loop - 1 + period]) loop--;
  return { states: states.slice(0, loop + period), loop };
}
