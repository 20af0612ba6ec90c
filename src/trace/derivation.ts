/**
 * What happened in a run? A derivation has a node for each occurrence of a symbol, and a step for each
 * equation and rule that rewrote one. It is built from a recording, and needs Maude no more.
 *
 *     const run = new Derivation(recording);   // of `reduce double(3)`
 *     run.steps[0].redex                       // the node of `double`; its `next` is that of `3 + 3`
 *     run.graph.termOf(run.rootOf(run.lastState))   // 6
 */
import { eachOf, finish, type Pausable } from '../pausable.js';
import { excerptOf, SliceError } from '../errors.js';
import { print } from '../term/print.js';
import type { Theory } from '../term/theory.js';
import type { Term, Tree } from '../term/types.js';
import type { Event, EventTable } from './events.js';
import type { Goal } from './goal.js';
import { Graph } from './graph.js';
import { finalOf, INITIAL, SUSPENDED, type Node, type Read, type Step } from './node.js';
import type { Path } from './path.js';
import { Evaluator, mismatch } from './replay/evaluate.js';
import { Rewriter, type Move, type OpenRun } from './replay/rewrite.js';
import { ScriptReplay, type Test } from './replay/script.js';
import { callText, type RuleAction, type Script } from './script.js';

/** What Maude reported: its result, and for `rewrite` its rules in order; the states of a path; or a script. */
export type Course =
  | { readonly kind: 'reduce'; readonly result: Term }
  | { readonly kind: 'rewrite'; readonly rules: readonly Event[]; readonly result: Term }
  | { readonly kind: 'path'; readonly path: Path }
  | Script;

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
  /** Leaves it to the caller to run `replay`. */
  readonly paused?: boolean;
}

/** What was read in one state. */
export interface Observation {
  readonly state: number;
  readonly reads: readonly Read[];
  /** True if they are reasons, whose guards are treated like those of a step. */
  readonly indirect?: boolean;
  /** Earlier rule steps that must be taken, whatever they change: a loop's, or those that `O` counts. */
  readonly steps?: readonly Step[];
}

/** True for the steps that lead from one state of a reduction to the next. */
export const changesState = ({ kind, purpose }: Step): boolean =>
  (purpose === 'state' || purpose === 'test') && kind !== 'axiom' && kind !== 'membership';

/** A run, explained: built once from a recording, checked against Maude's result, sliced many times. */
export class Derivation {
  readonly graph: Graph;
  readonly evaluator: Evaluator;
  /** True for `reduce`, whose states are not canonical and lie one equation apart. */
  readonly equational: boolean;
  /** The term as written. For a run of rules it is no part of state 0, but reduces to it. */
  readonly written: Node;
  /** The steps from each state to the next. */
  steps: readonly Step[] = [];
  /** The tests that a strategy passed, each with the state that it read. */
  readonly tests: { readonly state: number; readonly test: Test }[] = [];
  /** For a script: what took each rule step, those inside conditions too. */
  actions: ReadonlyMap<Step, RuleAction> = new Map();
  private roots: readonly Node[] = [];
  private readonly times: number[] = [];

  constructor(
    readonly recording: Recording,
    { upTo = Infinity, maxSteps = Infinity, watch, paused }: DerivationOptions = {},
  ) {
    const { course } = recording;
    const graph = (this.graph = new Graph(recording.theory, recording.events));
    const evaluator = (this.evaluator = new Evaluator(graph));
    this.equational = course.kind === 'reduce';
    graph.maxSteps = maxSteps;
    graph.watch = watch;
    evaluator.allowance = upTo;
    this.written = evaluator.builder.tree(recording.start, this.equational ? INITIAL : 0);
    if (!paused) finish(this.replay());
  }

  *replay(): Pausable {
    const { graph, evaluator } = this;
    const { course } = this.recording;
    const rewriter = new Rewriter(evaluator);
    const whole = evaluator.allowance === Infinity;
    yield* evaluator.drivePausably(this.written);
    evaluator.allowance = Infinity;
    if (course.kind === 'reduce') {
      if (whole) this.expect(this.written, course.result);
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
      yield* eachOf(course.rules, (event) => take(rewriter.firstMove(graph.termOf(last()), event)));
      this.expect(last(), course.result);
    } else if (course.kind === 'script') {
      const replay = new ScriptReplay(rewriter, course);
      for (const action of course.runs[0]) {
        const tests: Test[] = [];
        evaluator.drive(replay.perform(run, action, tests));
        const state = run.steps.length;
        for (const test of tests) this.tests.push({ state, test });
        if (tests.length === 0) this.times[state] = graph.steps.length;
        yield;
      }
      this.actions = replay.taken;
      this.expect(last(), course.result);
    } else {
      const { states, labels } = course.path;
      this.expect(last(), states[0]);
      for (let i = 1; i < states.length; i++) {
        take(moveBetween(rewriter, states[i - 1], states[i], labels[i - 1], i));
        this.expect(last(), states[i]);
        yield;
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

  /** What the user should know about where the run came from, or where it ends. */
  get notes(): readonly string[] {
    const { course } = this.recording;
    if (course.kind === 'path') return course.path.notes ?? [];
    if (course.kind !== 'script' || !course.external) return [];
    const [message, object] = [course.external, course.external.args[0]].map((term) => print(term));
    return [
      `the run stops at the message ${excerptOf(message)}, which is for the external object ${object}`,
    ];
  }

  /** False for a state that `frewrite` or `matchrew` passed through while an equation applied to it. */
  isReduced(state: number): boolean {
    return this.equational || !finalOf(this.roots[state]).is(SUSPENDED);
  }

  /** The call of a named strategy that took the step into a state, such as `solve(3)`. */
  callOf(state: number): string | undefined {
    const call = this.actions.get(this.steps[state - 1])?.call;
    return call && callText(call);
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
