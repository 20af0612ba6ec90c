import { isLeaf } from '../../term/numerals.js';
import { compareTerms } from '../../term/order.js';
import type { Operator, Term } from '../../term/types.js';
import type { Derivation } from '../../trace/derivation.js';
import type { Graph } from '../../trace/graph.js';
import { finalOf, listAt, type Node } from '../../trace/node.js';
import { isMessage } from '../../why/explain/history.js';
import { attributesAt, isList, listOperator } from './components.js';

/** What a rule step, with the equations after it, did to one component of the real state. */
export type Edit =
  | { readonly kind: 'add' | 'remove' | 'read'; readonly edge: Node }
  | {
      readonly kind: 'update';
      readonly edge: Node;
      readonly into: Node;
      /** For a tuple: the arguments whose changes are edits of their own. */
      readonly apart?: readonly number[];
    };

/** How deep below a state's top its soups and objects are looked for. */
const FRAME_DEPTH = 5;

/** Below the top, a term of more arguments than this is a record, whose changes stay together. */
export const FRAME_ARGUMENTS = 3;

export function elementsAt(graph: Graph, op: Operator, edge: Node): readonly Node[] {
  const node = finalOf(edge);
  if (node.op === op) return graph.itemsOf(node);
  if (graph.termOf(edge) === op.identity) return [];
  const lone = listAt(edge, op);
  return lone ? graph.itemsOf(lone) : [edge];
}

/** The elements of lists that a step's match took, by their nodes. */
export function matchedBy({ graph, steps }: Derivation, state: number): Set<Node> {
  const { reads, place, redex } = steps[state - 1];
  const elements = reads
    .slice(place?.path.length)
    .flatMap((read) => (read.kind === 'element' ? graph.itemsOf(read.node)[read.index] : []));
  return new Set([redex, ...elements].map(finalOf));
}

/** The edits that lead to a state of a run of rules. */
export function editsInto(derivation: Derivation, state: number): Edit[] {
  const { graph } = derivation;
  const matched = matchedBy(derivation, state);
  const edits: Edit[] = [];
  const places = [
    { edge: derivation.rootOf(state - 1), into: derivation.rootOf(state), top: true },
  ];
  for (let place = places.pop(); place; place = places.pop()) {
    const { edge, into } = place;
    const [before, after] = [graph.termOf(edge), graph.termOf(into)];
    const list = listOperator(graph.theory.signature, before, after);
    if (list?.comm) {
      for (const edit of multisetEdits(graph, list, edge, into, matched)) edits.push(edit);
    } else if (before !== after && !place.top && before.args.length > FRAME_ARGUMENTS) {
      edits.push({ kind: 'update', edge, into });
    } else if (before !== after) {
      const apart = argumentsApart(graph, before, after, FRAME_DEPTH);
      const others = before.args.some((arg, i) => arg !== after.args[i] && !apart.includes(i));
      if (others || apart.length === 0) edits.push({ kind: 'update', edge, into, apart });
      for (const i of apart.toReversed()) {
        const top = place.top && before.args.length === 1;
        places.push({ edge: finalOf(edge).args[i], into: finalOf(into).args[i], top });
      }
      // A soup that the rule only looked into, such as a memory beside the processes.
      for (const [i, arg] of before.op === after.op && !list ? before.args.entries() : []) {
        if (
          arg === after.args[i] &&
          isList(arg.op) &&
          arg.op.comm &&
          !before.op.comm &&
          attributesAt(before) === undefined
        )
          for (const item of elementsAt(graph, arg.op, finalOf(edge).args[i]))
            if (matched.has(finalOf(item))) edits.push({ kind: 'read', edge: item });
      }
    }
  }
  return addresseeFirst(graph, edits);
}

/** Of several objects, the one that a consumed message names is the one that acts. */
function addresseeFirst(graph: Graph, edits: readonly Edit[]): Edit[] {
  const consumed = edits.flatMap(({ kind, edge }) => (kind === 'remove' ? graph.termOf(edge) : []));
  const named = new Set(consumed.flatMap(({ args }) => args));
  const rank = ({ kind, edge }: Edit): number =>
    kind === 'update' && named.has(graph.termOf(edge).args[0]) ? 0 : 1;
  return edits.toSorted((a, b) => rank(a) - rank(b));
}

/** The changed arguments of a tuple that hold a soup or a record, and that cannot be taken for one another. */
function argumentsApart(graph: Graph, before: Term, after: Term, depth: number): number[] {
  const { op } = before;
  if (op !== after.op || op.assoc || op.comm || op.iter || depth === 0) return [];
  if (attributesAt(before) !== undefined) return [];
  return before.args.flatMap((arg, i) => {
    const other = after.args[i];
    if (arg === other) return [];
    if (arg.op === other.op && attributesAt(arg) !== undefined) return i;
    const alone = op.domain.every((kind, j) => j === i || kind !== op.domain[i]);
    const record = arg.op === other.op && arg.op.domain.length > FRAME_ARGUMENTS && arg.op !== op;
    const holds =
      listOperator(graph.theory.signature, arg, other)?.comm ??
      (record || argumentsApart(graph, arg, other, depth - 1).length > 0);
    return alone && holds ? i : [];
  });
}

