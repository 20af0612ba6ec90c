import type { Formula, Subformula } from '../../../ltl/formula.js';
import type { Term } from '../../../term/types.js';
import type { StateGraph } from './state-graph.js';

/** For each subformula, whether it can be settled by a finite run, when its literals can or cannot. */
function settled({ subformulas }: Formula, literals: boolean): boolean[] {
  const known: boolean[] = [];
  const value = (sub: Subformula): boolean => {
    switch (sub.kind) {
      case 'true':
      case 'false':
        return sub.kind === 'true';
      case 'literal':
        return literals;
      case 'next':
        return known[sub.left];
      case 'and':
        return known[sub.left] && known[sub.right];
      case 'or':
        return known[sub.left] || known[sub.right];
      case 'until':
        return known[sub.right];
      case 'release':
        return known[sub.right] && (known[sub.left] || !literals);
    }
  };
  for (const sub of subformulas) known.push(value(sub));
  return known;
}

/** False if only an infinite run can show that the formula holds. */
export const mayBeFinite = (formula: Formula): boolean => settled(formula, true).at(-1) === true;

/** Each way to meet the subformulas in one state, as the subformulas that it leaves to the next. */
function waysToMeet(
  { subformulas }: Formula,
  due: readonly number[],
  holds: (proposition: number) => boolean,
): number[][] {
  const ways: number[][] = [];
  const open = [{ now: due, met: new Set<number>(), later: [] as number[] }];
  for (let way = open.pop(); way; way = open.pop()) {
    const { now, later } = way;
    const index = now.find((i) => !way.met.has(i));
    if (index === undefined) {
      ways.push(later);
      continue;
    }
    const met = new Set(way.met).add(index);
    const goOn = (here: number[], next: number[] = []): unknown =>
      open.push({ now: [...now, ...here], met, later: [...later, ...next] });
    const sub = subformulas[index];
    if (sub.kind === 'true' || (sub.kind === 'literal' && holds(sub.proposition) === sub.holds))
      goOn([]);
    else if (sub.kind === 'next') goOn([], [sub.left]);
    else if (sub.kind === 'and') goOn([sub.left, sub.right]);
    else if (sub.kind === 'or') [sub.left, sub.right].forEach((side) => goOn([side]));
    else if (sub.kind === 'until' || sub.kind === 'release') {
      goOn(sub.kind === 'until' ? [sub.right] : [sub.left, sub.right]);
      goOn([sub.kind === 'until' ? sub.left : sub.right], [index]);
    }
  }
  return ways;
}

/** A state, reached by a run that leaves these subformulas still to be met. */
interface Visit {
  readonly state: Term;
  readonly due: readonly number[];
  readonly from: Visit | undefined;
}

/**
 * A shortest run of fewer than `limit` steps after which the formula holds whatever follows: a
 * breadth-first search of the states, each paired with what is left of the formula.
 */
export async function shortestFinite(
  graph: StateGraph,
  formula: Formula,
  start: Term,
  limit: number,
): Promise<Term[] | 'none' | 'no-time'> {
  const certain = settled(formula, false);
  const seen = new Set<string>();
  let layer: Visit[] = [{ state: start, due: [formula.subformulas.length - 1], from: undefined }];
  for (let steps = 0; steps < limit && layer.length > 0; steps++) {
    if (!(await graph.explore(layer.map(({ state }) => state)))) return 'no-time';
    const next: Visit[] = [];
    for (const visit of layer) {
      for (const later of waysToMeet(formula, visit.due, (p) => graph.holds(visit.state, p))) {
        const due = [...new Set(later)].filter((i) => !certain[i]).sort((a, b) => a - b);
        if (due.length === 0) return statesUpTo(visit);
        for (const state of graph.successors(visit.state) ?? []) {
          const key = `${state.id} ${due.join()}`;
          if (!seen.has(key)) next.push({ state, due, from: visit });
          seen.add(key);
        }
      }
    }
    layer = next;
  }
  return 'none';
}

function statesUpTo(last: Visit): Term[] {
  const states: Term[] = [];
  for (let visit: Visit | undefined = last; visit; visit = visit.from) states.push(visit.state);
  return states.reverse();
}
