import { SliceError } from '../errors.js';
import type { Fragment, Statement, Theory } from '../term/theory.js';
import type { Operator, Substitution, Term, Tree } from '../term/types.js';
import { Alignment } from './align.js';
import { whyFinal } from './deadlock.js';
import { Evaluator, mismatch } from './evaluate.js';
import type { Event, EventTable } from './events.js';
import { Graph } from './graph.js';
import { finalOf, INITIAL, type Node } from './node.js';
import type { Path } from './path.js';
import { Refuter } from './refute.js';
import { Rewriter, type Move, type OpenRun } from './rewrite.js';
import { Bindings, variablesIn, type Read, type Step } from './step.js';
import type { Fact, Violation } from './violation.js';

/** The question that a run answers, which is its criterion unless the user gives one. */
export type Goal =
  | {
      readonly kind: 'search';
      readonly pattern: Term;
      readonly condition: readonly Fragment[];
      readonly substitution: Substitution;
      /** True if it asked for a state in which no rule applies. */
      readonly final: boolean;
    }
  | {
      readonly kind: 'check';
      readonly formula: Term;
      readonly satisfies: Operator;
      readonly violation: Violation;
    };

/** What Maude reported: its result, and for `rewrite` its rules in order; or the states of a path. */
export type Course =
  | { readonly kind: 'reduce'; readonly result: Term }
  | { readonly kind: 'rewrite'; readonly rules: readonly Event[]; readonly result: Term }
  | { readonly kind: 'path'; readonly path: Path };

/** Everything that Maude said about a run. Building its derivation needs Maude no more. */
export interface Recording {
  readonly theory: Theory;
  readonly events: EventTable;
  /** The term as the user wrote it. */
  readonly start: Tree;
  readonly course: Course;
  readonly goal?: Goal;
}

export interface DerivationOptions extends Partial<Pick<Graph, 'maxSteps' | 'watch'>> {
  /** Stops a reduction after that many equations. */
  readonly upTo?: number;
}

/** What was read in one state. */
export interface Observation {
  readonly state: number;
  readonly reads: readonly Read[];
  /** True if they are reasons, whose guards are treated like those of a step. */
  readonly indirect?: boolean;
}

const endingOf = (course: Course): Path['ending'] =>
  course.kind === 'path' ? course.path.ending : undefined;

/** Whether the goal rests on no rule applying to the last state. */
export const claimsFinal = (goal: Goal, course: Course): boolean =>
  goal.kind === 'search'
    ? goal.final
    : goal.violation.forever && endingOf(course)?.kind === 'deadlock';

/** A loop that matters ends where it began, so what is needed in it is needed at its end too. */
export function factsOf({ violation }: Goal & { kind: 'check' }, course: Course): readonly Fact[] {
  const { facts, forever, lastState } = violation;
  const ending = endingOf(course);
  if (!forever || ending?.kind !== 'loop') return facts;
  const again = new Map(
    facts.flatMap((fact) => (fact.state >= ending.to ? [[fact.proposition, fact] as const] : [])),
  );
  return [...facts, ...Array.from(again.values(), (fact) => ({ ...fact, state: lastState }))];
}

/** True for the steps that lead from one state of a reduction to the next. */
export const changesState = ({ kind, purpose }: Step): boolean =>
  (purpose === 'state' || purpose === 'test') && kind !== 'axiom' && kind !== 'membership';

/** A run, explained: built once from a recording, checked against Maude's result, sliced many times. */
export class Derivation {
  readonly graph: Graph;
  readonly evaluator: Evaluator;
  readonly refuter: Refuter;
  /** True for `reduce`, whose states are not canonical and lie one equation apart. */
  readonly equational: boolean;
  /** The term as written. For a run of rules it is no part of state 0, but reduces to it. */
  readonly written: Node;
  /** The steps from each state to the next. */
  readonly steps: readonly Step[];
  private readonly roots: readonly Node[];
  private readonly times: number[] = [];
  private goalReads: readonly Observation[] | undefined;

