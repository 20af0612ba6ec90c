import { print } from '../term/print.js';
import type { Term } from '../term/types.js';
import type { Fact } from '../trace/goal.js';
import type { Shape, Valuation } from './formula.js';

/** The infinite run, for facts that refute a formula only because they repeat. */
export interface Repetition extends Shape {
  readonly deadlock: boolean;
  readonly valuation: Valuation;
}

/** Consecutive states; `to` is Infinity when they go on for ever. */
interface Span {
  readonly from: number;
  readonly to: number;
}

/** Propositions of which something is said for the same states. */
interface Clause {
  readonly spans: readonly Span[];
  readonly holding: Term[];
  readonly failing: Term[];
}

const MOST_ITEMS = 4;

/** The facts as a sentence, without a capital or a full stop, since it starts with a term. */
export function describeFacts(facts: readonly Fact[], repetition?: Repetition): string {
  const clauses = clausesOf(facts, repetition).map(clauseText);
  if (clauses.length === 0) return 'the formula is false on every run';
  const hidden = clauses.splice(MOST_ITEMS + 1).length;
  if (hidden > 0) clauses.push(`more of the kind (${facts.length} facts in all)`);
  if (repetition) clauses.push(repetitionText(repetition));
  const last = clauses.pop() as string;
  return clauses.length === 0 ? last : `${clauses.join(', ')}, and ${last}`;
}

function clausesOf(facts: readonly Fact[], repetition?: Repetition): Clause[] {
  const literals = new Map<string, { fact: Fact; states: number[] }>();
  for (const fact of facts) {
    const key = `${fact.proposition.id} ${fact.holds}`;
    const literal = literals.get(key) ?? { fact, states: [] };
    literal.states.push(fact.state);
    literals.set(key, literal);
  }
  const clauses = new Map<string, Clause>();
  for (const { fact, states } of literals.values()) {
    const spans = repetition ? lasting(spansOf(states), fact, repetition) : spansOf(states);
    const key = JSON.stringify(spans);
    const clause = clauses.get(key) ?? { spans, holding: [], failing: [] };
    (fact.holds ? clause.holding : clause.failing).push(fact.proposition);
    clauses.set(key, clause);
  }
  return [...clauses.values()];
}

function spansOf(states: readonly number[]): Span[] {
  const spans: { from: number; to: number }[] = [];
  for (const state of states) {
    const last = spans.at(-1);
    if (last?.to === state - 1) last.to = state;
    else spans.push({ from: state, to: state });
  }
  return spans;
}

/** A span over the whole loop lasts for ever, and is told from where it really began. */
function lasting(spans: Span[], fact: Fact, { length, loop, valuation }: Repetition): Span[] {
  const last = spans[spans.length - 1];
  if (last.to < length - 1 || last.from > loop) return spans;
  let { from } = last;
  while (from > 0 && valuation(from - 1, fact.proposition) === fact.holds) from--;
  return [...spans.filter((span) => span.to < from), { from, to: Infinity }];
}

export function listed(items: readonly string[], word: string): string {
  const shown =
    items.length > MOST_ITEMS + 1
      ? [...items.slice(0, MOST_ITEMS), `${items.length - MOST_ITEMS} more`]
      : items;
  return shown.length === 1 ? shown[0] : `${shown.slice(0, -1).join(', ')} ${word} ${shown.at(-1)}`;
}

function whenText(spans: readonly Span[]): string {
  const finite = spans.filter(({ to }) => to < Infinity);
  const count = finite.reduce((sum, { from, to }) => sum + to - from + 1, 0);
  const parts: string[] = [];
  if (finite.length > MOST_ITEMS) {
    parts.push(`in ${count} states between ${finite[0].from} and ${finite[finite.length - 1].to}`);
  } else if (count > 0) {
    const items = finite.flatMap(({ from, to }) =>
      to - from > 1 ? [`${from} to ${to}`] : [...new Set([`${from}`, `${to}`])],
    );
    parts.push(`in state${count > 1 ? 's' : ''} ${listed(items, 'and')}`);
  }
  const last = spans[spans.length - 1];
  if (last.to === Infinity)
    parts.push(last.from === 0 ? 'in every state' : `from state ${last.from} on`);
  return parts.join(' and ');
}

function clauseText({ spans, holding, failing }: Clause): string {
  const [yes, no] = [holding, failing].map((terms) =>
    listed(
      terms.map((t) => print(t)),
      'and',
    ),
  );
  const when = whenText(spans);
  const hold = (terms: readonly Term[]): string => (terms.length > 1 ? 'hold' : 'holds');
  const doNot = failing.length > 1 ? 'do not' : 'does not';
  if (failing.length === 0)
    return `${yes} ${holding.length > 1 ? 'hold together' : 'holds'} ${when}`;
  if (holding.length > 0) return `${yes} ${hold(holding)} but ${no} ${doNot} ${when}`;
  if (spans[0].to < Infinity) return `${no} ${doNot} hold ${when}`;
  return `${no} never ${hold(failing)}${spans[0].from > 0 ? ` ${when}` : ''}`;
}

function repetitionText({ length, loop, deadlock }: Repetition): string {
  const last = length - 1;
  if (deadlock) return `state ${last} is a deadlock`;
  if (loop === last) return `state ${last} repeats for ever`;
  return `states ${loop} ${last - loop > 1 ? 'to' : 'and'} ${last} repeat for ever`;
}
