import type { Theory } from '../../term/theory.js';
import { truthValue, type Operator } from '../../term/types.js';
import type { Graph } from '../graph.js';
import { finalOf, shapeOf, type Node, type Read } from '../node.js';

export const truthOf = (edge: Node): boolean | undefined => truthValue(finalOf(edge));

/** The reads of everything in a redex: enough for any step, since equations are functions. */
export function everythingIn(graph: Graph, node: Node, edge = node): Read[] {
  const reads = [shapeOf(node, edge)];
  for (const arg of node.op.assoc ? graph.itemsOf(node) : node.args)
    reads.push({ kind: 'whole', edge: arg });
  return reads;
}

/** What a built-in step depends on, if it is less than everything. */
export function builtInReads(graph: Graph, node: Node): Read[] | undefined {
  if (node.op.hook !== 'EqualitySymbol') return undefined;
  const [edge, other] = node.args;
  const equal = graph.termOf(edge) === graph.termOf(other);
  if (equal && graph.purpose === 'state') return undefined;
  return [shapeOf(node), { kind: equal ? 'same' : 'differ', edge, other }];
}

/** For each connective: the value of each argument that settles the result alone, and that result. */
const CONNECTIVES: Readonly<Record<string, { settling: readonly boolean[]; result: boolean }>> = {
  _and_: { settling: [false], result: false },
  _or_: { settling: [true], result: true },
  _implies_: { settling: [false, true], result: true },
  not_: { settling: [true], result: false },
};

/** True for `and`, `or`, `implies` and `not` as the prelude defines them, which is by each other. */
export function isConnective(theory: Theory, op: Operator): boolean {
  const { signature } = theory;
  if (!Object.hasOwn(CONNECTIVES, op.name) || op.kind !== signature.hooked('SystemTrue')[0]?.kind)
    return false;
  const family = [...Object.keys(CONNECTIVES), '_xor_'].flatMap((name) => signature.named(name));
  return (
    theory.equationsFor(op).length > 0 &&
    family.every((other) => other.domain[0] !== op.kind || theory.isLibrary(other))
  );
}

/**
 * A connective on constants as one step. The prelude goes through `xor`, which would make `true or B`
 * depend on `B`.
 */
export function connect(graph: Graph, node: Node): { result: boolean; reads: Read[] } | undefined {
  const { op } = node;
  const args = graph.childrenOf(node);
  if (args.some((arg) => truthOf(arg) === undefined)) return undefined;
  const { settling, result } = CONNECTIVES[op.name];
  const decisive = args.findIndex(
    (arg, i) => truthOf(arg) === settling[Math.min(i, settling.length - 1)],
  );
  const { range: sort } = op.ranks[0];
  const reads = args.map((edge, i): Read => {
    if (decisive >= 0 && i !== decisive) return { kind: 'sort', edge, sort };
    return { kind: graph.purpose === 'state' ? 'whole' : 'test', edge };
  });
  const shape = node.op.assoc
    ? args.map((_, index): Read => ({ kind: 'element', edge: node, node, index }))
    : [shapeOf(node)];
  return { result: decisive >= 0 ? result : !result, reads: [...shape, ...reads] };
}
