import { isLeaf } from '../../term/numerals.js';
import { print } from '../../term/print.js';
import type { Signature } from '../../term/signature.js';
import { isObject, type Operator, type Term, type Tree } from '../../term/types.js';

/** The most symbols that a name has, as in `alice tab 1`. */
const NAME_SYMBOLS = 8;

/** True for an associative constructor, as against `_+_` or `_and_`. */
export const isList = (op: Operator): boolean => op.assoc && op.hook === undefined;

/** True for `balance :_` and `page:_`. */
export const isField = ({ syntax, domain }: Operator): boolean =>
  domain.length === 1 && syntax.at(-1) === '_' && syntax.at(-2)?.endsWith(':') === true;

const wordOf = ({ syntax, name }: Operator): string | undefined =>
  (syntax.length > 0 ? syntax : [name]).find((token) => /\p{L}/u.test(token))?.replace(/:$/, '');

const symbolOf = (op: Operator): string => wordOf(op) ?? op.name.replaceAll('`', '');

/** Which argument holds the attributes, if the term is an object: something with a name and fields. */
export function attributesAt({ op, args }: Tree): number | undefined {
  if (isObject(op)) return 2;
  if (op.assoc || isField(op) || (args.length === 1 && wordOf(op) === undefined)) return undefined;
  const index = args.length - 1;
  const last = args[index] as Tree | undefined;
  const fields = last?.op.assoc && last.op.comm ? last.args : last ? [last] : [];
  const named = index === 0 || (index > 0 && isName(args[0]));
  return named && fields.every((field) => isField(field.op)) ? index : undefined;
}

/** True for a term small enough to call something by. */
export function isName(tree: Tree): boolean {
  const parts = [tree];
  for (const part of parts) {
    if (part.op.assoc || parts.length > NAME_SYMBOLS) return false;
    if (!isLeaf(part)) parts.push(...part.args);
  }
  return true;
}

/** What an element of a soup is called: `ann` for `< ann | 30 >`, `node(3)` for `node(3, up)`, `stock` for `stock(2)`. */
export function nameOf(term: Term): string {
  const { op, args } = term;
  if (isLeaf(term)) return print(term);
  const [key] = args;
  const numeric = key.op.zero || key.op.hook === 'SuccSymbol';
  if (args.length === 1 || !isName(key)) return symbolOf(op);
  const word = attributesAt(term) === 2 && isLeaf(args[1]) ? print(args[1]) : wordOf(op);
  return numeric && word ? `${word}(${print(key)})` : print(key);
}

/** The list operator that one of two values of a place has, or whose empty list it is. */
export function listOperator(signature: Signature, a: Term, b: Term): Operator | undefined {
  if (isList(a.op)) return a.op;
  if (isList(b.op)) return b.op;
  if (a.args.length > 0 === b.args.length > 0) return undefined;
  const [empty, other] = a.args.length === 0 ? [a, b] : [b, a];
  if (isLeaf(other)) return undefined;
  return signature.operators.find((op) => op.identity === empty && isList(op));
}
