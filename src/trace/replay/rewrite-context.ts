import { isEager, type Operator, type Term } from '../../term/types.js';
import type { Graph } from '../graph.js';
import { finalOf, SUSPENDED, type Node, type Place, type Read } from '../node.js';
import type { Focus, Others, Position } from '../script.js';
import { suspend } from './build.js';
import { isConnective } from './built-ins.js';
import { mismatch, type Task } from './evaluate.js';

type Path = Place['path'];
/** A task that ends in a node. */
type Making = Generator<Node | Task, Node, void>;

/** The nodes above a position of a state, and the edge there. */
export function descend(
  graph: Graph,
  state: Node,
  way: Position['path'],
): { path: Path; edge: Node } {
  let edge = state;
  const path = way.map(({ term, index: printed }) => {
    const node = finalOf(edge);
    const children = graph.childrenOf(node);
    const index = node.op.comm
      ? children.findIndex((child) => graph.termOf(child) === term)
      : printed;
    if (index < 0) throw mismatch(graph.termOf(edge), term);
    const above = { edge, node, index };
    edge = children[index];
    return above;
  });
  return { path, edge };
}

export const readsAlong = (graph: Graph, path: Path): Read[] =>
  path.map(({ edge, node, index }): Read => {
    if (node.op.iter) return { kind: 'layers', edge, node, count: graph.ownTerm(node).count };
    return node.op.assoc ? { kind: 'element', edge, node, index } : { kind: 'symbol', edge, node };
  });

/** The indices of the elements of a list of `op` that are not among the others. */
export function indicesWithout(
  op: Operator,
  elements: readonly Term[],
  { before, after }: Others,
): number[] {
  if (!op.comm) {
    const length = Math.max(0, elements.length - before.length - after.length);
    return Array.from({ length }, (_, i) => before.length + i);
  }
  const copies = new Map<Term, number>();
  for (const term of [...before, ...after]) copies.set(term, (copies.get(term) ?? 0) + 1);
  return elements.flatMap((term, index) => {
    const left = copies.get(term) ?? 0;
    copies.set(term, left - 1);
    return left > 0 ? [] : [index];
  });
}

export const elementsIn = (graph: Graph, list: Node): Term[] =>
  graph.itemsOf(list).map((item) => graph.termOf(item));

const isSuspended = (edge: Node): boolean => finalOf(edge).is(SUSPENDED);

/**
 * Builds a state around a new subterm, and reduces it as far up as the focus. A node above the focus
 * to which an equation applies is suspended, so that whatever reduces it later resumes it.
 */
export class Rebuilding {
  /** True if the subterm is in a lazy argument, and so is not reduced. */
  readonly lazy: boolean;
  /** The depth of the first node in a lazy argument: of the state, and of the part that is reduced. */
  private readonly lazyInState: number;
  private readonly lazyInFocus: number;

  constructor(
    private readonly graph: Graph,
    private readonly path: Path,
    private readonly focus: Focus,
  ) {
    const firstLazy = (from: number): number =>
      path.findIndex(
        ({ node: { op }, index }, depth) =>
          depth >= from && op.hook !== 'BranchSymbol' && !isEager(op, index),
      ) + 1 || Infinity;
    this.lazyInState = firstLazy(0);
    this.lazyInFocus = focus.forced ? firstLazy(focus.depth) : this.lazyInState;
    this.lazy = this.lazyInFocus <= path.length;
  }

  *with(subterm: Node): Making {
    const { graph, path, focus } = this;
    let node = subterm;
    for (let depth = path.length; depth >= 0; depth--) {
      if (depth < path.length) node = this.around(path[depth], node);
      const lazy = depth >= (depth < focus.depth ? this.lazyInState : this.lazyInFocus);
      if (lazy) {
        if (!node.value) suspend(graph, node);
      } else if (depth < focus.depth) node = yield* this.hold(node);
      else if (depth === focus.depth) {
        if (focus.others) node = yield* this.hold(yield* this.reducePart(node, focus.others));
        else yield (node = node.value ? graph.unsuspend(node) : node);
      }
    }
    return node;
  }

  /** Gives a node its value without applying an equation to it. */
  private *hold(node: Node, others?: Others): Making {
    const { graph } = this;
    if (node.value) return node;
    const { op, args } = node;
    for (const arg of args) if (!arg.value) yield arg;
    // The elements that were left alone are no term of their own.
    for (const arg of args)
      if (arg.origin?.kind === 'sublist' && !arg.args.some(isSuspended)) arg.flags &= ~SUSPENDED;
    const waits =
      !node.next &&
      (op.hook === 'BranchSymbol' ||
        isConnective(graph.theory, op) ||
        args.some((arg, i) => isEager(op, i) && isSuspended(arg)) ||
        (graph.events.concerns(op) && this.hasRedex(graph.ownTerm(node), others)));
    if (waits) graph.settle(node).flags |= SUSPENDED;
    else yield node;
    return node;
  }

  /** Whether an equation applies to the term, or to its elements that are not among the others. */
  private hasRedex(term: Term, others: Others | undefined): boolean {
    const { events, store } = this.graph;
    const { op, args } = term;
    const part = others && op.assoc ? indicesWithout(op, args, others).map((i) => args[i]) : [];
    return [term, ...(part.length > 1 ? [store.make(op, part)] : [])].some(
      (redex) => events.equations.has(redex) || events.remembered.has(redex),
    );
  }

  /** The list, with the elements that are not among the others reduced as a term of their own. */
  private *reducePart(edge: Node, others: Others): Making {
    const { graph } = this;
    yield* this.hold(edge, others);
    const list = finalOf(edge);
    if (!list.is(SUSPENDED) || !list.op.assoc) return edge;
    const { op, size } = list;
    const inside = indicesWithout(op, elementsIn(graph, list), others);
    const start = others.before.length;
    const taken = new Set(inside);
    const rest = graph.itemsOf(list).flatMap((_, i) => (taken.has(i) ? [] : [i]));
    const part = (indices: number[] | number, length: number): Node[] =>
      length > 0 || op.identity ? [graph.sublist(edge, list, indices, length, true)] : [];
    const own = part(op.comm ? inside : start, inside.length).map((node) => graph.unsuspend(node));
    const end = start + inside.length;
    const parts = op.comm
      ? [...part(rest, rest.length), ...own]
      : [...part(0, start), ...own, ...part(end, size - end)];
    return graph.node(op, parts);
  }

  /** A node of the old state with one argument or element replaced. */
  private around({ edge, node, index }: Path[number], child: Node): Node {
    const { graph } = this;
    const { op, size } = node;
    if (op.iter) {
      const copy = graph.node(op, [child], graph.ownTerm(node).count);
      copy.origin = { kind: 'copy', edge, node };
      return copy;
    }
    if (!op.assoc) return graph.copy(edge, node, node.args.with(index, child));
    const others = Array.from({ length: size - 1 }, (_, i) => (i < index ? i : i + 1));
    const groups = op.comm
      ? [graph.sublist(edge, node, others, size - 1, true), child]
      : [
          graph.sublist(edge, node, 0, index, true),
          child,
          graph.sublist(edge, node, index + 1, size - index - 1, true),
        ];
    const parts = groups.filter((group) => group === child || group.size > 0 || op.identity);
    // The other elements were never a term of their own, so no equation was tried on them.
    for (const part of parts) if (part !== child && !node.is(SUSPENDED)) part.flags &= ~SUSPENDED;
    const list = graph.node(op, parts);
    list.origin = {
      kind: 'update',
      edge,
      node,
      sources: parts.map((part) => (part === child ? index : -1)),
    };
    return list;
  }
}
