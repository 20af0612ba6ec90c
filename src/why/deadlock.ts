import type { Theory } from '../term/theory.js';
import { isFrozen, type Sort } from '../term/types.js';
import type { Graph } from '../trace/graph.js';
import { finalOf, shapeOf, type Node, type Read } from '../trace/node.js';
import type { Refuter } from './refute.js';

/** The kinds whose normal forms can hold a redex of some rule. */
function liveKinds(theory: Theory): Set<Sort> {
  const rules = theory.statements.filter(({ kind, executable }) => kind === 'rule' && executable);
  const live = new Set(rules.map(({ left }) => left.op.kind));
  const constructors = theory.signature.operators.filter(
    (op) => op.ranks.some(({ ctor }) => ctor) || (!op.hook && theory.equationsFor(op).length === 0),
  );
  for (let size = 0; size < live.size;) {
    size = live.size;
    for (const op of constructors) {
      if (op.domain.some((kind, i) => live.has(kind) && !isFrozen(op, i))) live.add(op.kind);
    }
  }
  return live;
}

/** What shows that a site holds no other sites than its arguments. */
export const siteRead = (graph: Graph, edge: Node, node: Node): Read =>
  node.op.iter
    ? { kind: 'layers', edge, node, count: graph.ownTerm(node).count }
    : shapeOf(node, edge);

/** Why no rule applies anywhere in a state. */
export function whyFinal(graph: Graph, refuter: Refuter, root: Node): Read[] {
  const { theory } = graph;
  const live = liveKinds(theory);
  const reads: Read[] = [];
  const sites = new Map<Node, Node | undefined>([[root, undefined]]);
  for (const [edge, parent] of sites) {
    const node = finalOf(edge);
    const { op } = node;
    if (!live.has(op.kind)) continue;
    reads.push(siteRead(graph, edge, node));
    for (const rule of theory.rulesFor(op)) {
      // A list pattern that could take this one element has been tried on the list around it.
      if (parent?.op.assoc && rule.left.op === parent.op) continue;
      for (const read of refuter.neverApplies(rule, node)) reads.push(read);
    }
    graph.childrenOf(node).forEach((child, i) => {
      if (!isFrozen(op, i)) sites.set(child, node);
    });
  }
  return reads;
}
