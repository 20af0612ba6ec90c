import { repeatedly, type Pausable } from '../../pausable.js';
import type { Observation } from '../../trace/derivation.js';
import type { Step } from '../../trace/node.js';
import type { Agenda, Demand, Need } from './agenda.js';
import { Needs } from './needs.js';

/** Goes over a derivation from the last step to the first, and slices each step that is kept. */
export abstract class Walk {
  protected readonly needs: Needs;

  constructor(readonly agenda: Agenda) {
    this.needs = new Needs(agenda);
  }

  *walkBack(observations: readonly Observation[]): Pausable {
    const { derivation } = this.agenda;
    for (const observation of observations.toSorted((a, b) => b.state - a.state)) {
      const time = derivation.timeOf(observation.state);
      yield* this.goBackTo(time);
      this.observe(observation, time);
    }
    yield* this.goBackTo(0);
  }

  protected abstract observe(observation: Observation, time: number): void;

  /** `time` is until when what the step read must be shown. */
  protected abstract sliceStep(step: Step, time: number): void;

  /** Called once all the steps from `time` on have been sliced. */
  protected arriveAt?(time: number): void;

  /** Meets the needs, and those of the steps behind the walk that they keep. */
  protected meet(needs: readonly Need[], demand: Demand): void {
    this.needs.meet(needs, demand);
    this.slicePending();
  }

  private goBackTo(time: number): Pausable {
    const { agenda } = this;
    const { marks, graph } = agenda;
    return repeatedly(() => {
      if (agenda.time <= time) return false;
      const step = graph.steps[--agenda.time];
      if ((step.tick & 0x3fff) === 0) graph.watch?.();
      if (marks.keeps(step)) this.sliceStep(step, step.tick);
      this.arriveAt?.(step.tick);
      this.slicePending();
      return true;
    });
  }

  /** A step outside the run has no time of its own, and takes that of whoever asked for it. */
  private slicePending(): void {
    const { pendingSteps, graph } = this.agenda;
    for (let next = pendingSteps.pop(); next; next = pendingSteps.pop()) {
      const { step, demand } = next;
      this.sliceStep(step, step.tick < graph.sealedAt ? step.tick : demand.time);
    }
  }
}
