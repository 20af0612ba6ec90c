import { subsort, type Operator, type Term } from '../../term/types.js';
import { sentence } from '../theories/restate.js';
import type { Dialect } from './dialect.js';

const COMPARISONS = ['<', '<=', '>', '>='];

/** What follows from the outcome of a built-in comparison: the other three, and a difference's sort. */
export function orderAxioms(d: Dialect, { op, args }: Term, truth: boolean): string[] {
  const { theory } = d;
  const { signature, store } = theory;
  const relation = op.hookData ?? '';
  if (
    !['NumberOpSymbol', 'FloatOpSymbol', 'StringOpSymbol'].includes(op.hook ?? '') ||
    !COMPARISONS.includes(relation)
  )
    return [];
  const sibling = (name: string): Operator | undefined =>
    signature
      .hooked(op.hook as string)
      .find(
        ({ hookData, domain }) =>
          hookData === name && domain.length === 2 && domain[0] === op.domain[0],
      );
  // Once the user extends a comparison, it need not be part of a total order.
  if (!theory.isLibrary(op)) return [];
  const [less, atMost, greater, atLeast] = COMPARISONS.map(sibling).map((other) =>
    other && theory.isLibrary(other) ? other : undefined,
  );
  const [low, high] = relation.startsWith('<') === truth ? args : args.toReversed();
  const strict = relation.endsWith('=') !== truth;

  const axioms: string[] = [];
  const state = (comparison: Operator | undefined, a: Term, b: Term, holds: boolean): void => {
    const value = store.constant(signature.hooked(holds ? 'SystemTrue' : 'SystemFalse')[0]);
    if (comparison)
      axioms.push(
        sentence('eq', `${d.ground(store.make(comparison, [a, b]))} = ${d.ground(value)}`),
      );
  };
  state(atMost, low, high, true);
  state(atLeast, high, low, true);
  state(less, high, low, false);
  state(greater, low, high, false);
  if (strict) {
    state(less, low, high, true);
    state(greater, high, low, true);
    state(atMost, high, low, false);
    state(atLeast, low, high, false);
    for (const pair of [args, args.toReversed()]) {
      axioms.push(sentence('eq', d.holds('apart', ...pair.map((term) => d.ground(term)))));
    }
  }

  const minus = sibling('-');
  const successor = signature.hooked('SuccSymbol').find(({ kind }) => kind === minus?.kind);
  if (minus && successor) {
    const integer = minus.ranks.map(({ range }) => range).reduce((a, b) => (subsort(b, a) ? b : a));
    const { domain, range } = successor.ranks[0];
    const difference = `${d.ground(store.make(minus, [high, low]))} : ${(strict ? range : domain[0]).name}`;
    axioms.push(
      sentence(
        'mb',
        difference,
        args.map((term) => `${d.ground(term)} : ${integer.name}`),
      ),
    );
  }
  return axioms;
}
