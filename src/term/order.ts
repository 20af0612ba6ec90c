import type { Operator, Term } from './types.js';

const ESCAPES: Readonly<Record<string, string>> = {
  n: '\n',
  t: '\t',
  r: '\r',
  a: '\x07',
  b: '\b',
  f: '\f',
  v: '\v',
};

const stringValue = (literal: string): string =>
  literal
    .slice(1, -1)
    .replace(/\\(\d{3}|.)/g, (_, code: string) =>
      code.length === 3 ? String.fromCharCode(parseInt(code, 8)) : (ESCAPES[code] ?? code),
    );

const compareValues = <T>(a: T, b: T): number => (a < b ? -1 : a > b ? 1 : 0);

function compareOperators(a: Operator, b: Operator): number {
  const order = a.domain.length - b.domain.length || a.order - b.order;
  if (order !== 0) return order;
  if (a.role !== 'literal') return a.id - b.id;
  if (a.hook === 'FloatSymbol') return compareValues(Number(a.name), Number(b.name));
  if (a.hook === 'StringSymbol') return compareValues(stringValue(a.name), stringValue(b.name));
  return compareValues(a.name, b.name);
}

const printedOrders = new WeakMap<Term, readonly Term[]>();

/** The first difference between two terms: a verdict, or the pair of subterms that holds it. */
function difference(a: Term, b: Term): number | readonly [Term, Term] {
  if (a.op !== b.op) return compareOperators(a.op, b.op);
  if (a.count !== b.count) return compareValues(a.count, b.count);
  const [left, right] = [printedArguments(a), printedArguments(b)];
  const multiset = a.op.assoc && a.op.comm;
  const lengths = multiset ? new Set(left).size - new Set(right).size : left.length - right.length;
  if (lengths !== 0) return lengths;
  for (let i = 0; ;) {
    const run = (args: readonly Term[]): number =>
      multiset ? args.lastIndexOf(args[i]) + 1 - i : 1;
    const copies = run(left);
    if (copies !== run(right)) return copies - run(right);
    if (left[i] !== right[i]) return [left[i], right[i]];
    i += copies;
  }
}

/** The order in which Maude keeps, and so prints, the arguments of a commutative operator. */
export function compareTerms(a: Term, b: Term): number {
  if (a === b) return 0;
  let found = difference(a, b);
  while (typeof found !== 'number') found = difference(found[0], found[1]);
  return found;
}

export function printedArguments(term: Term): readonly Term[] {
  if (!term.op.comm) return term.args;
  let args = printedOrders.get(term);
  if (!args) printedOrders.set(term, (args = [...term.args].sort(compareTerms)));
  return args;
}
