import type { Formula } from '../../../ltl/formula.js';

/** One way to meet some subformulas in a state. */
export interface Way {
  /** The subformulas that it leaves to the next state, in order. */
  readonly later: readonly number[];
  /** A bit for each `until` that it puts off. No run may do so for ever. */
  readonly postponed: bigint;
}

/** Each way to meet the subformulas that are `due` in a state in which the propositions are so. */
export function waysToMeet(
  { subformulas }: Formula,
  due: readonly number[],
  holds: (proposition: number) => boolean,
): Way[] {
  const ways: Way[] = [];
  const open = [{ now: due, met: new Set<number>(), later: [] as number[], postponed: 0n }];
  for (let way = open.pop(); way; way = open.pop()) {
    const { now, later, postponed } = way;
    const index = now.find((i) => !way.met.has(i));
    if (index === undefined) {
      ways.push({ later: [...new Set(later)].sort((a, b) => a - b), postponed });
      continue;
    }
    const met = new Set(way.met).add(index);
    const goOn = (here: number[], next: number[] = [], putOff = 0n): unknown =>
      open.push({
        now: [...now, ...here],
        met,
        later: [...later, ...next],
        postponed: postponed | putOff,
      });
    const sub = subformulas[index];
    if (sub.kind === 'true' || (sub.kind === 'literal' && holds(sub.proposition) === sub.holds))
      goOn([]);
    else if (sub.kind === 'next') goOn([], [sub.left]);
    else if (sub.kind === 'and') goOn([sub.left, sub.right]);
    else if (sub.kind === 'or') [sub.left, sub.right].forEach((side) => goOn([side]));
    else if (sub.kind === 'until') {
      goOn([sub.right]);
      goOn([sub.left], [index], 1n << BigInt(index));
    } else if (sub.kind === 'release') {
      goOn([sub.left, sub.right]);
      goOn([sub.right], [index]);
    }
  }
  return ways;
}
