import { fieldsOf } from '../term/fields.js';
import type { Operator, Sort, Term } from '../term/types.js';
import { NONE, type Graph } from '../trace/graph.js';
import { asWritten, isCollapsed, listAt, type Node, type Step } from '../trace/node.js';
import { OPAQUE, REACHED, type Marks } from './marks.js';
import {
  ANONYMOUS,
  holeView,
  isAnonymous,
  isOpenList,
  joinPieces,
  makeView,
  neededSort,
  viewOfPieces,
  viewOfTerm,
  type Piece,
  type View,
} from './view.js';

/** What a slice shows, and what its condition calls the values that it hides. */
export interface Lens {
  readonly marks: Marks;
  /** A hole that the condition mentions, or a value that it fixes. `done` says the node was reduced. */
  valueOf(node: Node, done: boolean): Term | undefined;
  /** The hole below the applications that are shown of an `iter` node. */
  below(node: Node): Operator | undefined;
  /** The last time at which an argument of a node is needed where it stands. */
  lastUse(node: Node, index: number): number;
}

interface Frame {
  readonly edge: Node;
  readonly node: Node;
  readonly todo: readonly (Node | Piece)[];
  readonly pieces: Piece[];
  /** The last time for which the view stays as it is. */
  until: number;
}

/** Shows terms of a derivation at a time: whole, or through the lens of a slice. */
export class StateViews {
  private readonly cache = new Map<Node, { view: View; from: number; until: number }>();
  private readonly looseness = new Map<Node, boolean>();
  private readonly anonymous = new Map<Sort, Operator>();
  private time = 0;
  private asked = 0;
  /** How many nodes it has looked at. */
  work = 0;
  /** The last time for which all that the current frame looked at stays as it is. */
  private until = Infinity;

  constructor(
    private readonly graph: Graph,
    private readonly lens?: Lens,
    private readonly sorted = true,
  ) {}

  /** The value of `edge` once `time` steps have been taken. */
  at(edge: Node, time: number): View {
    this.time = time;
    if ((++this.asked & 0xff) === 0) this.graph.watch?.();
    const stack: Frame[] = [];
    let done = this.start(edge, stack);
    while (stack.length > 0) {
      const frame = stack[stack.length - 1];
      if (done) {
        frame.pieces.push({ kind: 'shown', view: done });
        frame.until = Math.min(frame.until, this.until);
      }
      const next = frame.todo[frame.pieces.length];
      done = undefined;
      if (next && 'kind' in next) frame.pieces.push(next);
      else if (next) done = this.start(next, stack);
      else {
        stack.pop();
        done = this.finish(frame);
        this.until = frame.until;
        if (!frame.node.op.assoc || frame.node.next)
          this.cache.set(frame.edge, { view: done, from: time, until: frame.until });
      }
    }
    return done as View;
  }

  /** The view of an edge if it needs no others, and otherwise a frame for it on the stack. */
  private start(edge: Node, stack: Frame[]): View | undefined {
    const cached = this.cache.get(edge);
    if (cached && cached.from <= this.time && this.time <= cached.until) {
      this.until = cached.until;
      return cached.view;
    }
    this.until = Infinity;
    const node = this.resolve(edge);
    const { op } = node;
    const hole = this.hidden(edge, node);
    if (hole) return hole;
    const layers = this.lens?.marks.layers.get(node);
    if (layers !== undefined) {
      const needed =
        this.lens?.marks.sorts.has(node) && op.ranks.length === 1 ? op.ranks[0].domain[0] : op.kind;
      return makeView(op, [holeView(this.lens?.below(node) ?? this.hole(needed))], layers, node);
    }
    if (node.args.length === 0 && !op.assoc) return makeView(op, NONE, 1n, node);
    const todo = op.assoc ? this.partsOf(node) : this.argumentsOf(node);
    stack.push({ edge, node, todo, pieces: [], until: this.until });
    return undefined;
  }

