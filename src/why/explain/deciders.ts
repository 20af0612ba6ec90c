import type { Derivation } from '../../trace/derivation.js';
import type { Node, Step } from '../../trace/node.js';
import { truthOf } from '../../trace/replay/built-ins.js';

/** A call that decided a Boolean, and was not itself decided by another. */
export interface Decider {
  readonly node: Node;
  /** The user's equations through which it was reached, the outermost first. */
  readonly within: readonly Step[];
}

const MOST = 3;

/** For each connective, the value of an operand that settles it alone. */
const SETTLED_BY: Readonly<Record<string, readonly boolean[] | undefined>> = {
  _and_: [false],
  '_and-then_': [false],
  _or_: [true],
  '_or-else_': [true],
  _implies_: [false, true],
  not_: [],
};

/** The operands of a connective that gave it its value: one that settles it, or else all. */
function decisiveOperands({ graph }: Derivation, node: Node): readonly Node[] | undefined {
  const settling =
    !node.step?.statement?.source &&
    Object.hasOwn(SETTLED_BY, node.op.name) &&
    SETTLED_BY[node.op.name];
  if (!settling) return undefined;
  // A lazy connective hands on to its second operand.
  if (node.op.strategy) return [node.next?.next ? node.next : node.args[0]];
  const operands = graph.childrenOf(node);
  const settler = operands.find(
    (arg, i) => truthOf(arg) === settling[Math.min(i, settling.length - 1)],
  );
  return settler ? [settler] : operands;
}

/** Follows the reduction of a Boolean down to the calls that decided it. */
export function decidersOf(derivation: Derivation): Decider[] {
  const found: Decider[] = [];
  const stack: Decider[] = [{ node: derivation.written, within: [] }];
  for (let top = stack.pop(); top && found.length < MOST; top = stack.pop()) {
    const { node } = top;
    const { next, step } = node;
    if (!next || !step) continue;
    // Only the two ends of a long recursion are of use.
    const within = step.statement?.source ? [...top.within.slice(0, 2), step] : top.within;
    let inner = decisiveOperands(derivation, node);
    if (node.op.hook === 'BranchSymbol') inner = [next.next ? next : node.args[0]];
    else if (!inner && next.next && (step.statement?.source || step.kind === 'axiom'))
      inner = [next];
    const computed = inner?.filter((edge) => edge.next) ?? [];
    if (computed.length === 0) found.push(top);
    for (const edge of computed.toReversed()) stack.push({ node: edge, within });
  }
  return found;
}
