import { FAILS, follows, HOLDS, type Formula } from '../../../ltl/formula.js';
import type { Term } from '../../../term/types.js';
import type { StateGraph } from './state-graph.js';

/** The states of an infinite run, which goes on from `loop` after the last. A deadlock loops on itself. */
export interface Lasso {
  readonly states: readonly Term[];
  readonly loop: number;
}

/** Short cuts are looked for among this many states around the lasso. */
const NEIGHBOURHOOD = 2_000;

/** Takes short cuts for as long as the formula still holds on the lasso. */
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
  const satisfies = ({ states, loop }: Lasso): boolean => {
    const values = formula.propositions.map((_, p) =>
      Int8Array.from(states, (state) => (graph.holds(state, p) ? HOLDS : FAILS)),
    );
    return follows(formula, { length: states.length, loop }, values);
  };
  let best = first;
  for (let before = Infinity; best.states.length < before;) {
    before = best.states.length;
    for (let i = 0; i < best.states.length && hasTime(); i++) {
      const shorter = cutsFrom(graph, best, i).filter(
        ({ states }) => states.length < best.states.length,
      );
      best = shorter.sort((a, b) => a.states.length - b.states.length).find(satisfies) ?? best;
    }
  }
  return best;
}

/** The lassos that leave this one at state `i`, and take a shortest way back to it or to a deadlock. */
function cutsFrom(graph: StateGraph, { states, loop }: Lasso, i: number): Lasso[] {
  const ways = waysFrom(graph, states[i]);
  /** The run up to `target`, which is left out. */
  const upTo = (target: Term): Term[] => {
    const back: Term[] = [];
    for (let at = ways.get(target); at && at !== states[i]; at = ways.get(at)) back.push(at);
    return [...states.slice(0, i + 1), ...back.reverse()];
  };
  const cuts: Lasso[] = [];
  states.forEach((target, j) => {
    const repeated = j > i && target === states[i];
    if (!repeated && !ways.has(target)) return;
    const run = repeated ? states.slice(0, i) : upTo(target);
    if (j <= i) cuts.push({ states: run, loop: j });
    else if (i >= loop) cuts.push({ states: [...run, ...states.slice(j)], loop });
    else if (j <= loop)
      cuts.push({ states: [...run, ...states.slice(j)], loop: loop - j + run.length });
    else
      cuts.push({
        states: [...run, ...states.slice(j), ...states.slice(loop, j)],
        loop: run.length,
      });
  });
  for (const target of ways.keys()) {
    if (graph.successors(target)?.length !== 0) continue;
    const run = upTo(target);
    cuts.push({ states: [...run, target], loop: run.length });
  }
  return cuts;
}

/** For each explored state that one or more steps lead to, the one before it on a shortest way. */
function waysFrom(graph: StateGraph, start: Term): Map<Term, Term> {
  const ways = new Map<Term, Term>();
  const queue = [start];
  for (const state of queue) {
    for (const next of graph.successors(state) ?? []) {
      if (ways.has(next) || !graph.successors(next)) continue;
      ways.set(next, state);
      queue.push(next);
    }
  }
  return ways;
}