  /** The arguments of a node that is no list. One that nothing reads there any more is a hole. */
  private argumentsOf(node: Node): readonly (Node | Piece)[] {
    const { lens } = this;
    const args = this.time === 0 && node.born === 0 ? node.args.map(asWritten) : node.args;
    if (!lens) return args;
    return args.map((edge, i) =>
      this.lasts(lens.lastUse(node, i))
        ? edge
        : { kind: 'shown', view: this.anonymousAt(lens.marks, edge, this.resolve(edge)) },
    );
  }

  private finish({ node, pieces }: Frame): View {
    if (!node.op.assoc) return viewOfPieces(node, pieces);
    const rest = (sort: Sort): View => holeView(this.hole(sort));
    const hidden = this.hiddenIn(node);
    return joinPieces(
      this.graph,
      node,
      this.lens && node.op.comm
        ? pieces.map((piece) => (this.isIdleField(piece) ? hidden : piece))
        : pieces,
      (view) => isAnonymous(view.op),
      rest,
      this.sorted && node.value !== undefined,
    );
  }

  /** A field that rules need only to be there, whatever its value. State 0 has it, and no rule removes it. */
  private isIdleField(piece: Piece): boolean {
    if (piece.kind !== 'shown') return false;
    const { op, args, node } = piece.view;
    if (!node || !fieldsOf(this.graph.theory).has(op) || !isAnonymous(args[0].op)) return false;
    return !this.lasts((this.lens as Lens).marks.inspected.of(node));
  }

  private hiddenIn(list: Node): Piece {
    return {
      kind: 'hidden',
      sort: this.lens?.marks.uniform.get(list) ?? list.op.kind,
      parts: NONE,
    };
  }

  /** True if the node's step has been taken by now. */
  private isDone(node: Node): boolean {
    if (!node.next) return false;
    const { tick } = node.step as Step;
    if (tick >= this.time) this.until = Math.min(this.until, tick);
    return tick < this.time;
  }

  /** The node that an edge stands for by now. A list of `within` is not followed into its collapse. */
  private resolve(edge: Node, within?: Operator): Node {
    let node = edge;
    for (this.work++; (this.lens?.marks.follows(node) ?? true) && this.isDone(node); this.work++) {
      if (node.op === within && isCollapsed(node)) break;
      node = node.next as Node;
    }
    return node;
  }

  private lasts(deadline: number): boolean {
    if (deadline >= this.time) this.until = Math.min(this.until, deadline);
    return deadline >= this.time;
  }

  private isShown(node: Node): boolean {
    const { lens } = this;
    return (
      !lens || (this.lasts(lens.marks.shown.of(node)) && (isCollapsed(node) || !this.isDone(node)))
    );
  }

  /** The hole that stands for a node, unless its symbol is shown. */
  private hidden(edge: Node, node: Node): View | undefined {
    const { lens } = this;
    if (!lens) return undefined;
    const shown = this.isShown(node);
    if (shown && !(node.origin?.kind === 'peel' && lens.marks.layers.has(node))) return undefined;
    const done = this.isDone(node);
    // A test that the condition quotes is shown until it is taken, with what it compares.
    const quoted =
      lens.marks.is(node, OPAQUE) && node.next !== undefined && !done && !node.op.assoc;
    if (quoted && this.lasts(lens.marks.named.of(node))) return undefined;
    const fixed = (done || !node.next) && lens.marks.named.has(node) && lens.marks.isWhole(node);
    const value = fixed && this.time > 0 ? this.graph.termOf(node) : lens.valueOf(node, done);
    if (value?.op.role === 'variable' && !shown) return holeView(value.op, node);
    if (value && value.op.role !== 'variable' && this.lasts(lens.marks.named.of(node)))
      return viewOfTerm(value, node);
    if (shown) return undefined;
    return this.anonymousAt(lens.marks, edge, node);
  }

  private anonymousAt(marks: Marks, edge: Node, node: Node): View {
    let sort = neededSort(marks, edge, node.op.kind);
    for (let at = edge; at !== node;) sort = neededSort(marks, (at = at.next as Node), sort);
    return holeView(this.hole(sort), node);
  }

