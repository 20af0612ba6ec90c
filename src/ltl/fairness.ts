import { isLeaf } from '../term/numerals.js';
import { print } from '../term/print.js';
import { elementsOf, subterms } from '../term/store.js';
import type { Term } from '../term/types.js';
import { listed } from './reason.js';

/** A rule step that a state of the loop could take. */
export interface Arc {
  readonly state: number;
  /** The rule's label, or where it is written. */
  readonly rule: string;
  readonly from: Term;
  readonly to: Term;
  /** True if it is the step that the loop takes. */
  readonly taken: boolean;
}

/** A part of a state. `place` leads to it, or to the multiset that it is an element of. */
interface Part {
  readonly place: string;
  readonly term: Term;
}

interface Neglected {
  readonly rule: string;
  /** What the rule would change. Absent if the loop does not take the rule at all. */
  readonly part: Term | undefined;
  readonly states: Set<number>;
}

const MOST_SENTENCES = 3;
const LONGEST_PART = 120;

/**
 * Says what could move in a loop and never does: a rule that does not fire there, or one that fires
 * for others while some part, such as a process or a message, waits all the way round.
 * `states` are those of the loop, its first one again at the end; `arcs` need not cover them all.
 */
export function neverTaken(
  states: readonly Term[],
  taken: ReadonlySet<string>,
  arcs: readonly Arc[],
  propositions: readonly Term[],
): string[] {
  const moved = states.slice(1).flatMap((state, i) => changedParts(states[i], state));
  const [keys, places] = [moved.map(keyOf), moved.map(({ place }) => place)].map(
    (texts) => new Set(texts),
  );
  const waits = (part: Part): boolean =>
    !keys.has(keyOf(part)) &&
    ![...places].some((place) => place !== part.place && isWithin(place, part.place));
  const found = new Map<string, Neglected>();
  for (const { state, rule, from, to } of arcs.filter((arc) => !arc.taken)) {
    const part = taken.has(rule) ? changedParts(from, to).find(waits) : undefined;
    if (taken.has(rule) && !part) continue;
    const key = `${rule} ${part && keyOf(part)}`;
    const neglected = found.get(key) ?? { rule, part: part?.term, states: new Set() };
    found.set(key, neglected);
    neglected.states.add(state);
  }
  // What the formula speaks of comes first, and then what was enabled for longest.
  const named = new Set(propositions.flatMap(({ args }) => args));
  const mentions = ({ part }: Neglected): number =>
    part ? subterms(part).filter((term) => named.has(term)).length : 1;
  const all = [...found.values()].sort(
    (a, b) => mentions(b) - mentions(a) || b.states.size - a.states.size,
  );
  const sentences = all.map((neglected) => sentence(neglected, states.length - 1));
  const more = sentences.splice(MOST_SENTENCES).length;
  return more > 0 ? [...sentences, `and ${more} more of the kind`] : sentences;
}

const keyOf = ({ place, term }: Part): string => `${place} ${term.id}`;

const isWithin = (a: string, b: string): boolean => a.startsWith(b) || b.startsWith(a);

/** The outermost parts of `from` that `to` lacks: elements of a multiset, or else arguments. */
function changedParts(from: Term, to: Term): Part[] {
  const parts: Part[] = [];
  const pairs: [string, Term, Term][] = [['', from, to]];
  for (const [place, before, after] of pairs) {
    if (before === after) continue;
    const list = [before, after].find(({ op }) => op.assoc && op.comm)?.op;
    if (list) {
      const counts = new Map<Term, number>();
      for (const term of elementsOf(list, after)) counts.set(term, (counts.get(term) ?? 0) + 1);
      for (const term of elementsOf(list, before)) {
        const count = counts.get(term) ?? 0;
        if (count > 0) counts.set(term, count - 1);
        else parts.push({ place, term });
      }
    } else if (
      before.op === after.op &&
      !isLeaf(before) &&
      before.args.length === after.args.length
    )
      before.args.forEach((arg, i) => pairs.push([`${place}${i}.`, arg, after.args[i]]));
    else parts.push({ place, term: before });
  }
  return parts;
}

function sentence({ rule, part, states }: Neglected, length: number): string {
  const text = part && print(part);
  const on = !text
    ? ''
    : ` on ${text.length > LONGEST_PART ? `${text.slice(0, LONGEST_PART)}…` : text}`;
  const where =
    states.size === length
      ? 'every state of the loop'
      : `state${states.size > 1 ? 's' : ''} ${listed([...states].map(String), 'and')}`;
  return `${rule} is never taken${on}, though it is enabled in ${where}`;
}
