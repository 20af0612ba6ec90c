import { isLeaf } from '../term/numerals.js';
import { subterms, variablesOf } from '../term/store.js';
import type { Term } from '../term/types.js';
import type { Graph } from '../trace/graph.js';
import { finalOf, type Node, type Read } from '../trace/node.js';

/** Why an equation did not apply. Together the two lists keep it from applying. */
export interface Reason {
  /** What explains the failure: symbols that clash, a guard that is false, the key that was sought. */
  readonly causes: readonly Read[];
  /** That none of the elements of some list would do. */
  readonly precautions: readonly Read[];
}

/** A larger key is needed only as far as it differs from the others. */
const MOST_SYMBOLS_IN_KEY = 10;

export const readsIn = ({ causes, precautions }: Reason): Read[] => [...causes, ...precautions];

export const allOf = (reasons: readonly Reason[]): Reason =>
  reasons.length === 1
    ? reasons[0]
    : {
        causes: reasons.flatMap(({ causes }) => causes),
        precautions: reasons.flatMap(({ precautions }) => precautions),
      };

/**
 * Sorts the evidence that `pattern` does not apply to `subject`. If the attempt went through all the
 * elements of a list, as `get(K |-> V & S, K)` does, only what was sought there is a cause.
 */
export function reasonFrom(
  graph: Graph,
  pattern: Term,
  subject: Node,
  evidence: readonly Read[],
): Reason {
  if (!wentThroughList(graph, pattern, evidence)) return { causes: evidence, precautions: [] };
  const outside = outsideLists(pattern, subject);
  const way = evidence.filter(({ kind, edge }) => kind === 'symbol' && outside.has(edge));
  return {
    causes: [...way, ...search(graph, pattern, subject, evidence).causes],
    precautions: evidence,
  };
}

/** Evidence about the elements that a pattern passed over: a precaution, but for the key that it sought. */
export function search(
  graph: Graph,
  pattern: Term,
  subject: Node,
  evidence: readonly Read[],
): Reason {
  const outside = outsideLists(pattern, subject);
  const causes: Read[] = [];
  const keys = new Set<Node>();
  for (const read of evidence) {
    if (read.kind !== 'differ') continue;
    for (const edge of [read.edge, read.other]) if (outside.has(edge)) keys.add(edge);
  }
  for (const edge of keys) if (isSmall(graph.termOf(edge))) causes.push({ kind: 'whole', edge });
  return { causes, precautions: evidence };
}

/** True for a pattern that seeks in a list what it has found outside. */
function isLookUp(pattern: Term): boolean {
  const inside = new Set(variablesOf(...subterms(pattern).filter(({ op }) => op.assoc)));
  const outside = new Set([pattern]);
  for (const { op, args } of outside) if (!op.assoc) for (const arg of args) outside.add(arg);
  return [...outside].some(({ op }) => inside.has(op));
}

/** A list that was only too short for the pattern is a cause like any other clash, but in a look-up. */
function wentThroughList(graph: Graph, pattern: Term, evidence: readonly Read[]): boolean {
  const lists = new Set(evidence.flatMap((read) => (read.kind === 'nothingElse' ? read.node : [])));
  if (lists.size === 0) return false;
  const edges = new Set(evidence.map(({ edge }) => edge));
  return (
    evidence.some((read) => read.kind === 'element' && lists.has(read.node)) ||
    [...lists].some((list) => graph.itemsOf(list).some((item) => edges.has(item))) ||
    isLookUp(pattern)
  );
}

/** The edges that a pattern meets before it enters any list. */
function outsideLists(pattern: Term, subject: Node): Set<Node> {
  const edges = new Set<Node>();
  const pairs: [Term, Node][] = [[pattern, subject]];
  for (const [{ op, args }, edge] of pairs) {
    if (op.assoc) continue;
    edges.add(edge);
    const node = finalOf(edge);
    if (node.op === op && !op.iter) args.forEach((arg, i) => pairs.push([arg, node.args[i]]));
  }
  return edges;
}

function isSmall(key: Term): boolean {
  const terms = [key];
  for (const term of terms) {
    if (isLeaf(term)) continue;
    if (terms.length + term.args.length > MOST_SYMBOLS_IN_KEY) return false;
    terms.push(...term.args);
  }
  return true;
}
