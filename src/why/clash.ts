import { canHave, fixedElements, leastLength } from '../term/lists.js';
import { isNumeral } from '../term/numerals.js';
import {
  collapses,
  sortOfVariable,
  subsort,
  type Rank,
  type Sort,
  type Term,
} from '../term/types.js';
import type { Bindings } from '../trace/bindings.js';
import type { Graph } from '../trace/graph.js';
import { finalOf, listAt, type Node, type Read } from '../trace/node.js';

/** The reads that keep a value from having the sort, if it does not have it. */
export function lacksSort(graph: Graph, edge: Node, sort: Sort): Read[] | undefined {
  if (edge.op.assoc && edge.origin && edge.size === 0 && !edge.op.identity && edge.value === edge) {
    return [{ kind: 'nothingElse', edge, node: edge }];
  }
  if (sort.kind === sort || graph.sorts.has(graph.termOf(edge), sort)) return undefined;
  const reads: Read[] = [];
  let sorts = [sort];
  for (;;) {
    const node = finalOf(edge);
    if (!sorts.some((each) => canHave(graph.theory, node.op, each)))
      return [...reads, { kind: 'symbol', edge, node }];
    const misfit = misfitIn(graph, node, sorts);
    if (!misfit) return [...reads, { kind: 'whole', edge }];
    const { index } = misfit;
    reads.push(
      node.op.assoc ? { kind: 'element', edge, node, index } : { kind: 'symbol', edge, node },
    );
    [edge, sorts] = [graph.childrenOf(node)[index], misfit.sorts];
  }
}

/** An argument that keeps a node from having any of the sorts, and the sorts that it lacks in turn. */
function misfitIn(
  graph: Graph,
  node: Node,
  wanted: readonly Sort[],
): { index: number; sorts: Sort[] } | undefined {
  const { op } = node;
  if (op.iter || graph.theory.membershipsFor(op).length > 0) return undefined;
  const ranksFor = (sort: Sort): Rank[] => op.ranks.filter(({ range }) => subsort(range, sort));
  const anywhere = new Set(wanted.flatMap(ranksFor).flatMap(({ domain }) => domain));
  if (op.assoc)
    for (const sort of anywhere)
      for (const { domain } of ranksFor(sort)) for (const part of domain) anywhere.add(part);
  for (const [index, child] of graph.childrenOf(node).entries()) {
    const sorts =
      op.assoc || op.comm
        ? [...anywhere]
        : wanted.flatMap(ranksFor).map(({ domain }) => domain[index]);
    if (!sorts.some((sort) => graph.sorts.has(graph.termOf(child), sort)))
      return { index, sorts: [...new Set(sorts)] };
  }
  return undefined;
}

/** That a list has at least `count` elements. */
function atLeast(graph: Graph, edge: Node, node: Node, count: number): Read[] {
  return graph
    .itemsOf(node)
    .slice(0, count)
    .flatMap((item, index): Read[] => [
      { kind: 'element', edge, node, index },
      { kind: 'oneElement', edge: item, op: node.op },
    ]);
}

/** The reads of one plain reason why a pattern cannot match, if there is one that needs no search. */
export function clashOf(
  graph: Graph,
  pattern: Term,
  edge: Node,
  bound?: Bindings,
  extension = false,
): Read[] | undefined {
  const { op, args } = pattern;
  if (op.role === 'variable') {
    const other = bound?.get(op);
    if (!other) return lacksSort(graph, edge, sortOfVariable(op));
    const empty = edge.op.assoc && edge.origin && edge.size === 0 && !edge.op.identity;
    if (empty) return [{ kind: 'nothingElse', edge, node: edge }];
    return graph.termOf(other) === graph.termOf(edge)
      ? undefined
      : [{ kind: 'differ', edge, other }];
  }
  if (op.assoc) return listClash(graph, pattern, edge, bound, extension);
  if (collapses(op)) return undefined;
  const node = finalOf(edge);
  if (node.op !== op) {
    const list = edge.value ?? edge;
    const nonEmpty = list.op.assoc && list.op.identity === pattern && list.size > 0;
    return nonEmpty ? atLeast(graph, edge, list, 1) : [{ kind: 'symbol', edge, node }];
  }
  if (op.iter) {
    const { count } = graph.ownTerm(node);
    const layers: Read = {
      kind: 'layers',
      edge,
      node,
      count: count < pattern.count ? count : pattern.count,
    };
    if (count < pattern.count) {
      const [inner] = graph.childrenOf(node);
      return [layers, { kind: 'symbol', edge: inner, node: finalOf(inner) }];
    }
    const below = clashOf(graph, args[0], graph.peel(edge, node, pattern.count), bound);
    return below && [layers, ...below];
  }
  for (let i = 0; i < args.length && !op.comm; i++) {
    const below = clashOf(graph, args[i], node.args[i], bound);
    if (below) return [{ kind: 'symbol', edge, node }, ...below];
  }
  return undefined;
}

function listClash(
  graph: Graph,
  pattern: Term,
  subject: Node,
  bound: Bindings | undefined,
  extension: boolean,
): Read[] | undefined {
  const { theory } = graph;
  const { op, args } = pattern;
  const { edge, node } = graph.asList(subject, op);
  const items = graph.itemsOf(node);
  const fixed = fixedElements(theory, pattern);
  const least = leastLength(theory, pattern);
  const nothingElse: Read = { kind: 'nothingElse', edge, node };
  if (items.length < least) return [nothingElse];
  if (!extension && fixed.length === args.length && items.length > least) {
    return atLeast(graph, edge, node, least + 1);
  }
  for (const wanted of op.comm ? fixed : []) {
    const reads: Read[] = [nothingElse];
    const absent = items.every((item) => {
      const clash = clashOf(graph, wanted, item, bound);
      return clash && reads.push(...clash);
    });
    if (absent) return reads;
  }
  return undefined;
}

/** The symbols that keep two different values apart. `known` says which edges are whole already. */
export function difference(
  graph: Graph,
  left: Node,
  right: Node,
  known: (edge: Node) => boolean,
): Read[] {
  const reads: Read[] = [];
  for (;;) {
    const [a, b] = [finalOf(left), finalOf(right)];
    const [s, t] = [graph.termOf(a), graph.termOf(b)];
    const { op } = a;
    if (isNumeral(s) && isNumeral(t)) break;
    if (op !== b.op) {
      const top = (edge: Node, node: Node, other: Term): Read[] => {
        const list = node.op.identity === other && listAt(edge, node.op);
        return list && node.op.assoc
          ? atLeast(graph, edge, list, 1)
          : [{ kind: 'symbol', edge, node }];
      };
      return [...reads, ...top(left, a, t), ...top(right, b, s)];
    }
    if (op.assoc || op.comm || op.iter) break;
    reads.push({ kind: 'symbol', edge: left, node: a }, { kind: 'symbol', edge: right, node: b });
    const places = s.args.flatMap((arg, i) => (arg === t.args[i] ? [] : [i]));
    const at = places.find((i) => known(a.args[i]) && known(b.args[i])) ?? places[0];
    [left, right] = [a.args[at], b.args[at]];
  }
  return [...reads, { kind: 'whole', edge: left }, { kind: 'whole', edge: right }];
}
