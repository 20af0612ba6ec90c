import { elementsOf, type TermStore } from '../../term/store.js';
import { isFrozen, type Operator, type Term } from '../../term/types.js';

/** One operator around a hole, with the arguments on either side of it. */
export interface Frame {
  readonly op: Operator;
  readonly count: bigint;
  readonly left: readonly Term[];
  readonly right: readonly Term[];
}

/** A term with a hole, as the frames from its root down. */
export type Context = readonly Frame[];

const frameAt = ({ op, count, args }: Term, index: number, width = 1): Frame => ({
  op,
  count,
  left: args.slice(0, index),
  right: args.slice(index + width),
});

/** The frames from the root of `whole` down through the arguments at these indices. */
export function contextAt(whole: Term, position: readonly number[]): [Frame[], Term] {
  let term = whole;
  const frames = position.map((index) => {
    const frame = frameAt(term, index);
    term = term.args[index];
    return frame;
  });
  return [frames, term];
}

/** The term at each depth once the hole is filled: the whole first, and `filling` last. */
export function fillings(store: TermStore, context: Context, filling: Term): Term[] {
  const terms = [filling];
  for (const { op, count, left, right } of context.toReversed()) {
    terms.push(store.make(op, [...left, terms[terms.length - 1], ...right], count));
  }
  return terms.reverse();
}

export const fill = (store: TermStore, context: Context, filling: Term): Term =>
  fillings(store, context, filling)[0];

/** The multiset `whole` less `part`, if it holds that. */
function without(whole: readonly Term[], part: readonly Term[]): Term[] | undefined {
  const wanted = new Map<Term, number>();
  for (const term of part) wanted.set(term, (wanted.get(term) ?? 0) + 1);
  const rest = whole.filter((term) => {
    const count = wanted.get(term);
    if (count) wanted.set(term, count - 1);
    return !count;
  });
  return rest.length + part.length === whole.length ? rest : undefined;
}

/** What fills the hole of `context` to give `whole`, if anything does. */
export function fillingOf(store: TermStore, context: Context, whole: Term): Term | undefined {
  let term: Term | undefined = whole;
  for (const { op, count, left, right } of context) {
    if (op.iter) {
      if (term.op !== op || term.count < count) return undefined;
      term = store.make(op, term.args, term.count - count);
      continue;
    }
    const args: readonly Term[] = elementsOf(op, term);
    const rest: Term[] | undefined = op.comm
      ? without(args, [...left, ...right])
      : args.slice(left.length, args.length - right.length);
    term = rest && (rest.length > 1 && op.assoc ? store.make(op, rest) : (rest[0] ?? op.identity));
    if (!term) return undefined;
  }
  return fill(store, context, term) === whole ? term : undefined;
}

/** The frames, none or one, around each way that `part` is at the top of `term` modulo axioms. */
export function waysAtTop(term: Term, part: Term): Frame[][] {
  const { op, args } = term;
  if (term === part) return [[]];
  if (op !== part.op) return [];
  if (op.iter) {
    const count = term.count - part.count;
    return count > 0n && args[0] === part.args[0] ? [[{ op, count, left: [], right: [] }]] : [];
  }
  return op.assoc ? waysInList(term, part.args) : [];
}

/** The frame around each way that the list has these elements: in a row, unless it is a multiset. */
export function waysInList(list: Term, elements: readonly Term[]): Frame[][] {
  const { op, args } = list;
  if (op.comm) {
    const left = without(args, elements);
    return left ? [[{ op, count: 1n, left, right: [] }]] : [];
  }
  return args.flatMap((_, start) =>
    elements.every((element, i) => args[start + i] === element)
      ? [[frameAt(list, start, elements.length)]]
      : [],
  );
}

/** Every context, with its hole in no frozen place, that `part` fills to give `whole`. */
export function occurrences(whole: Term, part: Term): Context[] {
  interface Place {
    readonly term: Term;
    readonly parent?: Place;
    readonly index: number;
  }
  const found: Context[] = [];
  const places: Place[] = [{ term: whole, index: 0 }];
  for (const place of places) {
    const { op, args } = place.term;
    for (const frames of place.term === part || !isFrozen(op, 0)
      ? waysAtTop(place.term, part)
      : []) {
      for (let at = place; at.parent; at = at.parent)
        frames.push(frameAt(at.parent.term, at.index));
      found.push(frames.reverse());
    }
    args.forEach((term, index) => {
      const repeated = op.comm && term === args[index - 1];
      if (!repeated && !isFrozen(op, index)) places.push({ term, parent: place, index });
    });
  }
  return found;
}
