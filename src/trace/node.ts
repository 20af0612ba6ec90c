// Nodes and steps point at each other, so they are declared together.
import type { Fragment, Statement } from '../term/theory.js';
import type { Operator, Sort, Term } from '../term/types.js';

/** Where a node that no right-hand side wrote got its content from. */
export type Origin =
  /** The same symbol as `node`, which `edge` leads to, around other arguments. */
  | { readonly kind: 'copy'; readonly edge: Node; readonly node: Node }
  | Sublist
  /** What is left of the `iter` term `node` below its first `skipped` applications. */
  | { readonly kind: 'peel'; readonly edge: Node; readonly node: Node; readonly skipped: bigint }
  /** The list `node` with some elements rewritten: for each argument, which one it was, or -1. */
  | {
      readonly kind: 'update';
      readonly edge: Node;
      readonly node: Node;
      readonly sources: readonly number[];
    }
  /** The place that a step filled. Without the step it would still hold `old`. */
  | { readonly kind: 'slot'; readonly old: Node };

/** Some elements of the list `node`. */
export interface Sublist {
  readonly kind: 'sublist';
  readonly edge: Node;
  readonly node: Node;
  /** Which elements: these, or a run from this one. */
  readonly indices: readonly number[] | number;
  /** True if it is "all the rest", so that it would have held any further element too. */
  readonly open: boolean;
}

/**
 * One occurrence of a symbol in a run. A node is never changed by rewriting: it points to what it
 * became. So an argument is an *edge*, the start of a chain of steps that ends in the argument's
 * value, and whoever reads that value depends on those steps.
 */
export interface Node {
  readonly id: number;
  readonly op: Operator;
  readonly args: Node[];
  readonly count: bigint;
  /** How many steps had been taken when it was made. */
  readonly born: number;
  /** What it became, by `step`. */
  next: Node | undefined;
  step: Step | undefined;
  /** The end of its chain, short of the collapse of a list to one element or none. */
  value: Node | undefined;
  /** Its own symbol over the values of its arguments. See `Graph.ownTerm`. */
  term: Term | undefined;
  /** For a list: the edges of its elements, once someone has asked. Its `args` may be lists. */
  items: readonly Node[] | undefined;
  /** For a list: how many elements it has. */
  size: number;
  origin: Origin | undefined;
  flags: number;
  is(flag: number): boolean;
}

function is(this: Node, flag: number): boolean {
  return (this.flags & flag) !== 0;
}

/** A literal and not a class: V8 learns that a literal's objects last, and stops copying them. */
export const makeNode = (
  id: number,
  op: Operator,
  args: Node[],
  count: bigint,
  born: number,
): Node => ({
  id,
  op,
  args,
  count,
  born,
  next: undefined,
  step: undefined,
  value: undefined,
  term: undefined,
  items: undefined,
  size: 0,
  origin: undefined,
  flags: 0,
  is,
});

/** Part of state 0. */
export const INITIAL = 1;
/** In a lazy argument: not evaluated, and copied if it ever is. */
export const SUSPENDED = 2;
/** Some variable was bound to it. */
export const BOUND = 4;
/** Its step rewrote only some of its elements, and the others reach `next` without that step. */
export const REGROUPED = 8;
/** No equation was tried on it, so there is no reason to give for none applying. */
export const UNTRIED = 16;
/** Made to answer a criterion, and no part of the run. */
export const FOR_CRITERION = 32;
/** Above the flags, the evaluator counts how far through the operator's strategy it is. */
export const PHASE = 64;

/** The node that an edge finally stands for. */
export function finalOf(edge: Node): Node {
  let node = edge.value ?? edge;
  while (node.next) node = node.next.value ?? node.next;
  return node;
}

/** The list of `op` that an edge stands for, even one that collapsed. */
export function listAt(edge: Node, op: Operator): Node | undefined {
  let node = edge.value ?? edge;
  while (node.op !== op) {
    if (!node.next) return undefined;
    node = node.next.value ?? node.next;
  }
  return node;
}

export const indexIn = ({ indices }: Sublist, index: number): number =>
  typeof indices === 'number' ? indices + index : indices[index];

/** True for a list that has one element or none, and so stands for that element or the identity. */
export const isCollapsed = (node: Node): boolean =>
  node.op.assoc && node.value === node && node.next !== undefined;

