/**
 * Where did each of Maude's steps happen? The tracer does not say, so this folder does the run again on
 * nodes. It looks each redex up among the events, and lays the statement over it as Maude matched it.
 *
 *     const edge = evaluator.builder.tree(start);   // `double(1 + 2)`
 *     evaluator.drive(edge);                        // adds three steps; `finalOf(edge)` is 6
 */
import type { Pausable } from '../../pausable.js';
import { SliceError } from '../../errors.js';
import { print } from '../../term/print.js';
import { variablesOf } from '../../term/store.js';
import type { Statement } from '../../term/theory.js';
import { isNumeral } from '../../term/numerals.js';
import { SortTable } from '../../term/sorts.js';
import { collapses, type Substitution, type Term } from '../../term/types.js';
import { Bindings, variablesIn } from '../bindings.js';
import { isPlainBuiltIn, type ClosedCalls } from './closed-calls.js';
import type { Event } from '../events.js';
import { Graph, NONE, Undecided, type Application } from '../graph.js';
import {
  finalOf,
  PHASE,
  REGROUPED,
  shapeOf,
  SUSPENDED,
  UNTRIED,
  type Node,
  type Premise,
  type Purpose,
  type Read,
  type Run,
  type Step,
  type StepKind,
} from '../node.js';
import { Alignment, type Guide } from './align.js';
import { Builder } from './build.js';
import { builtInReads, connect, everythingIn, isConnective, truthOf } from './built-ins.js';
import { regroup, takenFrom } from './regroup.js';
import { Solver, unlessUndecided } from './solve.js';

/** Work that waits for nodes to be evaluated, or for other work, by yielding them. */
export type Task = Generator<Node | Task, void, void>;

/** Finds and replays the run of a rewrite fragment, and adds it to `runs`. */
export type RewriteSolver = (start: Node, target: Term, before: number, runs: Run[]) => Task;

/** A statement laid over its redex, and as much of its condition as has been replayed. */
export interface Match extends Application {
  readonly statement: Statement;
  readonly alignment: Alignment | undefined;
  readonly bound: Bindings;
  readonly reads: Read[];
  premises: readonly Premise[];
  readonly shared: Map<number, Node> | undefined;
}

/** A remembered result is worked out again if that took no more steps than this. */
const MEMO_REPLAY_LIMIT = 200;

/** Replays Maude's equational steps, in the order of the operators' strategies, without recursion. */
export class Evaluator {
  readonly builder: Builder;
  /** The membership steps that gave each node a sort. */
  private readonly memberships = new Map<Node, Step[]>();
  solveRewrite: RewriteSolver | undefined;
  /** While true, conditions are taken on trust: only the resulting terms are wanted. */
  trusting = false;
  /** How many more equations to apply to the state itself. */
  allowance = Infinity;
  private readonly memoCosts = new Map<Term, number>();
  private readonly connectives: (boolean | undefined)[] = [];

  /** For a heavy run. */
  readonly solver: Solver | undefined;
  /** True while a call without a result may be one that Maude never made, and not one that is stuck. */
  private guessing = false;

  constructor(
    readonly graph: Graph,
    solver?: Solver,
  ) {
    this.builder = new Builder(graph);
    this.solver = solver ?? (graph.events.heavy && Evaluator.solverFor(graph));
  }

  /** A solver that tries conditions in a graph of its own, so that those that fail leave nothing behind. */
  private static solverFor(graph: Graph): Solver {
    const { theory, events } = graph;
    const trials = new Graph(theory, events);
    trials.watch = () => graph.watch?.();
    graph.sorts = trials.sorts = new SortTable((term) => {
      solver.classify(term);
      return events.sortsOf(term);
    });
    const solver = new Solver(theory, events, graph.sorts, (...part) => trier.normalForm(...part));
    const trier: Evaluator = new Evaluator(trials, solver);
    trier.trusting = true;
    return solver;
  }

  private normalForm(statement: Statement, term: Term, values: Substitution): Term {
    const { builder, graph } = this;
    const bound = new Bindings(variablesIn(statement));
    // What a variable takes from a lazy argument is not in normal form yet.
    const lazy = statement.left.op.strategy !== undefined;
    for (const variable of variablesOf(term)) {
      const value = values.get(variable) as Term;
      bound.set(variable, lazy ? builder.tree(value) : builder.value(value));
    }
    const edge = graph.unsuspend(builder.instance(statement, term, bound));
    this.tryOut(edge);
    graph.steps.length = 0;
    return graph.termOf(edge);
  }

