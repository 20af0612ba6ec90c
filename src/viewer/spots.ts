import { isEllipsis } from '../report/abridge.js';
import { foldTree, type View } from '../slice/view.js';
import { compareTerms } from '../term/order.js';
import type { TermStore } from '../term/store.js';
import { isVariable, type Term } from '../term/types.js';

/** A subterm of a full state, with its arguments in the order that positions count them. */
export interface Spot extends View {
  readonly args: readonly Spot[];
  readonly term: Term;
  parent: Spot | undefined;
  /** Which argument of its parent it is, from 1. */
  place: number;
}

/** A symbol on the screen, and the part of the state that it stands for, if it is one part. */
export interface Glyph extends View {
  readonly args: Glyph[];
  readonly spot: Spot | undefined;
  readonly view: View;
}

/** Each application of an `iter` operator takes a number in a position. */
const MOST_LAYERS = 10_000n;

const flat = <T extends View & { args: readonly T[] }>({ op }: View, args: readonly T[]): T[] =>
  args.flatMap((arg) => (op.assoc && arg.op === op ? arg.args : [arg]));

export function spotsOf(store: TermStore, state: View): Spot {
  return foldTree<View, Spot>(state, (view, parts) => {
    const { op, count, node, size } = view;
    const args = flat(view, parts);
    if (op.comm) args.sort((a, b) => compareTerms(a.term, b.term));
    const terms = args.map((arg) => arg.term);
    const term = store.make(op, terms, count);
    const spot: Spot = { op, args, count, node, size, term, parent: undefined, place: 0 };
    args.forEach((arg, i) => Object.assign(arg, { parent: spot, place: i + 1 }));
    return spot;
  });
}

/** The position of a spot, or of the tower above it if that is too tall to count through. */
export function pathOf(spot: Spot): number[] {
  let path: number[] = [];
  for (let at = spot; at.parent; at = at.parent) {
    const { op, count, term } = at.parent;
    if (count > MOST_LAYERS) path = [];
    // A symbol that an axiom is about to remove has no position.
    else if (term.op === op && term !== at.term)
      for (let i = 0n; i < count; i++) path.push(at.place);
  }
  return path.reverse();
}

export function spotAt(root: Spot, path: readonly number[]): Spot | undefined {
  let spot: Spot | undefined = root;
  for (let i = 0; spot && i + Number(spot.count) <= path.length;) {
    const place = path[i];
    i += Number(spot.count);
    spot = spot.args[place - 1];
  }
  return spot;
}

/** A hole, or `…`. A variable of the user's own term is a symbol like any other. */
export const isVague = (view: View, spot: Spot | undefined): boolean =>
  isEllipsis(view) || (isVariable(view) && spot?.op !== view.op);

/** Gives each element of a list that is shown its place among those of the state. */
function pairUp(views: readonly View[], spots: readonly Spot[]): (Spot | undefined)[] {
  const free = new Set(spots);
  const pairs = new Array<Spot | undefined>(views.length).fill(undefined);
  const pairBy = (key: (view: View) => unknown, wanted: (view: View) => boolean): void => {
    const groups = new Map<unknown, Spot[]>();
    for (const spot of [...free].reverse()) {
      const group = groups.get(key(spot));
      if (group) group.push(spot);
      else groups.set(key(spot), [spot]);
    }
    views.forEach((view, i) => {
      if (pairs[i] || !wanted(view)) return;
      pairs[i] = groups.get(key(view))?.pop();
      free.delete(pairs[i] as Spot);
    });
  };
  pairBy(
    ({ node }) => node,
    ({ node }) => node !== undefined,
  );
  // A value that the condition fixes is shown as a term, which knows no occurrences.
  const ids = new Map<string, number>();
  const shapeOf = (root: View): number =>
    foldTree<View, number>(root, ({ op, count }, args) => {
      const key = `${op.id} ${count} ${op.comm ? args.sort() : args}`;
      if (!ids.has(key)) ids.set(key, ids.size);
      return ids.get(key) as number;
    });
  const solid = (view: View): boolean => !isVague(view, undefined);
  for (const key of [shapeOf, ({ op }: View) => op])
    if (views.some((view, i) => !pairs[i] && solid(view))) pairBy(key, solid);
  return pairs;
}

/** Lays a sliced or abridged view of a state over the whole state. */
export function overlay(root: View, state: Spot): Glyph {
  const top: Glyph[] = [];
  const stack: [View, Spot | undefined, Glyph[]][] = [[root, state, top]];
  for (let next = stack.pop(); next; next = stack.pop()) {
    const [view, place, siblings] = next;
    const { op, count, node, size } = view;
    const args = flat(view, view.args);
    const vague = isVague(view, place);
    // Either side may be a list that has come down to one element on the other.
    const inList = place?.op.assoc && place.op !== op && !vague;
    const spot = (inList && pairUp([view], place.args)[0]) || place;
    const fits = spot?.op === op;
    let below: readonly (Spot | undefined)[] = [];
    if (fits && count === spot.count)
      below = op.assoc || op.comm ? pairUp(args, spot.args) : spot.args;
    else if (spot && op.assoc) below = pairUp(args, [spot]);
    const glyph: Glyph = {
      op,
      args: [],
      count,
      node,
      size,
      view,
      spot: fits || vague ? spot : undefined,
    };
    siblings.push(glyph);
    for (let i = args.length - 1; i >= 0; i--) stack.push([args[i], below[i], glyph.args]);
  }
  return top[0];
}

/** The spots whose symbols a view shows, and of those the ones in a subterm that `singles` out. */
export function spotsShown(
  view: View,
  state: Spot,
  singles: (view: View) => boolean,
): Record<'shown' | 'singled', Set<Spot | undefined>> {
  const [shown, singled] = [new Set<Spot | undefined>(), new Set<Spot | undefined>()];
  const stack: [Glyph, boolean][] = [[overlay(view, state), false]];
  for (let next = stack.pop(); next; next = stack.pop()) {
    const [{ view: part, spot, args }, inside] = next;
    if (spot && !isVague(part, spot)) shown.add(spot);
    const single = inside || singles(part);
    if (spot && single) singled.add(spot);
    for (const arg of args) stack.push([arg, single]);
  }
  return { shown, singled };
}
