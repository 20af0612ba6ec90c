import { printedArguments } from '../../term/order.js';
import type { TermStore } from '../../term/store.js';
import type { Statement } from '../../term/theory.js';
import { collapses, isFrozen, isVariable, type Operator, type Term } from '../../term/types.js';
import type { Event } from '../events.js';
import { NONE, type Graph } from '../graph.js';
import { finalOf, UNTRIED, type Node, type Read, type Run, type Step } from '../node.js';
import type { Focus, Position } from '../script.js';
import { everythingIn } from './built-ins.js';
import { mismatch, type Evaluator, type Match, type RewriteSolver, type Task } from './evaluate.js';
import { Replacement } from './replacement.js';
import { descend, readsAlong, Rebuilding } from './rewrite-context.js';

/** A subterm that rules may rewrite, with the way up to the root. */
export interface Site {
  readonly term: Term;
  readonly parent: Site | undefined;
  /** Its index among the parent's arguments. */
  readonly index: number;
}

/** A rule event at a place in some state. */
export interface Move {
  readonly site: Site;
  readonly event: Event;
  /** By default the whole state. */
  readonly focus?: Focus;
  readonly control?: Control;
}

/** What a strategy adds to the application of a rule. */
export interface Control {
  readonly given: ReadonlyMap<Operator, Node>;
  /** True if the step depends on the whole redex, since the rule matched a part with no node of its own. */
  readonly opaque: boolean;
  /** Replays the rule's next rewrite fragment. */
  readonly solve: RewriteSolver | undefined;
  /** What the strategy read while it solved those. */
  readonly reads: Read[];
}

/** A run that is being extended. */
export interface OpenRun extends Run {
  readonly states: Node[];
  readonly steps: Step[];
}

/** The sites of a state in the order that Maude's `rewrite` visits them: top down, breadth first. */
export function* sitesOf(
  state: Term,
  frozenToo = false,
  /** False for a subterm that need not be looked into. */
  worthwhile: (term: Term) => boolean = () => true,
): Generator<Site> {
  const queue: Site[] = [{ term: state, parent: undefined, index: 0 }];
  for (const parent of queue) {
    yield parent;
    const { op } = parent.term;
    printedArguments(parent.term).forEach((term, index, args) => {
      const repeated = op.comm && args[index - 1] === term;
      if (!repeated && (frozenToo || !isFrozen(op, index)) && worthwhile(term))
        queue.push({ term, parent, index });
    });
  }
}

/** True for a left-hand side whose instances may have another symbol on top. */
const changesTop = ({ op, args }: Term): boolean =>
  op.role === 'variable' ||
  (collapses(op) && (!op.assoc || args.filter((arg) => !isVariable(arg)).length < 2));

/** As `sitesOf`, those whose top symbol a left-hand side may match. */
export function* sitesFor(store: TermStore, left: Term, state: Term): Generator<Site> {
  const { op } = left;
  const anywhere = changesTop(left);
  for (const site of sitesOf(state, false, (term) => anywhere || store.holds(term, op)))
    if (anywhere ? site.term.op.kind === op.kind : site.term.op === op) yield site;
}

export function pathTo(site: Site): Site[] {
  const sites: Site[] = [];
  for (let at = site; at.parent; at = at.parent) sites.push(at);
  return sites.reverse();
}

export const siteAt = ({ path }: Position, state: Term): Site =>
  path.reduce<Site>((parent, { term, index }) => ({ term, parent, index }), {
    term: state,
    parent: undefined,
    index: 0,
  });

const WHOLE: Focus = { depth: 0, forced: false };

/** Replays Maude's rule steps, and the runs that its rewrite conditions found. */
export class Rewriter {
  private readonly graph: Graph;
  /** The last `counter` step, on which the value of the next one depends. */
  private counted: Node | undefined;
  /** For the events whose rewrite fragments a strategy solved, by their order. */
  private readonly solvers = new Map<number, RewriteSolver>();

  constructor(readonly evaluator: Evaluator) {
    this.graph = evaluator.graph;
    evaluator.solveRewrite = (start, target, before, runs) =>
      this.solvers.get(before)?.(start, target, before, runs) ??
      this.solve(start, target, before, runs);
  }

