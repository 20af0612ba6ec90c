import { capacityOf } from '../../term/lists.js';
import { subterms } from '../../term/store.js';
import type { Statement, Theory } from '../../term/theory.js';
import { isVariable, sortOfVariable, subsort, type Operator, type Sort } from '../../term/types.js';
import { variablesIn } from '../../trace/bindings.js';
import type { Node, Read, Step } from '../../trace/node.js';

/** What a variable's sort asks of a well-sorted term: nothing, or one element of a list of this operator. */
type Demand = 'nothing' | Operator;

const demands = new WeakMap<Statement, ReadonlyMap<Operator, Demand>>();

/** The sorts that the declarations of an operator allow in one of its arguments. */
const sortsAt = (op: Operator, index: number): Sort[] =>
  op.ranks.flatMap(({ domain }) => (op.assoc || op.comm ? domain : domain[index]));

/** True if every well-sorted argument in that place has the sort. */
export const fillsPlace = (op: Operator, index: number, sort: Sort): boolean =>
  sortsAt(op, index).every((allowed) => subsort(allowed, sort));

/** True if a list of several elements, or of none, could stand in that place. */
export const mayHoldList = (theory: Theory, op: Operator, index: number): boolean =>
  sortsAt(op, index).some((sort) =>
    theory.signature.operators.some(
      (list) =>
        list.assoc && !list.hook && list.kind === sort.kind && capacityOf(theory, list, sort).many,
    ),
  );

/** True if every element that a list of `op` can be built from has the sort. */
function isAnyElement(theory: Theory, op: Operator, sort: Sort): boolean {
  if (capacityOf(theory, op, sort).many) return false;
  const fits = (range: Sort): boolean => sortsAt(op, 0).some((allowed) => subsort(range, allowed));
  return theory.signature.operators.every((other) => {
    if (other === op || other === op.identity?.op || other.role === 'variable') return true;
    const free = other.kind === op.kind && !other.hook && theory.equationsFor(other).length === 0;
    return other.ranks.every(
      ({ ctor, range }) => !(ctor || free) || !fits(range) || subsort(range, sort),
    );
  });
}

function demandsOf(theory: Theory, statement: Statement): ReadonlyMap<Operator, Demand> {
  const known = demands.get(statement);
  if (known) return known;
  const found = new Map<Operator, Demand>();
  const patterns = statement.condition.flatMap((part) => ('pattern' in part ? [part.pattern] : []));
  for (const { op, args } of subterms(statement.left, ...patterns)) {
    if (args.length === 0 || theory.membershipsFor(op).length > 0) continue;
    args.forEach((arg, index) => {
      if (!isVariable(arg)) return;
      const sort = sortOfVariable(arg.op);
      if (fillsPlace(op, index, sort)) found.set(arg.op, 'nothing');
      else if (op.assoc && isAnyElement(theory, op, sort)) found.set(arg.op, op);
    });
  }
  demands.set(statement, found);
  return found;
}

/** True for the result of a call, such as a lookup, that no declaration promises the sort. */
function isLucky(edge: Node, sort: Sort): boolean {
  let node = edge;
  while (node.origin?.kind === 'slot') node = node.next as Node;
  return (
    node.next !== undefined &&
    node.step?.kind !== 'axiom' &&
    !node.op.ranks.some(({ range }) => subsort(range, sort))
  );
}

/**
 * A step's read, less what holds of every well-sorted state. Otherwise each rule with a variable for
 * the rest of a configuration would depend on all that is in it.
 */
export function beyondDeclarations(theory: Theory, step: Step, read: Read): Read | undefined {
  const { statement, bindings } = step;
  if (read.kind !== 'sort' || !statement || isLucky(read.edge, read.sort)) return read;
  const variable = variablesIn(statement).find(
    (candidate, i) => bindings[i] === read.edge && sortOfVariable(candidate) === read.sort,
  );
  const demand = variable && demandsOf(theory, statement).get(variable);
  if (demand === 'nothing') return undefined;
  return demand ? { kind: 'oneElement', edge: read.edge, op: demand } : read;
}
