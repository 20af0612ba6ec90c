import type { Operator, Term } from '../term/types.js';
import type { Step } from './step.js';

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
export class Node {
  /** What it became, by `step`. */
  next: Node | undefined = undefined;
  step: Step | undefined = undefined;
  /** The end of its chain, short of the collapse of a list to one element or none. */
  value: Node | undefined = undefined;
  /** Its own symbol over the values of its arguments. See `Graph.ownTerm`. */
  term: Term | undefined = undefined;
  /** For a list: the edges of its elements, once someone has asked. Its `args` may be lists. */
  items: readonly Node[] | undefined = undefined;
  /** For a list: how many elements it has. */
  size = 0;
  origin: Origin | undefined = undefined;
  flags = 0;

  constructor(
    readonly id: number,
    readonly op: Operator,
    readonly args: Node[],
    readonly count: bigint,
    /** How many steps had been taken when it was made. */
    readonly born: number,
  ) {}

  is(flag: number): boolean {
    return (this.flags & flag) !== 0;
  }
}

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
export const PROBED = 32;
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