  private hole(sort: Sort): Operator {
    let variable = this.anonymous.get(sort);
    if (!variable)
      this.anonymous.set(sort, (variable = this.graph.theory.signature.variable(ANONYMOUS, sort)));
    return variable;
  }

  /** The elements to show of a list and of the lists in it, and the places that hide others. */
  private partsOf(list: Node): (Node | Piece)[] {
    const { op } = list;
    const marks = this.lens?.marks;
    const hidden = this.hiddenIn(list);
    const todo: (Node | Piece)[] = [];
    const hide = (): unknown => todo[todo.length - 1] === hidden || todo.push(hidden);
    const open = (node: Node): { node: Node; index: number; loose: boolean } => ({
      node,
      index: 0,
      loose:
        !!marks &&
        op.identitySide === 'both' &&
        !!node.origin &&
        node.origin.kind !== 'update' &&
        this.isLoose(node, marks),
    });
    const stack = [open(list)];
    while (stack.length > 0) {
      const top = stack[stack.length - 1];
      const { node, loose } = top;
      const index = top.index++;
      if (loose && !marks?.nothingBefore.get(node)?.has(index)) hide();
      if (index === node.args.length) stack.pop();
      else if (marks && !this.lasts(marks.pickOf(node, index))) {
        if (!this.isEmpty(node.args[index], op, marks)) hide();
      } else {
        const part = this.resolve(node.args[index], op);
        // A list that is still to be reduced stays a subterm, which sharing may repeat very often.
        if (!isOpenList(part, op)) {
          if (!marks || !this.isEmpty(node.args[index], op, marks)) todo.push(node.args[index]);
        } else if (this.isShown(part)) stack.push(open(part));
        else if (!marks || !this.isEmpty(node.args[index], op, marks)) hide();
      }
    }
    return todo;
  }

  /** True for a part that holds nothing in any run that the slice covers. */
  private isEmpty(part: Node, op: Operator, marks: Marks): boolean {
    if (!part.value || this.graph.sizeIn(op, part) > 0) return false;
    const inner = listAt(part, op);
    if (!inner) return marks.isWhole(part) && (!part.next || this.isDone(part));
    const reached = this.resolve(part, op) === inner;
    return reached && (op.identitySide !== 'both' || !this.isLoose(inner, marks));
  }

  /** Whether a sliced run may have elements in a list, such as a dropped step's input, that the real one lacks. */
  private isLoose(root: Node, marks: Marks): boolean {
    const { looseness } = this;
    const stack = [root];
    while (stack.length > 0) {
      const list = stack[stack.length - 1];
      const sources = looseness.has(list) ? undefined : this.sourcesOf(list, marks);
      const unknown =
        sources && sources !== true && sources.find((source) => !looseness.has(source));
      if (unknown) stack.push(unknown);
      else {
        if (sources)
          looseness.set(list, sources === true || sources.some((source) => looseness.get(source)));
        stack.pop();
      }
    }
    return looseness.get(root) as boolean;
  }

  /** The lists whose extra elements would be this one's too, or true if it can have some of its own. */
  private sourcesOf(list: Node, marks: Marks): readonly Node[] | true {
    const { origin, op } = list;
    if (marks.nothingElse.has(list)) return NONE;
    const reached = (edge: Node, node: Node): boolean => edge === node || marks.is(edge, REACHED);
    if (origin?.kind === 'copy') return true;
    if (origin?.kind === 'sublist') {
      return !origin.open ? NONE : reached(origin.edge, origin.node) ? [origin.node] : true;
    }
    const sources: Node[] = [];
    for (const part of list.args) {
      const inner = listAt(part, op);
      if (inner ? !reached(part, inner) : !this.isSettled(part, op, marks)) return true;
      if (inner) sources.push(inner);
    }
    return sources;
  }

  private isSettled(part: Node, op: Operator, marks: Marks): boolean {
    if (this.graph.sizeIn(op, part) === 0) return marks.isWhole(part);
    return part.origin?.kind !== 'slot' || marks.follows(part);
  }
}
