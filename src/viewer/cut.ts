import { Detail } from '../report/detail.js';
import { holesOf } from '../report/findings.js';
import { ForwardSlice } from '../slice/forward/forward.js';
import { Slice } from '../slice/slice.js';
import type { View } from '../slice/view.js';
import { print } from '../term/print.js';
import type { Operator } from '../term/types.js';
import type { Derivation } from '../trace/derivation.js';
import type { Question } from './settings.js';
import type { Spot } from './spots.js';
import { wholeState } from './whole-states.js';

/** A slice in either direction, as the page asks about it state by state. */
export class Cut {
  readonly slice: Slice | ForwardSlice;
  /** The states that the slice speaks of. */
  readonly first: number;
  readonly last: number;
  readonly observed: ReadonlySet<number>;
  readonly hole: (hole: Operator) => string;
  private readonly kept: ReadonlySet<number>;

  constructor(
    readonly full: Derivation,
    readonly question: Question,
  ) {
    const { criteria, direction, guards } = question;
    if (direction === 'forward') {
      const slice = (this.slice = new ForwardSlice(full, criteria));
      this.first = slice.first;
      this.observed = new Set(
        criteria.map(({ state }) => (typeof state === 'number' ? state : slice.first)),
      );
    } else {
      const slice = (this.slice = new Slice(full, criteria, guards));
      this.first = 0;
      this.observed = new Set(slice.observations.map(({ state }) => state));
    }
    this.hole = holesOf(this.slice);
    // Holes are numbered from the first state on, wherever the page is scrolled to.
    if (direction === 'backward') print(this.slice.state(0), { variable: this.hole });
    this.last = this.slice.last;
    this.kept = new Set(this.slice.kept);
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

  slicedAt(state: number): View | undefined {
    return this.first <= state && state <= this.last ? this.slice.state(state) : undefined;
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
