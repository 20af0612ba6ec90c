import { variablesOf } from '../../term/store.js';
import { termsOf, type Statement } from '../../term/theory.js';
import type { Operator, Term } from '../../term/types.js';
import { Bindings } from '../bindings.js';
import { NONE, type Graph } from '../graph.js';
import { finalOf, SUSPENDED, type Node, type Read, type Step } from '../node.js';
import type { Action, RuleAction, Script, Solved, TestAction } from '../script.js';
import { Alignment } from './align.js';
import type { Match, RewriteSolver, Task } from './evaluate.js';
import { descend, elementsIn, indicesWithout, readsAlong, Rebuilding } from './rewrite-context.js';
import { siteAt, type OpenRun, type Rewriter } from './rewrite.js';

export type Scope = ReadonlyMap<Operator, Node>;

/** A test of a strategy that the run passed. */
export interface Test {
  readonly action: TestAction;
  readonly subject: Node;
  readonly scope: Scope;
  /** For a failure these leave out the subject, since the reason is worked out only when it is needed. */
  readonly reads: readonly Read[];
  /** True if it is part of the strategy in a `test`. */
  readonly inner?: boolean;
}

/** Owns the terms of a strategy, which are built as a statement's are. */
const NO_STATEMENT = { condition: [], groups: new Map() } as unknown as Statement;

/** What a step reads if it is kept. */
const readsOf = ({ reads, premises }: Step): Read[] => [
  ...reads,
  ...premises.flatMap((premise) => premise.reads),
];

/** Replays the actions of a script. */
export class ScriptReplay {
  /** How each rule step, those inside tests and conditions too, came to be taken. */
  readonly taken = new Map<Step, RuleAction>();
  private readonly graph: Graph;
  private readonly scopes = new Map<number, Scope>([[0, new Map()]]);

  constructor(
    private readonly rewriter: Rewriter,
    private readonly script: Script,
  ) {
    this.graph = rewriter.evaluator.graph;
  }

  /** Carries an action out on the last state of the run, and adds the tests that it passes. */
  *perform(run: OpenRun, action: Action, tests: Test[]): Task {
    if (action.kind === 'rule') return yield* this.rule(run, action);
    const { graph } = this;
    const last = run.states.length - 1;
    const { path, edge } = descend(graph, run.states[last], action.at.path);
    if (action.kind === 'reduce') {
      if (finalOf(edge).is(SUSPENDED))
        run.states[last] = yield* new Rebuilding(graph, path, action.at.focus).with(edge);
      return;
    }
    const scope = this.scopes.get(action.scope) as Scope;
    const subject = this.subjectOf(action, edge);
    const reads = action.kind === 'call' ? [] : readsAlong(graph, path);
    const outer = graph.purpose;
    graph.purpose = 'condition';
    if (action.kind === 'match') yield* this.solve(action, [subject], scope, reads);
    else if (action.kind === 'call') {
      const args = action.args.map((arg) => this.instance(arg, scope));
      yield* args;
      yield* this.solve(action, args, new Map(), reads);
    } else if (action.kind === 'succeeds' && action.script !== undefined) {
      const inner: OpenRun = { states: [subject], steps: [] };
      const own: Test[] = [];
      yield this.all(inner, action.script, own);
      for (const test of own) tests.push({ ...test, inner: true });
      for (const step of inner.steps) for (const read of readsOf(step)) reads.push(read);
    } else {
      if (action.kind === 'succeeds') reads.push({ kind: 'whole', edge: subject });
      for (const variable of action.variables)
        reads.push({ kind: 'whole', edge: scope.get(variable) as Node });
    }
    graph.purpose = outer;
    tests.push({ action, subject, scope, reads });
  }

  private *all(run: OpenRun, number: number, tests: Test[]): Task {
    for (const action of this.script.runs[number]) yield this.perform(run, action, tests);
  }

