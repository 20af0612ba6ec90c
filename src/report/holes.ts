import type { Slice } from '../slice/slice.js';
import { ANONYMOUS, foldTree, holeView, makeView, type View } from '../slice/view.js';
import { isKind, isVariable, sortOfVariable, subsort, type Operator } from '../term/types.js';

/** Writes holes for a reader: a number only on those that are mentioned again, in the order met. */
export function holeWriter({ condition }: Pick<Slice, 'condition'>): (hole: Operator) => string {
  const numbers = new Map<Operator, number>();
  return (hole) => {
    if (!condition.mentioned.has(hole)) return /^[•#]/.test(hole.name) ? ANONYMOUS : hole.name;
    if (!numbers.has(hole)) numbers.set(hole, numbers.size + 1);
    return `${ANONYMOUS}${numbers.get(hole)}`;
  };
}

type Writer = (hole: Operator) => string;

/** A term and its writer, which adds its sort to each hole that takes less than its place would: `•:Savings`. */
export function withSorts(view: View, write: Writer): { view: View; write: Writer } {
  const narrow = new Map<Operator, Operator>();
  const marked = foldTree<View, View>(view, (part, args) => {
    const { op, count, node } = part;
    if (args.length === 0) return part;
    const sorted = args.map((arg, i) => {
      if (!isVariable(arg) || !/^[•#]/.test(arg.op.name)) return arg;
      const places = op.ranks.map(({ domain }) => domain[op.assoc ? 0 : i]);
      if (
        places.every((place) => !place || isKind(place) || subsort(place, sortOfVariable(arg.op)))
      )
        return arg;
      const copy = { ...arg.op };
      narrow.set(copy, arg.op);
      return holeView(copy, arg.node);
    });
    return makeView(op, sorted, count, node);
  });
  return {
    view: marked,
    write(hole) {
      const original = narrow.get(hole);
      return original ? `${write(original)}:${sortOfVariable(original).name}` : write(hole);
    },
  };
}
