import type { Statement, Theory } from '../../term/theory.js';
import { isFrozen, isVariable, type Operator, type Sort, type Term } from '../../term/types.js';
import { unfrozenPlaces } from '../theories/lifting.js';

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

/**
 * The parts of a sliced deadlock at which an instance could have a redex that the real one lacks.
 * The value of a hole is taken to be made of constructors.
 */
export function openSites(theory: Theory, state: Term): Term[] {
  const constructors = theory.signature.operators.filter(
    (op) => op.ranks.some(({ ctor }) => ctor) || (!op.hook && theory.equationsFor(op).length === 0),
  );
  const kinds = new Set<Sort>([...redexHolders(theory, constructors)].map(({ kind }) => kind));
  const mayHoldRedex = (term: Term): boolean => !term.ground && kinds.has(term.op.kind);
  const sites = new Set([state].filter(mayHoldRedex));
  for (const { op, args } of sites)
    args.forEach((arg, i) => !isFrozen(op, i) && mayHoldRedex(arg) && sites.add(arg));
  return [...sites];
}

/** Patterns for all the terms at whose top the rule matches, with extension or without. */
export function subjectsOf({ store, signature }: Theory, { left }: Statement): Term[] | undefined {
  const { op } = left;
  if (isVariable(left) || op.iter) return undefined;
  if (!op.assoc) return [left];
  const [before, after] = ['#before', '#after'].map((name) =>
    store.constant(signature.variable(name, op.kind)),
  );
  const lists = op.comm
    ? [[left, after]]
    : [
        [before, left, after],
        [before, left],
        [left, after],
      ];
  const extended = lists.map((list) => store.make(op, list));
  return op.identitySide === 'both' ? [extended[0]] : [left, ...extended];
}