/** Updates first, then what was only read, what went and what came. */
export function multisetEdits(
  graph: Graph,
  op: Operator,
  edge: Node,
  into: Node,
  matched: ReadonlySet<Node>,
): Edit[] {
  const [before, after] = [elementsAt(graph, op, edge), elementsAt(graph, op, into)];
  const [moved, arrived] = without(before, after, finalOf);
  const [gone, come] = without(moved, arrived, (item) => graph.termOf(item)).map((items) =>
    items.sort((a, b) => compareTerms(graph.termOf(a), graph.termOf(b))),
  );
  const changed = new Set(gone);
  const read = before.filter((item) => matched.has(finalOf(item)) && !changed.has(item));
  const pairs = pairsAmong(graph, gone, come, [before, after]);
  const paired = new Set(pairs.values());
  return [
    ...Array.from(pairs, ([old, next]): Edit => ({ kind: 'update', edge: old, into: next })),
    ...read.map((item): Edit => ({ kind: 'read', edge: item })),
    ...gone.flatMap((item): Edit[] => (pairs.has(item) ? [] : [{ kind: 'remove', edge: item }])),
    ...come.flatMap((item): Edit[] => (paired.has(item) ? [] : [{ kind: 'add', edge: item }])),
  ];
}

/** Each multiset less the other. */
function without<K>(a: readonly Node[], b: readonly Node[], keyOf: (item: Node) => K): Node[][] {
  const less = (items: readonly Node[], others: readonly Node[]): Node[] => {
    const counts = new Map<K, number>();
    for (const other of others) counts.set(keyOf(other), (counts.get(keyOf(other)) ?? 0) + 1);
    return items.filter((item) => {
      const count = counts.get(keyOf(item)) ?? 0;
      counts.set(keyOf(item), count - 1);
      return count <= 0;
    });
  };
  return [less(a, b), less(b, a)];
}

/**
 * Which of the elements that came is a later form of one that went: the only one with its symbol
 * and key in both `lists`, or else the only one with its symbol, if some argument is the same.
 */
function pairsAmong(
  graph: Graph,
  gone: readonly Node[],
  come: readonly Node[],
  lists: readonly (readonly Node[])[],
): Map<Node, Node> {
  const pairs = new Map<Node, Node>();
  const lasting = (item: Node): boolean => {
    const term = graph.termOf(item);
    return !isLeaf(term) && !term.op.assoc && !isMessage(term.op);
  };
  const ops = new Set(gone.filter(lasting).map((item) => graph.termOf(item).op));
  const alike = (a: Term, b: Term): boolean =>
    a.args.length === 1 ||
    (attributesAt(a) === undefined && a.args.some((arg, i) => arg === b.args[i]));
  const pairBy = (keyOf: (term: Term) => string, fit: (a: Term, b: Term) => boolean): void => {
    const [before, after] = lists.map((list) => {
      const sole = new Map<string, Node | undefined>();
      for (const item of list) {
        const term = graph.termOf(item);
        if (ops.has(term.op) && !isLeaf(term))
          sole.set(keyOf(term), sole.has(keyOf(term)) ? undefined : item);
      }
      return sole;
    });
    const free = new Set(come);
    for (const taken of pairs.values()) free.delete(taken);
    for (const item of gone) {
      const term = graph.termOf(item);
      const next = lasting(item) && before.get(keyOf(term)) && after.get(keyOf(term));
      if (next && !pairs.has(item) && free.has(next) && fit(term, graph.termOf(next)))
        pairs.set(item, next);
    }
  };
  if (ops.size === 0 || come.length === 0) return pairs;
  pairBy(
    ({ op, args }) => `${op.id} ${args[0].id}`,
    () => true,
  );
  pairBy(({ op }) => `${op.id}`, alike);
  return pairs;
}

/** Neighbouring elements of an ordered list that went, and those that came in their place. */
export interface Hunk {
  readonly gone: readonly Node[];
  readonly come: readonly Node[];
}

/** How one ordered list became another, from left to right. What stays between hunks is `undefined`. */
export function hunksOf(
  graph: Graph,
  before: readonly Node[],
  after: readonly Node[],
): (Hunk | undefined)[] {
  const same = (i: number): boolean =>
    graph.termOf(before.at(i) as Node) === graph.termOf(after.at(i) as Node);
  const shorter = Math.min(before.length, after.length);
  let [front, back] = [0, 0];
  while (front < shorter && same(front)) front++;
  while (front + back < shorter && same(-1 - back)) back++;
  const [gone, come] = [before, after].map((list) => list.slice(front, list.length - back));
  const places = new Map(come.map((item, i) => [finalOf(item), i]));
  let stays = { from: 0, to: 0, length: 0 };
  for (let from = 0; from < gone.length;) {
    const to = places.get(finalOf(gone[from])) ?? come.length;
    const most = Math.min(gone.length - from, come.length - to);
    let length = 0;
    while (length < most && finalOf(gone[from + length]) === finalOf(come[to + length])) length++;
    if (length > stays.length) stays = { from, to, length };
    from += Math.max(1, length);
  }
  const { from, to, length } = stays;
  const middle =
    length < 2
      ? [{ gone, come }]
      : [
          { gone: gone.slice(0, from), come: come.slice(0, to) },
          undefined,
          { gone: gone.slice(from + length), come: come.slice(to + length) },
        ];
  return [...(front > 0 ? [undefined] : []), ...middle, ...(back > 0 ? [undefined] : [])].filter(
    (hunk) => !hunk || hunk.gone.length + hunk.come.length > 0,
  );
}