  /** As `drive`, for a term that Maude may never have reduced. In a heavy run it may throw `Undecided`. */
  tryOut(edge: Node): void {
    const { guessing, graph } = this;
    const { purpose } = graph;
    this.guessing = true;
    try {
      this.drive(edge);
    } finally {
      this.guessing = guessing;
      graph.purpose = purpose;
    }
  }

  /** Runs the work to its end. */
  drive(work: Node | Task): void {
    this.work([work], Infinity);
  }

  /** As `drive`, for a whole reduction. */
  *drivePausably(edge: Node): Pausable {
    for (const stack: (Node | Task)[] = [edge]; stack.length > 0; yield) this.work(stack, 500);
  }

  private work(stack: (Node | Task)[], turns: number): void {
    for (let turn = 0; stack.length > 0 && turn < turns; turn++) {
      const top = stack[stack.length - 1];
      const waitsFor = 'op' in top ? this.advance(top) : top.next().value;
      if (waitsFor) stack.push(waitsFor);
      else stack.pop();
    }
  }

  /** Lays a statement over the redex at `edge`. If that fails, it depends on the whole redex. */
  match(statement: Statement, guide: Guide, edge: Node): Match {
    const { graph } = this;
    let bound = new Bindings(variablesIn(statement));
    let alignment: Alignment | undefined = new Alignment(graph, guide, bound);
    let { reads } = alignment;
    if (!alignment.matchTop(statement.left, edge)) {
      [alignment, bound] = [undefined, new Bindings(bound.variables)];
      reads = everythingIn(graph, finalOf(edge), edge);
    }
    const conditional = statement.condition.length > 0;
    if (!alignment || (conditional && this.trusting)) this.bindRest(bound, guide);
    const shared = conditional || statement.kind === 'rule' ? new Map<number, Node>() : undefined;
    return { statement, alignment, bound, bindings: bound.edges, reads, premises: NONE, shared };
  }

  /** Replays the condition of a match; `before` is the number of the event that it belongs to. */
  *condition(match: Match, guide: Guide, before: number): Task {
    if (this.trusting || !match.alignment) return;
    const { graph } = this;
    const { bound, shared } = match;
    const premises: Premise[] = [];
    const outer = this.enter('condition');
    const build = (term: Term): Node =>
      graph.unsuspend(this.builder.instance(match.statement, term, bound, false, shared));
    for (const fragment of match.statement.condition) {
      const since = graph.steps.length;
      const edge = build(fragment.kind === 'equality' ? fragment.left : fragment.term);
      yield edge;
      if (fragment.kind === 'equality') {
        const other = build(fragment.right);
        yield other;
        if (graph.termOf(edge) !== graph.termOf(other))
          throw mismatch(graph.termOf(edge), graph.termOf(other));
        premises.push({
          fragment,
          since,
          terms: [edge, other],
          reads: [{ kind: 'equal', edge, other }],
        });
      } else if (fragment.kind === 'sort') {
        premises.push({
          fragment,
          since,
          terms: [edge],
          reads: [{ kind: 'sort', edge, sort: fragment.sort }],
        });
      } else {
        const alignment = new Alignment(graph, guide, bound);
        const runs: Run[] = [];
        if (fragment.kind === 'rewrite' && this.solveRewrite) {
          yield this.solveRewrite(edge, alignment.instance(fragment.pattern), before, runs);
        }
        const subject = runs[0]?.states.at(-1) ?? edge;
        if (!alignment.match(fragment.pattern, subject)) {
          const wanted = alignment.instance(fragment.pattern);
          if (graph.termOf(subject) !== wanted) throw mismatch(graph.termOf(subject), wanted);
          alignment.reads.push({ kind: 'whole', edge: subject });
          this.bindRest(bound, guide);
        }
        premises.push({ fragment, since, terms: [edge], run: runs[0], reads: alignment.reads });
      }
    }
    graph.purpose = outer;
    match.premises = premises;
  }

  private enter(purpose: Purpose): Purpose {
    const outer = this.graph.purpose;
    if (outer === 'state' || (outer === 'test' && purpose === 'condition'))
      this.graph.purpose = purpose;
    return outer;
  }

  private bindRest(bound: Bindings, guide: Guide): void {
    const { builder, solver } = this;
    for (const variable of bound.variables) {
      if (bound.get(variable)) continue;
      const term = guide.binding(variable);
      bound.set(variable, solver ? builder.value(term) : builder.canonical(term, UNTRIED));
    }
  }

