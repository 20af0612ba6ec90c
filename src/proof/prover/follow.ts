import { excerptOf } from '../../errors.js';
import { print } from '../../term/print.js';
import { variablesOf } from '../../term/store.js';
import { termsOf } from '../../term/theory.js';
import type { Operator, Substitution, Term } from '../../term/types.js';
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
}

interface Failure {
  readonly index: number;
  readonly reason: string;
}

/** Derives each state of a slice from the one before. Gives why not, if it cannot. */
export async function followSteps(prover: Prover, sequent: Sequent): Promise<string | undefined> {
  const walk = new Walk(prover, sequent);
  // A state's new holes are first taken to be anything, which keeps the terms small.
  const general = await walk.follow(false);
  if (!general || general.index === 1) return general?.reason;
  const exact = await walk.follow(true);
  return exact && (exact.index >= general.index ? exact : general).reason;
}

class Walk {
  private readonly states: readonly Term[];
  /** The first and the last state in which each hole occurs. Those of the condition are in all. */
  private readonly spans = new Map<Operator, { first: number; last: number }>();

  constructor(
    private readonly prover: Prover,
    private readonly sequent: Sequent,
  ) {
    const { from, via, to, condition } = sequent;
    this.states = [from, ...via, to];
    for (const hole of variablesOf(...condition.flatMap(termsOf)))
      this.spans.set(hole, { first: 0, last: Infinity });
    this.states.forEach((state, i) => {
      for (const hole of variablesOf(state))
        this.spans.set(hole, { first: this.spans.get(hole)?.first ?? i, last: i });
    });
  }

  async follow(carry: boolean): Promise<Failure | undefined> {
    const pending: Position[] = [{ index: 0, values: new Map() }];
    let furthest: Failure | undefined;
    for (let left = this.states.length + DETOURS; left > 0; left--) {
      const position = pending.pop();
      if (!position) break;
      if (position.index === this.states.length - 1) return undefined;
      const next = await this.advance(position, carry);
      if (Array.isArray(next)) pending.push(...next.reverse());
      else if (next.index > (furthest?.index ?? 0)) furthest = next;
    }
    return furthest ?? { index: 0, reason: 'too many ways to take the kept steps' };
  }

  private async advance(from: Position, carry: boolean): Promise<Position[] | Failure> {
    const { prover, sequent, spans } = this;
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
    const kept = [...from.values].filter(([hole]) => (spans.get(hole)?.last ?? 0) >= index);
    const matches = await Promise.all(results.map((result) => prover.match(pattern, result)));
    return matches.map((match) => {
      const small = [...match].filter(([, value]) => prover.size(value) <= CARRIED_SIZE);
      return { index, values: new Map([...kept, ...small]) };
    });
  }
}
