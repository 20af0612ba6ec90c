import { isLeaf } from '../../term/numerals.js';
import { bareName } from '../../term/print.js';
import { NO_ATTRIBUTES } from '../../term/signature.js';
import { foldTerm } from '../../term/store.js';
import { sizeFrom } from '../../term/syntax.js';
import { isVariable, type Operator, type Term, type Tree } from '../../term/types.js';

export const ELLIPSIS = '…';

/** With less room than this, in characters, a subterm is not worth starting on. */
const LEAST_ROOM = 10;

/** The constant `…`, of the kind of `like`. */
export const ellipsisOperator = (like: Operator): Operator => ({
  ...like,
  ...NO_ATTRIBUTES,
  name: ELLIPSIS,
  role: 'symbol',
  syntax: [],
  domain: [],
  zero: false,
  identity: undefined,
});

const sizes = new WeakMap<Term, number>();

/** The characters of a term, other than white space. */
export const sizeOf = (term: Term): number =>
  foldTerm(term, sizes, (part, args) =>
    isVariable(part) ? bareName(part.op).length : sizeFrom(part, args),
  );

/**
 * A term in about `room` characters: its first arguments, which tend to name it, and `…` for
 * what does not fit. Recurses at most `room` levels deep.
 */
export function shortened(term: Term, room: number): Tree {
  const { op, args, count } = term;
  if (isLeaf(term) || sizeOf(term) <= room) return term;
  const dots = { op: ellipsisOperator(op), args: [], count: 1n };
  if (room < LEAST_ROOM) return dots;
  let rest = args.reduce((sum, arg) => sum + sizeOf(arg), 0);
  const own = sizeOf(term) - rest;
  let left = room - (op.assoc ? 1 : Math.max(1, own));
  const parts: Tree[] = [];
  for (const [i, arg] of args.entries()) {
    rest -= sizeOf(arg);
    const share = op.assoc ? left : Math.max(left - rest, Math.ceil(left / 2));
    if (op.assoc && i > 0 && sizeOf(arg) > left) return { op, args: [...parts, dots], count };
    parts.push(left > 0 ? shortened(arg, share) : dots);
    left -= Math.min(sizeOf(arg), share) + (op.assoc ? 1 : 0);
  }
  return { op, args: parts, count };
}
