import { capacityOf } from '../term/lists.js';
import { compareTerms } from '../term/order.js';
import { resultSort } from '../term/sorts.js';
import { sizeFrom } from '../term/syntax.js';
import {
  isVariable,
  subsort,
  type Operator,
  type Sort,
  type Term,
  type Tree,
} from '../term/types.js';
import { NONE, type Graph } from '../trace/graph.js';
import { isCollapsed, type Node } from '../trace/node.js';
import type { Marks } from './marks.js';

/** A term as a slice shows it. A hole is a variable. */
export interface View extends Tree {
  readonly args: readonly View[];
  /** The occurrence that it shows or hides. A hole for the rest of a list has none. */
  readonly node: Node | undefined;
  /** Its characters other than white space, a hole as one. */
  readonly size: number;
}

/** An element of a list that is shown, or a place where elements may be hidden. */
export type Piece =
  | { readonly kind: 'shown'; readonly view: View }
  | { readonly kind: 'hidden'; readonly sort: Sort; readonly parts: readonly Node[] };

/** The name of the holes that nothing else mentions. Each stands for a value of its own. */
export const ANONYMOUS = '•';

export const isAnonymous = (op: Operator): boolean =>
  op.role === 'variable' && op.name.startsWith(`${ANONYMOUS}:`);

export function makeView(
  op: Operator,
  args: readonly View[],
  count: bigint,
  node: Node | undefined,
): View {
  if (op.iter && args[0].op === op) return makeView(op, args[0].args, count + args[0].count, node);
  const view = { op, args, count, node, size: 1 };
  if (op.role !== 'variable')
    view.size = sizeFrom(
      view,
      args.map((arg) => arg.size),
    );
  return view;
}

export const holeView = (variable: Operator, node?: Node): View =>
  makeView(variable, NONE, 1n, node);

/** Computes something for a tree from the same for its arguments, without recursion. */
export function foldTree<N extends { readonly args: readonly N[] }, T>(
  root: N,
  visit: (tree: N, args: T[]) => T,
): T {
  const stack = [{ tree: root, args: [] as T[] }];
  for (;;) {
    const { tree, args } = stack[stack.length - 1];
    if (args.length < tree.args.length) {
      stack.push({ tree: tree.args[args.length], args: [] });
      continue;
    }
    const value = visit(tree, args);
    stack.pop();
    if (stack.length === 0) return value;
    stack[stack.length - 1].args.push(value);
  }
}

export const viewOfTerm = (term: Term, node?: Node): View =>
  foldTree<Term, View>(term, (t, args) =>
    makeView(t.op, args, t.count, t === term ? node : undefined),
  );

/** The view of a node that is no list, all of whose pieces are shown. */
export const viewOfPieces = (node: Node, pieces: readonly Piece[]): View =>
  makeView(
    node.op,
    pieces.map((piece) => (piece as { view: View }).view),
    node.count,
    node,
  );

/** Whether the slice treats a node as a list with parts of its own, rather than as one value. */
export const isOpenList = (node: Node, op: Operator): boolean =>
  node.op === op && (!node.next || isCollapsed(node));

/**
 * Joins the pieces of a list. Neighbouring hidden parts fold into one hole, and in a multiset all
 * are neighbours. An element that only has to be there takes the hidden parts beside it in.
 */
export function joinPieces(
  graph: Graph,
  list: Node,
  pieces: readonly Piece[],
  isFree: (view: View) => boolean,
  makeHole: (sort: Sort, parts: readonly Node[]) => View,
  sorted: boolean,
): View {
  const { op } = list;
  const { theory } = graph;
  interface Run {
    sort: Sort;
    readonly parts: Node[];
    /** True if the slice needs the run to hold something. */
    required: boolean;
  }
  const out: (View | Run)[] = [];
  const runs: Run[] = [];
  const covers = (sort: Sort, other: Sort): boolean =>
    capacityOf(theory, op, sort).many &&
    (sort === other || subsort(resultSort(op, [sort, other]), sort));
  const absorb = (run: Run, next: Run): boolean => {
    if (run.required && next.required) return false;
    const [main, other] = next.required ? [next, run] : [run, next];
    if (!covers(main.sort, other.sort) || (!main.required && main.sort !== other.sort))
      return false;
    run.sort = main.sort;
    run.required ||= next.required;
    for (const part of next.parts) run.parts.push(part);
    return true;
  };
  for (const piece of pieces) {
    let run: Run;
    if (piece.kind === 'hidden')
      run = { sort: piece.sort, parts: [...piece.parts], required: false };
    else if (
      isVariable(piece.view) &&
      isFree(piece.view) &&
      capacityOf(theory, op, piece.view.op.ranks[0].range).many
    ) {
      run = {
        sort: piece.view.op.ranks[0].range,
        parts: [piece.view.node as Node],
        required: true,
      };
    } else {
      if (
        piece.view.op !== op.identity?.op ||
        piece.view.args.length > 0 ||
        op.identitySide !== 'both'
      )
        out.push(piece.view);
      continue;
    }
    const last = out.at(-1);
    const neighbours = op.comm ? runs : last && 'parts' in last ? [last] : [];
    if (!neighbours.some((other) => absorb(other, run))) (op.comm ? runs : out).push(run);
  }
  if (op.comm && sorted) {
    const termOf = (view: View | Run): Term => graph.ownTerm((view as View).node as Node);
    out.sort((a, b) => compareTerms(termOf(a), termOf(b)));
  }
  const args = [...out, ...runs].map((item) =>
    'parts' in item ? makeHole(item.sort, item.parts) : item,
  );
  if (args.length === 0) return viewOfTerm(op.identity as Term, list);
  return args.length === 1 ? args[0] : makeView(op, args, 1n, list);
}

/** The tightest sort that the slice needs of a node. */
export function neededSort(marks: Marks, node: Node, loosest: Sort): Sort {
  let least = loosest;
  for (const sort of marks.sorts.get(node)) if (subsort(sort, least)) least = sort;
  return least;
}
