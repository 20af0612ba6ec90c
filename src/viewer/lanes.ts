import type { CausalStep } from '../slice/causality.js';

/** A step's place in the drawing: its level counts down, its lane across. */
export interface Placed extends CausalStep {
  readonly lane: number;
  readonly before: readonly Placed[];
}

/**
 * Puts independent steps side by side. A step stays in the lane of one that it comes after where it
 * can, so that a chain of causes is a straight line. The result is in the order of levels.
 */
export function placeInLanes(order: readonly CausalStep[]): Placed[] {
  const neededUntil = new Map<number, number>();
  const levels: CausalStep[][] = [];
  for (const step of order) {
    (levels[step.level] ??= []).push(step);
    for (const state of step.after)
      neededUntil.set(state, Math.max(step.level, neededUntil.get(state) ?? 0));
  }
  const placed = new Map<number, Placed>();
  /** The last step in each lane so far. */
  const ends: Placed[] = [];
  levels.forEach((steps, level) => {
    const before = ({ after }: CausalStep): Placed[] =>
      after.map((state) => placed.get(state) as Placed);
    const put = (step: CausalStep, lane: number): void =>
      void placed.set(step.state, (ends[lane] = { ...step, lane, before: before(step) }));
    const homeless = steps.filter((step) => {
      const open = before(step).filter((cause) => ends[cause.lane] === cause);
      if (open.length > 0) put(step, open.sort((a, b) => a.lane - b.lane)[0].lane);
      return open.length === 0;
    });
    const taken = (end: Placed | undefined): boolean =>
      !!end && (end.level >= level - 1 || (neededUntil.get(end.state) ?? 0) >= level);
    let lane = 0;
    for (const step of homeless) {
      while (taken(ends[lane])) lane++;
      put(step, lane);
    }
  });
  return [...placed.values()];
}
