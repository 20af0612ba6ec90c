import type { Statement } from '../term/theory.js';
import type { Operator } from '../term/types.js';
import type { Graph } from '../trace/graph.js';
import { finalOf, type Node, shapeOf, type Read, type Step } from '../trace/node.js';
import { everythingIn, truthOf } from '../trace/replay/built-ins.js';
import { lacksSort } from './clash.js';

/** The built-ins that compute only with numbers, strings and quoted identifiers. */
const ON_LITERALS = /^(?:CUI_)?(?:Number|Float|String|QuotedIdentifier)OpSymbol$/;

/** True for an operator that Maude computes by itself. */
export const isBuiltIn = (op: Operator): boolean =>
  op.hook !== undefined && op.domain.length > 0 && op.hook !== 'SuccSymbol';

/** True for a symbol that is on top of no number, string, quoted identifier or list of those. */
const isForeign = (op: Operator): boolean =>
  op.role === 'symbol' && !op.hook && !op.zero && !op.assoc;

/**
 * Whether Maude, which tries a built-in first, could compute an instance of a user's equation for it.
 * It adds up the numbers of a sum, but leaves the rest of it to an equation like `N + oo = oo`.
 */
export const mayBePreempted = ({ left, source }: Statement, op: Operator): boolean =>
  source !== undefined &&
  isBuiltIn(op) &&
  !(op.assoc && left.args.some((arg) => isForeign(arg.op)));

/** Why Maude did not compute a call of a built-in operator. */
export function whyNotBuiltIn(graph: Graph, call: Node): Read[] {
  const { op, args } = call;
  if (op.hook === 'BranchSymbol') return [{ kind: 'whole', edge: args[0] }];
  const edge =
    ON_LITERALS.test(op.hook as string) && args.find((arg) => isForeign(finalOf(arg).op));
  return edge ? [{ kind: 'symbol', edge, node: finalOf(edge) }] : everythingIn(graph, call);
}

/** What a step read. A sort test reads of a value only what gives or denies it the sort. */
export function decisiveReads(graph: Graph, step: Step): readonly Read[] {
  const { redex } = step;
  const { hook, hookData, strategy } = redex.op;
  if (hook !== 'SortTestSymbol' || step.kind !== 'built-in' || strategy) return step.reads;
  const [edge] = redex.args;
  const sort = graph.theory.signature.sort(hookData as string);
  const lacking = lacksSort(graph, edge, sort);
  if (truthOf(redex) !== !lacking) return step.reads;
  return [shapeOf(redex), ...(lacking ?? [{ kind: 'sort', edge, sort } as const])];
}