  constructor(
    readonly recording: Recording,
    { upTo = Infinity, maxSteps = Infinity, watch }: DerivationOptions = {},
  ) {
    const { course } = recording;
    const graph = (this.graph = new Graph(recording.theory, recording.events));
    const evaluator = (this.evaluator = new Evaluator(graph));
    const rewriter = new Rewriter(evaluator);
    this.refuter = new Refuter(evaluator);
    this.equational = course.kind === 'reduce';
    graph.maxSteps = maxSteps;
    graph.watch = watch;
    evaluator.allowance = upTo;
    this.written = evaluator.builder.tree(recording.start, this.equational ? INITIAL : 0);
    evaluator.drive(this.written);
    evaluator.allowance = Infinity;
    if (course.kind === 'reduce') {
      if (upTo === Infinity) this.expect(this.written, course.result);
      this.roots = [this.written];
      this.steps = graph.steps.filter(changesState);
      this.times.push((graph.sealedAt = graph.steps.length));
      return;
    }
    const run: OpenRun = {
      states: [evaluator.builder.canonical(graph.termOf(this.written))],
      steps: [],
    };
    const take = (move: Move): void => {
      evaluator.drive(rewriter.extend(run, move));
      this.times.push(graph.steps.length);
    };
    const last = (): Node => run.states[run.states.length - 1];
    this.times.push(graph.steps.length);
    if (course.kind === 'rewrite') {
      for (const event of course.rules) take(rewriter.firstMove(graph.termOf(last()), event));
      this.expect(last(), course.result);
    } else {
      const { states, labels } = course.path;
      this.expect(last(), states[0]);
      for (let i = 1; i < states.length; i++) {
        take(moveBetween(rewriter, states[i - 1], states[i], labels[i - 1], i));
        this.expect(last(), states[i]);
      }
    }
    graph.sealedAt = graph.steps.length;
    this.roots = run.states;
    this.steps = run.steps;
  }

  get lastState(): number {
    return this.steps.length;
  }

  /** The edge that a state hangs from. All states of a reduction share one, and differ in time. */
  rootOf(state: number): Node {
    return this.roots[this.equational ? 0 : state];
  }

  /** How many steps of any kind had been taken when the run was in that state. */
  timeOf(state: number): number {
    if (!this.equational) return this.times[state];
    return state === 0 && this.steps.length > 0 ? 0 : (this.steps[state]?.tick ?? this.times[0]);
  }

  /** What the run's goal read: the search's pattern and condition, or the propositions that fail the formula. */
  observeGoal(): readonly Observation[] {
    const { goal } = this.recording;
    if (!goal || this.goalReads) return this.goalReads ?? [];
    this.graph.purpose = 'probe';
    const observations: Observation[] =
      goal.kind === 'search'
        ? [{ state: this.lastState, reads: this.solution(goal) }]
        : factsOf(goal, this.recording.course).map(({ state, proposition }) => ({
            state,
            reads: [this.proposition(goal.satisfies, this.rootOf(state), proposition)],
          }));
    this.graph.purpose = 'state';
    const { graph, refuter, lastState, recording } = this;
    if (claimsFinal(goal, recording.course)) {
      observations.push({
        state: lastState,
        reads: whyFinal(graph, refuter, this.rootOf(lastState)),
        indirect: true,
      });
    }
    return (this.goalReads = observations);
  }

  private solution({ pattern, condition, substitution }: Goal & { kind: 'search' }): Read[] {
    const { graph, evaluator } = this;
    const statement = {
      left: pattern,
      right: pattern,
      condition,
      groups: new Map(),
    } as unknown as Statement;
    const guide = { binding: (variable: Operator): Term => substitution.get(variable) as Term };
    const bound = new Bindings(variablesIn(statement));
    const alignment = new Alignment(graph, guide, bound);
    const root = this.rootOf(this.lastState);
    if (!alignment.match(pattern, root)) return [{ kind: 'whole', edge: root }];
    const { reads } = alignment;
    const match = {
      statement,
      alignment,
      bound,
      bindings: bound.edges,
      reads,
      premises: [],
      shared: undefined,
    };
    evaluator.drive(evaluator.condition(match, guide, Infinity));
    return [...reads, ...(match.premises as Step['premises']).flatMap((premise) => premise.reads)];
  }

  private proposition(satisfies: Operator, state: Node, proposition: Term): Read {
    const { graph, evaluator } = this;
    const edge = graph.node(satisfies, [state, evaluator.builder.tree(proposition)]);
    evaluator.drive(edge);
    return { kind: 'symbol', edge, node: finalOf(edge) };
  }

  private expect(edge: Node, term: Term): void {
    if (this.graph.termOf(edge) !== term) throw mismatch(this.graph.termOf(edge), term);
  }
}

function moveBetween(
  rewriter: Rewriter,
  from: Term,
  to: Term,
  label: string | undefined,
  index: number,
): Move {
  const moves = rewriter.movesFrom(from);
  const leads = (move: Move): boolean => rewriter.outcome(from, move) === to;
  const move = moves.find(
    (m) => (label === undefined || m.event.statement?.label === label) && leads(m),
  );
  if (move) return move;
  if (!moves.some(leads)) throw mismatch(from, to);
  throw new SliceError('bad-input', `step ${index} is not a step of the rule ${label}`);
}
