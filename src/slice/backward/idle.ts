import { elementsOf } from '../../term/store.js';
import type { Statement } from '../../term/theory.js';
import type { Node, Step } from '../../trace/node.js';
import { PASSED } from '../marks.js';
import type { Agenda } from './agenda.js';

/** For a rule like `M => M M`, which only copies an element: the way down to its multiset. */
function wayToCopy({ left, right, condition }: Statement): number[] | undefined {
  const path: number[] = [];
  while (left.op === right.op && !left.op.assoc && !left.op.comm) {
    const { args } = right;
    const [place, ...others] = left.args.flatMap((arg, i) => (arg === args[i] ? [] : [i]));
    if (place === undefined || others.length > 0) return undefined;
    path.push(place);
    [left, right] = [left.args[place], args[place]];
  }
  const { op } = right;
  if (condition.length > 0 || !op.assoc || !op.comm || !op.identity) return undefined;
  const [before, after] = [elementsOf(op, left), [...right.args]];
  for (const element of before) {
    if (!after.includes(element)) return undefined;
    after.splice(after.indexOf(element), 1);
  }
  return after.length === 1 && before.includes(after[0]) ? path : undefined;
}

/**
 * Drops the steps that only copied an element of which the slice goes on to need the copy alone.
 * Without the step, the original serves as well. What is known of the copy stays as it is marked.
 */
export function dropIdleCopies(agenda: Agenda): void {
  const { derivation, marks } = agenda;
  // A quoted call has both among its arguments.
  if (derivation.equational || agenda.precautions.length > 0) return;
  const paths = new Map<Statement, number[] | undefined>();
  for (const step of derivation.steps) {
    const { statement } = step;
    if (!statement || !marks.keeps(step) || agenda.required.has(step)) continue;
    if (!paths.has(statement)) paths.set(statement, wayToCopy(statement));
    const path = paths.get(statement);
    if (!path) continue;
    const list = path.reduce<Node | undefined>((node, i) => node?.args[i], step.contractum);
    if (list?.op.assoc && isOriginalUnused(agenda, step, list)) marks.drop(step);
  }
}

function isOriginalUnused({ graph, marks }: Agenda, step: Step, list: Node): boolean {
  const slot = list.args.find((part) => part.step === step);
  if (!slot || !marks.is(slot, PASSED) || graph.theory.equationsFor(list.op).length > 0)
    return false;
  const copy = graph.termOf(slot);
  // Any equal element could be the one that the rule matched.
  const isUnused = (holder: Node): boolean =>
    holder.args.every((part, index) => {
      if (part === slot || marks.pickOf(holder, index) < 0) return true;
      return part.origin?.kind === 'sublist' && part.op === list.op
        ? isUnused(part)
        : graph.sizeIn(list.op, part) === 1 && graph.termOf(part) !== copy;
    });
  return graph.sizeIn(list.op, slot) === 1 && !marks.nothingElse.has(list) && isUnused(list);
}
