import type { Statement, Theory } from '../../term/theory.js';
import { isFrozen, isVariable, type Term } from '../../term/types.js';
import { rewritableKinds } from '../theories/redexes.js';

/** The parts of a sliced deadlock at which an instance could have a redex that the real one lacks. */
export function openSites(theory: Theory, state: Term): Term[] {
  const kinds = rewritableKinds(theory);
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
