import { excerptOf } from '../../errors.js';
import { print } from '../../term/print.js';
import { variablesOf } from '../../term/store.js';
import { termsOf } from '../../term/theory.js';
import type { Operator, Substitution, Term } from '../../term/types.js';
import type { Fact } from '../../trace/goal.js';
import type { Sequent } from '../sequent.js';
import type { Prover } from './prover.js';

/** A hole whose value is larger than this is forgotten, so that no term grows with the run. */
const CARRIED_SIZE = 2_000;
/** How many results of one step are tried, and how many steps may be taken in vain. */
const RESULTS = 4;
const DETOURS = 30;

export const shown = (term: Term): string => excerptOf(print(term));

interface Position {
  readonly index: number;
  /** The holes that are known to stand for something. Any other is a fresh constant. */
  readonly values: Substitution;
  /** The first state of the loop, once it has been passed. */
  readonly loop?: Term | undefined;
}

interface Obstacle {
  /** The step that was not derived. What fails in a state lies half way to the next. */
  readonly index: number;
  readonly reason: string;
}

/** Derives each state of a slice from the one before. Gives why not, if it cannot. */
export async function followSteps(prover: Prover, sequent: Sequent): Promise<string | undefined> {
  const walk = new Walk(prover, sequent);
  // A state's new holes are first taken to be anything, which keeps the terms small.
  const general = await walk.follow(false);
  if (!general || (general.index <= 1 && !sequent.failure)) return general?.reason;
  const exact = await walk.follow(true);
  return exact && (exact.index >= general.index ? exact : general).reason;
}

class Walk {
  private readonly states: readonly Term[];
  /** The first and the last state in which each hole occurs. Those of the condition are in all. */
  private readonly spans = new Map<Operator, { first: number; last: number }>();
  private readonly facts = new Map<number, Fact[]>();

  constructor(
    private readonly prover: Prover,
    private readonly sequent: Sequent,
  ) {
    const { from, via, to, condition } = sequent;
    this.states = [from, ...via, to];
    for (const fact of sequent.failure?.facts ?? [])
      this.facts.set(fact.state, [...(this.facts.get(fact.state) ?? []), fact]);
    for (const hole of variablesOf(...condition.flatMap(termsOf)))
      this.spans.set(hole, { first: 0, last: Infinity });
    this.states.forEach((state, i) => {
      for (const hole of variablesOf(state))
        this.spans.set(hole, { first: this.spans.get(hole)?.first ?? i, last: i });
    });
  }

  async follow(carry: boolean): Promise<Obstacle | undefined> {
    const pending: Position[] = [{ index: 0, values: new Map() }];
    let furthest: Obstacle | undefined;
    for (let left = this.states.length + DETOURS; left > 0; left--) {
      const position = pending.pop();
      if (!position) break;
      const { index } = position;
      const reason = await this.unmetClaim(position);
      if (!reason && index === this.states.length - 1) return undefined;
      const next = reason ? { index: index + 0.5, reason } : await this.advance(position, carry);
      if (Array.isArray(next)) pending.push(...next.reverse());
      else if (next.index > (furthest?.index ?? 0)) furthest = next;
    }
    return furthest ?? { index: 0, reason: 'too many ways to take the kept steps' };
  }

  /** What the failure of a formula needs of this state and is not shown: a fact, or how the run ends. */
  private async unmetClaim({ index, values, loop }: Position): Promise<string | undefined> {
    const { prover, states } = this;
    const { failure } = this.sequent;
    const facts = this.facts.get(index) ?? [];
    const last = index === states.length - 1;
    if (!failure || (facts.length === 0 && !last)) return undefined;
    const [state] = await prover.reduce([prover.substitute(states[index], values)]);
    const results = await prover.reduce(
      facts.map(({ proposition }) => prover.call(failure.checker.satisfies, state, proposition)),
    );
    for (const [i, { proposition, holds }] of facts.entries()) {
      if (!(await prover.hasValue(results[i], holds)))
        return `${shown(proposition)} was not shown to ${holds ? 'hold' : 'fail'} in ${shown(state)}`;
    }
    if (!last || !failure.forever) return undefined;
    if (failure.forever.kind === 'loop')
      return state === loop ? undefined : `the loop was not shown to close in ${shown(state)}`;
    const site = await prover.liveSite(state);
    return site && `it was not shown that no rule applies to ${shown(site)}`;
  }

  private async advance(from: Position, exact: boolean): Promise<Position[] | Obstacle> {
    const { prover, sequent, spans } = this;
    const { forever } = sequent.failure ?? {};
    const loopStart = forever?.kind === 'loop' ? forever.to : Infinity;
    // To see that a loop closes, nothing may be forgotten on the way round.
    const carry = exact || from.index >= loopStart;
    const index = from.index + 1;
    const written = this.states[index];
    const [start, goal] = await prover.reduce(
      [this.states[from.index], written].map((state) => prover.substitute(state, from.values)),
    );
    const rule = sequent.equational ? undefined : sequent.rules[from.index];
    const step = `kept step ${index}${rule?.label ? ` (${rule.label})` : ''}`;
    const unsettled = rule && (await prover.unsettledAround(rule, start));
    if (unsettled)
      return { index, reason: `an instance of ${shown(unsettled)} may reduce before ${step}` };

    const fresh = variablesOf(written).filter((hole) => spans.get(hole)?.first === index);
    const pattern = {
      written,
      reduced: goal,
      holes: new Set(fresh),
      recurring: fresh.filter((hole) => spans.get(hole)?.last !== index),
    };
    const results = await prover.results(start, rule, pattern, carry ? RESULTS : 1);
    if (results.length === 0) {
      const reason = rule
        ? `${step} was not derived for every instance of ${shown(start)}`
        : `${shown(start)} was not shown to match ${shown(goal)}`;
      return { index, reason };
    }
    if (!carry) return [{ index, values: from.values }];
    const loop = from.index === loopStart ? start : from.loop;
    const kept = [...from.values].filter(([hole]) => (spans.get(hole)?.last ?? 0) >= index);
    const matches = await Promise.all(results.map((result) => prover.match(pattern, result)));
    return matches.map((match) => {
      const small = [...match].filter(([, value]) => prover.size(value) <= CARRIED_SIZE);
      return { index, values: new Map([...kept, ...small]), loop };
    });
  }
}
