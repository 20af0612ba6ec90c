import { canHave, fixedElements, isCollector, leastLength } from './lists.js';
import { overlap } from './sorts.js';
import { elementsOf, subterms, variablesOf } from './store.js';
import type { Statement, Theory } from './theory.js';
import {
  collapses,
  isVariable,
  sortOfVariable,
  subsort,
  type Operator,
  type Term,
} from './types.js';

/** True if no term matches both patterns. False if one might. */
export function disjoint(theory: Theory, p: Term, q: Term): boolean {
  if (isVariable(p) && isVariable(q)) {
    return !overlap(theory.signature, sortOfVariable(p.op), sortOfVariable(q.op));
  }
  if (p.op.assoc && p.op === q.op) return disjointLists(theory, p, q);
  if (isVariable(p) || (q.op.assoc && !p.op.assoc)) [p, q] = [q, p];
  if (p.op.assoc && p.op.identity) {
    const fixed = fixedElements(theory, p);
    if (fixed.length === 0) return false;
    if (q === p.op.identity) return true;
    if (fixed.length === 1) return !isVariable(q) && !q.op.assoc && disjoint(theory, fixed[0], q);
  } else if (collapses(p.op)) return false;
  if (isVariable(q)) return !canHave(theory, p.op, sortOfVariable(q.op));
  if (collapses(q.op)) return false;
  if (p.op !== q.op) return true;
  if (p.op.iter && p.count !== q.count) {
    const [short, long] = p.count < q.count ? [p, q] : [q, p];
    return disjoint(
      theory,
      short.args[0],
      theory.store.make(p.op, long.args, long.count - short.count),
    );
  }
  const apart = (args: readonly Term[]): boolean =>
    p.args.some((arg, i) => disjoint(theory, arg, args[i]));
  return apart(q.args) && (!p.op.comm || apart(q.args.toReversed()));
}

function disjointLists(theory: Theory, p: Term, q: Term): boolean {
  const { op } = p;
  const fixed = (arg: Term | undefined): boolean => !!arg && !isCollector(theory, op, arg);
  const shorter = (a: Term, b: Term): boolean =>
    a.args.every(fixed) && a.args.length < leastLength(theory, b);
  if (shorter(p, q) || shorter(q, p)) return true;
  if (op.comm) return false;
  const fromOneEnd = (a: readonly Term[], b: readonly Term[]): boolean => {
    for (let i = 0; fixed(a[i]) && fixed(b[i]); i++) if (disjoint(theory, a[i], b[i])) return true;
    return false;
  };
  return fromOneEnd(p.args, q.args) || fromOneEnd(p.args.toReversed(), q.args.toReversed());
}

/** The equations that Maude would apply in place of this one, on a term with `op` on top, if it could. */
export function preferredTo(theory: Theory, equation: Statement, op: Operator): Statement[] {
  const all = theory.equationsFor(op);
  const extension = op.assoc || op.iter;
  // Maude's own library is confluent, but a user's equations may rely on their order.
  const comesFirst = (other: Statement): boolean =>
    (equation.owise && !other.owise) || (!extension && !!(equation.source ?? other.source));
  return all
    .slice(0, Math.max(0, all.indexOf(equation)))
    .filter(
      (other) => comesFirst(other) && (extension || !disjoint(theory, other.left, equation.left)),
    );
}

/** True if, by their symbols and sorts alone, no argument of a commutative pattern fits another's place. */
function cannotSwap(theory: Theory, op: Operator, args: readonly Term[]): boolean {
  if (op.assoc ? theory.membershipsFor(op).length > 0 : collapses(op)) return false;
  const holdsOnlyItsSort = (arg: Term): boolean => {
    if (!op.assoc || !isCollector(theory, op, arg)) return true;
    const sort = sortOfVariable(arg.op);
    return op.ranks.every(
      ({ range, domain }) => !subsort(range, sort) || domain.every((part) => subsort(part, sort)),
    );
  };
  return args.every(
    (arg, i) =>
      holdsOnlyItsSort(arg) && args.slice(0, i).every((other) => disjoint(theory, arg, other)),
  );
}

