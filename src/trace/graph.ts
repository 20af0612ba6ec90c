import { SortTable } from '../term/sorts.js';
import { survivorOf, type TermStore } from '../term/store.js';
import type { Theory } from '../term/theory.js';
import { collapses, type Operator, type Sort, type Term } from '../term/types.js';
import type { EventTable } from './events.js';
import {
  finalOf,
  listAt,
  makeNode,
  FOR_CRITERION,
  Step,
  SUSPENDED,
  UNTRIED,
  type Node,
  type Place,
  type Purpose,
  type Read,
  type StepKind,
  type Sublist,
} from './node.js';

export const NONE: never[] = [];

/** A copy with no room to spare. A short one is a literal, for the same reason as a node is. */
export function lasting<T>(items: readonly T[], length = items.length): T[] {
  switch (length) {
    case 0:
      return NONE;
    case 1:
      return [items[0]];
    case 2:
      return [items[0], items[1]];
    case 3:
      return [items[0], items[1], items[2]];
    case 4:
      return [items[0], items[1], items[2], items[3]];
    default:
      return items.slice(0, length);
  }
}

/** A replay can take more steps than Maude did, which reduces some equal subterms only once. */
export class TooManySteps extends Error {}

/** The matches are too many to go through, or one of them rests on a call that Maude never made. */
export class Undecided extends Error {}

/** The parts of a step that only the application of a statement has. */
export type Application = Pick<Step, 'statement' | 'bindings' | 'premises'>;

/** The nodes and steps of one derivation, with the axioms that act on them silently in Maude. */
export class Graph {
  readonly store: TermStore;
  sorts: SortTable;
  readonly steps: Step[] = [];
  nodeCount = 0;
  private readonly pending: Node[] = [];
  /** The purpose of the steps being taken now. */
  purpose: Purpose = 'state';
  /** How many steps the run itself took, once it is complete. Later ones answer questions about it. */
  sealedAt = Infinity;
  maxSteps = Infinity;
  /** Called now and then during long work, so that it can throw when a limit is reached. */
  watch: (() => void) | undefined;

  constructor(
    readonly theory: Theory,
    readonly events: EventTable,
  ) {
    this.store = theory.store;
    this.sorts = new SortTable(
      events.memberships.size > 0 ? (term) => events.sortsOf(term) : undefined,
    );
  }

  node(op: Operator, args: Node[], count = 1n): Node {
    if ((this.nodeCount & 0x3fff) === 0x3fff) this.watch?.();
    const node = makeNode(this.nodeCount++, op, args, count, this.steps.length);
    if (this.purpose === 'criterion') node.flags = FOR_CRITERION;
    return node;
  }

  /** A built-in step need not be given its reads, which are all of its redex. */
  addStep(
    kind: StepKind,
    redex: Node,
    reads?: readonly Read[],
    application?: Application,
    place?: Place,
  ): Step {
    const { steps, purpose } = this;
    const step = new Step(
      steps.length,
      kind,
      purpose,
      redex,
      reads && lasting(reads),
      application?.statement,
      application ? lasting(application.bindings) : NONE,
      application?.premises ?? NONE,
      place,
    );
    if (this.steps.push(step) > this.maxSteps && this.sealedAt === Infinity)
      throw new TooManySteps();
    return step;
  }

  /** The value of an edge. */
  termOf(edge: Node): Term {
    const node = finalOf(edge);
    return node.term ?? this.ownTerm(node);
  }

  sortOf(edge: Node): Sort {
    return this.sorts.of(this.termOf(edge));
  }

  /** The node's own symbol over the values of its arguments: the redex, if it was rewritten. */
  ownTerm(root: Node): Term {
    if (root.term) return root.term;
    const stack = this.pending;
    stack.push(root);
    while (stack.length > 0) {
      const node = stack[stack.length - 1];
      const height = stack.length;
      if (!node.term) {
        const edges = node.op.assoc && node.size > 0 ? this.itemsOf(node) : node.args;
        const args = new Array<Term>(edges.length);
        for (let i = 0; i < edges.length; i++) {
          const arg = finalOf(edges[i]);
          if (arg.term) args[i] = arg.term;
          else stack.push(arg);
        }
        if (stack.length > height) continue;
        node.term = this.store.make(node.op, args, node.count);
      }
      stack.pop();
    }
    return root.term as unknown as Term;
  }

  /** How many elements an edge adds to a list of `op`. */
  sizeIn(op: Operator, edge: Node): number {
    const list = listAt(edge, op);
    if (list) return list.size;
    const { identity } = op;
    const vanishes = identity && op.identitySide === 'both' && finalOf(edge).op === identity.op;
    return vanishes && this.termOf(edge) === identity ? 0 : 1;
  }

  /** The elements of a list. Lists are flattened only on demand, or building one would be quadratic. */
  itemsOf(list: Node): readonly Node[] {
    if (list.items) return list.items;
    const { op, args } = list;
    if (args.every((part) => !listAt(part, op) && this.sizeIn(op, part) > 0))
      return (list.items = args);
    const items = new Array<Node>(list.size);
    let count = 0;
    const stack = args.toReversed();
    for (let part = stack.pop(); part; part = stack.pop()) {
      const inner = listAt(part, op);
      const known = inner?.items;
      if (known) for (let i = 0; i < known.length; i++) items[count++] = known[i];
      else if (inner) for (let i = inner.args.length - 1; i >= 0; i--) stack.push(inner.args[i]);
      else if (this.sizeIn(op, part) > 0) items[count++] = part;
    }
    items.length = count;
    return (list.items = items);
  }

