// Which steps and symbols of a run produced the observed data? A criterion says what is observed,
// `backward/` marks what that needs, and `condition/` says what the rest must satisfy. Observing the
// `b` that `swap(a, b)` puts first gives the slice `swap(•, b)`, then `pair(b, •)`.
import { SliceError } from '../errors.js';
import { finish, type Pausable } from '../pausable.js';
import { observeTests } from '../strategy/observe.js';
import { print } from '../term/print.js';
import type { Term } from '../term/types.js';
import { Derivation, type Observation } from '../trace/derivation.js';
import type { Node } from '../trace/node.js';
import { nearMissText } from '../why/explain/near-miss.js';
import { backwardSlicing, type Guards } from './backward/backward.js';
import { dropIdleCopies } from './backward/idle.js';
import { findOrigins } from './backward/origins.js';
import { Condition } from './condition/condition.js';
import { Observer, positionText, readsAt, type Position } from './criteria.js';
import { observeGoal } from './goal.js';
import { EXPLAINS, type Marks, type Role } from './marks.js';
import { conditionSize, originalSize, sampledSum, type Size } from './size.js';
import { StateViews } from './state-view.js';
import type { View } from './view.js';

/** One state; or, of a range such as `4-8` or of `all`, each in which something is found. */
export type States = number | `${number}-${number}` | 'all';

/** One thing to observe. Its state is by default the last. */
export type Criterion = { readonly state?: States | undefined } & (
  | { readonly kind: 'pattern'; readonly text: string; readonly readings: readonly Term[] }
  | { readonly kind: 'position'; readonly position: Position }
  /** What the search or the formula read. */
  | { readonly kind: 'goal' }
);

const MOST_SORTED = 1_000;
const EVERYTHING: Position = { path: [], whole: true };

/** What is observed when the user does not say. */
export const defaultCriterion = ({ recording }: Derivation, state?: States): Criterion =>
  recording.goal && state === undefined
    ? { kind: 'goal' }
    : { kind: 'position', position: EVERYTHING, state };

/** A backward slice of a derivation. */
export class Slice {
  /** For a reduction that is observed before its end, the derivation that stops there. */
  readonly derivation: Derivation;
  readonly observations: readonly Observation[];
  /** The last state that is observed. */
  readonly last: number;
  readonly first = 0;
  readonly marks: Marks;
  readonly condition: Condition;
  /** The kept steps, each by the number of the state that it leads to. */
  readonly kept: readonly number[];
  private readonly views: StateViews;
  private readonly bulk: StateViews;
  private readonly sizes = new Map<number, number>();
  private originMarks: Marks | undefined;
  private measured: Size | undefined;

  constructor(
    readonly full: Derivation,
    readonly criteria: readonly Criterion[],
    readonly guards: Guards,
    /** True to keep only where the observed data came from. Such a slice claims nothing. */
    readonly origins = false,
    basis = finish(basisOf(full, criteria, guards, origins)),
  ) {
    const derivation = (this.derivation = basis.derivation);
    this.observations = basis.observations;
    this.last = basis.last;
    this.condition = basis.condition;
    const marks = (this.marks = this.condition.marks);
    const kept: number[] = [];
    for (let i = 0; i < this.last; i++) if (marks.keeps(derivation.steps[i])) kept.push(i + 1);
    this.kept = kept;
    this.views = new StateViews(derivation.graph, this.condition);
    this.bulk =
      kept.length > MOST_SORTED
        ? new StateViews(derivation.graph, this.condition, false)
        : this.views;
  }

  /** The same slice, with its states ready to be shown. */
  static *pausably(...asked: Parameters<typeof basisOf>): Pausable<Slice> {
    const basis = yield* basisOf(...asked);
    yield* basis.condition.findLastUses();
    return new Slice(...asked, basis);
  }

  /** The slice of a state. States are cheapest to ask for in order. */
  state(index: number): View {
    const { derivation } = this;
    return index === 0
      ? this.condition.start.root
      : this.at(derivation.rootOf(index), derivation.timeOf(index));
  }

  /** As `state`, for one who wants them all: those of a long slice leave their multisets unordered. */
  stateInBulk(index: number): View {
    const { derivation } = this;
    const view =
      index === 0
        ? this.state(0)
        : this.bulk.at(derivation.rootOf(index), derivation.timeOf(index));
    this.sizes.set(index, view.size);
    return view;
  }

  /** The slice of the last observed state, which shows nothing that only the steps before it needed. */
  get final(): View {
    const { derivation, last } = this;
    return this.at(derivation.rootOf(last), derivation.timeOf(last));
  }

  /** The slice of any term of the derivation, once `time` steps have been taken. */
  at(edge: Node, time: number): View {
    return this.views.at(edge, time);
  }

  /** Why the slice shows the symbol of a node, or speaks of its value. */
  roleOf(node: Node): Role | undefined {
    const { marks, derivation, observations } = this;
    if (!marks.shown.has(node) && !marks.named.has(node)) return undefined;
    this.originMarks ??= finish(findOrigins(derivation, observations, false)).marks;
    if (this.originMarks.is(node, EXPLAINS)) return 'origin';
    return marks.is(node, EXPLAINS) ? 'cause' : 'precaution';
  }

