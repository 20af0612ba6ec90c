import { elementsOf, subterms } from '../../term/store.js';
import type { Term } from '../../term/types.js';

/**
 * How many attributes the objects in a term have once too often. A slice takes it for granted, as a
 * class declaration does, that an object has each attribute at most once.
 */
export function repeatedAttributes(term: Term): number {
  let count = 0;
  for (const { op, args } of subterms(term)) {
    const set = op.hook === 'ObjectConstructorSymbol' ? args.at(-1) : undefined;
    if (!set?.op.assoc) continue;
    const attributes = elementsOf(set.op, set);
    count += attributes.length - new Set(attributes.map((attribute) => attribute.op)).size;
  }
  return count;
}
