import type { Pausable } from '../../pausable.js';
import type { Derivation, Observation } from '../../trace/derivation.js';
import { shapeOf, type Node, type Read, type Step } from '../../trace/node.js';
import { decisiveReads } from '../../why/built-in.js';
import { PASSED } from '../marks.js';
import { Agenda, type Demand } from './agenda.js';
import { Walk } from './walk.js';

/**
 * Marks only where the observed data came from: what was copied into them, and what built-ins
 * computed them of. With `places`, also the symbols around those data, so that each state shows
 * where they were.
 */
export function* findOrigins(
  derivation: Derivation,
  observations: readonly Observation[],
  places: boolean,
): Pausable<Agenda> {
  const walk = new OriginWalk(new Agenda(derivation, 'concrete', false), places);
  yield* walk.walkBack(observations);
  return walk.agenda;
}

class OriginWalk extends Walk {
  /** Steps whose conditions the walk is in. Those can pass data on from the step's match. */
  private readonly open: Step[] = [];

  constructor(
    agenda: Agenda,
    private readonly places: boolean,
  ) {
    super(agenda);
  }

  protected observe({ reads }: Observation, time: number): void {
    this.meet(reads, { role: 'origin', time });
  }

  protected sliceStep(step: Step, time: number): void {
    const { agenda, needs } = this;
    const { redex, statement, premises } = step;
    const demand: Demand = { role: 'origin', time };
    if (step.purpose === 'criterion') {
      // What a proposition reads is the observed data.
      needs.meet([...step.reads, ...premises.flatMap(({ reads }) => reads)], demand);
      return needs.meet(agenda.refuter.whyNoAlternative(step).causes, demand);
    }
    if (!statement && redex.op.hook !== 'BranchSymbol')
      needs.meet(decisiveReads(agenda.graph, step), demand);
    if (!this.places) return;
    if (step.kind !== 'rule' && !redex.op.assoc)
      needs.meetUntied([shapeOf(redex)], { role: 'cause', time }, !!statement);
    for (const { reads } of premises.toReversed()) this.showPlaces(reads, time);
    if (step.since < step.tick && step.tick === agenda.time) this.open.push(step);
    else this.showPlaces(step.reads, time);
  }

  /** Finishes the steps whose conditions lie at or after `time`. */
  protected override arriveAt(time: number): void {
    for (let step = this.open.at(-1); step && step.since >= time; step = this.open.at(-1)) {
      this.open.pop();
      for (const { reads } of step.premises.toReversed()) this.showPlaces(reads, step.tick);
      this.showPlaces(step.reads, step.tick);
    }
  }

  /** Meets those reads of a match that lead down to marked data. A part comes after its whole. */
  private showPlaces(reads: readonly Read[], time: number): void {
    const { graph, marks } = this.agenda;
    const isMarked = (edge: Node): boolean => marks.is(edge, PASSED) || marks.shown.has(edge);
    for (const read of reads.toReversed()) {
      const leads =
        read.kind === 'element'
          ? isMarked(graph.itemsOf(read.node)[read.index])
          : read.kind === 'symbol' && read.node.args.some(isMarked);
      if (leads) this.needs.meetUntied([read], { role: 'cause', time }, true);
    }
  }
}
