import type { Specification } from '../maude/specification.js';
import { Exchanger, type Move } from './exchange.js';
import { endOf, withPremises, type RuleRun } from './run.js';

export type Sameness = 'same' | 'different' | 'bound-reached';

/** How many orderings of a run's steps are tried, unless the caller says. */
export const DEFAULT_BOUND = 10_000;

type Ordering = readonly Move[];

/**
 * Whether exchanging independent steps turns one run into the other, and likewise the runs that
 * prove their rewrite conditions. At most `bound` other orderings are tried.
 */
export async function sameComputation(
  spec: Specification,
  a: RuleRun,
  b: RuleRun,
  bound = DEFAULT_BOUND,
): Promise<Sameness> {
  if (outline(a) !== outline(b)) return 'different';
  const exchanger = new Exchanger(spec);
  const budget = { left: bound, spent: false };
  const classes = new Map<RuleRun, number>();
  const representatives = new Map<string, { readonly id: number; readonly moves: Ordering }[]>();
  for (const run of withPremises(a, b)) {
    const moves = run.steps.map((step) =>
      exchanger.moveOf(step, step.premises.map((premise) => classes.get(premise)).join(' ')),
    );
    const alike = representatives.get(outline(run)) ?? [];
    representatives.set(outline(run), alike);
    let id: number | undefined;
    for (const other of alike) {
      if (id === undefined && (await reorders(exchanger, moves, other.moves, budget)))
        id = other.id;
    }
    if (id === undefined) alike.push({ id: (id = classes.size), moves });
    classes.set(run, id);
  }
  if (classes.get(a) === classes.get(b)) return 'same';
  return budget.spent ? 'bound-reached' : 'different';
}

/** What no exchange alters: the two ends, and how often each rule is used. */
function outline(run: RuleRun): string {
  const rules = run.steps.map(({ statement }) => statement.id).sort((x, y) => x - y);
  return `${run.start.id} ${endOf(run).id} ${rules.join(' ')}`;
}

/** A depth-first search of the orderings of `start`. */
async function reorders(
  exchanger: Exchanger,
  start: Ordering,
  goal: Ordering,
  budget: { left: number; spent: boolean },
): Promise<boolean> {
  const keyOf = (moves: Ordering): string => moves.map(({ id }) => id).join(' ');
  const wanted = keyOf(goal);
  if (keyOf(start) === wanted) return true;
  const seen = new Set([keyOf(start)]);
  const stack = [neighbours(exchanger, start, goal)];
  while (stack.length > 0) {
    const next = await stack[stack.length - 1].next();
    if (next.done) {
      stack.pop();
      continue;
    }
    const key = keyOf(next.value);
    if (seen.has(key)) continue;
    if (budget.left-- <= 0) {
      budget.spent = true;
      return false;
    }
    if (key === wanted) return true;
    seen.add(key);
    stack.push(neighbours(exchanger, next.value, goal));
  }
  return false;
}

/** The orderings one exchange away, starting with those that bring the goal's next step forward. */
async function* neighbours(
  exchanger: Exchanger,
  moves: Ordering,
  goal: Ordering,
): AsyncGenerator<Ordering> {
  const agreed = moves.findIndex((move, i) => move !== goal[i]);
  const { key, rule } = goal[agreed].firing;
  const urgency = (i: number): number => {
    if (i <= agreed) return 0;
    return moves[i].firing.key === key ? 3 : moves[i].firing.rule === rule ? 2 : 1;
  };
  const seconds = [...moves.keys()].slice(1).sort((i, j) => urgency(j) - urgency(i));
  for (const second of seconds) {
    for (const pair of await exchanger.exchanges(moves[second - 1], moves[second])) {
      yield moves.toSpliced(second - 1, 2, ...pair);
    }
  }
}
