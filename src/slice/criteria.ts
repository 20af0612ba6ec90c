import { SliceError } from '../errors.js';
import { isLeaf } from '../term/numerals.js';
import { compareTerms } from '../term/order.js';
import { variablesOf } from '../term/store.js';
import type { Operator, Term } from '../term/types.js';
import { Bindings } from '../trace/bindings.js';
import type { Derivation } from '../trace/derivation.js';
import type { Graph } from '../trace/graph.js';
import { finalOf, isCollapsed, type Node, type Read } from '../trace/node.js';
import { Explorer, Undecided } from '../why/explore.js';

/** The symbols from the root of a state down to one place in it, and perhaps all below. */
export interface Position {
  /** Counted from 1, with associative operators flat and in the order Maude prints. */
  readonly path: readonly number[];
  readonly whole: boolean;
}

const MATCH_BUDGET = 20_000_000;

/** Reads `1.2`, `1.2.*`, `*`, or `root` for the top symbol alone. */
export function parsePosition(text: string): Position {
  if (!/^(root|\*|[1-9]\d*(\.[1-9]\d*)*(\.\*)?)$/.test(text)) {
    throw new SliceError('bad-input', `${JSON.stringify(text)} is not a position`, {
      hint: "arguments count from 1: 1.2 is a symbol, 1.2.* a subterm, '*' the whole state",
    });
  }
  return { path: (text.match(/\d+/g) ?? []).map(Number), whole: text.endsWith('*') };
}

export const positionText = ({ path, whole }: Position): string =>
  [...path, ...(whole ? ['*'] : [])].join('.') || 'root';

/** The indices of a node's children, in the order Maude prints them. */
export function printedOrder(graph: Graph, node: Node): number[] {
  const children = graph.childrenOf(node);
  const order = children.map((_, i) => i);
  if (!node.op.comm) return order;
  return order.sort((a, b) => compareTerms(graph.termOf(children[a]), graph.termOf(children[b])));
}

/** What a position observes, or nothing if the state has no such place. */
export function readsAt(graph: Graph, root: Node, { path, whole }: Position): Read[] | undefined {
  const reads: Read[] = [];
  let edge = root;
  for (const place of path) {
    const node = finalOf(edge);
    const { op } = node;
    const children = graph.childrenOf(node);
    if (isLeaf(graph.termOf(node)) || place > children.length) return undefined;
    const index = printedOrder(graph, node)[place - 1];
    if (op.assoc) {
      reads.push({ kind: 'element', edge, node, index });
      // In an ordered list, a place is counted from the front.
      for (let i = 0; !op.comm && i <= index; i++) {
        reads.push(
          { kind: 'nothingBefore', edge, node, index: i },
          { kind: 'element', edge, node, index: i },
        );
        if (i < index) reads.push({ kind: 'oneElement', edge: children[i], op });
      }
    } else reads.push({ kind: 'symbol', edge, node });
    edge = op.iter ? graph.peel(edge, node, 1n) : children[index];
  }
  const all = whole || isLeaf(graph.termOf(edge));
  return [...reads, all ? { kind: 'whole', edge } : { kind: 'symbol', edge, node: finalOf(edge) }];
}

const isObserved = (variable: Operator): boolean => variable.name.startsWith('?');

/** Finds every match of some patterns, at any depth, in the states of one derivation. */
export class Observer {
  /** For each edge, what is read at or below it. Later states share most of theirs with earlier ones. */
  private readonly found = new Map<Node, { own: Read[]; below: Node[] } | undefined>();

  constructor(
    private readonly derivation: Derivation,
    private readonly patterns: readonly Term[],
  ) {}

  /** What the patterns observe in a state: nothing if they match nowhere. */
  readsIn(state: number): Read[] | undefined {
    const { found } = this;
    const root = this.derivation.rootOf(state);
    const stack = [root];
    while (stack.length > 0) {
      const edge = stack[stack.length - 1];
      const height = stack.length;
      if (!found.has(edge)) {
        const { node, children } = this.open(edge);
        for (const child of children) if (!found.has(child)) stack.push(child);
        if (stack.length > height) continue;
        found.set(edge, this.search(edge, node, children));
      }
      stack.pop();
    }
    if (!found.get(root)) return undefined;
    const reads: Read[] = [];
    const reached = new Set([root]);
    for (const edge of reached) {
      const hit = found.get(edge);
      for (const read of hit?.own ?? []) reads.push(read);
      for (const child of hit?.below ?? []) reached.add(child);
    }
    return reads;
  }

  /** A list that came down to one element is still a list: a sliced run may leave others in it. */
  private open(edge: Node): { node: Node; children: readonly Node[] } {
    const { graph } = this.derivation;
    const value = edge.value ?? edge;
    const node = isCollapsed(value) && value.size === 1 ? value : finalOf(edge);
    return {
      node,
      children: node === value && node.op.assoc ? graph.itemsOf(node) : this.childrenOf(node),
    };
  }

  private childrenOf(node: Node): readonly Node[] {
    const { graph } = this.derivation;
    return isLeaf(graph.termOf(node)) ? [] : graph.childrenOf(node);
  }

  private search(
    edge: Node,
    node: Node,
    children: readonly Node[],
  ): { own: Read[]; below: Node[] } | undefined {
    const { graph } = this.derivation;
    const own: Read[] = [];
    let matched = false;
    for (const pattern of this.patterns) {
      const fits =
        pattern.op.kind === node.op.kind && (!isCollapsed(node) || pattern.op === node.op);
      if (fits && this.match(pattern, edge, own)) matched = true;
    }
    const below = children.filter((child, index) => {
      if (!this.found.get(child)) return false;
      if (node.op.assoc) own.push({ kind: 'element', edge, node, index });
      else if (node.op.iter)
        own.push({ kind: 'layers', edge, node, count: graph.ownTerm(node).count });
      else own.push({ kind: 'symbol', edge, node });
      return true;
    });
    return matched || below.length > 0 ? { own, below } : undefined;
  }

  private match(pattern: Term, edge: Node, reads: Read[]): boolean {
    const { graph } = this.derivation;
    const { op } = pattern;
    if (op.role !== 'variable' && !op.identity && finalOf(edge).op !== op) return false;
    const bound = new Bindings(variablesOf(pattern));
    const explorer = new Explorer(graph, bound, {
      budget: MATCH_BUDGET,
      matters: isObserved,
      exhaustive: false,
    });
    const seen = new Set<Read>();
    let matched = false;
    try {
      explorer.matchTop(pattern, edge, () => {
        matched = true;
        for (const read of explorer.trail) if (!seen.has(read)) reads.push(read);
        for (const read of explorer.trail) seen.add(read);
        bound.variables.forEach((variable, i) => {
          if (isObserved(variable)) reads.push({ kind: 'whole', edge: bound.edges[i] as Node });
        });
        return false;
      });
    } catch (error) {
      if (!(error instanceof Undecided)) throw error;
      throw new SliceError('limit', 'the pattern matches in too many ways to list', {
        hint: 'give it fewer wildcards side by side in one list, or use --at',
      });
    }
    return matched;
  }
}
