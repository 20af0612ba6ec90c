import { capacityOf, isCollector } from '../term/lists.js';
import { collapses, isVariable, sortOfVariable, type Operator, type Term } from '../term/types.js';
import type { Bindings } from '../trace/bindings.js';
import { Undecided, type Graph } from '../trace/graph.js';
import { finalOf, type Node, type Read } from '../trace/node.js';
import { clashOf, lacksSort } from './clash.js';

/** Goes on with the match so far. Returns true to stop looking for other matches. */
export type Continuation = () => boolean;

export { Undecided };

interface List {
  readonly edge: Node;
  readonly node: Node;
  readonly items: readonly Node[];
}

export interface ExploreOptions {
  /** How many attempts it may make. */
  readonly budget: number;
  /** Whether it can matter which elements a list variable takes. */
  readonly matters: (variable: Operator) => boolean;
  /** True if `evidence` must account for every way to match. */
  readonly exhaustive: boolean;
}

/** Tries every way to match a pattern, and records why each attempt succeeds or fails. */
export class Explorer {
  /** What the match in hand has read. */
  readonly trail: Read[] = [];
  /** What keeps the failed attempts failing. */
  readonly evidence: Read[] = [];
  private flushed = 0;
  private attempts = 0;

  constructor(
    private readonly graph: Graph,
    readonly bound: Bindings,
    private readonly options: ExploreOptions,
  ) {}

  /** As `match`, but a list pattern may take only part of the list. */
  matchTop(pattern: Term, edge: Node, next: Continuation): boolean {
    const { op } = pattern;
    if (op.iter && this.options.exhaustive && finalOf(edge).op === op) throw new Undecided();
    return this.match(pattern, edge, next, true);
  }

  match(pattern: Term, edge: Node, next: Continuation, extension = false): boolean {
    const { graph } = this;
    const { op, args } = pattern;
    if (++this.attempts > this.options.budget) throw new Undecided();
    const clash = clashOf(graph, pattern, edge, this.bound, extension);
    if (clash) return this.fail(clash);
    if (op.role === 'variable') return this.bind(op, edge, next);
    if (pattern.ground && !this.options.exhaustive && graph.termOf(edge) === pattern) {
      return this.reading([{ kind: 'whole', edge }], next);
    }
    if (op.assoc) {
      const list = graph.asList(edge, op);
      const subject = { ...list, items: graph.itemsOf(list.node) };
      return op.comm
        ? this.multiset(pattern, subject, extension, next)
        : this.sequence(pattern, subject, extension, next);
    }
    const node = finalOf(edge);
    if (collapses(op) && this.options.exhaustive) throw new Undecided();
    if (node.op !== op) return false;
    if (op.iter) {
      return this.reading([{ kind: 'layers', edge, node, count: pattern.count }], () =>
        this.match(args[0], graph.peel(edge, node, pattern.count), next),
      );
    }
    return this.reading(
      [{ kind: 'symbol', edge, node }],
      () =>
        this.each(args, node.args, next) ||
        (op.comm && this.each(args, node.args.toReversed(), next)),
    );
  }

  /** Records why the attempt in hand fails, with the way to the places that the reason speaks of. */
  fail(reason: readonly Read[]): false {
    const { trail, evidence } = this;
    if (!this.options.exhaustive) return false;
    for (; this.flushed < trail.length; this.flushed++) {
      const read = trail[this.flushed];
      if (read.kind !== 'same' && read.kind !== 'nothingElse') evidence.push(read);
    }
    for (const read of reason) evidence.push(read);
    return false;
  }

  private reading(reads: readonly Read[], next: Continuation): boolean {
    const { length } = this.trail;
    this.trail.push(...reads);
    const stop = next();
    this.trail.length = length;
    this.flushed = Math.min(this.flushed, length);
    return stop;
  }

  /** Lists go last, so that the variables in their elements are bound by then. */
  private each(patterns: readonly Term[], edges: readonly Node[], next: Continuation): boolean {
    const order = patterns.map((_, i) => i);
    order.sort((a, b) => Number(patterns[a].op.assoc) - Number(patterns[b].op.assoc));
    const from = (at: number): boolean =>
      at === order.length
        ? next()
        : this.match(patterns[order[at]], edges[order[at]], () => from(at + 1));
    return from(0);
  }

  private bind(variable: Operator, edge: Node, next: Continuation): boolean {
    const earlier = this.bound.get(variable);
    if (earlier) return this.reading([{ kind: 'same', edge: earlier, other: edge }], next);
    this.bound.set(variable, edge);
    const stop = next();
    this.bound.set(variable, undefined);
    return stop;
  }

