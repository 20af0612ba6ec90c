import { SortTable } from '../../term/sorts.js';
import type { Term } from '../../term/types.js';
import { finalOf, type Node, type Read, type Step } from '../../trace/node.js';
import { Dependence } from '../dependence.js';
import type { Slice } from '../slice.js';

/** The kept steps, and those that the slice does without only because its condition speaks for them. */
export class Support {
  readonly steps = new Set<Step>();
  private readonly values: Dependence<true>;
  private readonly declared = new SortTable();
  private readonly classified = new Set<Node>();
  private readonly completed = new Set<Step>();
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
    for (const { reads } of slice.condition.quoted) this.values.ofReads(reads);
    for (const { reads } of slice.observations) this.sortsIn(reads);
    this.close();
  }

  /** Adds a step, with all that makes it apply as it did. */
  add(step: Step): void {
    this.values.ofStep(step);
  }

  /** Adds what the steps found so far need besides their reads. */
  close(): void {
    for (const step of this.steps) if (!this.completed.has(step)) this.complete(step);
  }

  private complete(step: Step): void {
    const { kind, redex, reads, premises } = step;
    this.completed.add(step);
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
