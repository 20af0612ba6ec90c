import { isNumeral } from '../../term/numerals.js';
import type { Graph } from '../../trace/graph.js';
import {
  finalOf,
  INITIAL,
  isCollapsed,
  SUSPENDED,
  wholeShapeOf,
  type Node,
} from '../../trace/node.js';
import { isConnective } from '../../trace/replay/built-ins.js';
import { OPAQUE } from '../marks.js';
import type { Agenda, Demand } from './agenda.js';

/** A call on arguments with more symbols than this is explained by its steps, not quoted. */
const SMALL = 10;

/** The node whose first `skipped` applications of an `iter` operator a peel leaves out. */
export function peelSource(peel: Node): { node: Node; skipped: bigint } {
  let [node, skipped] = [peel, 0n];
  for (;;) {
    const { origin } = node;
    if (origin?.kind === 'peel') [node, skipped] = [origin.node, skipped + origin.skipped];
    else if (skipped > node.count) [node, skipped] = [finalOf(node.args[0]), skipped - node.count];
    else return { node, skipped };
  }
}

/** True for a number that a statement wrote or a built-in gave. */
const isLiteral = (node: Node): boolean =>
  node.op.hook === 'SuccSymbol' &&
  !node.is(INITIAL) &&
  !node.origin &&
  !node.next &&
  node.args[0].op.zero &&
  node.args[0].born === node.born;

/** A call that took more steps than this is not searched for the arguments that it read. */
const FEW_STEPS = 12;

/** True for a constant that a statement wrote, which no slice can leave open. */
const isWritten = ({ args, next, origin, flags }: Node): boolean =>
  args.length === 0 && !next && !origin && (flags & INITIAL) === 0;

/** True for a call like `passes(always, S)`. To quote it would keep `S`, which it never looked at. */
function readsOnlyConstants({ steps }: Graph, call: Node): boolean {
  const open = call.args.filter((arg) => !isWritten(arg));
  if (open.length === 0 || open.length === call.args.length || !call.step?.statement) return false;
  const result = finalOf(call);
  const { since } = call.step;
  if (result.born <= since || result.born - since > FEW_STEPS || !isWritten(result)) return false;
  return steps
    .slice(since, result.born)
    .every(
      ({ statement, reads, premises }) =>
        statement &&
        !statement.owise &&
        premises.length === 0 &&
        reads.every(
          (read) => read.kind === 'sort' || !('other' in read || open.includes(read.edge)),
        ),
    );
}

/** Makes sure that a value can be written as a term over the holes of state 0. */
export class Naming {
  constructor(private readonly agenda: Agenda) {}

  name(edge: Node, demand: Demand): void {
    const { agenda } = this;
    const { marks } = agenda;
    agenda.explain(edge, demand);
    if (!marks.named.extend(edge, demand.time)) return;
    const { origin, next, op } = edge;
    // A value that is kept whole is named all the same, so that observing more never keeps less.
    if (finalOf(edge).is(SUSPENDED) || isLiteral(edge)) {
      agenda.need({ kind: 'whole', edge }, demand);
    } else if (edge.is(INITIAL)) {
      agenda.reveal(edge);
    } else if (origin?.kind === 'peel') {
      agenda.need(
        { kind: 'layers', edge: origin.edge, node: origin.node, count: origin.skipped },
        demand,
      );
      agenda.need({ kind: 'name', edge: peelSource(edge).node }, demand);
    } else if (next && !isCollapsed(edge) && !marks.is(edge, OPAQUE) && !this.isQuoted(edge)) {
      agenda.pass(edge, demand);
      agenda.need({ kind: 'name', edge: next }, demand);
    } else {
      if (!next && !op.assoc && !op.iter && !agenda.refuter.canChange(op))
        agenda.show(edge, demand);
      this.asWritten(edge, demand);
    }
  }

  /** Names a node by its own symbol and arguments, whatever it then reduced to. */
  asWritten(node: Node, demand: Demand): void {
    const { agenda } = this;
    const { origin, args } = node;
    agenda.marks.flag(node, OPAQUE);
    agenda.marks.named.extend(node, demand.time);
    for (const edge of args) agenda.need({ kind: 'name', edge }, demand);
    if (origin) agenda.need(wholeShapeOf(node), demand);
  }

  /** True if the node is a call that a condition can quote without dragging a large value in. */
  isSimple(node: Node): boolean {
    if (node.op.hook === 'BranchSymbol' || node.origin?.kind === 'slot' || !node.value)
      return false;
    return node.args.every((arg) => this.isSmall(arg));
  }

  isSmall(edge: Node): boolean {
    if (!edge.value) return false;
    const listsAllowed = finalOf(edge).is(INITIAL);
    const terms = [this.agenda.graph.termOf(edge)];
    for (const term of terms) {
      if (isNumeral(term)) continue;
      if (terms.length + term.args.length > SMALL || (term.op.assoc && !listsAllowed)) return false;
      terms.push(...term.args);
    }
    return true;
  }

  /**
   * A connective in a guard is taken apart, so that only the operands that decided it count. But if
   * another operand could have decided it, and all can be quoted, the whole is the weaker guard.
   */
  private isQuoted(node: Node): boolean {
    if (!this.isSimple(node) || readsOnlyConstants(this.agenda.graph, node)) return false;
    const { step, op, args } = node;
    if (
      step?.kind !== 'built-in' ||
      step.purpose === 'state' ||
      !isConnective(this.agenda.graph.theory, op)
    )
      return true;
    const hadChoice = step.reads.some(({ kind }) => kind === 'sort');
    return hadChoice && args.every((arg) => !arg.next || this.isSimple(arg));
  }
}