  /** Takes a node one move toward its value, and returns what it must wait for, if anything. */
  private advance(node: Node): Node | Task | undefined {
    while (!node.value) {
      const waitsFor = node.next ? this.follow(node) : this.strategy(node);
      if (waitsFor) return waitsFor;
    }
    return undefined;
  }

  private follow(node: Node): Node | undefined {
    const old = node.next as Node;
    const next = (node.next = old.value ? this.graph.unsuspend(old) : old);
    if (!next.value) return next;
    const collapsed = node.op.assoc && node.step?.kind === 'axiom' && node.size < 2;
    node.value =
      collapsed && (node.size === 0 || this.graph.itemsOf(node)[0] === next) ? node : next.value;
    return undefined;
  }

  /** The argument, if it has yet to be evaluated. */
  private pending(node: Node, index: number): Node | undefined {
    const arg = node.args[index];
    if (!arg.value) return arg;
    if (!arg.value.is(SUSPENDED) && !arg.value.next) return undefined;
    const resumed = this.graph.unsuspend(arg);
    if (resumed === arg) return undefined;
    node.term = node.items = undefined;
    return (node.args[index] = resumed);
  }

  private strategy(node: Node): Node | Task | undefined {
    const { op, args } = node;
    if (op.hook === 'BranchSymbol' && node.flags < PHASE) {
      node.flags += PHASE;
      return this.branch(node);
    }
    if (!op.strategy || op.hook === 'BranchSymbol') {
      for (let i = op.assoc ? Math.floor(node.flags / PHASE) : 0; i < args.length; i++) {
        const arg = this.pending(node, i);
        if (arg) return arg;
        if (op.assoc) node.flags += PHASE;
      }
      return this.top(node, true);
    }
    const phase = Math.floor(node.flags / PHASE);
    const place = op.strategy[phase];
    for (let i = 0; place > 0 && i < args.length; i++) {
      const arg = (op.assoc || i === place - 1) && this.pending(node, i);
      if (arg) return arg;
    }
    node.flags += PHASE;
    return place === 0 ? this.top(node, phase === op.strategy.length - 1) : undefined;
  }

  /** `if_then_else_fi` is not looked up, since Maude may have reduced part of a branch in place. */
  private *branch(node: Node): Task {
    const { graph } = this;
    const outer = this.enter('test');
    const test = this.pending(node, 0);
    if (test) yield test;
    graph.purpose = outer;
    const truth = truthOf(node.args[0]);
    if (truth === undefined || !this.spend(node)) return;
    node.step = graph.addStep('built-in', node, [
      shapeOf(node),
      { kind: 'test', edge: node.args[0] },
    ]);
    node.next = node.args[truth ? 1 : 2];
  }

  private spend(node: Node): boolean {
    const { purpose } = this.graph;
    if ((purpose !== 'state' && purpose !== 'test') || this.allowance-- > 0) return true;
    node.flags |= UNTRIED;
    return false;
  }

  private top(node: Node, last: boolean): Task | undefined {
    const { graph } = this;
    const { op } = node;
    if ((op.assoc || collapses(op)) && graph.collapse(node)) return undefined;
    if ((this.connectives[op.id] ??= isConnective(graph.theory, op))) {
      const connected = connect(graph, node);
      if (connected && this.spend(node)) {
        const [constant] = graph.theory.signature.hooked(
          connected.result ? 'SystemTrue' : 'SystemFalse',
        );
        node.step = graph.addStep('built-in', node, connected.reads);
        node.next = graph.node(constant, NONE);
        return undefined;
      }
    }
    const concerned = op.assoc
      ? graph.events.concernsList(op, node.size)
      : graph.events.concerns(op);
    const term = concerned && !node.is(UNTRIED) ? graph.ownTerm(node) : undefined;
    let event = term && (graph.events.equations.get(term) ?? graph.events.remembered.get(term));
    const closed = graph.events.heavy?.closed;
    if (term && closed && !event) {
      if (!closed.closes(op)) event = this.solve(term);
      else if (this.close(node, term, closed)) return undefined;
    }
    if (event && this.spend(node)) {
      return graph.events.remembered.has(event.redex)
        ? this.memoised(node, event)
        : this.apply(node, event);
    }
    if (this.allowance < 0) node.flags |= UNTRIED;
    if (!last) return undefined;
    node.value = node;
    if (term && !this.trusting) this.solver?.classify(term);
    const memberships = term && !this.trusting && graph.events.memberships.get(term);
    return memberships ? this.classify(node, memberships) : undefined;
  }

