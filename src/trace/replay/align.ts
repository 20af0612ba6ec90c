import { isCollector } from '../../term/lists.js';
import { elementsOf } from '../../term/store.js';
import { collapses, isKind, sortOfVariable, type Operator, type Term } from '../../term/types.js';
import type { Bindings } from '../bindings.js';
import type { Event } from '../events.js';
import type { Graph } from '../graph.js';
import { BOUND, finalOf, type Node, type Read } from '../node.js';

/** What an alignment follows: the substitution that Maude reported. */
export type Guide = Pick<Event, 'binding'> & Partial<Pick<Event, 'contractum' | 'statement'>>;

/** How a list pattern took a list apart. */
export interface Split {
  readonly pattern: Term;
  /** The edge that the pattern met, and the list it stands for. */
  readonly subject: Node;
  readonly edge: Node;
  readonly node: Node;
  /** The elements that each element of the pattern took. For a list in order, only at the top. */
  readonly taken: readonly (readonly number[])[];
}

const run = (start: number, length: number): number[] =>
  Array.from({ length }, (_, i) => start + i);

/** Lays a pattern over nodes the way Maude matched it, binding variables to edges. */
export class Alignment {
  readonly reads: Read[] = [];
  splits: Split[] | undefined;
  /** With extension: the split of the list on top, if the pattern left some of it. */
  partial: Split | undefined;
  /** With extension: the applications of an `iter` operator above the part that matched. */
  outer = 0n;

  constructor(
    private readonly graph: Graph,
    private readonly guide: Guide,
    readonly bindings: Bindings,
  ) {}

  /** As `match`, for a left-hand side, which may match only part of a list or of an `iter` term. */
  matchTop(pattern: Term, edge: Node): boolean {
    const node = finalOf(edge);
    if (pattern.op !== node.op) return this.match(pattern, edge);
    if (node.op.assoc) return this.list(pattern, edge, true);
    if (!node.op.iter) return this.match(pattern, edge);
    this.outer = this.graph.ownTerm(node).count - this.instance(pattern).count;
    if (this.outer <= 0n) return this.match(pattern, edge);
    this.reads.push({ kind: 'layers', edge, node, count: this.outer });
    return this.match(pattern, this.graph.peel(edge, node, this.outer));
  }

  match(pattern: Term, edge: Node): boolean {
    const { op } = pattern;
    if (op.role === 'variable') return this.bind(op, edge);
    if (pattern.ground && edge.value && pattern.args.length > 0) {
      this.reads.push({ kind: 'whole', edge });
      return this.graph.termOf(edge) === pattern;
    }
    if (op.assoc) return this.list(pattern, edge, false);
    const node = finalOf(edge);
    if (collapses(op) && this.instance(pattern).op !== op) return this.collapsed(pattern, edge);
    if (node.op !== op) return false;
    if (op.iter) return this.iterated(pattern, edge, node);
    this.reads.push({ kind: 'symbol', edge, node });
    if (op.comm && this.instance(pattern.args[0]) !== this.graph.termOf(node.args[0])) {
      return this.match(pattern.args[0], node.args[1]) && this.match(pattern.args[1], node.args[0]);
    }
    for (let i = 0; i < pattern.args.length; i++)
      if (!this.match(pattern.args[i], node.args[i])) return false;
    return true;
  }

  /** The pattern under Maude's substitution. */
  instance(pattern: Term): Term {
    const { guide, graph } = this;
    return graph.store.instantiate(pattern, (variable) => guide.binding(variable));
  }

  private bind(variable: Operator, edge: Node): boolean {
    const earlier = this.bindings.get(variable);
    if (earlier) {
      if (earlier !== edge) this.reads.push({ kind: 'same', edge: earlier, other: edge });
      return this.graph.termOf(earlier) === this.graph.termOf(edge);
    }
    this.bindings.set(variable, edge);
    if (this.graph.sealedAt === Infinity) edge.flags |= BOUND;
    const sort = sortOfVariable(variable);
    if (!isKind(sort)) this.reads.push({ kind: 'sort', edge, sort });
    return true;
  }

  private iterated(pattern: Term, edge: Node, node: Node): boolean {
    const term = this.graph.ownTerm(node);
    if (term.count < pattern.count) return false;

    this.reads.push({ kind: 'layers', edge, node, count: pattern.count });
    return this.match(pattern.args[0], this.graph.peel(edge, node, pattern.count));
  }

  /** A binary pattern whose instance is one of its own arguments. */
  private collapsed(pattern: Term, edge: Node): boolean {
    const { graph } = this;
    const term = graph.termOf(edge);
    this.reads.push({ kind: 'symbol', edge, node: finalOf(edge) });
    return pattern.args.every((arg) => {
      const instance = this.instance(arg);
      return this.match(arg, instance === term ? edge : graph.constant(instance));
    });
  }

