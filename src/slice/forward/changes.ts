import type { Derivation } from '../../trace/derivation.js';
import type { Node, Step } from '../../trace/node.js';

/** The places that a rule step filled. The rest of its redex it only carried along. */
export function slotsOf(step: Step): Node[] {
  const slots: Node[] = [];
  const nodes = new Set(step.contractum ? [step.contractum] : []);
  for (const node of nodes) {
    const { origin, born, args } = node;
    if (origin?.kind === 'slot' && node.step === step) slots.push(node);
    else if (born > step.tick && origin?.kind !== 'sublist') {
      for (const arg of args) nodes.add(arg);
      if (origin?.kind === 'copy') nodes.add(origin.edge);
    }
  }
  return slots;
}

/** What stood in a slot before its step: one value, or some elements of a list. */
export function replacedBy({ origin }: Node): readonly Node[] {
  if (origin?.kind !== 'slot') return [];
  return origin.old.origin?.kind === 'sublist' && !origin.old.origin.open
    ? origin.old.args
    : [origin.old];
}

/** All that led to a state of a run of rules from the one before: a condition, a rule, equations. */
export const stepsInto = (derivation: Derivation, state: number): readonly Step[] =>
  derivation.graph.steps.slice(derivation.timeOf(state - 1), derivation.timeOf(state));
