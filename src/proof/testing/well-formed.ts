import { subterms } from '../../term/store.js';
import type { Term } from '../../term/types.js';

/**
 * How many attributes the objects in a term have once too often. A slice takes it for granted, as a
 * class declaration does, that an object has each attribute at most once.
 */
export function repeatedAttributes(term: Term): number {
  let count = 0;
  for (const { op, args } of subterms(term)) {
    if (op.assoc && op.ranks.some(({ range }) => range.name === 'AttributeSet'))
      count += args.length - new Set(args.map((attribute) => attribute.op)).size;
  }
  return count;
}
