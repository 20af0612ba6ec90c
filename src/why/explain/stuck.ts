import { isNumeral } from '../../term/numerals.js';
import { subterms } from '../../term/store.js';
import type { Theory } from '../../term/theory.js';
import { isEager, type Operator, type Term } from '../../term/types.js';

const matchedOn = new WeakMap<Theory, ReadonlySet<Operator>>();

/** The operators that the user's patterns treat as data, whether or not they are declared `ctor`. */
function constructorsOf(theory: Theory): ReadonlySet<Operator> {
  let found = matchedOn.get(theory);
  if (!found) {
    const patterns = theory.statements.flatMap(({ kind, left, condition, source }) =>
      [
        ...(kind === 'equation' ? left.args : [left]),
        ...condition.flatMap((fragment) => ('pattern' in fragment ? [fragment.pattern] : [])),
      ].filter(() => source),
    );
    matchedOn.set(
      theory,
      (found = new Set(patterns.flatMap((term) => subterms(term).map(({ op }) => op)))),
    );
  }
  return found;
}

/** True for a call of a function, which should have given way to its result. */
function isCall(theory: Theory, term: Term): boolean {
  const { op, args } = term;
  if (isNumeral(term) || op.role !== 'symbol' || op.ranks.some(({ ctor }) => ctor)) return false;
  if (op.hook)
    return args.length > 0 && op.hook !== 'SuccSymbol' && !constructorsOf(theory).has(op);
  const equations = theory.equationsFor(op).filter(({ left }) => left.op === op);
  if (equations.length === 0 && !['Bool', 'Nat', 'Int'].includes(op.ranks[0].range.name))
    return false;
  if (equations.length === 0 && args.length === 0) return false;
  return !op.assoc && !constructorsOf(theory).has(op);
}

/** A variable in the term that a run starts from, or a `counter` that waits for its rule, is no fault of any equation. */
const isUnknown = ({ op }: Term): boolean =>
  op.hook === 'CounterSymbol' || (op.role === 'literal' && !op.hook);

/** The innermost calls that are left in a normal form. */
export function stuckCalls(theory: Theory, normalForm: Term): Term[] {
  const evaluated = new Set([normalForm]);
  for (const { op, args } of evaluated)
    args.forEach((arg, i) => isEager(op, i) && evaluated.add(arg));
  const unfinished = new Set<Term>();
  return subterms(normalForm).filter((term) => {
    if (!evaluated.has(term)) return false;
    const waits = isUnknown(term) || term.args.some((arg) => unfinished.has(arg));
    const stuck = !waits && isCall(theory, term);
    if (waits || stuck) unfinished.add(term);
    return stuck;
  });
}