/** The variables that have one value in every match of the statement. */
function determined(theory: Theory, { left, condition }: Statement): Set<Operator> {
  const known = new Set<Operator>();
  const settled = (term: Term): boolean => variablesOf(term).every((v) => known.has(v));
  const visit = (pattern: Term): void => {
    const { op, args } = pattern;
    if (isVariable(pattern)) known.add(op);
    const open = args.filter((arg) => !settled(arg));
    const collectors = op.assoc ? open.filter((arg) => isCollector(theory, op, arg)) : [];
    if (
      op.comm
        ? (open.length <= 1 && !(op.assoc && open.length > collectors.length)) ||
          (collectors.length <= 1 && cannotSwap(theory, op, open))
        : collectors.length <= 1
    ) {
      open.forEach(visit);
    }
  };
  for (let size = -1; size < known.size;) {
    size = known.size;
    visit(left);
    for (const part of condition)
      if (part.kind === 'match' && settled(part.term)) visit(part.pattern);
  }
  return known;
}

/**
 * Whether an equation's result can depend on which elements of a list or multiset it matches. One
 * that works through all of them, combining the results in any order, is taken not to.
 */
export function choiceMatters(theory: Theory, equation: Statement): boolean {
  const { left, right } = equation;
  if (left.op.assoc) return false;
  const known = determined(theory, equation);
  const chosen = variablesOf(right).filter((v) => !known.has(v));
  if (chosen.length === 0) return false;
  const rests = subterms(left).flatMap(({ op, args }) =>
    op.assoc ? args.filter((arg) => chosen.includes(arg.op) && isCollector(theory, op, arg)) : [],
  );
  return !foldsInAnyOrder(theory, equation, chosen, rests);
}

/**
 * True for a sum, a filter or a search for any element, over the `rests` of a multiset. False where the
 * result tells which element came first: `if N > 3 then N else f(T) fi`, `N ; f(T)` or `f(T, L ; N)`.
 */
function foldsInAnyOrder(
  theory: Theory,
  { left, right }: Statement,
  chosen: readonly Operator[],
  rests: readonly Term[],
): boolean {
  const isChosen = (term: Term): boolean => variablesOf(term).some((v) => chosen.includes(v));
  const hasRest = (term: Term): boolean => subterms(term).some((part) => rests.includes(part));
  const recurs = (term: Term): boolean =>
    subterms(term).some((part) => part.op === left.op && hasRest(part));
  // A function that takes each element into an accumulator is trusted not to mind their order.
  const accumulates = ({ op }: Term): boolean =>
    op.assoc ? op.comm : op.hook !== undefined || theory.equationsFor(op).length > 0;
  const [joins, exits] = [new Set<Operator>(), new Set<Term>()];
  const results = [right];
  for (const term of results) {
    const { op, args } = term;
    if (!recurs(term)) exits.add(term);
    else if (op === left.op) {
      if (!args.every((arg) => hasRest(arg) || !isChosen(arg) || accumulates(arg))) return false;
    } else if (op.hook === 'BranchSymbol') {
      // A test on the result for the others, as in a maximum, chooses for itself.
      if (!recurs(args[0])) results.push(...args.slice(1));
    } else if (op.iter || (op.assoc && op.comm)) {
      joins.add(op);
      results.push(...args.filter(recurs));
    } else return false;
  }
  return joins.size + exits.size <= 1 && ![...exits].some(isChosen);
}

/** True for `X ; X = X` and its like, on a multiset. */
export function isIdempotence({ left, right, condition }: Statement): boolean {
  if (!left.op.comm || condition.length > 0) return false;
  const distinct = [...new Set(left.args)];
  const kept = elementsOf(left.op, right);
  return kept.length === distinct.length && distinct.every((arg) => kept.includes(arg));
}
