import type { Formula, Subformula } from '../../../ltl/formula.js';
import type { Term } from '../../../term/types.js';
import { chainTo, type StateGraph } from './state-graph.js';
import { waysToMeet } from './tableau.js';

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
      for (const { later } of waysToMeet(formula, visit.due, (p) => graph.holds(visit.state, p))) {
        const due = later.filter((i) => !certain[i]);
        if (due.length === 0) return chainTo(visit).map(({ state }) => state);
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
