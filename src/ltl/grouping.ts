import { print } from '../term/print.js';
import { foldTerm } from '../term/store.js';
import { isOpen } from '../term/syntax.js';
import type { Term, Tree } from '../term/types.js';

/** The formula with every operand in parentheses that is not plainly one piece: `([] p) \/ q`. */
export function groupedText(formula: Term): string {
  const { kind } = formula.op;
  const asText = (term: Term, name: string): Tree => ({
    op: { ...term.op, role: 'variable', name, syntax: [] },
    args: [],
    count: 1n,
  });
  return print(
    foldTerm<Tree>(formula, new Map(), (term, args) => {
      if (term.op.kind !== kind || !isOpen(term)) return term;
      const text = print({ op: term.op, count: term.count, args });
      return asText(term, term === formula ? text : `(${text})`);
    }),
  );
}
