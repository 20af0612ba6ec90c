import { SortTable } from '../term/sorts.js';
import { subterms } from '../term/store.js';
import { termsOf, type Statement, type StatementSource, type Theory } from '../term/theory.js';
import type { Term } from '../term/types.js';
import { finalOf, type Node, type Read, type Step } from '../trace/node.js';
import { Dependence } from './dependence.js';
import { ForwardSlice } from './forward/forward.js';
import type { Slice } from './slice.js';

/** A statement of the user's, as opposed to one of Maude's library. */
export type WrittenStatement = Statement & { readonly source: StatementSource };

/** Each written statement once, in the order they were loaded. */
export function written(statements: Iterable<Statement | undefined>): WrittenStatement[] {
  const byTag = new Map<number, WrittenStatement>();
  for (const statement of statements)
    if (statement?.source) byTag.set(statement.source.tag, statement as WrittenStatement);
  return [...byTag.values()].sort((a, b) => a.source.tag - b.source.tag);
}

/**
 * The statements that a slice depends on: with no others, Maude still gets from the written term to
 * the observed data. For a forward slice, the statements that met affected data.
 */
export function programSlice(slice: Slice | ForwardSlice): WrittenStatement[] {
  if (slice instanceof ForwardSlice)
    return written(affectedSteps(slice).map((step) => step.statement));
  const { graph, recording } = slice.derivation;
  const { theory, events } = graph;
  const program =
    keptStatements(slice) ??
    new Set([...new Support(slice).steps].flatMap((step) => step.statement ?? []));
  // A condition that failed must fail again, and its trials are no part of the derivation.
  const conditions = [...program].flatMap(({ kind, condition }) =>
    kind === 'rule' ? [] : condition.flatMap(termsOf),
  );
  const traced = new Set<Statement | undefined>();
  if (conditions.length > 0)
    for (const event of events.equations.values()) traced.add(event.statement);
  // Maude rewrites a formula before it checks it, with the user's equations for formulas if any.
  const kind = recording.goal?.kind === 'check' ? recording.goal.formula.op.kind : undefined;
  const formulas = written(theory.statements).flatMap(({ left }) =>
    left.op.kind === kind ? [left] : [],
  );
  if (recording.goal?.kind === 'check') formulas.push(recording.goal.formula);
  return written([
    ...program,
    ...equationsBehind(theory, conditions, (equation) => traced.has(equation)),
    ...equationsBehind(theory, formulas, (equation) => equation.source !== undefined),
  ]);
}

/** The statements of the kept steps, if the run used no others that the slice could depend on. */
function keptStatements({ derivation, marks }: Slice): Set<Statement> | undefined {
  const { steps, events } = derivation.graph;
  if (events.memberships.size > 0) return undefined;
  const start = derivation.equational ? 0 : derivation.timeOf(0);
  const [kept, others] = [new Set<Statement>(), new Set<Statement>()];
  for (const step of steps) {
    const { statement, kind, purpose, tick } = step;
    if (!statement) continue;
    if (tick < start || marks.keeps(step)) kept.add(statement);
    else if (kind !== 'rule' || purpose !== 'state') others.add(statement);
  }
  return [...others].every((statement) => kept.has(statement)) ? kept : undefined;
}

/** The equations, among those that `count`, that reducing instances of the terms could call on. */
function equationsBehind(
  theory: Theory,
  terms: readonly Term[],
  count: (equation: Statement) => boolean,
): Statement[] {
  const found: Statement[] = [];
  const operators = new Set(subterms(...terms).map(({ op }) => op));
  for (const op of operators) {
    for (const equation of theory.equationsFor(op).filter(count)) {
      found.push(equation);
      for (const term of subterms(equation.right, ...equation.condition.flatMap(termsOf)))
        operators.add(term.op);
    }
  }
  return found;
}

function affectedSteps({ derivation: { graph }, marks }: ForwardSlice): Step[] {
  const found = new Map<Statement, Step>();
  for (const step of graph.steps.slice(0, graph.sealedAt)) {
    const { statement } = step;
    if (statement?.source && !found.has(statement) && marks.keeps(step)) found.set(statement, step);
  }
  return [...found.values()];
}

/** The kept steps, and those that the slice does without only because its condition speaks for them. */
class Support {
  readonly steps = new Set<Step>();
  private readonly values: Dependence<true>;
  private readonly declared = new SortTable();
  private readonly classified = new Set<Node>();
  private firstCalls: Map<Term, Node> | undefined;

  constructor(private readonly slice: Slice) {
    const { derivation, marks } = slice;
    const { steps } = this;
    this.values = new Dependence<true>(derivation, {
      none: true,
      join: () => true,
      known(fact) {
        if (fact.kind !== 'step') return undefined;
        const { step } = fact;
        // The slice has settled which of the run's rules it needs, and what a kept step does.
        if (marks.keeps(step) || (step.kind === 'rule' && step.purpose === 'state')) return true;
        steps.add(step);
        return undefined;
      },
    });
    const start = derivation.equational ? 0 : derivation.timeOf(0);
    for (const step of derivation.graph.steps)
      if (step.tick < start || marks.keeps(step)) steps.add(step);
    for (const guard of marks.guards) {
      this.values.ofValue(guard.edge);
      // The comparison itself is a kept step, which the walk would stop at.
      if (guard.kind === 'call') for (const arg of guard.edge.args) this.values.ofValue(arg);
      if ('other' in guard) this.values.ofValue(guard.other);
    }
    for (const { reads } of slice.observations) this.sortsIn(reads);
    for (const step of steps) this.complete(step);
  }

  private complete(step: Step): void {
    const { kind, redex, reads, premises } = step;
    if (kind === 'memo') this.recompute(redex);
    if (this.slice.derivation.graph.events.memberships.size === 0) return;
    this.sortsIn(reads);
    for (const premise of premises) this.sortsIn(premise.reads);
    if (redex.op.hook === 'SortTestSymbol') this.classify(redex.args[0]);
  }

  /** A remembered result needs the equations that gave it the first time. */
  private recompute(call: Node): void {
    const { graph } = this.slice.derivation;
    this.firstCalls ??= new Map(
      graph.steps
        .filter(({ kind, redex }) => kind === 'equation' && graph.events.concerns(redex.op))
        .map(({ redex }): [Term, Node] => [graph.ownTerm(redex), redex])
        .reverse(),
    );
    const first = this.firstCalls.get(graph.ownTerm(call));
    if (first) this.values.ofValue(first);
  }

  private sortsIn(reads: readonly Read[]): void {
    const { graph } = this.slice.derivation;
    for (const read of reads) {
      if (read.kind === 'sort' && !this.declared.has(graph.termOf(read.edge), read.sort))
        this.classify(read.edge);
    }
  }

  /** Adds the membership steps that gave a value its sort. */
  private classify(edge: Node): void {
    const { graph, evaluator } = this.slice.derivation;
    const stack = [edge];
    for (let next = stack.pop(); next; next = stack.pop()) {
      const node = finalOf(next);
      const term = graph.termOf(node);
      if (this.classified.has(node) || this.declared.of(term) === graph.sorts.of(term)) continue;
      this.classified.add(node);
      for (const step of evaluator.membershipsOf(node)) this.values.ofStep(step);
      for (const arg of graph.childrenOf(node)) stack.push(arg);
    }
  }
}
