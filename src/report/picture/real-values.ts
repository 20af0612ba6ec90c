import { ForwardSlice } from '../../slice/forward/forward.js';
import { EXPLAINS } from '../../slice/marks.js';
import type { Slice } from '../../slice/slice.js';
import type { SlicedTrace } from '../../slice/sliced-trace.js';
import { StateViews } from '../../slice/state-view.js';
import { ANONYMOUS, foldTree, holeView, makeView, type View } from '../../slice/view.js';
import { SizeTable } from '../../term/syntax.js';
import { isVariable, type Operator, type Tree } from '../../term/types.js';
import type { Derivation } from '../../trace/derivation.js';
import { finalOf, INITIAL, type Node } from '../../trace/node.js';
import { abridged, truncated } from '../abridge.js';
import { attributesAt, isField, isName } from './components.js';
import { makersOf } from './makers.js';
import { testedHoles, tiedNodes } from './ties.js';

/** In characters: a value that is no longer than the hole for it is worth, and one that is quickly read. */
const [TINY, SMALL] = [10, 36];

/** A view that sharing has made larger than this is cut before anything walks it. */
const MOST_WALKED = 1_000_000;

/** The most characters of a value that stands in a step's line. */
const ROOM_IN_A_STEP = 140;

/** True for the slice's own variables, as against those of a term that the user wrote. */
export const isHole = ({ op }: Pick<Tree, 'op'>): boolean =>
  op.role === 'variable' && /^[•#]/.test(op.name);

/** How the picture writes a variable: no hole has a number. */
export const plainHole = (op: Operator): string => (isHole({ op }) ? ANONYMOUS : op.name);

/** A slice with the real value in every hole that is tied to another, is tested, or names something. */
export class RealValues implements SlicedTrace {
  readonly full: Derivation;
  readonly derivation: Derivation;
  readonly kept: readonly number[];
  readonly first: number;
  readonly last: number;
  readonly marks: SlicedTrace['marks'];
  private readonly whole: StateViews;
  private readonly sizes = new SizeTable();
  private tested: ReadonlySet<Operator> | undefined;
  private made: readonly number[] | undefined;
  private tied: ReadonlySet<Node> | undefined;
  /** For a forward slice: the nodes that the latest states show. */
  private readonly affected = new Map<number, ReadonlySet<Node | undefined>>();

  constructor(
    private readonly slice: Slice | ForwardSlice,
    /** In characters: the largest value that a step's line has whole, whatever the slice needs of it. */
    private readonly small = SMALL,
  ) {
    this.full = slice.full;
    this.derivation = slice.derivation;
    this.kept = slice.kept;
    this.first = slice.first;
    this.last = slice.last;
    this.marks = slice.marks;
    this.whole = new StateViews(slice.derivation.graph);
  }

  /** True if the slice has only where the observed data came from, and not what let the steps happen. */
  get originsOnly(): boolean {
    return !(this.slice instanceof ForwardSlice) && this.slice.origins;
  }

  /** See `makersOf`. */
  get makers(): readonly number[] {
    return (this.made ??= this.slice instanceof ForwardSlice ? [] : makersOf(this.slice));
  }

  state(index: number): View {
    return this.filled(this.slice.state(index), this.derivation.timeOf(index), 0);
  }

  get final(): View {
    return this.filled(this.slice.final, this.derivation.timeOf(this.last), 0);
  }

  at(edge: Node, time: number): View {
    return this.filled(this.slice.at(edge, time), time, 0);
  }

  /** A value for a step's line: whole if it is small, and otherwise what the slice needs of it. */
  brief(edge: Node, time: number): View {
    const real = this.sizeOf(edge) <= this.small && this.whole.at(edge, time);
    if (real && real.size <= this.small) return real;
    const sliced = abridged(this.slice.at(edge, time), 4 * ROOM_IN_A_STEP);
    return abridged(this.filled(sliced, time, TINY), ROOM_IN_A_STEP);
  }

  /** The top of an edge's real value. */
  real(edge: Node): View {
    return abridged(this.whole.at(edge, Infinity), ROOM_IN_A_STEP);
  }

  /** The characters of an edge's real value. */
  sizeOf(edge: Node): number {
    return this.sizes.of(this.derivation.graph.termOf(edge));
  }

  /** Whether the slice has anything to say of a value in a state of a run of rules. */
  matters(edge: Node, state: number): boolean {
    const { slice, affected } = this;
    if (!(slice instanceof ForwardSlice)) {
      const view = slice.at(edge, this.derivation.timeOf(state));
      return !isHole(view) || this.isWanted(view);
    }
    if (!affected.has(state)) {
      if (affected.size > 1) affected.delete(affected.keys().next().value as number);
      const views = new Set([slice.state(state)]);
      for (const view of views) for (const arg of view.args) views.add(arg);
      affected.set(state, new Set([...views].flatMap((view) => (isHole(view) ? [] : view.node))));
    }
    return affected.get(state)?.has(finalOf(edge)) === true;
  }

  private isWanted({ op, node }: View): boolean {
    const { slice } = this;
    if (!node || slice instanceof ForwardSlice) return false;
    this.tied ??= tiedNodes(slice);
    this.tested ??= testedHoles(slice);
    const value = finalOf(node);
    if (this.tied.has(value) || this.tested.has(op)) return true;
    return [node, value].some((each) => slice.marks.named.has(each) && !this.isPrecaution(each));
  }

  private isPrecaution(node: Node | undefined): boolean {
    const { slice } = this;
    // Telling an origin from a cause takes a walk of its own.
    if (!node || slice instanceof ForwardSlice || slice.marks.is(node, EXPLAINS)) return false;
    return slice.roleOf(node) === 'precaution';
  }

  /** True if the claim's state 0 has symbols that the picture hides, since they only keep other data from interfering. */
  get hidesPrecautions(): boolean {
    const views = new Set([this.slice.state(this.first)]);
    for (const view of views) {
      if (!isHole(view) && this.isPrecaution(view.node)) return true;
      // A number is shown whole.
      if (!view.op.iter || !view.op.hook) for (const arg of view.args) views.add(arg);
    }
    return false;
  }

  /** Holes for values of up to `free` characters are filled whether they matter or not. */
  private filled(view: View, time: number, free: number): View {
    const real = (part: View): View => (part.node ? this.whole.at(part.node, time) : part);
    const walked = view.size > MOST_WALKED ? truncated(view, MOST_WALKED) : view;
    return foldTree<View, View>(walked, (part, args) => {
      const { op, node, count } = part;
      if (isVariable(part)) {
        const wanted = this.isWanted(part) || (free > 0 && node && this.sizeOf(node) <= free);
        return wanted ? real(part) : part;
      }
      if (node?.is(INITIAL) && !op.assoc && part !== walked && this.isPrecaution(node))
        return this.isWanted(part) ? real(part) : this.hole(op, node);
      if (args.length === 0) return part;
      if (op.iter && op.hook && isHole(args[0])) return real(part);
      if (op.assoc) return this.list(part, args, real);
      const attributes = node && attributesAt(this.derivation.graph.ownTerm(node));
      const named = args.map((arg, i) => (i < (attributes ?? 0) ? this.name(arg, real) : arg));
      return makeView(op, named, count, node);
    });
  }

  private hole({ kind }: Operator, node?: Node): View {
    return holeView(this.derivation.graph.theory.signature.variable(ANONYMOUS, kind), node);
  }

  private name(view: View, real: (part: View) => View): View {
    return view.node && isName(this.derivation.graph.termOf(view.node)) ? real(view) : view;
  }

  /** A field with a hole for its value says nothing, and joins the hole for the rest. */
  private list({ op, node, args: before }: View, args: View[], real: (part: View) => View): View {
    const isRest = (part: View): boolean =>
      isHole(part) || (op.comm && isField(part.op) && isHole(part.args[0]));
    const keyed = (part: View): View => {
      const [key, ...others] = part.args;
      if (!op.comm || part.op.assoc || others.length === 0) return part;
      return makeView(part.op, [this.name(key, real), ...others], 1n, part.node);
    };
    const rest = this.hole(op);
    const elements = args.flatMap((arg, i) =>
      arg.op === op && isHole(before[i]) ? arg.args : arg,
    );
    const shown = op.comm
      ? [
          ...elements.filter((part) => !isRest(part)).map(keyed),
          ...(elements.some(isRest) ? [rest] : []),
        ]
      : elements.filter((part, i) => i === 0 || !isHole(part) || !isHole(elements[i - 1]));
    return shown.length === 1 ? shown[0] : makeView(op, shown, 1n, node);
  }
}
