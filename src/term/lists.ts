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

/** The sort of a term by the declarations alone. */
export const staticSort = (term: Term): Sort =>
  foldTerm<Sort>(term, new Map(), (t, args) => declaredSort(t.op, args, t.count));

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
    const byMembership = (top: Operator): boolean =>
      theory.membershipsFor(top).some((membership) => subsort(membership.sort as Sort, sort));
    const { identity } = op;
    capacity = {
      many: isKind(sort) || op.ranks.some((rank) => subsort(rank.range, sort)) || byMembership(op),
      none: !!identity && (subsort(staticSort(identity), sort) || byMembership(identity.op)),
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