  /** The replay may group a list as Maude never did, and the run itself has no step there. */
  private solve(term: Term): Event | undefined {
    const find = (): Event | undefined => this.solver?.equationAt(term);
    return this.guessing ? find() : unlessUndecided(find);
  }

  /** Takes a closed call to its result in one step. Returns false if it is stuck. */
  private close(node: Node, call: Term, { results }: ClosedCalls): boolean {
    const result = results.get(call);
    if (!result && this.guessing && !isNumeral(call)) throw new Undecided();
    if (!result || result === call || !this.spend(node)) return false;
    node.step = this.graph.addStep(this.kindOf(call), node);
    node.next = this.builder.value(result);
    return true;
  }

  /** The kind of a step that no statement is known for. */
  private kindOf(redex: Term): StepKind {
    const { events, theory } = this.graph;
    const hidden = events.heavy && theory.equationsFor(redex.op).length > 0;
    return hidden && !isPlainBuiltIn(redex) ? 'closed' : 'built-in';
  }

  private apply(node: Node, event: Event): Task | undefined {
    const { graph } = this;
    const { statement } = event;
    if (!statement) {
      const remembered = graph.events.remembered.get(event.redex) === event;
      const kind = remembered ? 'memo' : this.kindOf(event.redex);
      node.step = graph.addStep(kind, node, builtInReads(graph, node));
      node.next = this.builder.tree(event.contractum());
      return undefined;
    }
    const match = this.match(
      statement,
      event,
      statement.left.op === node.op ? node : this.standIn(node),
    );
    if (statement.condition.length > 0) return this.applyIf(node, event, match);
    this.replace(node, event, match);
    return undefined;
  }

  private *applyIf(node: Node, event: Event, match: Match): Task {
    yield* this.condition(match, event, event.order);
    this.replace(node, event, match);
  }

  private replace(node: Node, event: Event, match: Match): void {
    const { graph } = this;
    const { alignment, statement, bound, shared } = match;
    const step = (node.step = graph.addStep('equation', node, match.reads, match));
    if (!alignment) return void (node.next = this.builder.tree(event.contractum()));
    const result = this.builder.instance(statement, statement.right, bound, false, shared);
    if (alignment.partial) {
      node.flags |= REGROUPED;
      const matched = alignment.partial.taken.flat();
      const slot = graph.slot(takenFrom(graph, alignment.partial, matched), step, result);
      node.next = regroup(graph, alignment.partial, matched, slot, event);
    } else
      node.next = alignment.outer > 0n ? graph.node(node.op, [result], alignment.outer) : result;
  }

  /** The membership steps that gave a node its sorts, also one that was never evaluated. */
  membershipsOf(node: Node): readonly Step[] {
    const { graph } = this;
    this.solver?.classify(graph.ownTerm(node));
    const events = graph.events.memberships.get(graph.ownTerm(node));
    if (events && !this.memberships.has(node)) this.drive(this.classify(node, events));
    return this.memberships.get(node) ?? NONE;
  }

  /** A stand-in for a redex that a collapsing pattern may bind a variable to. */
  standIn(node: Node): Node {
    const standIn = this.graph.copy(node, node, node.args);
    standIn.flags |= UNTRIED;
    standIn.size = node.size;
    return (standIn.value = standIn);
  }

  /** Working every remembered result out again would undo the table, so costly ones stay opaque. */
  private *memoised(node: Node, event: Event): Task {
    const { graph, memoCosts } = this;
    const start = graph.steps.length;
    const costly = (memoCosts.get(event.redex) ?? 0) > MEMO_REPLAY_LIMIT;
    const task = this.apply(
      node,
      costly ? (graph.events.remembered.get(event.redex) as Event) : event,
    );
    if (task) yield task;
    yield node;
    if (!costly && !this.trusting) memoCosts.set(event.redex, graph.steps.length - start);
  }

  private *classify(node: Node, events: readonly Event[]): Task {
    const steps: Step[] = [];
    for (const event of events) {
      const match = this.match(event.statement as Statement, event, node);
      yield* this.condition(match, event, event.order);
      steps.push(this.graph.addStep('membership', node, match.reads, match));
    }
    this.memberships.set(node, steps);
  }
}

export function mismatch(ours: Term, maudes: Term): SliceError {
  const shorten = (term: Term): string => print(term).replace(/^(.{600}).+/s, '$1 ...');
  return new SliceError('self-check', 'the rebuilt derivation does not agree with Maude', {
    excerpt: `Maude has  ${shorten(maudes)}\nwe reached ${shorten(ours)}`,
    hint: 'this is a bug in maude-slice; please report it with the file and the command',
  });
}
