// What did some data go on to affect? A symbol is affected if it rests on a chosen one, through a
// copy, a computation or a guard. Choosing the `5` of `< ann | 30 > ; take(ann, 5)` affects the
// balance `25`, and not the name `ann`.
import { eachOf, finish, type Pausable } from '../../pausable.js';
import type { Derivation } from '../../trace/derivation.js';
import type { Node, Step } from '../../trace/node.js';
import type { Criterion } from '../slice.js';
import type { SlicedTrace } from '../sliced-trace.js';
import type { View } from '../view.js';
import { replacedBy, slotsOf, stepsInto } from './changes.js';
import { Choice } from './choice.js';
import { ForwardViews } from './forward-view.js';
import { taintOf, type Taint } from './taint.js';

/**
 * What some data went on to affect. Put other data in their place, and as long as the states stay
 * well sorted, the steps that do not `depend` on them can still be taken and give what is `spared`.
 */
export class ForwardSlice implements SlicedTrace {
  readonly full: Derivation;
  /** The first state in which data are chosen. */
  readonly first: number;
  readonly last: number;
  /** The steps that read, move or discard affected data, each by the state that it leads to. */
  readonly kept: number[] = [];
  readonly marks = { keeps: (step: Step): boolean => this.touches(step), sorts: new Set<Node>() };
  private readonly taint: Taint;
  private readonly views: ForwardViews;

  /** A criterion's state is by default 0. */
  constructor(
    readonly derivation: Derivation,
    readonly criteria: readonly Criterion[],
    paused = false,
  ) {
    const choice = new Choice(derivation, criteria);
    this.full = derivation;
    this.first = choice.first;
    this.last = derivation.lastState;
    this.taint = taintOf(derivation, choice);
    this.views = new ForwardViews(derivation.graph, choice, this.taint);
    if (!paused) finish(this.follow());
  }

  static *pausably(derivation: Derivation, criteria: readonly Criterion[]): Pausable<ForwardSlice> {
    const slice = new ForwardSlice(derivation, criteria, true);
    yield* slice.follow();
    return slice;
  }

  private follow(): Pausable {
    const { derivation, first, kept } = this;
    return eachOf(derivation.steps.slice(first), (step, index) => {
      const state = first + index + 1;
      const affected = derivation.equational
        ? this.touches(step)
        : stepsInto(derivation, state).some((inner) => this.changesAffected(inner));
      if (affected) kept.push(state);
    });
  }

  /** True if, with other data, the step might not have been taken. */
  depends(step: Step): boolean {
    return this.taint.ofStep(step) < Infinity;
  }

  /** The affected parts of a state and the symbols above them, with holes for the rest. */
  state(index: number): View {
    return this.halves(index).affected;
  }

  get final(): View {
    return this.state(this.last);
  }

  /** A state with holes for its affected parts. */
  spared(index: number): View {
    return this.halves(index).spared;
  }

  /** True for a subterm of `state(...)` that is affected whole, and so is more than the way to one. */
  isAffected(view: View): boolean {
    return this.views.tops.has(view);
  }

  /** A step's own terms are shown whole. */
  at(edge: Node, time: number): View {
    return this.views.whole.at(edge, time);
  }

  private halves(index: number): ReturnType<ForwardViews['at']> {
    const { derivation, last } = this;
    const settled = !derivation.equational || index === last;
    return this.views.at(derivation.rootOf(index), derivation.timeOf(index), settled);
  }

  /** An equation that only tidies the state around a rule's redex is no doing of the rule. */
  private changesAffected(step: Step): boolean {
    if (step.purpose === 'condition' || step.kind === 'axiom' || step.kind === 'membership')
      return false;
    return step.kind === 'rule' ? this.touches(step) : this.depends(step);
  }

  private touches(step: Step): boolean {
    if (this.depends(step)) return true;
    const handled =
      step.kind === 'rule'
        ? slotsOf(step).flatMap((slot) => [slot, ...replacedBy(slot)])
        : step.bindings;
    return handled.some((edge) => edge && this.taint.ofValue(edge) <= step.tick + 1);
  }
}
