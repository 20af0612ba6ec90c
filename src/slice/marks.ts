import type { Sort } from '../term/types.js';
import type { Node, Step } from '../trace/node.js';

/** A number for each node or step, 0 until it is set. It grows with the graph. */
export class Table {
  private values: Int32Array;

  constructor(size: number) {
    this.values = new Int32Array(size + 64);
  }

  get(id: number): number {
    return id < this.values.length ? this.values[id] : 0;
  }

  set(id: number, value: number): void {
    if (id >= this.values.length) {
      const values = new Int32Array(id + (id >> 1));
      values.set(this.values);
      this.values = values;
    }
    this.values[id] = value;
  }
}

/** Until when each node is needed. A slice of the state at some time shows what is needed then or later. */
export class Deadlines {
  private readonly times: Table;

  constructor(size: number) {
    this.times = new Table(size);
  }

  /** The last time at which the node is needed, or -1. */
  of(node: Node): number {
    return this.times.get(node.id) - 1;
  }

  has(node: Node): boolean {
    return this.times.get(node.id) > 0;
  }

  /** Returns false if the node was needed for that long already. */
  extend(node: Node, time: number): boolean {
    if (this.times.get(node.id) > time) return false;
    this.times.set(node.id, time + 1);
    return true;
  }
}

/** The sorts that each node must have. Few sets of them occur, so a node holds the number of its set. */
export class NeededSorts {
  private readonly numbers: Table;
  private readonly sets: { sorts: readonly Sort[]; plus: Map<Sort, number> }[] = [
    { sorts: [], plus: new Map() },
  ];

  constructor(size: number) {
    this.numbers = new Table(size);
  }

  has(node: Node): boolean {
    return this.numbers.get(node.id) > 0;
  }

  get(node: Node): readonly Sort[] {
    return this.sets[this.numbers.get(node.id)].sorts;
  }

  /** Returns false if the node had to have that very sort already. */
  add(node: Node, sort: Sort): boolean {
    const { sorts, plus } = this.sets[this.numbers.get(node.id)];
    if (sorts.includes(sort)) return false;
    if (!plus.has(sort))
      plus.set(sort, this.sets.push({ sorts: [...sorts, sort], plus: new Map() }) - 1);
    this.numbers.set(node.id, plus.get(sort) as number);
    return true;
  }
}

/**
 * An origin is observed, or is copied or computed into what is. A cause is matched or tested by a
 * kept step. A precaution only keeps hidden data from interfering.
 */
export type Role = 'origin' | 'cause' | 'precaution';

/** A fact about values that the slice leaves open, and that its condition must state. */
export type Guard = { readonly role: Role; readonly edge: Node } &
  /** `call` is the test of a built-in on its arguments, even if the slice fixes its result. */
  (
    | { readonly kind: 'test' | 'call' }
    | { readonly kind: 'equal' | 'unequal'; readonly other: Node }
    | { readonly kind: 'sort'; readonly sort: Sort }
  );

/** The node's own step is followed. */
export const PASSED = 1;
/** So are all the steps from there to its value. */
export const REACHED = 2;
/** The condition calls its value by its symbol and arguments, and does not look into its steps. */
export const OPAQUE = 4;
/** It is shown or named as more than a precaution. */
export const EXPLAINS = 8;
/** As `REACHED`, for more than a precaution. */
export const REACHED_TO_EXPLAIN = 16;

/** Of a step, beside `EXPLAINS`. */
const KEPT = 1;

/** What a backward slice needs of a derivation. The derivation itself is never changed. */
export class Marks {
  /** The symbol on top. For a list: something about its elements. */
  readonly shown: Deadlines;
  readonly whole: Deadlines;
  /** Nodes that more than a statement's match looked into, so that any of their arguments may be in use. */
  readonly inspected: Deadlines;
  /** Lists that have their elements and no others. */
  readonly nothingElse: Deadlines;
  /** Values that the condition speaks of. */
  readonly named: Deadlines;

  /** For an ordered list: the indices before which there is nothing else. */
  readonly nothingBefore = new Map<Node, Set<number>>();
  /** For an `iter` node that is shown only in part: how many applications. */
  readonly layers = new Map<Node, bigint>();
  readonly sorts: NeededSorts;
  /** For a list: a sort that all its parts have. */
  readonly uniform = new Map<Node, Sort>();
  /** In the order they were found, which is from the end of the run backward. */
  readonly guards: Guard[] = [];
  private readonly flags: Table;
  private readonly steps: Table;
  /** For a node: where in `picks` the deadlines, plus one, of its arguments start. */
  private readonly pickStarts: Table;
  private readonly picks = new Table(0);
  private pickCount = 1;

  constructor(nodes: number, steps: number) {
    this.shown = new Deadlines(nodes);
    this.whole = new Deadlines(nodes);
    this.inspected = new Deadlines(nodes);
    this.nothingElse = new Deadlines(nodes);
    this.named = new Deadlines(nodes);
    this.sorts = new NeededSorts(nodes);
    this.flags = new Table(nodes);
    this.pickStarts = new Table(nodes);
    this.steps = new Table(steps);
  }

  is(node: Node, flag: number): boolean {
    return (this.flags.get(node.id) & flag) !== 0;
  }

  flag(node: Node, flag: number): void {
    this.flags.set(node.id, this.flags.get(node.id) | flag);
  }

  keeps(step: Step): boolean {
    return (this.steps.get(step.tick) & KEPT) !== 0;
  }

  /** Whether the step is kept as more than a precaution. */
  explains(step: Step): boolean {
    return (this.steps.get(step.tick) & EXPLAINS) !== 0;
  }

  keep(step: Step, role: Role): void {
    this.steps.set(step.tick, role === 'precaution' ? KEPT : KEPT | EXPLAINS);
  }

  /** Takes a step out of the sliced run. What it read and passed on stays marked. */
  drop(step: Step): void {
    this.steps.set(step.tick, this.steps.get(step.tick) & ~KEPT);
  }

  /** Whether the sliced run, too, goes on from the node to `node.next`. */
  follows(node: Node): boolean {
    return this.is(node, PASSED) || (node.origin?.kind === 'slot' && this.keeps(node.step as Step));
  }

  /** The last time at which an argument is needed where it stands, or -1. */
  pickOf(list: Node, part: number): number {
    const start = this.pickStarts.get(list.id);
    return Math.max(this.nothingElse.of(list), start > 0 ? this.picks.get(start + part) - 1 : -1);
  }

  /** Returns false if the argument was needed for that long already. */
  pick(list: Node, part: number, time: number): boolean {
    let start = this.pickStarts.get(list.id);
    if (start === 0) {
      this.pickStarts.set(list.id, (start = this.pickCount));
      this.pickCount += list.args.length;
    }
    if (this.picks.get(start + part) > time) return false;
    this.picks.set(start + part, time + 1);
    return true;
  }

  /** Whether the edge has its value in every run that the slice covers. */
  isWhole(edge: Node): boolean {
    let node = edge;
    while (node.next) {
      if (!this.is(node, REACHED)) return false;
      node = node.value && node.value !== node ? node.value : node.next;
    }
    if (node.args.length === 0) return this.shown.has(node);
    if (this.whole.has(node)) return true;
    // A numeral may have been read layer by layer.
    const [inner] = node.args;
    return (
      node.op.iter &&
      this.shown.has(node) &&
      !inner.next &&
      inner.args.length === 0 &&
      this.shown.has(inner) &&
      !this.layers.has(node)
    );
  }
}
