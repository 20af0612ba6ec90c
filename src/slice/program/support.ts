import { SortTable } from '../../term/sorts.js';
import type { Statement } from '../../term/theory.js';
import type { Term } from '../../term/types.js';
import { finalOf, type Node, type Read, type Step } from '../../trace/node.js';
import { Dependence } from '../dependence.js';
import { Table } from '../marks.js';
import type { Slice } from '../slice.js';
import { isOfRun, Candidates } from './candidates.js';

/** The kept steps, and those that the slice does without only because its condition speaks for them. */
export class Support {
  readonly statements = new Set<Statement>();
  /** By their ticks, the steps found so far; and those of them that are still to be completed. */
  private readonly found: Table;
  private readonly incomplete: Step[] = [];
  /** Absent if the run used memberships, whose steps are replayed only on demand. */
  private readonly candidates: Candidates | undefined;
  private readonly values: Dependence<true>;
  private readonly declared = new SortTable();
  private readonly classified = new Set<Node>();
  private firstCalls: Map<Term, Node> | undefined;

  constructor(private readonly slice: Slice) {
    const { derivation, marks } = slice;
    this.found = new Table(derivation.graph.steps.length);
    if (derivation.graph.events.memberships.size === 0)
      this.candidates = new Candidates(this.statements, (call) => this.firstCall(call));
    this.values = new Dependence<true>(derivation, {
      none: true,
      join: () => true,
      known: (fact) => {
        if (this.candidates?.isEmpty) return true;
        if (fact.kind !== 'step') return undefined;
        const { step } = fact;
        // The slice has settled which of the run's rules it needs, and what a kept step does.
        if (marks.keeps(step) || isOfRun(step)) return true;
        this.include(step);
        return undefined;
      },
    });
    const start = derivation.equational ? 0 : derivation.timeOf(0);
    for (const step of derivation.graph.steps)
      if (step.tick < start || marks.keeps(step)) this.include(step);
    for (const guard of marks.guards) {
      this.addValue(guard.edge);
      // The comparison itself is a kept step, which the walk would stop at.
      if (guard.kind === 'call') for (const arg of guard.edge.args) this.addValue(arg);
      if ('other' in guard) this.addValue(guard.other);
    }
    for (const { reads } of slice.condition.quoted) this.addReads(reads);
    for (const { reads } of slice.observations) this.sortsIn(reads);
    this.close();
  }

  /** Adds a step, with all that makes it apply as it did. */
  add(step: Step): void {
    this.candidates?.addBehind([{ kind: 'whole', edge: step.redex }]);
    if (!this.candidates?.isEmpty) this.values.ofStep(step);
  }

  /** Adds what the steps found so far need besides their reads. */
  close(): void {
    for (const step of this.incomplete) this.complete(step);
    this.incomplete.length = 0;
  }

  private addValue(edge: Node): void {
    this.addReads([{ kind: 'whole', edge }]);
  }

  private addReads(reads: readonly Read[]): void {
    this.candidates?.addBehind(reads);
    if (!this.candidates?.isEmpty) this.values.ofReads(reads);
  }

  private include(step: Step): void {
    if (this.found.get(step.tick)) return;
    this.found.set(step.tick, 1);
    this.incomplete.push(step);
    if (!step.statement) return;
    this.statements.add(step.statement);
    this.candidates?.decide(step.statement);
  }

  private complete(step: Step): void {
    const { kind, redex, premises } = step;
    // A remembered result needs the equations that gave it the first time.
    const first = kind === 'memo' && this.firstCall(redex);
    if (first) this.addValue(first);
    if (this.candidates) return;
    this.sortsIn(step.reads);
    for (const premise of premises) this.sortsIn(premise.reads);
    if (redex.op.hook === 'SortTestSymbol') this.classify(redex.args[0]);
  }

  private firstCall(call: Node): Node | undefined {
    const { graph } = this.slice.derivation;
    this.firstCalls ??= new Map(
      graph.steps
        .filter(({ kind, redex }) => kind === 'equation' && graph.events.concerns(redex.op))
        .map(({ redex }): [Term, Node] => [graph.ownTerm(redex), redex])
        .reverse(),
    );
    return this.firstCalls.get(graph.ownTerm(call));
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