  private *rule(run: OpenRun, action: RuleAction): Task {
    const { graph } = this;
    const { at, event, opaque, fragments } = action;
    const scope = this.scopes.get(action.scope) as Scope;
    const given = new Map(action.given.map(([v, term]) => [v, this.instance(term, scope)]));
    const outer = graph.purpose;
    graph.purpose = 'condition';
    yield* given.values();
    graph.purpose = outer;
    const reads: Read[] = [];
    const solve = fragments.length > 0 ? this.solver(fragments, reads) : undefined;
    const site = siteAt(at, graph.termOf(run.states[run.states.length - 1]));
    const control = { given, opaque, solve, reads };
    yield* this.rewriter.extend(run, { site, event, focus: at.focus, control });
    this.taken.set(run.steps[run.steps.length - 1], action);
  }

  /** The tests inside a rewrite fragment matter only if the rule's step does, so the step reads for them. */
  private solver(fragments: readonly number[], reads: Read[]): RewriteSolver {
    const pending = fragments.toReversed();
    const all = this.all.bind(this);
    return function* (start, _target, _before, runs): Task {
      const run: OpenRun = { states: [start], steps: [] };
      const tests: Test[] = [];
      yield all(run, pending.pop() as number, tests);
      runs.push(run);
      for (const { action, subject, reads: own } of tests) {
        for (const read of own) reads.push(read);
        if (action.kind === 'fails') reads.push({ kind: 'whole', edge: subject });
      }
    };
  }

  /** The subject may be part of the node at its position, or have vanished into it as an identity. */
  private subjectOf(action: TestAction, edge: Node): Node {
    const { graph } = this;
    const { subject, at } = action;
    const node = finalOf(edge);
    const term = graph.termOf(edge);
    if (term === subject) return edge;
    const { others } = at.focus;
    if (others && node.op.assoc && (subject.op === node.op || subject === node.op.identity)) {
      const indices = indicesWithout(node.op, elementsIn(graph, node), others);
      const open = action.kind !== 'match' || !action.extension;
      const which = node.op.comm ? indices : others.before.length;
      return graph.sublist(edge, node, which, indices.length, open);
    }
    if (node.op.iter && subject.op === node.op)
      return graph.peel(edge, node, term.count - subject.count);
    return graph.constant(subject);
  }

  private instance(term: Term, scope: Scope): Node {
    const { builder } = this.rewriter.evaluator;
    const bound = bindingsOf(variablesOf(term), scope);
    return this.graph.unsuspend(builder.instance(NO_STATEMENT, term, bound));
  }

  private *solve(solved: Solved, subjects: readonly Node[], scope: Scope, reads: Read[]): Task {
    const { graph } = this;
    const { evaluator } = this.rewriter;
    const { patterns, condition, substitution, opens } = solved;
    const variables = variablesOf(...patterns, ...condition.flatMap(termsOf));
    const bound = bindingsOf(variables, scope);
    const guide = { binding: (variable: Operator): Term => substitution.get(variable) as Term };
    const alignment = new Alignment(graph, guide, bound);
    if (patterns.every((pattern, i) => alignment.match(pattern, subjects[i]))) {
      const match: Match = {
        statement: { ...NO_STATEMENT, condition },
        alignment,
        bound,
        bindings: bound.edges,
        reads,
        premises: NONE,
        shared: undefined,
      };
      if (condition.length > 0) yield* evaluator.condition(match, guide, Infinity);
      for (const part of [alignment, ...match.premises])
        for (const read of part.reads) reads.push(read);
    } else {
      for (const edge of [...subjects, ...scope.values()]) reads.push({ kind: 'whole', edge });
      for (const variable of variables)
        bound.set(variable, scope.get(variable) ?? graph.constant(guide.binding(variable)));
    }
    const own = variables.map((variable) => [variable, bound.get(variable) as Node] as const);
    this.scopes.set(opens, new Map([...scope, ...own]));
  }
}

function bindingsOf(variables: readonly Operator[], scope: Scope): Bindings {
  const bound = new Bindings(variables);
  for (const variable of variables) bound.set(variable, scope.get(variable));
  return bound;
}
