// What must stay of a run for the observed data to come out the same? The walk goes from the last
// step to the first. Observing the `b` of `pair(b, a)` after `swap(X, Y) = pair(Y, X)` keeps that
// step, which needs the symbol `swap`: the slice of state 0 is `swap(•, b)`.
import type { Pausable } from '../../pausable.js';
import type { Derivation, Observation } from '../../trace/derivation.js';
import type { Node, Premise, Read, Step } from '../../trace/node.js';
import { isConnective, truthOf } from '../../trace/replay/built-ins.js';
import { decisiveReads } from '../../why/built-in.js';
import { EXPLAINS } from '../marks.js';
import { Agenda, PRECAUTION, type Demand, type Guards } from './agenda.js';
import { isFollowed } from './last-use.js';
import { Walk } from './walk.js';

export type { Guards };

/** Figure 2: what the observations need of each earlier step, from the last to the first. */
export function* backwardSlicing(
  derivation: Derivation,
  observations: readonly Observation[],
  guards: Guards,
): Pausable<Slicer> {
  const slicer = new Slicer(new Agenda(derivation, guards));
  yield* slicer.walkBack(observations);
  return slicer;
}

/** Keeps the origins and causes of the observed data, and leaves the precautions in the agenda. */
export class Slicer extends Walk {
  /** Shows all of an initial node, which the condition turned out to leave no choice about. */
  pin(node: Node): void {
    const { marks } = this.agenda;
    const time = Math.max(0, marks.named.of(node));
    this.meet(
      [{ kind: 'whole', edge: node }],
      marks.is(node, EXPLAINS) ? { role: 'cause', time } : PRECAUTION,
    );
  }

  /** Takes a precaution by keeping its symbols, where the condition does not quote its call. */
  spellOut(reads: readonly Read[]): void {
    this.meet(reads, PRECAUTION);
  }

  keep(step: Step): void {
    this.agenda.keep(step, { role: 'cause', time: step.tick });
    this.meet([], PRECAUTION);
  }

  /** What a criterion reads is observed, and so is whatever decides its guards. */
  protected observe({ reads, indirect, steps = [] }: Observation, time: number): void {
    for (const step of steps) {
      this.agenda.required.add(step);
      this.agenda.keep(step, { role: 'cause', time });
    }
    this.meet(reads, { role: indirect ? 'cause' : 'origin', time });
  }

  /** Figure 2's slice-step: a kept step needs what its match, its condition and its alternatives read. */
  protected sliceStep(step: Step, time: number): void {
    const { agenda, needs } = this;
    const { marks, refuter, graph } = agenda;
    const role = step.purpose === 'criterion' ? 'origin' : 'cause';
    const demand: Demand = marks.explains(step) ? { role, time } : PRECAUTION;
    if (step.kind === 'built-in' && this.isGuard(step, demand)) {
      agenda.show(step.redex, demand);
      needs.naming.asWritten(step.redex, demand);
      marks.guards.push({ kind: 'call', edge: step.redex, role: demand.role });
      return needs.meet([], demand);
    }
    const reads = decisiveReads(graph, step);
    const match = isFollowed(agenda, step);
    needs.meetUntied(reads, demand, match);
    if (step.premises.length > 0) this.processCondition(step.premises, demand, match);
    if (step.kind === 'equation') {
      const { causes, precautions } = refuter.whyNoAlternative(step);
      needs.meet(causes, demand);
      agenda.assume(precautions, step.redex);
    }
    this.tie(reads, demand);
  }

  /** Figure 3: each fragment, from the last to the first, needs what it read. */
  private processCondition(premises: readonly Premise[], demand: Demand, match: boolean): void {
    for (let i = premises.length - 1; i >= 0; i--) {
      this.needs.meetUntied(premises[i].reads, demand, match);
      this.tie(premises[i].reads, demand);
    }
  }

  /** Whether two values must be kept or only tied is best decided when all else is known. */
  private tie(reads: readonly Read[], demand: Demand): void {
    for (const read of reads) if (read.kind === 'same') this.needs.meet([read], demand);
  }

  /** True for a built-in comparison that only decides a guard. */
  private isGuard({ purpose, redex }: Step, demand: Demand): boolean {
    const { agenda } = this;
    if (agenda.isConcrete(demand) || purpose === 'state' || truthOf(redex) === undefined)
      return false;
    return !isConnective(agenda.graph.theory, redex.op) && this.needs.naming.isSimple(redex);
  }
}