  /** Extends a run by one step, and brings the new state, or the move's focus, to canonical form. */
  *extend(run: OpenRun, move: Move): Task {
    const { graph, evaluator } = this;
    const { site, event, focus = WHOLE, control } = move;
    const state = run.states[run.states.length - 1];
    const { path, edge } = descend(graph, state, pathTo(site));
    const reads = readsAlong(graph, path);
    const redex = finalOf(edge);
    const match = event.statement && this.match(event.statement, move, edge);
    if (match?.statement.condition.length) {
      if (control?.solve) this.solvers.set(event.order, control.solve);
      yield* evaluator.condition(match, event, event.order);
    }
    for (const read of match?.reads ?? everythingIn(graph, redex, edge)) reads.push(read);
    for (const read of control?.reads ?? NONE) reads.push(read);
    if (!match && this.counted) reads.push({ kind: 'whole', edge: this.counted });
    const place = { state, path, matched: match?.alignment?.partial?.taken.flat() };
    const step = graph.addStep('rule', redex, reads, match, place);
    const rebuilt = new Rebuilding(graph, path, focus);
    const result = new Replacement(evaluator, step, event, match).of(edge, rebuilt.lazy);
    if (!match && !evaluator.trusting) this.counted = result;
    step.contractum = result;
    run.states.push(yield* rebuilt.with(result));
    run.steps.push(step);
  }

  /** Maude's `rewrite` takes the first place where a rule applies, so the first where its redex stands. */
  firstMove(state: Term, event: Event): Move {
    const left = event.statement?.left;
    const { store } = this.graph;
    if (left && event.placeAt) {
      for (const site of sitesFor(store, left, state))
        if (event.placeAt(site.term, this.evaluator.solver)) return { site, event };
    } else if (left && this.fitsOnlyOnTop(left, state))
      return { site: { term: state, parent: undefined, index: 0 }, event };
    const { redex } = event;
    for (const site of sitesOf(state, false, (term) => store.holds(term, redex.op)))
      if (site.term === redex) return { site, event };
    throw mismatch(state, redex);
  }

  /** The moves that Maude was seen to make from a state, latest first. */
  movesFrom(state: Term, before = Infinity): Move[] {
    const moves: Move[] = [];
    for (const site of sitesOf(state)) {
      for (const event of this.graph.events.rules.get(site.term) ?? []) {
        if (event.order < before) moves.push({ site, event });
      }
    }
    return moves.sort((a, b) => b.event.order - a.event.order);
  }

  /** The state that a move leads to. It leaves no step behind. */
  outcome(state: Term, move: Move): Term {
    const { graph, evaluator } = this;
    const [steps, trusting] = [graph.steps.length, evaluator.trusting];
    evaluator.trusting = true;
    const run: OpenRun = { states: [evaluator.builder.canonical(state, UNTRIED)], steps: [] };
    evaluator.drive(this.extend(run, move));
    graph.steps.length = steps;
    evaluator.trusting = trusting;
    return graph.termOf(run.states[1]);
  }

  /** A rewrite fragment: a shortest way to `target` among the moves that Maude's search had made. */
  private *solve(start: Node, target: Term, before: number, runs: Run[]): Task {
    const first = this.graph.termOf(start);
    const ways = new Map<Term, { from: Term; move: Move } | undefined>([[first, undefined]]);
    for (const state of ways.keys()) {
      if (ways.has(target)) break;
      for (const move of this.movesFrom(state, before)) {
        const next = this.outcome(state, move);
        if (!ways.has(next)) ways.set(next, { from: state, move });
        if (next === target) break;
      }
    }
    if (!ways.has(target)) throw mismatch(first, target);
    const moves: Move[] = [];
    for (let way = ways.get(target); way; way = ways.get(way.from)) moves.push(way.move);
    const run: OpenRun = { states: [start], steps: [] };
    for (const move of moves.reverse()) yield this.extend(run, move);
    runs.push(run);
  }

  /** Saves reading the redex, which is most of what Maude prints about a step on a large state. */
  private fitsOnlyOnTop(left: Term, state: Term): boolean {
    const { op } = left;
    if (op !== state.op || op.iter || changesTop(left)) return false;
    return !state.args.some((arg) => this.graph.store.holds(arg, op));
  }

  private match(statement: Statement, { event, control }: Move, edge: Node): Match {
    const match = this.evaluator.match(statement, event, edge);
    const { bound, reads } = match;
    if (!control) {
      // Without the strategy at hand, the event tells what it gave to a `nonexec` rule.
      for (const variable of statement.executable ? NONE : bound.variables)
        if (!bound.get(variable)) bound.set(variable, this.graph.constant(event.binding(variable)));
      return match;
    }
    const aligned = match.alignment && !control.opaque;
    for (const [variable, value] of control.given) {
      const own = bound.get(variable);
      if (!aligned) control.reads.push({ kind: 'whole', edge: value });
      else if (own) reads.push({ kind: 'same', edge: value, other: own });
      else if (bound.variables.includes(variable)) bound.set(variable, value);
    }
    if (aligned) return match;
    return { ...match, alignment: undefined, reads: everythingIn(this.graph, finalOf(edge), edge) };
  }
}
