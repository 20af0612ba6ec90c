import type { Pausable } from '../pausable.js';
import { Detail } from '../report/detail.js';
import { holesOf } from '../report/findings.js';
import { Picture } from '../report/picture/picture.js';
import { ForwardSlice } from '../slice/forward/forward.js';
import { Slice } from '../slice/slice.js';
import type { View } from '../slice/view.js';
import { print } from '../term/print.js';
import type { Operator } from '../term/types.js';
import type { Derivation } from '../trace/derivation.js';
import { finalOf, type Node, type Read } from '../trace/node.js';
import { datumAt, type Datum } from './datum.js';
import type { Question } from './settings.js';
import { spotAt, type Spot } from './spots.js';
import { wholeState } from './whole-states.js';

/** A slice in either direction, as the page asks about it state by state. */
export class Cut {
  /** The states that the slice speaks of. */
  readonly first: number;
  readonly last: number;
  readonly observed: ReadonlySet<number>;
  readonly hole: (hole: Operator) => string;
  readonly picture: Picture;
  /** The part of a state that the first criterion names, in a run of rules. */
  readonly datum: Datum | undefined;
  private readonly kept: ReadonlySet<number>;
  /** For each state, the reads of a pattern or of a search in it. */
  private readonly reads = new Map<number, readonly Read[]>();

  static *of(full: Derivation, question: Question): Pausable<Cut> {
    const { criteria, direction, guards, origins } = question;
    const slice = yield* direction === 'forward'
      ? ForwardSlice.pausably(full, criteria)
      : Slice.pausably(full, criteria, guards, origins);
    yield;
    const cut = new Cut(full, question, slice);
    yield;
    // The first state with real values looks at every kept step.
    cut.slicedAt(cut.last, true);
    yield;
    return cut;
  }

  private constructor(
    readonly full: Derivation,
    readonly question: Question,
    readonly slice: Slice | ForwardSlice,
  ) {
    const { criteria, direction } = question;
    this.first = slice.first;
    if (slice instanceof ForwardSlice) {
      this.observed = new Set(
        criteria.map(({ state }) => (typeof state === 'number' ? state : slice.first)),
      );
    } else {
      for (const { state, reads, indirect } of slice.observations)
        if (!indirect) this.reads.set(state, [...(this.reads.get(state) ?? []), ...reads]);
      this.observed = new Set(this.reads.keys());
    }
    this.hole = holesOf(this.slice);
    // Holes are numbered from the first state on, wherever the page is scrolled to.
    if (direction === 'backward') print(this.slice.state(0), { variable: this.hole });
    this.last = this.slice.last;
    this.kept = new Set(this.slice.kept);
    this.picture = new Picture(this.slice);
    const spot = full.equational ? undefined : this.chosenSpot();
    this.datum = spot?.parent && datumAt(spot);
  }

  /** What a number on a hole means in this slice, if any hole has one. */
  get numbered(): string | undefined {
    if (!(this.slice instanceof Slice) || this.slice.condition.mentioned.size === 0)
      return undefined;
    return this.slice.condition.fragments.length > 0
      ? 'tied, or in the condition'
      : 'the same value';
  }

  /** The nodes of a state that the criteria read: whole, or only their symbols. */
  readIn(state: number): Map<Node | undefined, 'subterm' | 'symbol'> {
    const nodes = new Map<Node | undefined, 'subterm' | 'symbol'>();
    for (const read of this.reads.get(state) ?? []) {
      if (read.kind === 'whole') nodes.set(finalOf(read.edge), 'subterm');
      else if (read.kind === 'symbol' && !nodes.has(read.node)) nodes.set(read.node, 'symbol');
    }
    return nodes;
  }

  private chosenSpot(): Spot | undefined {
    const [first] = this.question.criteria;
    if (first.kind === 'goal') return undefined;
    if (first.kind === 'position')
      return spotAt(
        this.wholeAt(typeof first.state === 'number' ? first.state : this.last),
        first.position.path,
      );
    const edge = this.reads.get(this.last)?.findLast(({ kind }) => kind === 'whole')?.edge;
    const spots = [this.wholeAt(this.last)];
    for (const spot of edge ? spots : []) {
      if (spot.node === finalOf(edge as Node)) return spot;
      for (const arg of spot.args) spots.push(arg);
    }
    return undefined;
  }

  /** Whether the step that leads to a state is kept. */
  keeps(state: number): boolean {
    return this.kept.has(state);
  }

  shows(state: number): boolean {
    const { first, last, observed } = this;
    return state === first || state === last || this.keeps(state) || observed.has(state);
  }

  /** A reduction that is observed before its end has a derivation of its own up to there. */
  derivationAt(state: number): Derivation {
    return state <= this.last ? this.slice.derivation : this.full;
  }

  wholeAt(state: number): Spot {
    return wholeState(this.derivationAt(state), state);
  }

  /** With `values`, the holes that are tied, tested or name something have their real values. */
  slicedAt(state: number, values = false): View | undefined {
    if (state < this.first || state > this.last) return undefined;
    return (values && this.slice instanceof Slice ? this.picture.values : this.slice).state(state);
  }

  /** In a forward slice, true for a subterm that is affected whole. */
  isAffected(view: View): boolean {
    return this.slice instanceof ForwardSlice && this.slice.isAffected(view);
  }

  detailAt(state: number, sliced: boolean): Detail {
    return new Detail(
      this.derivationAt(state),
      sliced && this.keeps(state) ? this.slice : undefined,
    );
  }
}