  private list(pattern: Term, subject: Node, extension: boolean): boolean {
    const { edge, node } = this.graph.asList(subject, pattern.op);
    const taken = pattern.op.comm
      ? this.multiset(pattern, edge, node, extension)
      : this.sequence(pattern, edge, node, extension);
    if (!taken) return false;
    const split = { pattern, subject, edge, node, taken };
    if (taken.length > 0) (this.splits ??= []).push(split);
    if (extension && taken.reduce((sum, indices) => sum + indices.length, 0) < node.size)
      this.partial = split;
    return true;
  }

  private collect(pattern: Term, sublist: Node): boolean {
    if (sublist.op.identitySide !== 'both' && sublist.size > 0) {
      this.reads.push({ kind: 'some', edge: sublist, node: sublist });
    }
    return this.match(pattern, sublist);
  }

  /** The one collector that can be given whatever is left, without asking Maude what it took. */
  private soleCollector(pattern: Term, extension: boolean): number {
    if (extension) return -1;
    let found = -1;
    for (let i = 0; i < pattern.args.length; i++) {
      if (!isCollector(this.graph.theory, pattern.op, pattern.args[i])) continue;
      if (found >= 0) return -1;
      found = i;
    }
    return found;
  }

  private multiset(
    pattern: Term,
    edge: Node,
    node: Node,
    extension: boolean,
  ): number[][] | undefined {
    const { graph } = this;
    const { op, args } = pattern;
    const items = graph.itemsOf(node);
    const free: (Term | undefined)[] = items.map((item) => graph.termOf(item));
    const sole = this.soleCollector(pattern, extension);
    const taken = args.map((arg, i) => {
      if (i === sole) return [];
      return elementsOf(op, this.instance(arg)).map((element) => {
        const index = free.indexOf(element);
        if (index >= 0) free[index] = undefined;
        return index;
      });
    });
    if (taken.some((indices) => indices.includes(-1))) return undefined;
    const left: number[] = [];
    for (let i = 0; !extension && i < free.length; i++) if (free[i]) left.push(i);
    if (sole >= 0) taken[sole] = left;
    else if (left.length > 0 && !extension) return undefined;
    const collectors = args.map((arg) => isCollector(graph.theory, op, arg));
    if (!extension && !collectors.includes(true))
      this.reads.push({ kind: 'nothingElse', edge, node });
    const matched = args.every((arg, i) => {
      const indices = taken[i];
      if (collectors[i] || indices.length !== 1) {
        return this.collect(arg, graph.sublist(edge, node, indices, indices.length, true));
      }
      this.reads.push({ kind: 'element', edge, node, index: indices[0] });
      return this.match(arg, items[indices[0]]);
    });
    return matched ? taken : undefined;
  }

  private sequence(
    pattern: Term,
    edge: Node,
    node: Node,
    extension: boolean,
  ): number[][] | undefined {
    const { graph } = this;
    const { op, args } = pattern;
    const items = graph.itemsOf(node);
    const sole = this.soleCollector(pattern, extension);
    const collectors = args.map((arg) => isCollector(graph.theory, op, arg));
    const lengths = args.map((arg, i) => {
      if (i === sole) return items.length - args.length + 1;
      return collectors[i] ? elementsOf(op, this.instance(arg)).length : 1;
    });
    const total = lengths.reduce((sum, length) => sum + length);
    const start = total === items.length ? 0 : extension ? this.offset(pattern, node, total) : -1;
    if (start < 0 || lengths.some((length) => length < 0)) return undefined;
    let index = start;
    for (let i = 0; i <= args.length; i++) {
      const pinned = (j: number): boolean =>
        j < 0 || j === args.length ? !extension : !collectors[j];
      if (pinned(i - 1) && pinned(i)) this.reads.push({ kind: 'nothingBefore', edge, node, index });
      if (i === args.length) break;
      if (!collectors[i]) this.reads.push({ kind: 'element', edge, node, index });
      const matched = collectors[i]
        ? this.collect(args[i], graph.sublist(edge, node, index, lengths[i], true))
        : this.match(args[i], items[index]);
      if (!matched) return undefined;
      index += lengths[i];
    }
    return extension ? [run(start, total)] : [];
  }

  /** Where in a list the left-hand side matched. If it fits in several places, the contractum tells. */
  private offset(pattern: Term, node: Node, length: number): number {
    const { graph, guide } = this;
    const elements = graph.ownTerm(node).args;
    const wanted = elementsOf(pattern.op, this.instance(pattern));
    const fitting = run(0, Math.max(0, elements.length - length + 1)).filter((start) =>
      wanted.every((element, i) => elements[start + i] === element),
    );
    if (fitting.length < 2 || !guide.statement || !guide.contractum) return fitting[0] ?? -1;
    const [right, contractum] = [this.instance(guide.statement.right), guide.contractum()];
    const result = (start: number): Term =>
      graph.store.make(pattern.op, [
        ...elements.slice(0, start),
        right,
        ...elements.slice(start + length),
      ]);
    return fitting.find((start) => result(start) === contractum) ?? fitting[0];
  }
}
