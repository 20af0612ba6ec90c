import { printedArguments } from '../term/order.js';
import { elementsOf, type TermStore } from '../term/store.js';
import type { Theory } from '../term/theory.js';
import type { Operator, Term } from '../term/types.js';
import type { Event } from '../trace/events.js';
import { pathTo, type Site } from '../trace/replay/rewrite.js';
import type { Others, Position } from '../trace/script.js';

/** One operator around a hole, with the arguments on each side of it. */
export interface Frame extends Others {
  readonly op: Operator;
  readonly count: bigint;
  readonly outer: Context;
}

/** What is around a subterm, from the inside out. No axiom has acted on it yet. */
export type Context = Frame | undefined;

export const fill = (store: TermStore, { op, count, before, after }: Frame, term: Term): Term =>
  store.make(op, [...before, term, ...after], count);

/** The term in its context, as far out as `until`. */
export function plug(store: TermStore, context: Context, term: Term, until?: Context): Term {
  let whole = term;
  for (let frame = context; frame && frame !== until; frame = frame.outer)
    whole = fill(store, frame, whole);
  return whole;
}

export const frameOf = (
  { op, count }: Pick<Term, 'op' | 'count'>,
  args: readonly Term[],
  index: number,
  outer: Context,
): Frame => ({ op, count, before: args.slice(0, index), after: args.slice(index + 1), outer });

/** The context of a site of a term that stands in `outer`. */
export const contextOf = (site: Site, outer?: Context): Context =>
  pathTo(site).reduce((context, { parent, index }) => {
    const { term } = parent as Site;
    return frameOf(term, printedArguments(term), index, context);
  }, outer);

/** One context inside another. */
export function within(inner: Context, outer: Context): Context {
  const frames: Frame[] = [];
  for (let frame = inner; frame; frame = frame.outer) frames.push(frame);
  return frames.reduceRight((context, frame) => ({ ...frame, outer: context }), outer);
}

/** Each place that a match with extension may have taken `portion` from. */
export function placesOf(portion: Term, whole: Term, outer: Context): Context[] {
  if (portion === whole) return [outer];
  const { op, args } = whole;
  if (op.iter) {
    const count = whole.count - (portion.op === op ? portion.count : 0n);
    return [{ op, count, before: [], after: [], outer }];
  }
  const elements = elementsOf(op, portion);
  if (op.comm) {
    const before = [...args];
    for (const element of elements) before.splice(before.indexOf(element), 1);
    return [{ op, count: 1n, before, after: [], outer }];
  }
  return [...args, whole].flatMap((_, start) => {
    if (!elements.every((element, i) => args[start + i] === element)) return [];
    const [before, after] = [args.slice(0, start), args.slice(start + elements.length)];
    return [{ op, count: 1n, before, after, outer }];
  });
}

/** Whether anything but the axioms can happen to a term with `op` on top. */
export function mayReduce(theory: Theory, op: Operator): boolean {
  let verdict = reducible.get(op);
  if (verdict === undefined) {
    const builtIn = op.hook !== undefined && op.hook !== 'SuccSymbol';
    verdict = builtIn || theory.equationsFor(op).length + theory.membershipsFor(op).length > 0;
    reducible.set(op, verdict);
  }
  return verdict;
}

const reducible = new WeakMap<Operator, boolean>();

/** True if no equation or membership can apply to an operator of the context. */
export function isInert(theory: Theory, context: Context): boolean {
  for (let frame = context; frame; frame = frame.outer)
    if (mayReduce(theory, frame.op)) return false;
  return true;
}

/** The largest part of the context, filled with the term, that equations might act on. */
export function unreduced(theory: Theory, context: Context, term: Term): Term | undefined {
  let outermost: Context;
  for (let frame = context; frame; frame = frame.outer)
    if (mayReduce(theory, frame.op)) outermost = frame;
  return outermost && plug(theory.store, context, term, outermost.outer);
}

export interface Located {
  readonly at: Position;
  /** The term at that position, and the frames that have merged with the site to make it. */
  readonly term: Term;
  readonly merged: readonly Frame[];
}

/** Where a site of the focus is in the whole state, once lists are flat and identities gone. */
export function locate(store: TermStore, context: Context, site: Site, forced: boolean): Located {
  const below = pathTo(site);
  /** From the site upwards. */
  const path = below.map(({ term, index }) => ({ term, index })).reverse();
  const merged: Frame[] = [];
  let term = below.length > 0 ? (below[0].parent as Site).term : site.term;
  let depth = 0;
  let others: Others | undefined;
  for (let frame = context; frame; frame = frame.outer) {
    const { op } = frame;
    const whole = fill(store, frame, term);
    const flat = (terms: readonly Term[]): readonly Term[] =>
      op.assoc ? terms.flatMap((arg) => elementsOf(op, arg)) : terms;
    const before = flat(frame.before);
    const absorbed = (op.assoc || op.iter) && term.op === op;
    const vanished = term === op.identity && !(whole.op === op && whole.args.includes(term));
    if (whole === term) continue;
    if (absorbed || vanished) {
      const top = path.pop();
      if (top) path.push({ term: top.term, index: top.index + before.length });
      else merged.push(frame);
      if (depth === 0 && op.assoc) {
        others = {
          before: [...before, ...(others?.before ?? [])],
          after: [...(others?.after ?? []), ...flat(frame.after)],
        };
      }
    } else {
      path.push({ term, index: before.length });
      depth++;
    }
    term = whole;
  }
  return {
    at: { path: path.toReversed(), focus: { depth, others, forced } },
    term: path[0]?.term ?? term,
    merged,
  };
}

/** An event whose redex merged with its context, as an event on the term that they make. */
export function widen(store: TermStore, event: Event, { term, merged }: Located): Event {
  if (merged.length === 0) return event;
  const contractum = (): Term =>
    merged.reduce((inner, frame) => fill(store, frame, inner), event.contractum());
  return {
    order: event.order,
    statement: event.statement,
    redex: term,
    binding: (variable) => event.binding(variable),
    contractum,
  };
}

/** Whether the rule's left-hand side, with extension, finds its redex in what that merged into. */
export const fitsMerged = ({ statement, redex }: Event, { term, merged }: Located): boolean =>
  merged.length === 0 || (statement?.left.op === term.op && redex.op === term.op);

export const topOf = (term: Term): Site => ({ term, parent: undefined, index: 0 });
