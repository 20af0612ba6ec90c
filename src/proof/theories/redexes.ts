import type { Theory } from '../../term/theory.js';
import type { Operator, Sort } from '../../term/types.js';
import { unfrozenPlaces } from './lifting.js';

/** Those of the operators that can stand at or above a rule's redex. */
export function redexHolders(
  { statements }: Theory,
  operators: readonly Operator[],
): Set<Operator> {
  const redexes = statements.flatMap(({ kind, left }) => (kind === 'rule' ? left.op : []));
  const holders = new Set(redexes);
  const kinds = new Set(redexes.map(({ kind }) => kind));
  for (const kind of kinds) {
    for (const op of operators) {
      if (!unfrozenPlaces(op).some((i) => op.domain[i] === kind)) continue;
      holders.add(op);
      kinds.add(op.kind);
    }
  }
  return holders;
}

/** The kinds in which a value, which is made of constructors, can hold a rule's redex. */
export function rewritableKinds(theory: Theory): Set<Sort> {
  const constructors = theory.signature.operators.filter(
    (op) => op.ranks.some(({ ctor }) => ctor) || (!op.hook && theory.equationsFor(op).length === 0),
  );
  return new Set([...redexHolders(theory, constructors)].map(({ kind }) => kind));
}
