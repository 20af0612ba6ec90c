import { foldTerm } from './store.js';
import type { Theory } from './theory.js';
import {
  isKind,
  isVariable,
  sortOfVariable,
  subsort,
  type Operator,
  type Rank,
  type Sort,
  type Term,
} from './types.js';

const instances = new WeakMap<Theory, SortSafety>();

/**
 * Whether a declared sort can be relied on after reduction. Maude does not check that equations
 * keep it: `op pred : Nat -> Nat` with `pred(N) = N - 1` is accepted. Its own library is trusted.
 */
export class SortSafety {
  private readonly verdicts = new Map<Rank, Map<Sort, boolean>>();
  private readonly terms = new Map<Term, boolean>();
  /** The verdicts that rest on a question that is still open. */
  private assumed: [Rank, Sort][] = [];

  static of(theory: Theory): SortSafety {
    let safety = instances.get(theory);
    if (!safety) instances.set(theory, (safety = new SortSafety(theory)));
    return safety;
  }

  private constructor(private readonly theory: Theory) {}

  /** True if `op`, on arguments of the rank's sorts, reduces only to terms of `sort`. */
  keeps(op: Operator, rank: Rank, sort: Sort): boolean {
    let known = this.verdicts.get(rank);
    if (!known) this.verdicts.set(rank, (known = new Map<Sort, boolean>()));
    const verdict = known.get(sort);
    if (verdict !== undefined) return verdict;
    const start = this.assumed.push([rank, sort]);
    known.set(sort, true);
    const safe =
      this.numeralsKeep(op, sort) &&
      this.theory.equationsFor(op).every(({ source, left, right }) => {
        if (!source) return true;
        const narrowed = (variable: Operator): Sort | undefined =>
          left.op === op && !op.assoc && !op.comm
            ? rank.domain[left.args.findIndex((arg) => arg.op === variable)]
            : undefined;
        return this.holds(right, sort, narrowed);
      });
    if (!safe) {
      for (const [other, at] of this.assumed.splice(start)) this.verdicts.get(other)?.delete(at);
      known.set(sort, false);
    }
    if (start === 1) this.assumed = [];
    else if (!safe) this.assumed.pop();
    return safe;
  }

  /** True if every operator in the term keeps each of its declared sorts. */
  throughout(term: Term): boolean {
    return foldTerm<boolean>(
      term,
      this.terms,
      ({ op }, args) =>
        args.every(Boolean) && op.ranks.every((rank) => this.keeps(op, rank, rank.range)),
    );
  }

  /** The library's results are numerals, which an equation like `s s s 0 = 0` takes out of their sort. */
  private numeralsKeep(op: Operator, sort: Sort): boolean {
    const { theory } = this;
    if (!op.hook && theory.equationsFor(op).every(({ source }) => source)) return true;
    return ['SuccSymbol', 'MinusSymbol']
      .flatMap((hook) => theory.signature.hooked(hook))
      .filter((numeral) => numeral !== op && !theory.isLibrary(numeral))
      .every((numeral) =>
        numeral.ranks.every(
          (rank) => !subsort(rank.range, sort) || this.keeps(numeral, rank, sort),
        ),
      );
  }

  /** Recurses on the depth of a right-hand side, which the user wrote out. */
  private holds(
    term: Term,
    sort: Sort,
    narrowed: (variable: Operator) => Sort | undefined,
  ): boolean {
    const { op, args } = term;
    if (isKind(sort)) return true;
    if (isVariable(term))
      return subsort(sortOfVariable(op), sort) || subsort(narrowed(op) ?? op.kind, sort);
    const fits = (rank: Rank, order: readonly Term[]): boolean =>
      order.every((arg, i) =>
        this.holds(arg, rank.domain[Math.min(i, rank.domain.length - 1)], narrowed),
      );
    return op.ranks.some(
      (rank) =>
        subsort(rank.range, sort) &&
        (term.count === 1n || subsort(rank.range, rank.domain[0])) &&
        (fits(rank, args) || (op.comm && fits(rank, args.toReversed()))) &&
        this.keeps(op, rank, sort),
    );
  }
}
