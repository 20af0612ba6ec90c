/**
 * Which proof is a run, and when are two runs one? `proof-term` writes a run as a term of Proof(R),
 * and this file compares two by exchanging independent steps: `saw ; join` against `join ; saw`.
 */
import type { Specification } from '../../maude/session/specification.js';
import { Exchanger } from './exchange.js';
import type { Move } from './moves.js';
import { endOf, type RuleRun } from './run.js';

export type Sameness =
  /** `not-found` says that every ordering in sight was tried, but that some may be out of sight. */
  | { readonly kind: 'same' | 'bound-reached' | 'not-found' }
  | { readonly kind: 'different'; readonly reason: string };

/** How many orderings of a run's steps are tried, unless the caller says. */
export const DEFAULT_BOUND = 10_000;

/** A step in some ordering. Until it is first exchanged, it may be any move that fits the path. */
interface Entry {
  readonly move: Move;
  readonly readings?: () => Promise<readonly Move[]>;
}

type Ordering = readonly Entry[];

/**
 * Whether exchanging independent steps turns a run with the states and labels of `a` into one with
 * those of `b`. An exchange may be in sight from one side only, so the search starts from each, and
 * tries at most `bound` other orderings there.
 */
export async function sameComputation(
  spec: Specification,
  a: RuleRun,
  b: RuleRun,
  bound = DEFAULT_BOUND,
): Promise<Sameness> {
  const reason = plainDifference(a, b);
  if (reason) return { kind: 'different', reason };
  const exchanger = new Exchanger(spec);
  const forth = await reorder(exchanger, a, b, bound);
  const back = forth.met ? forth : await reorder(exchanger, b, a, bound);
  if (back.met || [...back.courses].some((course) => forth.courses.has(course)))
    return { kind: 'same' };
  if (!forth.exhausted && !back.exhausted) return { kind: 'bound-reached' };
  if (exchanger.incomplete)
    return { kind: forth.exhausted && back.exhausted ? 'not-found' : 'bound-reached' };
  return { kind: 'different', reason: 'no exchange of independent steps turns one into the other' };
}

/** What a search from one run came to. */
interface Reordering {
  readonly met: boolean;
  readonly exhausted: boolean;
  /** The states and labels of each ordering that it saw. */
  readonly courses: ReadonlySet<string>;
}

async function reorder(
  exchanger: Exchanger,
  a: RuleRun,
  b: RuleRun,
  bound: number,
): Promise<Reordering> {
  const start = a.steps.map((step): Entry => {
    let readings: Promise<Move[]> | undefined;
    return {
      move: exchanger.moveOf(step),
      readings: () => (readings ??= exchanger.readingsOf(step)),
    };
  });
  const goal = b.steps.map((step) => exchanger.moveOf(step));
  const courses = new Set([courseOf(start)]);
  const met = { met: true, exhausted: false, courses };
  if (firstDisagreement(start, goal) < 0) return met;

  const seen = new Set([keyOf(start)]);
  const stack = [neighbours(exchanger, start, goal)];
  while (stack.length > 0) {
    const next = await stack[stack.length - 1].next();
    if (next.done) stack.pop();
    else if (!seen.has(keyOf(next.value))) {
      if (seen.size > bound) break;
      if (firstDisagreement(next.value, goal) < 0) return met;
      seen.add(keyOf(next.value));
      courses.add(courseOf(next.value));
      stack.push(neighbours(exchanger, next.value, goal));
    }
  }
  return { met: false, exhausted: stack.length === 0, courses };
}

/** What no exchange alters: the two ends, and how often each label is used. */
function plainDifference(a: RuleRun, b: RuleRun): string | undefined {
  if (a.start !== b.start) return 'they start in different states';
  if (endOf(a) !== endOf(b)) return 'they end in different states';
  const labels = [a, b].map(({ steps }) => steps.map(({ statement }) => statement.label));
  for (const label of new Set(labels.flat())) {
    const [x, y] = labels.map((used) => used.filter((other) => other === label).length);
    if (x !== y)
      return `the first has ${x} and the second ${y} steps of ${label ?? 'unlabelled rules'}`;
  }
  return undefined;
}

const keyOf = (ordering: Ordering): string =>
  ordering.map(({ move, readings }) => (readings ? '' : move.id)).join(' ');

const courseOf = (ordering: Ordering): string =>
  ordering.map(({ move }) => `${move.firing.rule.label} ${move.after.id}`).join(' ');

const firstDisagreement = (ordering: Ordering, goal: readonly Move[]): number =>
  ordering.findIndex(
    ({ move }, i) =>
      move.after !== goal[i].after || move.firing.rule.label !== goal[i].firing.rule.label,
  );

/** The orderings one exchange away, starting with those that bring the goal's next step forward. */
async function* neighbours(
  exchanger: Exchanger,
  ordering: Ordering,
  goal: readonly Move[],
): AsyncGenerator<Ordering> {
  const agreed = firstDisagreement(ordering, goal);
  const { key, rule } = goal[agreed].firing;
  const urgency = (i: number): number => {
    const { firing } = ordering[i].move;
    if (i <= agreed) return 0;
    return firing.key === key ? 3 : firing.rule.label === rule.label ? 2 : 1;
  };
  const readingsAt = async (i: number): Promise<readonly Move[]> =>
    (await ordering[i].readings?.()) ?? [ordering[i].move];
  for (const i of [...ordering.keys()].slice(1).sort((x, y) => urgency(y) - urgency(x))) {
    for (const first of await readingsAt(i - 1)) {
      for (const second of await readingsAt(i)) {
        for (const pair of await exchanger.exchanges(first, second))
          yield ordering.toSpliced(i - 1, 2, ...pair.map((move) => ({ move })));
      }
    }
  }
}
