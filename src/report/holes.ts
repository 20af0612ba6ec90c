import type { Slice } from '../slice/slice.js';
import { ANONYMOUS } from '../slice/view.js';
import type { Operator } from '../term/types.js';

/** Writes holes for a reader: a number only on those that are mentioned again, in the order met. */
export function holeWriter({ condition }: Pick<Slice, 'condition'>): (hole: Operator) => string {
  const numbers = new Map<Operator, number>();
  return (hole) => {
    if (!condition.mentioned.has(hole)) return /^[•#]/.test(hole.name) ? ANONYMOUS : hole.name;
    if (!numbers.has(hole)) numbers.set(hole, numbers.size + 1);
    return `${ANONYMOUS}${numbers.get(hole)}`;
  };
}
