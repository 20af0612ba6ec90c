import { isNumeral, numeralText } from './numerals.js';
import { ANY_PRECEDENCE } from './signature.js';
import { foldTerm, TermTable } from './store.js';
import type { Operator, Term, Tree } from './types.js';

/** The hook of signs that a report puts inside a term, such as `→`. They bring their own parentheses. */
export const NOTATION = 'Notation';

export const openLeft = (op: Operator): boolean => op.syntax.length > 0 && op.syntax[0] === '_';
export const openRight = (op: Operator): boolean =>
  op.syntax.length > 0 && op.syntax[op.syntax.length - 1] === '_';

/** Up to this many applications of an `iter` operator are written out: `s s N`, but `s_^9(N)`. */
const SPELLED_OUT = 3n;

export const isPower = (tree: Tree): boolean => tree.op.iter && tree.count > SPELLED_OUT;

/** True if the term's text starts or ends with an argument, so that a neighbour could capture it. */
export const isOpen = (tree: Tree): boolean =>
  (openLeft(tree.op) || openRight(tree.op)) && !isNumeral(tree) && !isPower(tree);

const isJuxtaposition = ({ syntax }: Operator): boolean => syntax.every((token) => token === '_');

/** The tokens just before and after an argument of a mixfix operator. */
export function tokensBeside({ syntax }: Operator, index: number): string[] {
  let place = -1;
  for (let i = 0; i <= index; i++) place = syntax.indexOf('_', place + 1);
  return [syntax[place - 1], syntax[place + 1]].filter((token) => token !== undefined);
}

/** Whether a term of the open operator `inner` needs parentheses as an argument of `outer`. */
export function needsParentheses(outer: Operator, index: number, inner: Operator): boolean {
  const { syntax } = outer;
  if (outer.hook === NOTATION || inner.hook === NOTATION) return false;
  if (syntax.length === 0) return inner.syntax.includes(',');
  if (inner === outer && outer.assoc) return false;
  const gather = outer.assoc ? Math.min(...outer.gather) : outer.gather[index];
  if (inner.precedence > gather) return true;
  const first = openLeft(outer) && (index === 0 || outer.assoc);
  const last = openRight(outer) && (index === outer.domain.length - 1 || outer.assoc);
  if (!first && !last) {
    const beside = tokensBeside(outer, index).filter((token) => !/^[_()[\]{}]$/.test(token));
    return beside.some((token) => inner.syntax.includes(token));
  }
  // An index holds on to what it follows, as in `a[1] = b[2]`.
  const indexed = inner.syntax.join('') === '_[_]' && inner.domain[0] !== outer.kind;
  if (indexed && syntax.length > 2) return false;
  // The separator of a list cannot be taken for part of a value of another kind, as in `a : 1, b : 2`.
  const separated = outer.assoc && syntax.length > 2 && !inner.syntax.includes(syntax[1]);
  if (separated && !inner.domain.includes(outer.kind)) return false;
  const followed = first || syntax.length === 1;
  return (
    (isJuxtaposition(outer) && inner.gather.includes(ANY_PRECEDENCE)) ||
    (followed && openRight(inner) && outer.precedence <= inner.gather[inner.gather.length - 1]) ||
    (last && openLeft(inner) && outer.precedence <= inner.gather[0])
  );
}

const tokenSizes = new WeakMap<Operator, number>();

const lengthOf = (text: string): number => [...text.replace(/\s/g, '')].length;

/** The characters, other than white space, that `op` itself adds around `arity` arguments. */
export function ownSize(op: Operator, arity: number, count = 1n): number {
  let size = tokenSizes.get(op);
  if (size === undefined) {
    const mixfix = op.syntax.length > 0;
    size = lengthOf(mixfix ? op.syntax.filter((token) => token !== '_').join('') : op.name);
    tokenSizes.set(op, size);
  }
  if (op.syntax.length === 0 && arity > 0) {
    if (!op.iter) return size + arity + 1;
    size += 2;
  }
  if (op.assoc) return size * (arity - 1);
  if (!op.iter) return size;
  return count > SPELLED_OUT
    ? lengthOf(op.name) + count.toString().length + 3
    : size * Number(count);
}

/** The size of a tree, given the sizes of its arguments. */
export function sizeFrom(tree: Tree, sizes: readonly number[]): number {
  if (isNumeral(tree)) return numeralText(tree).length;
  const { op, args } = tree;
  let size = ownSize(op, args.length, tree.count);
  for (let i = 0; i < args.length; i++) {
    size += sizes[i];
    if (isOpen(args[i]) && !isPower(tree) && needsParentheses(op, i, args[i].op)) size += 2;
  }
  return size;
}

/** Measures terms as they are printed: characters other than white space. */
export class SizeTable {
  private readonly known = new TermTable<number>();

  of(term: Term): number {
    return this.known.get(term) ?? foldTerm(term, this.known, sizeFrom);
  }
}