/** An argument of an initial node as it was written, before evaluation took a copy of it. */
export const asWritten = (arg: Node): Node => (arg.origin?.kind === 'copy' ? arg.origin.edge : arg);

/**
 * One fact about a term that a step relied on. `node` is where `edge` leads; a read of a part of a
 * term comes with reads of the path down to it.
 */
export type Read =
  /** The symbol on top. For a list: that it has two elements. */
  | { readonly kind: 'symbol'; readonly edge: Node; readonly node: Node }
  /** That an `iter` operator is applied at least `count` times. */
  | { readonly kind: 'layers'; readonly edge: Node; readonly node: Node; readonly count: bigint }
  /** That a list has this element; `nothingBefore`, that it has nothing just before it. */
  | {
      readonly kind: 'element' | 'nothingBefore';
      readonly edge: Node;
      readonly node: Node;
      readonly index: number;
    }
  /** That a list has its elements and no others; `some`, that it is not empty. */
  | { readonly kind: 'nothingElse' | 'some'; readonly edge: Node; readonly node: Node }
  /** That the value is one element of a list of `op`: neither several nor none. */
  | { readonly kind: 'oneElement'; readonly edge: Node; readonly op: Operator }
  | { readonly kind: 'sort'; readonly edge: Node; readonly sort: Sort }
  /** The whole value; `test`, which Boolean it is, as a guard. */
  | { readonly kind: 'whole' | 'test'; readonly edge: Node }
  /** `same` and `differ` come from matching, `equal` and `unequal` from guards. */
  | {
      readonly kind: 'same' | 'differ' | 'equal' | 'unequal';
      readonly edge: Node;
      readonly other: Node;
    };

/** The states of a run of rules, and the steps between them. */
export interface Run {
  readonly states: readonly Node[];
  readonly steps: readonly Step[];
}

/** How one fragment of a condition was met. */
export interface Premise {
  readonly fragment: Fragment;
  /** The index of its first step. */
  readonly since: number;
  /** The fragment's terms as they were built; their chains are its sub-derivation. */
  readonly terms: readonly Node[];
  /** For a rewrite fragment. */
  readonly run?: Run;
  readonly reads: readonly Read[];
}

/** Where a rule applied. */
export interface Place {
  /** The state before the step. */
  readonly state: Node;
  /** Each node above the redex, with the index of the argument or element that leads on. */
  readonly path: readonly { readonly edge: Node; readonly node: Node; readonly index: number }[];
  /** The elements of the redex that the rule matched, if it left others alone. */
  readonly matched: readonly number[] | undefined;
}

/** A `closed` step stands for all the equations of one call in a heavy run. */
export type StepKind =
  'rule' | 'equation' | 'membership' | 'built-in' | 'memo' | 'closed' | 'axiom';

/** Why a step was taken: for the state itself, to decide a guard, or to answer a criterion. */
export type Purpose = 'state' | 'test' | 'condition' | 'criterion';

/** The read of a node's own symbol, with all its elements if it is a list. */
export const shapeOf = (node: Node, edge = node): Read => ({
  kind: node.op.assoc ? 'nothingElse' : 'symbol',
  edge,
  node,
});

/** As `shapeOf`, with all the node's own applications if it is an `iter` node. */
export const wholeShapeOf = (node: Node): Read =>
  node.op.iter ? { kind: 'layers', edge: node, node, count: node.count } : shapeOf(node);

export class Step {
  /** For a rule: what the redex became. */
  contractum: Node | undefined = undefined;

  constructor(
    /** Its index among all steps. The steps of its condition come before it. */
    readonly tick: number,
    readonly kind: StepKind,
    readonly purpose: Purpose,
    readonly redex: Node,
    private readonly stated: readonly Read[] | undefined,
    readonly statement: Statement | undefined,
    /** The edges bound to `variablesIn(statement)`. */
    readonly bindings: readonly (Node | undefined)[],
    readonly premises: readonly Premise[],
    /** For a rule. */
    readonly place: Place | undefined,
  ) {}

  /** The first step of its condition, or `tick`. */
  get since(): number {
    return this.premises.length > 0 ? this.premises[0].since : this.tick;
  }

  get reads(): readonly Read[] {
    if (this.stated) return this.stated;
    const { redex } = this;
    const reads = [shapeOf(redex)];
    for (const edge of redex.op.assoc ? (redex.items ?? redex.args) : redex.args)
      reads.push({ kind: 'whole', edge });
    return reads;
  }
}
