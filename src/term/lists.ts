import { declaredSort } from './sorts.js';
import { foldTerm } from './store.js';
import type { Theory } from './theory.js';
import {
  isKind,
  isVariable,
  sortOfVariable,
  subsort,
  type Operator,
  type Sort,
  type Term,
} from './types.js';

const staticSorts = new WeakMap<Term, Sort>();

/** The sort of a term by the declarations alone. */
export const staticSort = (term: Term): Sort =>
  staticSorts.get(term) ??
  foldTerm<Sort>(term, staticSorts, (t, args) => declaredSort(t.op, args, t.count));

const byMembership = (theory: Theory, op: Operator, sort: Sort): boolean =>
  theory.membershipsFor(op).some((membership) => subsort(membership.sort as Sort, sort));

/** Whether some term with `op` on top can have the sort. */
export const canHave = (theory: Theory, op: Operator, sort: Sort): boolean =>
  isKind(sort) ||
  op.ranks.some(({ range }) => subsort(range, sort)) ||
  byMembership(theory, op, sort);

export interface Capacity {
  /** A term of the sort can be a list of several elements. */
  readonly many: boolean;
  /** It can be the identity. */
  readonly none: boolean;
}

const capacities = new WeakMap<Operator, Map<Sort, Capacity>>();

/** What a variable of that sort can take from a list of `op`, besides one element. */
export function capacityOf(theory: Theory, op: Operator, sort: Sort): Capacity {
  let known = capacities.get(op);
  if (!known) capacities.set(op, (known = new Map<Sort, Capacity>()));
  let capacity = known.get(sort);
  if (!capacity) {
    const { identity } = op;
    capacity = {
      many: canHave(theory, op, sort),
      none:
        !!identity &&
        (subsort(staticSort(identity), sort) || byMembership(theory, identity.op, sort)),
    };
    known.set(sort, capacity);
  }
  return capacity;
}

/** True for an element of a list pattern that need not match exactly one element. */
export function isCollector(theory: Theory, op: Operator, pattern: Term): boolean {
  if (!isVariable(pattern)) return false;
  const { many, none } = capacityOf(theory, op, sortOfVariable(pattern.op));
  return many || none;
}

/** The elements of a list pattern that each match exactly one element. */
export const fixedElements = (theory: Theory, { op, args }: Term): Term[] =>
  args.filter((arg) => !isCollector(theory, op, arg));

/** How many elements a list needs, at least, to match a list pattern. */
export const leastLength = (theory: Theory, { op, args }: Term): number =>
  args.filter((arg) => !isVariable(arg) || !capacityOf(theory, op, sortOfVariable(arg.op)).none)
    .length;
