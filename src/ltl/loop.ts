import { isLeaf } from '../term/numerals.js';
import type { Operator, Term } from '../term/types.js';
import type { Graph } from '../trace/graph.js';
import {
  finalOf,
  INITIAL,
  isCollapsed,
  listAt,
  type Node,
  type Read,
  type Step,
} from '../trace/node.js';

/** What makes the last state of a loop its first one again, in every run that takes the loop's steps. */
export interface Closing {
  readonly atStart: Read[];
  readonly atEnd: Read[];
}

/**
 * Compares the two states from the top. What the loop only carried round needs no reason, what it
 * rebuilt is read in both, and what it computed is tied to the value that it had: `N + K = N`.
 * `since` is the time of the first state.
 */
export function whyLoopCloses(graph: Graph, start: Node, end: Node, since: number): Closing {
  const closing: Closing = { atStart: [], atEnd: [] };
  const { atStart, atEnd } = closing;
  const pairs: (readonly [Node, Node])[] = [[start, end]];
  const compared = new Set<string>();
  for (const [before, after] of pairs) {
    const made = behindRules(after, since);
    const key = `${before.id} ${after.id}`;
    if (made === before || compared.has(key)) continue;
    compared.add(key);
    const [old, node] = [finalOf(before), finalOf(after)];
    const op = listOperator(before, made);
    if (op) {
      const [first, last] = [before, after].map((edge) => graph.asList(edge, op));
      if (first.edge !== before || !carriesRest(graph, first, after, since)) {
        atStart.push({ kind: 'nothingElse', ...first });
        atEnd.push({ kind: 'nothingElse', ...last });
      }
      const [olds, items] = [first, last].map(({ node }) => graph.itemsOf(node));
      for (const [i, j] of op.comm ? partners(graph, olds, items) : inOrder(olds, items)) {
        atStart.push({ kind: 'element', ...first, index: i });
        atEnd.push({ kind: 'element', ...last, index: j });
        pairs.push([olds[i], items[j]]);
      }
    } else if (node.op.iter || (made.next && isLeaf(graph.termOf(node)))) {
      atEnd.push({ kind: 'same', edge: after, other: before });
    } else {
      atStart.push({ kind: 'symbol', edge: before, node: old });
      atEnd.push({ kind: 'symbol', edge: after, node });
      for (const [i, j] of node.op.comm
        ? partners(graph, old.args, node.args)
        : inOrder(old.args, node.args))
        pairs.push([old.args[i], node.args[j]]);
    }
  }
  return closing;
}

/** Where an edge leads through the places that the loop's rules filled. Those steps are all kept. */
function behindRules(edge: Node, since: number): Node {
  let node = edge;
  while (node.origin?.kind === 'slot' && (node.step as Step).tick >= since)
    node = node.next as Node;
  return node;
}

/** The operator of the list that either edge stands for, if only with one element or none. */
function listOperator(before: Node, after: Node): Operator | undefined {
  const collapsed = [before, after].map((edge) => edge.value ?? edge).find(isCollapsed);
  const { op } = collapsed ?? finalOf(before);
  return op.assoc ? op : undefined;
}

/** The places that hold another edge than before. */
const inOrder = (olds: readonly Node[], items: readonly Node[]): [number, number][] =>
  olds.flatMap((old, i): [number, number][] => (old === items[i] ? [] : [[i, i]]));

/** Pairs the elements of two equal multisets by value, but for those that are in both. */
function partners(graph: Graph, olds: readonly Node[], items: readonly Node[]): [number, number][] {
  const [gone, come] = [without(olds, items), without(items, olds)];
  const byValue = new Map<Term, number[]>();
  for (const i of gone) {
    const term = graph.termOf(olds[i]);
    byValue.set(term, [...(byValue.get(term) ?? []), i]);
  }
  return come.map((j) => [byValue.get(graph.termOf(items[j]))?.shift() as number, j]);
}

/** The indices of the edges that `others` does not account for. */
function without(edges: readonly Node[], others: readonly Node[]): number[] {
  const counts = new Map<Node, number>();
  for (const edge of others) counts.set(edge, (counts.get(edge) ?? 0) + 1);
  return edges.flatMap((edge, i) => {
    const count = counts.get(edge) ?? 0;
    counts.set(edge, count - 1);
    return count > 0 ? [] : i;
  });
}

/**
 * True if any further element of the multiset `first` would come round to `last` exactly once, and
 * nothing else would be added. Rules that drop or copy the rest, and equations, are not followed.
 */
function carriesRest(
  graph: Graph,
  first: { edge: Node; node: Node },
  last: Node,
  since: number,
): boolean {
  const { op } = first.node;
  if (!op.comm || graph.theory.equationsFor(op).length > 0) return false;
  let arrivals = 0;
  const seen = new Set<Node>();
  const edges = [last];
  for (const edge of edges) {
    const made = behindRules(edge, since);
    const list = listAt(made, op);
    if (made === first.edge || made === first.node) arrivals++;
    else if (list) {
      if (list !== made || list.is(INITIAL) || seen.has(list)) return false;
      seen.add(list);
      const { origin } = list;
      if (origin?.kind === 'sublist') edges.push(...(origin.open ? [origin.edge] : []));
      else if (origin?.kind === 'copy') edges.push(origin.edge);
      else for (const part of list.args) edges.push(part);
    } else if (graph.sizeIn(op, made) === 0 && (made.next || made.origin || made.is(INITIAL))) {
      // Unless a rule wrote it so, what is empty here may hold something in another run.
      return false;
    }
  }
  return arrivals === 1;
}