  /** The arguments of a node as positions count them: flat for a list, innermost for an `iter`. */
  childrenOf(node: Node): readonly Node[] {
    if (node.op.assoc) return this.itemsOf(node);
    if (!node.op.iter) return node.args;
    if (!node.items) {
      let inner = node;
      while (!inner.items && finalOf(inner.args[0]).op === node.op) inner = finalOf(inner.args[0]);
      node.items = inner.items ?? inner.args;
    }
    return node.items;
  }

  /** The edge as a list of `op`, which a lone element and the identity are too. */
  asList(edge: Node, op: Operator): { edge: Node; node: Node } {
    const node = listAt(edge, op);
    if (node) return { edge, node };
    const list = this.node(op, [edge]);
    list.flags |= UNTRIED;
    list.size = this.sizeIn(op, edge);
    list.value = list;
    list.term = this.termOf(edge);
    return { edge: list, node: list };
  }

  /** Applies identity and idempotence on top of a node. True if it collapsed into `node.next`. */
  collapse(node: Node): boolean {
    const { op, args } = node;
    if (op.assoc) return this.collapseList(node);
    if (!collapses(op) || args.length !== 2) return false;
    const [left, right] = args.map((arg) => this.termOf(arg));
    const survivor = survivorOf(op, left, right);
    if (survivor < 0) return false;
    const other = args[1 - survivor];
    const byIdentity = this.termOf(other) === op.identity && left !== right;
    node.step = this.addStep('axiom', node, [
      { kind: 'symbol', edge: node, node },
      byIdentity ? { kind: 'whole', edge: other } : { kind: 'same', edge: args[0], other: args[1] },
    ]);
    node.next = args[survivor];
    return true;
  }

  private collapseList(node: Node): boolean {
    const { op, args } = node;
    if (!node.items) {
      node.size = 0;
      for (const part of args) node.size += this.sizeIn(op, part);
    }
    const nothingElse: Read = { kind: 'nothingElse', edge: node, node };
    if (node.size < 2) {
      node.step = this.addStep('axiom', node, [nothingElse]);
      node.next = node.size === 1 ? this.itemsOf(node)[0] : this.constant(op.identity as Term);
      return true;
    }
    if (!op.identity || op.identitySide === 'both') return false;
    // A one-sided identity vanishes or stays according to its place, so its list is rebuilt.
    const term = this.ownTerm(node);
    if (term.op === op && term.args.length === node.size) return false;
    const items = this.itemsOf(node);
    node.step = this.addStep('axiom', node, [
      nothingElse,
      ...items.map((edge): Read => ({ kind: 'whole', edge })),
    ]);
    node.next = this.constant(term);
    return true;
  }

  /** Gives a value to a node whose arguments have theirs, without trying any equation. */
  settle(node: Node): Node {
    const collapsed = this.collapse(node);
    node.value = collapsed && !(node.op.assoc && node.size < 2) ? node.next?.value : node;
    return node;
  }

  /** A term that depends on nothing, taken as it is. */
  constant(term: Term): Node {
    const node = this.node(term.op, NONE, term.count);
    const stack: [Node, Term][] = [];
    const fill = (target: Node, source: Term): Node => {
      target.term = source;
      target.value = target;
      target.flags |= UNTRIED;
      if (source.op.assoc) target.size = source.args.length;
      if (source.args.length > 0) stack.push([target, source]);
      return target;
    };
    fill(node, term);
    for (let next = stack.pop(); next; next = stack.pop()) {
      const [target, source] = next;
      const args = source.args.map((arg) => fill(this.node(arg.op, NONE, arg.count), arg));
      (target as { args: Node[] }).args = args;
    }
    return node;
  }

  sublist(
    edge: Node,
    list: Node,
    indices: Sublist['indices'],
    length: number,
    open: boolean,
  ): Node {
    const items = this.itemsOf(list);
    const args =
      typeof indices === 'number'
        ? items.slice(indices, indices + length)
        : indices.map((i) => items[i]);
    const node = this.node(list.op, args);
    node.origin = { kind: 'sublist', edge, node: list, indices, open };
    node.items = args;
    node.size = length;
    return this.piece(node, list);
  }

  /** What is below the first `skipped` applications of an `iter` operator. */
  peel(edge: Node, node: Node, skipped: bigint): Node {
    const [inner] = this.childrenOf(node);
    const left = this.ownTerm(node).count - skipped;
    if (left === 0n) return inner;
    const rest = this.node(node.op, node.items as Node[], left);
    rest.origin = { kind: 'peel', edge, node, skipped };
    return this.piece(rest, node);
  }

  copy(edge: Node, node: Node, args: Node[]): Node {
    const copy = this.node(node.op, args, node.count);
    copy.origin = { kind: 'copy', edge, node };
    return copy;
  }

  /** A suspended value, ready to be evaluated without changing what its other users see. */
  unsuspend(edge: Node): Node {
    const node = finalOf(edge);
    if (!node.is(SUSPENDED)) return edge;
    return this.copy(edge, node, [...(node.op.assoc ? this.itemsOf(node) : node.args)]);
  }

  slot(old: Node, step: Step, result: Node): Node {
    const slot = this.node(result.op, NONE);
    slot.origin = { kind: 'slot', old };
    slot.step = step;
    slot.next = result;
    return slot;
  }

  /** Settles part of a term. Part of a redex may be a redex too, and is then left to be evaluated. */
  private piece(node: Node, whole: Node): Node {
    node.flags |= UNTRIED;
    if (node.args.length === 0 && !node.op.identity) return (node.value = node);
    this.settle(node);
    if (node.next) return node;
    const { events } = this;
    const reducible =
      (node.op.assoc ? events.concernsList(node.op, node.size) : events.concerns(node.op)) &&
      (events.heavy ? !whole.value : events.equations.has(this.ownTerm(node)));
    if (reducible || whole.is(SUSPENDED)) node.flags |= SUSPENDED;
    return node;
  }
}