  private multiset(pattern: Term, list: List, extension: boolean, next: Continuation): boolean {
    const { op } = pattern;
    const { edge, node, items } = list;
    const collects = (arg: Term): boolean => isCollector(this.graph.theory, op, arg);
    const collectors = pattern.args.filter(collects);
    const fixed = pattern.args.filter((arg) => !collects(arg));
    fixed.sort((a, b) => Number(isVariable(a)) - Number(isVariable(b)));
    const taken = new Set<number>();
    const place = (at: number): boolean => {
      if (at === fixed.length) {
        if (collectors.length > 0) return this.share(collectors, list, taken, extension, next);
        return this.reading(extension ? [] : [{ kind: 'nothingElse', edge, node }], next);
      }
      return items.some((item, index) => {
        if (taken.has(index)) return false;
        taken.add(index);
        const stop = this.reading([{ kind: 'element', edge, node, index }], () =>
          this.match(fixed[at], item, () => place(at + 1)),
        );
        taken.delete(index);
        return stop;
      });
    };
    return place(0) || (fixed.length > 0 && this.fail([{ kind: 'nothingElse', edge, node }]));
  }

  /** Gives the elements that are left to the collectors, in one way that stands for all. */
  private share(
    collectors: readonly Term[],
    { edge, node, items }: List,
    taken: ReadonlySet<number>,
    extension: boolean,
    next: Continuation,
  ): boolean {
    const { graph, options } = this;
    const choice = collectors.length > 1 || extension;
    if (choice && options.exhaustive && collectors.some(({ op }) => options.matters(op))) {
      throw new Undecided();
    }
    const left = items.flatMap((_, i) => (taken.has(i) ? [] : [i]));
    const main = collectors.find(({ op }) => options.matters(op)) ?? collectors[0];
    const others = collectors.toSpliced(collectors.indexOf(main), 1);
    const shares = others.map(({ op }) =>
      capacityOf(graph.theory, node.op, sortOfVariable(op)).none ? [] : left.splice(-1),
    );
    const patterns = [main, ...others];
    const parts = [left, ...shares].map((part) =>
      graph.sublist(edge, node, part, part.length, true),
    );
    const fits = (part: Node, i: number): boolean =>
      !lacksSort(graph, part, sortOfVariable(patterns[i].op));
    if (choice && options.exhaustive && !parts.every(fits)) throw new Undecided();
    return this.each(patterns, parts, next);
  }

  private sequence(pattern: Term, list: List, extension: boolean, next: Continuation): boolean {
    const { graph } = this;
    const { op } = pattern;
    const { edge, node, items } = list;
    /** What extension leaves on either side is a collector with no name. */
    const collects = (arg: Term | undefined): boolean => !arg || isCollector(graph.theory, op, arg);
    const args: (Term | undefined)[] = [...pattern.args];
    if (extension) args.unshift(undefined);
    if (extension) args.push(undefined);
    const one = (arg: Term, index: number, starts: number[], then: Continuation): boolean => {
      const reads: Read[] = starts.map((at) => ({ kind: 'nothingBefore', edge, node, index: at }));
      reads.push({ kind: 'element', edge, node, index });
      if (isVariable(arg)) reads.push({ kind: 'oneElement', edge: items[index], op });
      return this.reading(reads, () => this.match(arg, items[index], then));
    };
    const many = (arg: Term | undefined, from: number, to: number, then: Continuation): boolean => {
      if (!arg) return then();
      if (from === to && !op.identity) return this.fail([{ kind: 'nothingElse', edge, node }]);
      return this.match(arg, graph.sublist(edge, node, from, to - from, true), then);
    };
    /** Matches `args[first..last]` with the items from `from` up to `to`. */
    const span = (first: number, last: number, from: number, to: number): boolean => {
      if (first > last) {
        if (from < to) return this.fail([{ kind: 'nothingElse', edge, node }]);
        return this.reading([{ kind: 'nothingBefore', edge, node, index: from }], next);
      }
      const [head, tail] = [args[first], args[last]];
      if (from === to && !(collects(head) && collects(tail))) {
        return this.fail([{ kind: 'nothingElse', edge, node }]);
      }
      if (!collects(head)) {
        const starts = first > 0 && collects(args[first - 1]) ? [] : [from];
        return one(head as Term, from, starts, () => span(first + 1, last, from + 1, to));
      }
      if (!collects(tail)) {
        return one(tail as Term, to - 1, [to], () => span(first, last - 1, from, to - 1));
      }
      if (first === last) return many(head, from, to, next);
      for (let cut = from; cut <= to; cut++) {
        if (++this.attempts > this.options.budget) throw new Undecided();
        if (many(head, from, cut, () => span(first + 1, last, cut, to))) return true;
      }
      return this.fail([{ kind: 'nothingElse', edge, node }]);
    };
    return span(0, args.length - 1, 0, items.length);
  }
}
