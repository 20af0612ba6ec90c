import { staticSort } from '../../term/lists.js';
import { overlap } from '../../term/sorts.js';
import { elementsOf } from '../../term/store.js';
import type { Statement, Theory } from '../../term/theory.js';
import {
  collapses,
  isKind,
  isVariable,
  sortOfVariable,
  subsort,
  type Operator,
  type Sort,
  type Term,
} from '../../term/types.js';

const CONSTRUCTOR_HOOKS = new Set(['SuccSymbol', 'SystemTrue', 'SystemFalse']);

/** True if no axiom moves or removes the operator's arguments. */
export const isFree = (op: Operator): boolean => !op.assoc && !op.comm && !collapses(op);

/** True for `X X = X`, with an associative and commutative operator. */
export const isIdempotence = ({ left: { op, args }, right, condition }: Statement): boolean =>
  op.assoc &&
  op.comm &&
  condition.length === 0 &&
  isVariable(right) &&
  args.length === 2 &&
  args.every((arg) => arg === right);

/** What the signature and the left-hand sides say about terms that are only partly known. */
export class Shapes {
  private readonly ranges = new Map<Operator, readonly Sort[]>();

  constructor(private readonly theory: Theory) {}

  /** True if nothing but its axioms acts at this operator, whatever its arguments are. */
  isInert(op: Operator): boolean {
    const builtIn =
      op.hook !== undefined && op.role === 'symbol' && !CONSTRUCTOR_HOOKS.has(op.hook);
    return op.role !== 'variable' && !builtIn && this.theory.equationsFor(op).length === 0;
  }

  /** True if the operator stays on top of every instance. */
  isRigid(op: Operator): boolean {
    return this.isInert(op) && !collapses(op);
  }

  /** True if two terms with this operator on top are equal just when their arguments are. */
  isInjective(op: Operator): boolean {
    return this.isInert(op) && isFree(op);
  }

  /** True for an associative operator whose terms are told apart by their elements. */
  isList(op: Operator): boolean {
    return op.assoc && !op.hook?.endsWith('OpSymbol') && (op.identitySide ?? 'both') === 'both';
  }

  /** True for a multiset whose equations do nothing but remove repeated elements. */
  isSet(op: Operator): boolean {
    const equations = this.theory.equationsFor(op);
    return this.isList(op) && equations.length > 0 && equations.every(isIdempotence);
  }

  /** The least sorts, other than its kind, that a term with `op` on top can have. */
  rangesOf(op: Operator): readonly Sort[] {
    let ranges = this.ranges.get(op);
    if (!ranges) {
      const given = this.theory.membershipsFor(op).flatMap(({ sort }) => sort ?? []);
      this.ranges.set(
        op,
        (ranges = [...new Set([...op.ranks.map(({ range }) => range), ...given])]),
      );
    }
    return ranges;
  }

  canHave(op: Operator, sort: Sort): boolean {
    return sort.kind === sort || this.rangesOf(op).some((range) => subsort(range, sort));
  }

  /** A list pattern in two parts, one of them a constructor at an end. It can match in no other way. */
  endOf({ op, args }: Term): Term[] | undefined {
    if (!this.isList(op) || op.comm || !this.isInert(op)) return undefined;
    const isFixed = (arg: Term): boolean => this.isInjective(arg.op) && this.isElement(op, arg);
    const list = (elements: Term[]): Term => this.theory.store.make(op, elements);
    if (isFixed(args[0])) return [args[0], list(args.slice(1))];
    const last = args[args.length - 1];
    return isFixed(last) ? [list(args.slice(0, -1)), last] : undefined;
  }

  /** The sorts that the arguments of a term must have, if the term has this one. */
  argumentSorts({ op, args, count }: Term, sort: Sort): [Term, Sort][] {
    if (!this.isInert(op) || count > 1n) return [];
    return args.flatMap((arg, i): [Term, Sort][] => {
      const needed = this.argumentSort(op, i, sort);
      return needed ? [[arg, needed]] : [];
    });
  }

  /** The sort that one argument of `op` must have, if a term on which it stays has this one. */
  argumentSort(op: Operator, index: number, sort: Sort): Sort | undefined {
    if (isKind(sort) || this.theory.membershipsFor(op).length > 0) return undefined;
    const sorts = op.ranks
      .filter(({ range }) => subsort(range, sort))
      .flatMap(({ domain }) => (op.assoc || op.comm ? domain : domain[index]));
    const greatest = sorts.find((upper) => sorts.every((other) => subsort(other, upper)));
    if (!greatest) return undefined;
    // A term that collapses has the sort of one argument, and the other may be the identity.
    const collapsed = collapses(op)
      ? [sort, ...(op.identity ? [staticSort(op.identity)] : [])]
      : [];
    const sure = collapsed.every((other) => subsort(other, greatest));
    return sure && (!op.assoc || this.closedUnder(op, greatest)) ? greatest : undefined;
  }

  /** True if a list has the sort only when its two parts do. */
  private closedUnder(op: Operator, sort: Sort): boolean {
    return op.ranks.every(
      ({ domain, range }) => !subsort(range, sort) || domain.every((s) => subsort(s, sort)),
    );
  }

  /** False only if no term matches both patterns. Repeated variables are not compared. */
  mayOverlap(first: Term, second: Term): boolean {
    const pairs: (readonly [Term, Term])[] = [[first, second]];
    for (const [a, b] of pairs) {
      if (this.excludes(a, b) || this.excludes(b, a)) return false;
      if (a.op !== b.op || isVariable(a)) continue;
      if (a.op.iter) {
        const shared = a.count < b.count ? a.count : b.count;
        const [x, y] = [a, b].map((t) => this.theory.store.make(t.op, t.args, t.count - shared));
        pairs.push([x, y]);
      } else if (isFree(a.op)) a.args.forEach((arg, i) => pairs.push([arg, b.args[i]]));
      else if (a.op.assoc && !a.op.comm) {
        for (const end of [0, -1]) {
          const [x, y] = [a, b].map((t) => t.args.at(end) as Term);
          if (this.isElement(a.op, x) && this.isElement(a.op, y)) pairs.push([x, y]);
        }
      }
    }
    return true;
  }

  /** True if their tops, or their lengths as lists, keep `a` and `b` from matching one term. */
  private excludes(a: Term, b: Term): boolean {
    if (isVariable(a)) {
      const sort = sortOfVariable(a.op);
      if (isVariable(b)) return !overlap(this.theory.signature, sort, sortOfVariable(b.op));
      return !collapses(b.op) && !this.canHave(b.op, sort);
    }
    const { op } = a;
    if (!op.assoc) return !isVariable(b) && op !== b.op && !collapses(op) && !collapses(b.op);
    const elements = elementsOf(op, b);
    const least = a.args.filter((arg) => !op.identity || !this.mayBe(arg, op.identity.op)).length;
    return elements.length < least && elements.every((element) => !this.mayBe(element, op));
  }

  /** True if the pattern matches exactly one element of a list of `op`. */
  isElement(op: Operator, pattern: Term): boolean {
    return !this.mayBe(pattern, op) && !(op.identity && this.mayBe(pattern, op.identity.op));
  }

  private mayBe(pattern: Term, top: Operator): boolean {
    if (isVariable(pattern)) return this.canHave(top, sortOfVariable(pattern.op));
    return pattern.op === top || collapses(pattern.op);
  }
}
