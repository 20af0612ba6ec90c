import type { Signature } from './signature.js';
import { foldTerm, TermTable } from './store.js';
import { subsort, type Operator, type Rank, type Sort, type Term } from './types.js';

export const accepts = (rank: Rank, args: readonly Sort[]): boolean =>
  rank.domain.every((sort, i) => subsort(args[i], sort));

/** The least sort that the declarations give `op` on arguments of these sorts. */
export function resultSort(op: Operator, args: readonly Sort[]): Sort {
  let least = op.kind;
  for (const rank of op.ranks) {
    if (!subsort(rank.range, least)) continue;
    if (accepts(rank, args) || (op.comm && accepts(rank, [args[1], args[0]]))) least = rank.range;
  }
  return least;
}

/** As `resultSort`, for a flat list or an iterated operator too. */
export function declaredSort(op: Operator, args: readonly Sort[], count = 1n): Sort {
  if (op.assoc) {
    // Most elements of a long list have one sort, and leave the sort of the list as it is.
    let [sort, idle] = [args[0], undefined as Sort | undefined];
    for (let i = 1; i < args.length; i++) {
      if (args[i] === idle) continue;
      const next = resultSort(op, [sort, args[i]]);
      idle = next === sort ? args[i] : undefined;
      sort = next;
    }
    return sort;
  }
  if (!op.iter) return resultSort(op, args);
  // The sorts of f(x), f(f(x)), ... repeat, so a huge count is no harder than a small one.
  const path = [args[0]];
  while (BigInt(path.length) <= count) {
    const next = resultSort(op, [path[path.length - 1]]);
    const start = path.indexOf(next);
    if (start >= 0)
      return path[start + Number((count - BigInt(start)) % BigInt(path.length - start))];
    path.push(next);
  }
  return path[path.length - 1];
}

/** A greatest sort below both, among those at or above `actual`, which must be below both. */
export function meet(a: Sort, b: Sort, actual: Sort): Sort {
  if (subsort(a, b)) return a;
  if (subsort(b, a)) return b;
  let best = actual;
  for (const sort of actual.supersorts) {
    if (subsort(sort, a) && subsort(sort, b) && subsort(best, sort)) best = sort;
  }
  return best;
}

/** True if some term could have both sorts. */
export function overlap(signature: Signature, a: Sort, b: Sort): boolean {
  if (subsort(a, b) || subsort(b, a)) return true;
  return (
    a.kind === b.kind &&
    signature.sortsOf(a.kind).some((sort) => subsort(sort, a) && subsort(sort, b))
  );
}

/** Least sorts of terms, from the declarations and from the memberships that are known to hold. */
export class SortTable {
  private readonly known = new TermTable<Sort>();

  constructor(private readonly memberships: (term: Term) => readonly Sort[] = () => []) {}

  of(term: Term): Sort {
    return (
      this.known.get(term) ??
      foldTerm(term, this.known, (t, args) =>
        this.memberships(t).reduce(
          (least, sort) => (subsort(sort, least) ? sort : least),
          declaredSort(t.op, args, t.count),
        ),
      )
    );
  }

  /** For a term that a membership has given a sort since it was last asked about. */
  forget(term: Term): void {
    this.known.delete(term);
  }

  has(term: Term, sort: Sort): boolean {
    return sort.kind === sort || subsort(this.of(term), sort);
  }
}