  get size(): Size {
    return finish(this.measure());
  }

  *measure(): Pausable<Size> {
    if (this.measured) return this.measured;
    const { kept, last, full } = this;
    const { size: original, samples } = yield* originalSize(full);
    const stateAt = (i: number): number => (i === 0 ? 0 : i === kept.length ? last : kept[i - 1]);
    const sliced = yield* sampledSum(kept.length + 1, samples, (i) => this.sizeOf([stateAt(i)]));
    const condition = conditionSize(this.condition.fragments);
    const estimate = samples <= full.lastState && { estimated: true as const };
    return (this.measured = {
      original,
      sliced,
      condition,
      reduction: 1 - sliced / original,
      ...estimate,
    });
  }

  sizeOf(states: readonly number[]): number {
    return states.reduce(
      (sum, state) => sum + (this.sizes.get(state) ?? this.stateInBulk(state).size),
      0,
    );
  }
}

type Basis = Pick<Slice, 'derivation' | 'observations' | 'last' | 'condition'>;

function* basisOf(
  full: Derivation,
  criteria: readonly Criterion[],
  guards: Guards,
  origins: boolean,
): Pausable<Basis> {
  const derivation = cutShort(full, criteria);
  const observations = criteria.flatMap((criterion) => observe(derivation, criterion));
  const last = observations.reduce((latest, { state }) => Math.max(latest, state), 0);
  const tests = observeTests(derivation, last);
  if (origins) {
    const condition = Condition.none(yield* findOrigins(derivation, observations, true));
    return { derivation, observations, last, condition };
  }
  const slicer = yield* backwardSlicing(derivation, [...observations, ...tests], guards);
  const condition = yield* Condition.of(slicer);
  dropIdleCopies(slicer.agenda);
  return { derivation, observations, last, condition };
}

function requireState({ lastState }: Derivation, state: number): number {
  if (Number.isInteger(state) && state >= 0 && state <= lastState) return state;
  throw new SliceError('bad-input', `there is no state ${state}: the states are 0 to ${lastState}`);
}

/** The states of a reduction are not kept, so an earlier one is reached by stopping the replay there. */
function cutShort(derivation: Derivation, criteria: readonly Criterion[]): Derivation {
  if (!derivation.equational) return derivation;
  const [state, ...others] = new Set(
    criteria.map((criterion) => criterion.state ?? derivation.lastState),
  );
  if (typeof state === 'string' || others.length > 0) {
    throw new SliceError('bad-input', 'a reduction is observed in one state at a time');
  }
  if (state === undefined || requireState(derivation, state) === derivation.lastState)
    return derivation;
  return new Derivation(derivation.recording, { upTo: state });
}

export function statesOf(derivation: Derivation, states: States): number[] {
  if (typeof states === 'number') return [requireState(derivation, states)];
  const [first, last] =
    states === 'all' ? [0, derivation.lastState] : states.split('-').map(Number);
  const length = requireState(derivation, last) - requireState(derivation, first) + 1;
  return Array.from({ length }, (_, i) => first + i);
}

function observe(derivation: Derivation, criterion: Criterion): readonly Observation[] {
  if (criterion.kind === 'goal') return observeGoal(derivation);
  const { graph, lastState } = derivation;
  const states = statesOf(derivation, criterion.state ?? lastState);
  const observer =
    criterion.kind === 'pattern' ? new Observer(derivation, criterion.readings) : undefined;
  const found = states.flatMap((index) => {
    const reads =
      criterion.kind === 'position'
        ? readsAt(graph, derivation.rootOf(index), criterion.position)
        : observer?.readsIn(index);
    return reads ? [{ state: index, reads }] : [];
  });
  if (found.length > 0) return found;
  const state = states[states.length - 1];
  throw nothingFound(derivation, criterion, state, graph.termOf(derivation.rootOf(state)));
}

/** The error for a criterion that fits no state; `term` is `state`, the last that was tried. */
export function nothingFound(
  { equational, lastState, graph }: Derivation,
  criterion: Exclude<Criterion, { kind: 'goal' }>,
  state: number,
  term: Term,
): SliceError {
  const all = criterion.state === 'all';
  const several = all
    ? 'any state'
    : typeof criterion.state === 'string' && `states ${criterion.state}`;
  const where = several ? `${several}; the last is` : `state ${state}:`;
  const what =
    criterion.kind === 'pattern'
      ? `${criterion.text} matches nothing in`
      : `there is no position ${positionText(criterion.position)} in`;
  const hints = [
    criterion.kind === 'pattern' && nearMissText(graph.theory, criterion.readings, term),
    !all &&
      !equational &&
      lastState > 0 &&
      '--state N looks in another state, --state all in every one',
  ];
  return new SliceError('nothing-to-slice', `${what} ${where}`, {
    excerpt: print(term).replace(/^(.{2000}).+/s, '$1 …'),
    hint: hints.filter(Boolean).join('; ') || undefined,
  });
}
