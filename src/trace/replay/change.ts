import { fieldsOf } from '../../term/fields.js';
import { isCollector } from '../../term/lists.js';
import { disjoint } from '../../term/overlap.js';
import { elementsOf } from '../../term/store.js';
import type { Theory } from '../../term/theory.js';
import { collapses, isVariable, type Term } from '../../term/types.js';
import type { Graph } from '../graph.js';

/** What a rule does to a multiset. Indices are into the arguments of its pattern. */
export interface Change {
  readonly removed: readonly number[];
  /** Elements such as objects, which keep most of their content. */
  readonly updated: readonly { readonly index: number; readonly into: Term }[];
  /** What takes the place of the removed elements. Absent if updates are all that happens. */
  readonly added: Term | undefined;
}

const changes = new WeakMap<Term, Map<Term, Change>>();

export function changeOf(theory: Theory, left: Term, right: Term): Change {
  const known = changes.get(left) ?? new Map<Term, Change>();
  const change = known.get(right) ?? compare(theory, left, right);
  changes.set(left, known.set(right, change));
  return change;
}

function compare(theory: Theory, { op, args }: Term, right: Term): Change {
  const added = [...elementsOf(op, right)];
  const take = (term: Term | undefined): boolean => {
    const at = term ? added.indexOf(term) : -1;
    return at >= 0 && added.splice(at, 1).length > 0;
  };
  const common = args.flatMap((arg, index) => (take(arg) ? [{ index, into: arg }] : []));
  const updated: { index: number; into: Term }[] = [];
  const removed: number[] = [];
  args.forEach((arg, index) => {
    if (common.some((kept) => kept.index === index)) return;
    const into = laterForm(theory, arg, added);
    if (into && take(into)) updated.push({ index, into });
    else removed.push(index);
  });
  if (updated.length > 0 && removed.length === 0 && added.length === 0)
    return { removed, updated, added: undefined };
  // Without an identity neither side of the step can be empty.
  const spare =
    !op.identity &&
    (added.length === 0 || removed.length === 0) &&
    (common.shift() ?? updated.shift());
  if (spare) {
    removed.push(spare.index);
    added.push(spare.into);
  }
  return { removed, updated, added: theory.store.make(op, added) };
}

/** The one among some terms that is the same record or field as `before`, with other content. */
export function laterForm(theory: Theory, before: Term, terms: readonly Term[]): Term | undefined {
  const isField = fieldsOf(theory).has(before.op);
  return terms
    .filter((term) => (isField ? term.op === before.op : isUpdate(before, term)))
    .sort((a, b) => alike(before, b) - alike(before, a))[0];
}

/** True if `after` is the same record as `before`: a multiset of fields in it keeps some of them. */
function isUpdate(before: Term, after: Term): boolean {
  const { op, args } = before;
  if (op !== after.op || isVariable(before) || op.assoc || op.comm || op.iter || collapses(op))
    return false;
  return args.some((fields, i) => {
    if (!fields.op.assoc || !fields.op.comm || fields.ground)
      return fields !== after.args[i] && isUpdate(fields, after.args[i]);
    return elementsOf(fields.op, after.args[i]).some((field) => fields.args.includes(field));
  });
}

const alike = (before: Term, after: Term): number =>
  before.args.filter((arg, i) => arg === after.args[i]).length;

const reducibles = new WeakMap<Term, boolean>();

/** Whether some equation on a list operator could apply to an instance of these elements. */
export function mayReduce({ theory }: Graph, group: Term): boolean {
  let verdict = reducibles.get(group);
  if (verdict !== undefined) return verdict;
  const { op, args } = group;
  // A variable or a call could turn out to be any elements.
  const open = args.some(
    (arg) =>
      isCollector(theory, op, arg) ||
      theory.equationsFor(arg.op).some(({ left }) => left.op === arg.op),
  );
  const present = (wanted: Term): boolean =>
    isCollector(theory, op, wanted) || args.some((arg) => !disjoint(theory, wanted, arg));
  verdict =
    open || theory.equationsFor(op).some(({ left }) => left.op !== op || left.args.every(present));
  reducibles.set(group, verdict);
  return verdict;
}
