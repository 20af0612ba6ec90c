import { isNumeral } from '../../term/numerals.js';
import type { Operator, Term } from '../../term/types.js';

/** Built-ins that the replay works out by itself, or that compute nothing. */
function isEvident({ hook, name }: Operator): boolean {
  if (hook === 'EqualitySymbol') return name === '_==_' || name === '_=/=_';
  return hook === 'SuccSymbol' || hook === 'BranchSymbol' || hook === 'SortTestSymbol';
}

/** True for an operator whose values only Maude can compute. */
export const isComputed = (op: Operator): boolean =>
  op.hook !== undefined && op.domain.length > 0 && !isEvident(op);

/** True for a built-in on numbers, strings and the like, where no equation of the user's has a part. */
export const isPlainBuiltIn = ({ op, args }: Term): boolean =>
  isComputed(op) && args.every((arg) => isNumeral(arg) || arg.op.zero || arg.op.role === 'literal');

/**
 * The calls of a heavy run that Maude reduced without its tracer. Of these we know the result alone.
 * The equations of all other operators are open: the replay applies them by itself.
 */
export class ClosedCalls {
  constructor(
    /** The closed operators that are no built-ins. */
    readonly functions: ReadonlySet<Operator>,
    /** The normal form of each call, which is the call itself if it is stuck. */
    readonly results = new Map<Term, Term>(),
  ) {}

  closes(op: Operator): boolean {
    return isComputed(op) || this.functions.has(op);
  }
}
