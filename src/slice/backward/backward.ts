// What must stay of a run for the observed data to come out the same? The walk goes from the last
// step to the first. Observing the `b` of `pair(a, b)` after `swap(X, Y) = pair(Y, X)` keeps that
// step, which needs the symbol `swap`: the slice of state 0 is `swap(b, •)`.
import type { Derivation, Observation } from '../../trace/derivation.js';
import type { Node, Premise, Read, Step } from '../../trace/node.js';
import { isConnective, truthOf } from '../../trace/replay/built-ins.js';
import { Agenda, type Demand, type Guards } from './agenda.js';
import { Needs } from './needs.js';

export type { Guards };

const PRECAUTION: Demand = { role: 'precaution', time: 0 };

/** Figure 2: what the observations need of each earlier step, from the last to the first. */
export function backwardSlicing(
  derivation: Derivation,
  observations: readonly Observation[],
  guards: Guards,
): Slicer {
  const slicer = new Slicer(derivation, guards);
  for (const { state, reads, indirect, steps } of observations.toSorted(
    (a, b) => b.state - a.state,
  )) {
    slicer.goBackTo(derivation.timeOf(state));
    for (const step of steps ?? []) slicer.agenda.keep(step, { role: 'cause', time: step.tick });
    slicer.observe(reads, !indirect);
  }
  slicer.goBackTo(0);
  return slicer;
}

/** Walks back over the steps of a derivation, and has the needs of the kept ones met. */
export class Slicer {
  readonly agenda: Agenda;
  private readonly needs: Needs;

  constructor(derivation: Derivation, guards: Guards) {
    this.agenda = new Agenda(derivation, guards);
    this.needs = new Needs(this.agenda);
  }

  goBackTo(time: number): void {
    const { agenda } = this;
    const { marks, graph } = agenda;
    while (agenda.time > time) {
      const now = --agenda.time;
      if ((now & 0x3fff) === 0) graph.watch?.();
      if (!marks.keeps(graph.steps[now])) continue;
      this.sliceStep(graph.steps[now], now);
      this.finishPending(now);
    }
  }

  /** What a criterion reads is observed, and so is whatever decides its guards. */
  observe(reads: readonly Read[], direct: boolean): void {
    const { time } = this.agenda;
    this.needs.meet(reads, { role: direct ? 'origin' : 'cause', time });
    this.finishPending(time);
  }

  /** Shows all of an initial node, which the condition turned out to leave no choice about. */
  pin(node: Node): void {
    const time = Math.max(0, this.agenda.marks.named.of(node));
    this.needs.meet([{ kind: 'whole', edge: node }], { role: 'cause', time });
    this.finishPending(0);
  }

  /** Figure 2's slice-step: a kept step needs what its match, its condition and its alternatives read. */
  private sliceStep(step: Step, time: number): void {
    const { agenda, needs } = this;
    const demand: Demand = { role: step.purpose === 'criterion' ? 'origin' : 'cause', time };
    if (step.kind === 'built-in' && this.isGuard(step, demand)) {
      agenda.show(step.redex, demand);
      needs.naming.asWritten(step.redex, demand);
      agenda.marks.guards.push({ kind: 'call', edge: step.redex, time });
      return needs.meet([], demand);
    }
    // Whether two values must be kept or only tied is best decided when all else is known.
    const { reads } = step;
    needs.meet(reads, demand, false);
    if (step.premises.length > 0) this.processCondition(step.premises, demand);
    if (step.kind === 'equation') needs.meet(agenda.refuter.whyNoAlternative(step), demand);
    needs.meet(reads, demand, true);
    if (step.kind === 'equation') agenda.assume(agenda.refuter.uniqueness(step));
  }

  /** Figure 3: each fragment, from the last to the first, needs what it read. */
  private processCondition(premises: readonly Premise[], demand: Demand): void {
    for (let i = premises.length - 1; i >= 0; i--) this.needs.meet(premises[i].reads, demand);
  }

  /** True for a built-in comparison that only decides a guard. */
  private isGuard({ purpose, redex }: Step, demand: Demand): boolean {
    const { agenda } = this;
    if (agenda.isConcrete(demand) || purpose === 'state' || truthOf(redex) === undefined)
      return false;
    return !isConnective(agenda.graph.theory, redex.op) && this.needs.naming.isSimple(redex);
  }

  private finishPending(time: number): void {
    const { pendingSteps, precautions } = this.agenda;
    while (pendingSteps.length + precautions.length > 0) {
      for (let step = pendingSteps.pop(); step; step = pendingSteps.pop())
        this.sliceStep(step, time);
      for (let reads = precautions.pop(); reads; reads = precautions.pop())
        this.needs.meet(reads, PRECAUTION);
      for (let step = pendingSteps.pop(); step; step = pendingSteps.pop()) this.sliceStep(step, 0);
    }
  }
}
