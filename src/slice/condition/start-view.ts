import { capacityOf } from '../../term/lists.js';
import { meet } from '../../term/sorts.js';
import { subsort, type Operator, type Sort, type Term } from '../../term/types.js';
import { asWritten, type Node } from '../../trace/node.js';
import type { Agenda } from '../backward/agenda.js';
import {
  foldTree,
  holeView,
  joinPieces,
  makeView,
  viewOfPieces,
  type Piece,
  type View,
} from '../view.js';

/** What a hole of state 0 stands for. */
export interface Hole {
  readonly variable: Operator;
  readonly witness: Term;
  /** The nodes that it hides whole. There are several if the slice ties them together. */
  readonly nodes: Node[];
}

interface Frame {
  readonly node: Node;
  /** The parts to view, with those of inner lists among them. Hidden ones have their piece already. */
  readonly todo: readonly (Node | Piece)[];
  readonly pieces: Piece[];
}

/** The slice of state 0, in which every hole is a variable with a sort and a witness. */
export class StartView {
  readonly root: View;
  readonly holes = new Map<Operator, Hole>();
  private readonly views = new Map<Node, View>();
  /** For a node, or for an `iter` node shown in part: its hole. */
  private readonly byNode = new Map<Node, Hole>();
  private count = 0;

  /** `classes` gives each node that is tied to others all the nodes that share its hole. */
  constructor(
    private readonly agenda: Agenda,
    private readonly classes: ReadonlyMap<Node, readonly Node[]>,
  ) {
    const stack = [this.open(agenda.initial.root)];
    for (;;) {
      const frame = stack[stack.length - 1];
      const next = frame.todo[frame.pieces.length];
      if (next && 'kind' in next) frame.pieces.push(next);
      else if (next) stack.push(this.open(next));
      else {
        const view = this.close(frame);
        this.views.set(frame.node, view);
        stack.pop();
        if (stack.length === 0) {
          this.root = view;
          return;
        }
        stack[stack.length - 1].pieces.push({ kind: 'shown', view });
      }
    }
  }

  holeAt(node: Node): Hole | undefined {
    return this.byNode.get(node);
  }

  /** A node as a term over the holes, unless it lies inside one. A named node never does. */
  termOf(node: Node): Term | undefined {
    const { store } = this.agenda.graph;
    const view = this.views.get(node);
    return view && foldTree<View, Term>(view, ({ op, count }, args) => store.make(op, args, count));
  }

  private open(node: Node): Frame {
    const { marks } = this.agenda;
    const { op } = node;
    const todo: (Node | Piece)[] = [];
    if (!marks.shown.has(node) || marks.layers.has(node)) return { node, todo, pieces: [] };
    if (!op.assoc) return { node, todo: node.args.map(asWritten), pieces: [] };
    const stack = node.args.map((_, index) => ({ list: node, index })).reverse();
    for (let next = stack.pop(); next; next = stack.pop()) {
      const part = asWritten(next.list.args[next.index]);
      if (marks.pickOf(next.list, next.index) < 0) {
        todo.push({ kind: 'hidden', sort: this.sortOf([part]), parts: [part] });
      } else if (part.op === op && marks.shown.has(part) && !marks.named.has(part)) {
        for (let index = part.args.length - 1; index >= 0; index--)
          stack.push({ list: part, index });
      } else todo.push(part);
    }
    return { node, todo, pieces: [] };
  }

  private close({ node, pieces }: Frame): View {
    const { marks, graph, initial } = this.agenda;
    const { op, count } = node;
    if (!marks.shown.has(node)) {
      const nodes = this.classes.get(node) ?? [node];
      const hole =
        this.byNode.get(node) ?? this.hole(this.sortOf(nodes), initial.termOf(node), nodes);
      return holeView(hole.variable, node);
    }
    const layers = marks.layers.get(node);
    if (layers !== undefined) {
      const inner = asWritten(node.args[0]);
      const witness = graph.store.make(op, [initial.termOf(inner)], count - layers);
      const actual = initial.sortOf(witness);
      const needed = this.sortOf([inner]);
      const hole = this.hole(subsort(actual, needed) ? needed : actual, witness, []);
      this.byNode.set(node, hole);
      return makeView(op, [holeView(hole.variable)], layers, node);
    }
    if (!op.assoc) return viewOfPieces(node, pieces);
    const isFree = (view: View): boolean =>
      !!view.node && !marks.named.has(view.node) && view.node.op !== op;
    const rest = (sort: Sort, parts: readonly Node[]): View => {
      for (const part of parts) this.forget(part);
      const witness = graph.store.make(
        op,
        parts.map((part) => initial.termOf(part)),
      );
      return holeView(this.hole(sort, witness, []).variable);
    };
    return joinPieces(graph, node, pieces, isFree, rest, !this.agenda.derivation.equational);
  }

  private hole(sort: Sort, witness: Term, nodes: readonly Node[]): Hole {
    const variable = this.agenda.graph.theory.signature.variable(`#${++this.count}`, sort);
    const hole = { variable, witness, nodes: [...nodes] };
    this.holes.set(variable, hole);
    for (const node of nodes) this.byNode.set(node, hole);
    return hole;
  }

  private forget(node: Node): void {
    const hole = this.byNode.get(node);
    if (hole) this.holes.delete(hole.variable);
    this.byNode.delete(node);
    this.views.delete(node);
  }

  /** The sort that was needed of equal nodes, within what their places allow. */
  private sortOf(nodes: readonly Node[]): Sort {
    const { initial, marks } = this.agenda;
    const actual = initial.sortOf(initial.termOf(nodes[0]));
    let sort = actual.kind;
    for (const node of nodes) {
      for (const needed of marks.sorts.get(node)) {
        if (subsort(actual, needed)) sort = meet(sort, needed, actual);
      }
    }
    return sort === actual.kind ? this.placeSort(nodes[0], actual) : sort;
  }

  /** The loosest sort that the declarations allow where the node stands. */
  private placeSort(node: Node, actual: Sort): Sort {
    const { initial, graph } = this.agenda;
    const above = initial.parentOf(node);
    const op = above?.node.op;
    const declared =
      op?.ranks.flatMap(({ domain }) =>
        op.assoc || op.comm ? domain : domain[above?.index ?? 0],
      ) ?? [];
    const fitting = (sorts: Iterable<Sort>): Sort[] =>
      [...sorts].filter((sort) => subsort(actual, sort));
    let candidates = fitting(declared).filter((sort) => sort !== actual.kind);
    if (candidates.length === 0)
      candidates = fitting(actual.supersorts).filter((sort) => sort !== actual.kind);
    if (op?.assoc) {
      const lists = candidates.filter((sort) => capacityOf(graph.theory, op, sort).many);
      if (lists.length > 0) candidates = lists;
    }
    return candidates.reduce(
      (best, sort) => (subsort(best, sort) ? sort : best),
      candidates[0] ?? actual.kind,
    );
  }
}
